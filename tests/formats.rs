//! Results that any release stored still open, with every row.

use std::collections::BTreeMap;
use std::fs;

use serde_json::Value;
use tempfile::tempdir;

use crate::common::{envbench_in, fixture};

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

/// How many rows of each kind `results.csv` must have, counted from the file alone.
fn expected(results: &Value) -> BTreeMap<&'static str, usize> {
    let (workloads, length) = (|| items(&results["workloads"]), |map: &Value| map.as_object().unwrap().len());
    let cells = || workloads().flat_map(|workload| items(&workload["cells"]));
    let twins = workloads().flat_map(|workload| items(&workload["control"])).count();
    let counts = [
        ("scaling", items(&results["scaling"]).flat_map(|curve| items(&curve["points"])).count()),
        ("program", cells().count()),
        ("operation", cells().map(|cell| length(&cell["operations"])).sum()),
        ("replay", cells().filter(|cell| cell["replay"].is_array()).count()),
        ("large-value-replay", cells().filter(|cell| cell["large_values"].is_object()).count()),
        ("string-keys", workloads().filter(|workload| workload["string_keys"].is_object()).count()),
        ("control-original", twins),
        ("control-twin", twins),
        ("growth", items(&results["growth"]).flat_map(|size| items(&size["cells"])).count()),
        ("substitution", 2 * items(&results["substitution"]).count()),
        (
            "crossover",
            items(&results["crossover"])
                .map(|loops| length(&loops["ns"]) * items(&loops["sizes"]).count())
                .sum(),
        ),
    ];
    counts.into()
}

#[test]
fn a_fixture_of_each_version_opens_with_every_row_also_once_it_is_upgraded() {
    for (name, version) in [("v1", 1), ("v1-whole", 1), ("v2", 2), ("v3", 3), ("v4", 4)] {
        let (folder, stored) = (tempdir().unwrap(), fixture(name));
        let results: Value = serde_json::from_slice(&fs::read(&stored).unwrap()).unwrap();
        assert_eq!(results["version"], version);
        // A part of some results is written in today's format.
        let all =
            Vec::from_iter(items(&results["strategies"]).map(|strategy| strategy["name"].as_str().unwrap()));
        envbench_in(folder.path(), &["report", &stored, "--env", &all.join(","), "--out", "upgraded"]).ok();
        envbench_in(folder.path(), &["report", "upgraded", "--out", "again"]).ok();
        let csv = fs::read_to_string(folder.path().join("again/results.csv")).unwrap();
        for (kind, count) in expected(&results) {
            assert_eq!(
                csv.lines().filter(|row| row.split(',').next() == Some(kind)).count(),
                count,
                "{name} {kind}"
            );
        }
        let same = envbench_in(folder.path(), &["diff", &stored, "again"]).ok();
        assert!(same.contains("No time changed") && !same.contains("that changed"), "{same}");
    }
}
