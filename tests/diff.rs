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

/// With a count of instructions for the first strategy.
fn counted(mut results: Value, instructions: u64) -> Value {
    let cells = json!([{"strategy": "s0", "program": instructions, "operations": {}}]);
    let workloads = json!([{"name": "w", "kind": "program", "globals": "table", "cells": cells}]);
    results["instructions"] = json!({"counter": "", "workloads": workloads, "scaling": []});
    results
}

fn gate(old: impl ToString, new: impl ToString, percent: &str) -> Ran {
    diff_with(old, new, &["--fail-above", percent])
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
fn the_gate_guards_against_slowdowns_alone() {
    let (fast, slow) = (results([1e6; 10]), results([1.5e6; 10]));
    gate(&fast, &slow, "25").fails(3, &["50% slower by time", "w (globals table)"]);
    assert_has(&gate(&fast, &slow, "60").ok(), &["The gate passed", "10 cases by time at 60%"]);
    gate(&slow, &fast, "25%").ok();
    gate(&fast, &slow, "NaN").fails(2, &["percentage"]);
}

#[test]
fn each_case_is_judged_by_a_meter_that_can_resolve_it() {
    let old = counted(results([1e6; 10]), 1000);
    let passed = gate(&old, counted(results([1.1e6; 10]), 1019), "2").ok();
    assert_has(&passed, &["1 case by instructions at 2%", "9 cases by time at 15%"]);
    gate(&old, counted(results([1e6; 10]), 1021), "2").fails(3, &["s0: 2.1% more instructions"]);
    gate(&old, counted(results([1.3e6; 10]), 1000), "2").fails(3, &["30% slower by time"]);
    gate(&old, results([1e6; 10]), "2").fails(3, &["not compared", "--instructions"]);
    let mut elsewhere = results([1e6; 10]);
    elsewhere["host"]["cpu"] = json!("B");
    gate(&old, elsewhere, "25").fails(3, &["not compared: the processors differ"]);
}

#[test]
fn a_program_that_was_cut_short_is_missing_or_fails_is_named_and_does_not_pass() {
    let mut old = results([1e6; 10]);
    let mut second = old["workloads"][0].clone();
    second["name"] = json!("long.scm");
    old["workloads"].as_array_mut().unwrap().push(second);
    let (mut short, mut new) = (old.clone(), results([1e6; 10]));
    short["workloads"][1]["timed_steps"] = json!(1024);
    gate(&old, &short, "25").fails(3, &["long.scm", "cut short after 1,024 steps in NEW", "without --quick"]);
    gate(&short, &short, "25").fails(3, &["long.scm", "cut short after 1,024 steps in OLD"]);
    gate(&old, &new, "25").fails(3, &["long.scm", "missing in NEW"]);
    gate(&new, &old, "25").ok();
    new["run"]["skipped"] = json!(["long.scm"]);
    gate(&old, &new, "25").fails(3, &["long.scm", "failed in NEW"]);
    gate(&new, &new, "25").fails(3, &["long.scm", "failed in OLD"]);
    old["workloads"] = json!([]);
    gate(&old, results([1e6; 10]), "25").fails(1, &["nothing to compare"]);
}

#[test]
fn a_slower_cell_is_named_in_text_and_in_markdown() {
    let mut times = [1e6; 10];
    times[3] = 2e6;
    let text = diff(results([1e6; 10]), results(times)).ok();
    assert_has(&text, &["1 change of over 15%", "w (globals table) s3", "2.00× slower"]);
    let comment =
        diff_with(results([1e6; 10]), results(times), &["--format", "markdown", "--fail-above", "25"]);
    assert_eq!(comment.status, Some(3));
    assert_has(&comment.stdout, &["The gate failed.", "|w (globals table) s3|100% slower by time|"]);
}

#[test]
fn bytes_are_compared_only_if_they_were_counted_alike() {
    let with_peak = |version: u32, lookups: u32, peak: u32| {
        let mut results = results([1e6; 10]);
        results["version"] = json!(version);
        results["workloads"][0]["cells"][0]["stats"] = json!({
            "copy": 0, "add": 0, "lookup": lookups, "restrict": 0, "env_allocations": 0, "peak_live_bytes": peak
        });
        results
    };
    assert_has(&diff(with_peak(3, 5, 100), with_peak(3, 5, 108)).ok(), &["s0 peak_live_bytes  100  108"]);
    let across = diff(with_peak(2, 5, 100), with_peak(3, 6, 108)).ok();
    assert!(across.contains("s0 lookup") && !across.contains("peak_live_bytes"), "{across}");
}

#[test]
fn another_machine_and_a_stopped_run_are_reported() {
    let mut new = results([1e6; 10]);
    new["host"]["cpu"] = json!("B\u{1b}[2J");
    new["workloads"][0]["cells"][0]["time"] = json!({"over-budget": {"ns": 2e9}});
    let text = diff(results([1e6; 10]), new).ok();
    assert_has(&text, &["warning: The machines differ", "over its time budget"]);
    assert!(!text.contains('\u{1b}'));
}

#[test]
fn a_bad_file_is_named() {
    let good = results([1e6; 10]).to_string();
    diff(&good, &good[..200]).fails(1, &["new.json", "truncated"]);
    diff("{}", &good).fails(1, &["old.json", "not an envbench results file"]);
}

#[test]
fn two_spellings_of_a_path_are_one_program() {
    let (mut old, mut new) = (results([100.0; 10]), results([900.0; 10]));
    (old["workloads"][0]["name"], new["workloads"][0]["name"]) = (json!("a/e.scm"), json!("./a//e.scm"));
    gate(&old, &new, "25").fails(3, &["slower"]);
}
