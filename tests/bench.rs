//! `envbench bench` and `table`. No test depends on which strategy is faster.

use std::fs;
use std::path::Path;
use std::process::Stdio;

use crate::common::{Ran, command, envbench, finish};
use serde_json::Value;
use tempfile::tempdir;

/// Measures `workload` in `folder`, under two strategies of one representation.
fn bench(folder: &Path, workload: &str, input: &[u8]) -> Ran {
    let args = ["bench", "--quick", "--env", "vector,vector+restrict", "--workload", workload];
    finish(command().current_dir(folder).args(args), input)
}

fn results(folder: &Path) -> Value {
    serde_json::from_slice(&fs::read(folder.join("envbench-report/results.json")).unwrap()).unwrap()
}

#[test]
fn a_run_measures_all_three_kinds_of_case() {
    let folder = tempdir().unwrap();
    let ran = bench(folder.path(), "cpstak,sieve", b"");
    assert!(!ran.stderr.contains('\r'), "progress is shown off a terminal: {}", ran.stderr);
    let printed = ran.ok();
    assert!(!printed.contains('\u{1b}'), "colour is shown off a terminal: {printed}");
    assert!(printed.contains("restrict") && printed.contains("vector+restrict"), "{printed}");

    let results = results(folder.path());
    assert_eq!(results["scaling"].as_array().unwrap().len(), 11);
    assert_eq!(results["scaling"][0]["points"][12]["n"], 4096);
    // A copy of a vector is one allocation of 8 bytes a binding.
    assert_eq!(results["scaling"][0]["points"][12]["cost"]["bytes"], 32768);
    for workload in results["workloads"].as_array().unwrap() {
        let [linked, restricting] = [0, 1].map(|i| &workload["cells"][i]);
        let rounds = |ns: &Value| ns.as_array().unwrap().len();
        let (whole, lookups) =
            (rounds(&linked["time"]["measured"]["ns"]), rounds(&linked["operations"]["lookup"]["ns"]));
        assert!(whole >= 4 && whole == rounds(&results["allocation"]));
        assert_eq!(lookups, if workload["name"] == "cpstak" { whole } else { 4 });
        assert_eq!(linked["large_values"].is_object(), workload["name"] == "cpstak");
        assert_eq!(linked["stats"]["lookup"], restricting["stats"]["lookup"]);
        assert!(
            linked["operations"]["restrict"].is_null() && restricting["operations"]["restrict"].is_object()
        );
    }
    let stored = envbench(&["table", folder.path().join("envbench-report").to_str().unwrap()]).ok();
    let costs = stored.lines().find(|line| line.starts_with("vector")).unwrap();
    assert_eq!(costs.split_whitespace().filter(|cell| cell.parse::<f64>().is_ok()).count(), 6, "{stored}");
}

#[test]
fn a_program_that_is_all_in_one_primitive_gets_no_advice() {
    let folder = tempdir().unwrap();
    let program =
        "(let down ((n 400)) (if (> n 0) (down (- n 1)))) (string-length (number->string (expt 7 60000)))";
    fs::write(folder.path().join("power.scm"), program).unwrap();
    let printed = bench(folder.path(), "power.scm", b"").ok();
    assert!(
        printed.starts_with("Environments take next to none") && !printed.contains("use vector"),
        "{printed}"
    );
}

#[test]
fn a_users_program_gets_its_input_on_every_run_and_may_read_the_clock() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("lib.scm"), "(define (down n) (if (> n 0) (down (- n 1)) 'done))").unwrap();
    fs::write(folder.path().join("main.scm"), "(display (down (read))) (display (current-jiffy))").unwrap();
    assert!(!bench(folder.path(), "lib.scm+main.scm", b"700").ok().contains("done"));
    let cells = &results(folder.path())["workloads"][0]["cells"];
    assert_eq!([&cells[0]["stats"]["add"], &cells[1]["stats"]["add"]], [701, 701]);
}

#[test]
fn output_that_changes_between_runs_is_refused() {
    let folder = tempdir().unwrap();
    let program = r#"(display (file-exists? "seen")) (close-port (open-output-file "seen"))"#;
    fs::write(folder.path().join("fickle.scm"), program).unwrap();
    bench(folder.path(), "fickle.scm", b"").fails(1, &["fickle.scm", "differs in line 1", "#t"]);
}

#[test]
fn a_failed_or_killed_run_leaves_the_last_report() {
    let folder = tempdir().unwrap();
    let (stored, out) = (
        concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/results-v1.json"),
        folder.path().join("envbench-report"),
    );
    envbench(&["report", stored, "--out", out.to_str().unwrap()]).ok();
    let files = || {
        let mut paths: Vec<_> = fs::read_dir(&out).unwrap().map(|entry| entry.unwrap().path()).collect();
        paths.sort();
        paths.into_iter().map(|path| (fs::read(&path).ok(), path)).collect::<Vec<_>>()
    };
    let before = files();

    fs::write(folder.path().join("bad.scm"), "(car 5)").unwrap();
    bench(folder.path(), "bad.scm", b"").fails(1, &["bad.scm:1:1", "expected a pair"]);

    fs::write(folder.path().join("endless.scm"), r#"(open-output-file "running") (let loop () (loop))"#)
        .unwrap();
    let mut child = command()
        .current_dir(&folder)
        .args(["bench", "--workload", "endless.scm"])
        .stdin(Stdio::null())
        .spawn()
        .unwrap();
    while !folder.path().join("running").exists() && child.try_wait().unwrap().is_none() {
        std::thread::yield_now();
    }
    child.kill().unwrap();
    assert!(!child.wait().unwrap().success());
    assert!(files() == before);
}

#[test]
fn wrong_names_and_folders_are_refused_before_measuring() {
    let folder = tempdir().unwrap();
    let run = |args: &[&str]| finish(command().current_dir(&folder).arg("bench").args(args), b"");
    run(&["--env", "flat,heap"]).fails(2, &["heap", "mut-hash+restrict"]);
    run(&["--workload", "takk"]).fails(2, &["takk", "cpstak"]);
    run(&["--workload", "absent.scm"]).fails(1, &["absent.scm"]);
    fs::write(folder.path().join("file"), "").unwrap();
    run(&["--out", "file/report"]).fails(1, &["file/report"]);
}
