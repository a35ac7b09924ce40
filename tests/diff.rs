//! `envbench diff`, on made-up results.

mod common;

use common::{Ran, command, finish};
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

fn diff(old: impl ToString, new: impl ToString) -> Ran {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("old.json"), old.to_string()).unwrap();
    std::fs::write(folder.path().join("new.json"), new.to_string()).unwrap();
    finish(command().current_dir(&folder).args(["diff", "old.json", "new.json"]), b"")
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no {part:?} in:\n{text}");
    }
}

#[test]
fn a_uniform_slowdown_is_drift_and_changes_no_ratio() {
    let text = diff(results([1e6; 10]), results([1.5e6; 10])).ok();
    assert_has(&text, &["No time changed", "whole programs +50.0%", "10 of 10 whole-program ratios"]);
    assert!(!text.contains("warning"), "{text}");
}

#[test]
fn a_slower_cell_is_named() {
    let mut times = [1e6; 10];
    times[3] = 2e6;
    let text = diff(results([1e6; 10]), results(times)).ok();
    assert_has(
        &text,
        &["1 of 10 times changed", "w (globals table) s3", "2.00× slower", "9 of 10 whole-program"],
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
