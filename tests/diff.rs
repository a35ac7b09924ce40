//! `envbench diff`, on made-up results.

use crate::common::{Ran, command, finish};
use serde_json::{Value, json};

/// One workload, with a strategy for each time.
fn results(times: [f64; 10]) -> Value {
    let names = (0..times.len()).map(|i| format!("s{i}"));
    let cells = names.clone().zip(times).map(|(name, ns)| {
        json!({"strategy": name, "operations": {}, "time": {"measured": {"ns": vec![ns; 5], "collector_ns": [0]}}})
    });
    let strategies = names.map(|name| json!({"name": name, "representation": "r", "capture": "linked"}));
    json!({
        "format": "envbench-results", "version": 1, "scaling": [], "space": [], "substitution": [],
        "host": {"cpu": "A", "cores": 2, "os": "", "compiler": "", "allocator": "", "debug_build": false, "crates": {}},
        "run": {"command": "", "driver": "sampler", "seed": 1, "seconds": 1, "notes": []},
        "representations": [{"name": "r", "summary": "", "slot_indexed": false, "textbook": {}, "bytes_per_binding": 8}],
        "strategies": strategies.collect::<Vec<_>>(),
        "workloads": [
            {"name": "w", "summary": "", "kind": "program", "globals": "table", "shapes": [], "cells": cells.collect::<Vec<_>>()}
        ],
    })
}

/// Of version 2, where the reference loop took `ns`.
fn with_reference(mut results: Value, ns: f64) -> Value {
    results["version"] = json!(2);
    results["workloads"][0]["reference"] = json!(vec![ns; 5]);
    results
}

fn diff(old: impl ToString, new: impl ToString) -> Ran {
    diff_with(old, new, &[])
}

fn diff_with(old: impl ToString, new: impl ToString, options: &[&str]) -> Ran {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("old.json"), old.to_string()).unwrap();
    std::fs::write(folder.path().join("new.json"), new.to_string()).unwrap();
    finish(command().current_dir(&folder).args(["diff", "old.json", "new.json"]).args(options), b"")
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no {part:?} in:\n{text}");
    }
}

#[test]
fn a_uniform_slowdown_is_drift_only_if_the_reference_loop_shares_it() {
    let old = with_reference(results([1e6; 10]), 100.0);
    let text = diff(&old, with_reference(results([1.5e6; 10]), 150.0)).ok();
    assert_has(&text, &["No time changed", "reference loop: +50.0%", "10 of 10 whole-program ratios"]);
    assert!(!text.contains("warning"), "{text}");
    assert_has(
        &diff(&old, with_reference(results([1.5e6; 10]), 100.0)).ok(),
        &["10 changes", "1.50× slower"],
    );
    assert_has(&diff(results([1e6; 10]), results([2e6; 10])).ok(), &["10 changes", "no reference loop"]);
}

#[test]
fn fail_above_guards_against_slowdowns_alone() {
    let (fast, slow) = (results([1e6; 10]), results([1.5e6; 10]));
    diff_with(&fast, &slow, &["--fail-above", "25"]).fails(3, &["over 25% slower", "w (globals table) s"]);
    diff_with(&fast, results([1.1e6; 10]), &["--fail-above", "5"]).fails(3, &["over 5% slower"]);
    diff_with(&fast, &slow, &["--fail-above", "60"]).ok();
    diff_with(&slow, &fast, &["--fail-above", "25%"]).ok();
    diff_with(&fast, &slow, &["--fail-above", "NaN"]).fails(2, &["percentage"]);
    let mut other = fast.clone();
    other["workloads"][0]["name"] = json!("another");
    diff_with(&fast, other, &["--fail-above", "25"]).fails(1, &["nothing to compare"]);
}

#[test]
fn a_slower_cell_is_named() {
    let mut times = [1e6; 10];
    times[3] = 2e6;
    let text = diff(results([1e6; 10]), results(times)).ok();
    assert_has(
        &text,
        &["1 change beyond the noise", "w (globals table) s3", "2.00× slower", "9 of 10 whole-program"],
    );
}

#[test]
fn another_machine_and_a_stopped_run_are_reported() {
    let mut new = results([1e6; 10]);
    new["host"]["cpu"] = json!("B\u{1b}[2J");
    new["workloads"][0]["cells"][0]["time"] = json!({"over-budget": {"ns": 2e9}});
    let text = diff(results([1e6; 10]), new).ok();
    assert_has(&text, &["warning: The machines differ", "over budget"]);
    assert!(!text.contains('\u{1b}'));
}

#[test]
fn a_bad_file_is_named() {
    let good = results([1e6; 10]).to_string();
    diff(&good, &good[..200]).fails(1, &["new.json", "truncated"]);
    diff("{}", &good).fails(1, &["old.json", "not an envbench results file"]);
}

#[test]
fn two_spellings_of_a_path_are_one_program_and_two_stretches_of_it_are_not() {
    let (mut old, mut new) = (results([100.0; 10]), results([900.0; 10]));
    (old["workloads"][0]["name"], new["workloads"][0]["name"]) = (json!("a/e.scm"), json!("./a//e.scm"));
    diff_with(&old, &new, &["--fail-above", "25"]).fails(3, &["slower"]);
    new["workloads"][0]["timed_steps"] = json!(1024);
    diff_with(&old, &new, &["--fail-above", "25"]).fails(1, &["nothing to compare"]);
}

#[test]
fn a_program_that_used_to_run_and_now_fails_trips_the_gate() {
    let (mut old, mut new) = (results([1e6; 10]), results([1e6; 10]));
    let mut second = old["workloads"][0].clone();
    second["name"] = json!("broken.scm");
    old["workloads"].as_array_mut().unwrap().push(second);
    diff_with(&old, &new, &["--fail-above", "25"]).ok();
    new["run"]["skipped"] = json!(["broken.scm"]);
    diff_with(&old, &new, &["--fail-above", "25"]).fails(3, &["no longer runs", "broken.scm"]);
}
