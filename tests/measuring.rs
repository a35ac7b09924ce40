//! The programs and suites that people hand to `pick`, `record` and `bench`.

use std::fs;

use crate::common::{Ran, command, finish};
use serde_json::Value;
use tempfile::{TempDir, tempdir};

const COUNT_DOWN: &str = "(define (down n) (if (> n 0) (down (- n 1))))";

/// A folder with the files of `tests/cases/measuring`.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(tempdir().unwrap());
        for case in
            fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases/measuring")).unwrap().flatten()
        {
            fs::copy(case.path(), folder.0.path().join(case.file_name())).unwrap();
        }
        folder
    }

    fn write(&self, name: &str, text: &str) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    fn run(&self, line: &str) -> Ran {
        finish(command().current_dir(&self.0).args(line.split(' ')), b"")
    }

    #[track_caller]
    fn advice(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.run(&format!("pick --json {arguments}")).ok()).unwrap()
    }

    /// What it printed, unwrapped, and its results.
    #[track_caller]
    fn bench(&self, strategies: &str, arguments: &str) -> (String, Value) {
        let ran = self.run(&format!("bench --quick --env {strategies} --workload {arguments}"));
        let printed = format!("{} {}", ran.stderr.clone(), ran.ok());
        let results = fs::read(self.0.path().join("envbench-report/results.json")).unwrap();
        (printed.split_whitespace().collect::<Vec<_>>().join(" "), serde_json::from_slice(&results).unwrap())
    }
}

fn row<'a>(advice: &'a Value, strategy: &str) -> &'a Value {
    advice["ranking"].as_array().unwrap().iter().find(|row| row["strategy"] == strategy).unwrap()
}

#[test]
fn a_program_that_does_nothing_is_refused() {
    let folder = Folder::new();
    folder.run("pick no-work.scm").fails(1, &["no-work.scm: it does too little", "(main)"]);
    folder.write("defines.scm", &format!("{COUNT_DOWN} (define (run-benchmark) (down 9000)) (down 5)"));
    folder.run("bench --quick --workload defines.scm").fails(1, &["too little", "(run-benchmark)"]);
}

#[test]
fn later_runs_that_do_other_work_are_noticed() {
    let warnings = Folder::new().advice("own-cache.scm")["warnings"].to_string();
    assert!(warnings.contains("later runs of own-cache.scm do other work"), "{warnings}");
    assert!(Folder::new().bench("vector", "own-cache.scm").0.contains("do other work"));
    assert!(!Folder::new().advice("wide-closure.scm --budget 2s").to_string().contains("other work"));
}

#[test]
fn arguments_reach_the_program() {
    let folder = Folder::new();
    assert_eq!(folder.run("record arguments.scm --out t.trace -- 18").ok(), "2584");
    assert_eq!(folder.advice("arguments.scm --budget 2s -- 14")["workloads"][0], "arguments.scm");
    // One add for each call of fib.
    assert_eq!(
        folder.bench("vector", "arguments.scm -- 18").1["workloads"][0]["cells"][0]["stats"]["add"],
        8361
    );
    folder.run("pick t.trace -- 18").fails(2, &["is a trace"]);
    folder.run("bench --workload tak -- 18").fails(2, &["your own program"]);
}

/// Which strategy then wins is tested on made-up samples, beside the rounds.
#[test]
fn a_program_that_outlasts_the_budget_is_ranked_on_a_part() {
    let advice = Folder::new().advice("setup-phase.scm --budget 3s --current tree");
    assert!(advice["partial"] == true && row(&advice, "tree")["ratio"].is_number(), "{advice}");
    let rows = advice["ranking"].as_array().unwrap();
    assert_eq!(rows.len(), crate::common::listed("strategy").len());
    assert!(rows.iter().all(|row| row["rounds"].as_u64() >= Some(1)), "{advice}");
}

#[test]
fn a_quick_bench_times_the_start_of_a_long_program_and_says_so() {
    let (printed, results) = Folder::new().bench("tree", "quick-long.scm");
    assert!(results["workloads"][0]["cells"][0]["time"]["measured"].is_object(), "{printed}");
    let steps = results["workloads"][0]["timed_steps"].as_u64().unwrap();
    assert!(printed.contains(&format!("the first {steps} steps of quick-long.scm")), "{printed}");
}

#[test]
fn a_choice_among_some_strategies_says_so() {
    let (printed, _) = Folder::new().bench("flat,rpds-hash", "wide-closure.scm");
    assert!(printed.contains("Only 2 of the 29 designs"), "{printed}");
}

#[test]
fn a_folder_is_a_suite() {
    let folder = Folder::new();
    folder.write("suite/reads.scm", &format!("{COUNT_DOWN} (down (read))"));
    folder.write("suite/reads.input", "800");
    folder.write("suite/fails.scm", "(car 5)");
    folder.write("suite/._reads.scm", "\0");
    folder.write("a,b.scm", &format!("{COUNT_DOWN} (down 700)"));
    let (printed, results) =
        folder.bench("vector,vector+restrict", "suite ./suite/reads.scm a,b.scm,no-work.scm");
    let workloads = results["workloads"].as_array().unwrap().iter();
    let adds: Vec<_> =
        workloads.map(|w| format!("{} {}", w["name"], w["cells"][0]["stats"]["add"])).collect();
    assert_eq!(adds, [r#""suite/reads.scm" 801"#, r#""a,b.scm" 701"#]);
    for part in ["Ranking on 2 programs", "expected a pair", "were skipped: suite/fails.scm, no-work.scm."] {
        assert!(printed.contains(part), "no {part:?} in {printed}");
    }
    folder.run("bench --workload suite/fails.scm no-work.scm").fails(1, &["none of the programs"]);
    let (printed, results) = folder.bench("flat", "suite/fails.scm spreadsheet");
    assert!(results["workloads"][0]["name"] == "spreadsheet" && printed.contains("skipped"), "{printed}");
    folder.run("bench --workload envbench-report").fails(1, &["no .scm file"]);
}

#[test]
#[ignore = "needs SLIB"]
fn the_example_suite_runs() {
    let (printed, _) = Folder::new().bench("list", concat!(env!("CARGO_MANIFEST_DIR"), "/examples/slib"));
    assert!(printed.contains("on 7 programs") && !printed.contains("skipped"), "{printed}");
}

#[test]
fn a_program_that_waits_or_never_ends_is_named_and_skipped() {
    use std::process::Stdio;
    let folder = Folder::new();
    folder.write("suite/endless.scm", "(let loop ((n 0)) (loop (+ n 1)))");
    folder.write("suite/fine.scm", &format!("{COUNT_DOWN} (down 700)"));
    folder.write("tak/waits.scm", &format!("{COUNT_DOWN} (down (read))"));
    let start = |arguments: &str| {
        let mut bench = command();
        bench.current_dir(&folder.0).args(format!("bench --env flat {arguments}").split(' '));
        bench.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    };
    let mut children = [start("--out a --workload suite"), start("--out b --quick --workload ./tak tak")];
    let _held_open = children.each_mut().map(|child| child.stdin.take());
    let [endless, waits] = children.map(|child| child.wait_with_output().unwrap());
    for (output, parts) in [
        (endless, ["trying suite/endless.scm", "still running after 20 s", "skipped"]),
        (waits, ["waits.scm is waiting for standard input", "write ./tak", "skipped"]),
    ] {
        let printed = String::from_utf8([output.stderr, output.stdout].concat()).unwrap();
        assert!(output.status.success() && parts.iter().all(|part| printed.contains(part)), "{printed}");
    }
}

#[test]
#[ignore = "needs valgrind"]
fn the_clock_can_be_read_under_valgrind() {
    let arguments = ["--tool=none", env!("CARGO_BIN_EXE_envbench"), "run", "-e", "(+ 1 2)"];
    assert_eq!(finish(std::process::Command::new("valgrind").args(arguments), b"").ok().trim(), "3");
}
