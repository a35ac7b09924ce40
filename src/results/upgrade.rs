//! From the results of an earlier release to today's. Nothing else knows of versions.

use serde_json::{Value, json};

use super::FORMAT_VERSION;

const UNPAIRED: &str =
    "These times were taken one case after another, so a slow spell may have hit one strategy alone.";
const LOW_PEAKS: &str =
    "The release that measured this could miss a peak of memory, so peaks may be far too low.";

/// What is not as `version` has it is left for the caller to refuse.
pub(super) fn upgrade(results: &mut Value, version: u32) {
    for list in ["workloads", "growth"] {
        items(results, list).for_each(keep_other_times);
    }
    results["version"] = FORMAT_VERSION.into();
    let Some(run) = results.get_mut("run").and_then(Value::as_object_mut) else { return };
    // Versions 1 and 2 counted bytes in one way, and version 3 in another.
    run.insert("census".into(), version.max(2).into());
    if version == 2 {
        // Every release that wrote it without this count had so many.
        run.entry("available_strategies").or_insert(29.into());
    }
    let is_unpaired = run.remove("driver").is_some_and(|driver| driver == "criterion");
    if let Some(notes) = run.get_mut("notes").and_then(Value::as_array_mut) {
        notes.extend(is_unpaired.then(|| UNPAIRED.into()));
        notes.extend((version < 3).then(|| LOW_PEAKS.into()));
    }
}

fn items<'v>(parent: &'v mut Value, key: &str) -> impl Iterator<Item = &'v mut Value> + use<'v> {
    parent.get_mut(key).and_then(Value::as_array_mut).into_iter().flatten()
}

/// They are the replays with word-sized values, and the times of two strategies that were compiled twice.
fn keep_other_times(workload: &mut Value) {
    let mut others = Vec::new();
    for (list, key, kind) in [
        ("cells", "replay", "replay"),
        ("control", "original", "control-original"),
        ("control", "twin", "control-twin"),
    ] {
        let timed = items(workload, list).filter(|item| !item[key].is_null());
        others
            .extend(timed.map(|item| json!({ "kind": kind, "strategy": item["strategy"], "ns": item[key] })));
    }
    if let Some(workload) = workload.as_object_mut() {
        workload.insert("other_times".into(), others.into());
    }
}
