//! `envbench reproduce`. No timed claim is decided in a debug build, so `analysis/claims` tests those on made-up times.

use std::fs;

use serde_json::{Value, json};
use tempfile::tempdir;

use crate::common::{envbench_in, published};

/// The published figures of `vector` on one workload.
fn small() -> Value {
    let mut results = published();
    let keep = |list: &mut Value, key: &str, name: &str| {
        list.as_array_mut().unwrap().retain(|each| each[key] == name)
    };
    keep(&mut results["strategies"], "name", "vector");
    keep(&mut results["scaling"], "representation", "vector");
    keep(&mut results["workloads"], "name", "cpstak");
    keep(&mut results["workloads"], "globals", "table");
    keep(&mut results["workloads"][0]["cells"], "strategy", "vector");
    results["workloads"][0]["string_keys"] = Value::Null;
    results["instructions"] = Value::Null;
    ["growth", "space", "crossover"].iter().for_each(|key| results[key] = json!([]));
    results
}

#[test]
fn a_false_count_has_status_3_and_mostly_undecided_claims_status_4() {
    let (folder, mut results) = (tempdir().unwrap(), small());
    for (status, verdict) in [(4, "held"), (3, "failed")] {
        fs::write(folder.path().join("claims.json"), results.to_string()).unwrap();
        let ran = envbench_in(folder.path(), &["reproduce", "claims.json", "--json", "--out", "again"]);
        assert_eq!(ran.status, Some(status), "{ran:?}");
        let claims = &serde_json::from_str::<Value>(&ran.stdout).unwrap()["claims"];
        assert!(
            claims[0]["claim"].as_str().unwrap().contains("vector") && claims[0]["verdict"] == verdict,
            "{claims}"
        );
        assert_eq!(
            claims.as_array().unwrap().iter().filter(|claim| claim["verdict"] == "failed").count(),
            usize::from(status == 3)
        );
        results["workloads"][0]["cells"][0]["stats"]["lookup"] = json!(1);
    }
    envbench_in(folder.path(), &["table", "again"]).ok();
    envbench_in(folder.path(), &["reproduce", "again", "--out", "again"]).fails(2, &["would replace"]);
}

#[test]
fn a_workload_that_cannot_be_measured_again_is_named() {
    let (folder, mut results) = (tempdir().unwrap(), small());
    results["workloads"][0]["name"] = json!("mine.scm");
    fs::write(folder.path().join("claims.json"), results.to_string()).unwrap();
    let ran = envbench_in(folder.path(), &["reproduce", "claims.json"]);
    assert!(
        ran.status == Some(4) && ran.stdout.contains("Skipped, and so not checked: mine.scm."),
        "{ran:?}"
    );
}
