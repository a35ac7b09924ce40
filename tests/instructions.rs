//! `--instructions`, which needs valgrind.

use std::fs;

use serde_json::Value;
use tempfile::tempdir;

use crate::common::{command, finish};

#[test]
fn without_valgrind_the_flag_is_refused_with_how_to_install_it() {
    let folder = tempdir().unwrap();
    for args in [&["table", "--instructions"][..], &["bench", "--quick", "--instructions"]] {
        finish(command().current_dir(&folder).env("PATH", "").args(args), b"")
            .fails(1, &["apt install valgrind"]);
    }
    finish(command().env("PATH", "").args(["table", "published", "--instructions"]), b"").ok();
}

#[test]
#[ignore = "needs valgrind"]
fn counts_repeat_and_the_gate_fails_a_program_that_does_five_percent_more() {
    let folder = tempdir().unwrap();
    // An option for another of valgrind's tools would stop callgrind.
    let run = |args: &[&str]| {
        finish(command().current_dir(&folder).env("VALGRIND_OPTS", "--leak-check=full").args(args), b"")
    };
    let count = |turns: u32, out: &str| {
        let program = format!("(let loop ((i 0)) (if (< i {turns}) (loop ((lambda (x) (+ x i 1)) 0))))");
        fs::write(folder.path().join("loop.scm"), program).unwrap();
        run(&[
            "bench",
            "--quick",
            "--instructions",
            "--env",
            "frames",
            "--workload",
            "loop.scm",
            "--out",
            out,
        ])
        .ok();
        let results = fs::read(folder.path().join(out).join("results.json")).unwrap();
        serde_json::from_slice::<Value>(&results).unwrap()["instructions"].take()
    };
    let first = count(4000, "a");
    assert!(first["workloads"][0]["cells"][0]["program"].as_u64().unwrap() > 4000 * 50, "{first}");
    assert_eq!(first, count(4000, "b"));
    count(4200, "c");
    run(&["diff", "a", "b", "--fail-above", "2"]).ok();
    run(&["diff", "a", "c", "--fail-above", "2"]).fails(3, &["more instructions", "loop.scm"]);
    let table = run(&["table", "a", "--instructions"]).ok();
    assert!(table.contains("m·n") && table.contains("without the allocator"), "{table}");
    // Each turn of the loop allocates two frames, and each of those takes at least our own 16 instructions.
    let cell = &first["workloads"][0]["cells"][0];
    let [all, inside] = [cell, &cell["in_allocator"]].map(|counts| counts["program"].as_u64().unwrap());
    assert!(4000 * 2 * 16 < inside && inside < all, "{cell}");
    assert_eq!(cell["in_allocator"]["operations"]["lookup"], 0);
}
