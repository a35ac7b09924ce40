//! `envbench pick`. No test depends on which strategy is faster.

use std::io::Write;

use crate::common::{Ran, command, envbench, finish, listed};
use serde_json::Value;

const TRACE: &str = "envtrace 1\nnew a\nadd a x y\ncapture b a y\nlookup b y\ndrop b\ndrop a\n";

/// Just enough work to be timed.
const LOOP: &str = "(let loop ((n 400)) (if (> n 0) (loop (- n 1)) 0))";

/// Runs `pick` in a folder that holds `files`.
fn pick(files: &[(&str, &str)], args: &[&str]) -> Ran {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    finish(command().current_dir(&folder).arg("pick").args(files.iter().map(|file| file.0)).args(args), b"")
}

fn json(ran: Ran) -> Value {
    serde_json::from_str(&ran.ok()).unwrap()
}

fn ranked(advice: &Value) -> Vec<&str> {
    advice["ranking"].as_array().unwrap().iter().map(|entry| entry["strategy"].as_str().unwrap()).collect()
}

#[test]
fn several_files_are_one_program_and_its_output_stays_out_of_the_advice() {
    let files = [
        ("a.scm", "(define (adder n) (lambda (x) (+ x n)))"),
        ("b.scm", "(display \"hello\") ((adder 1) 2)"),
        ("c.scm", LOOP),
    ];
    let (short, text) = (pick(&files, &[]).ok(), pick(&files, &["--verbose"]).ok());
    assert!(
        short.contains("Recommendation: ") && !short.contains("hello") && short.lines().count() <= 30,
        "{short}"
    );
    assert!(short.contains("Code: this crate's type ") && !short.contains("recipe"), "{short}");
    assert!(listed("strategy").iter().all(|strategy| text.contains(strategy)), "{text}");
    assert!(text.lines().all(|line| line.chars().count() <= 120));
}

#[test]
fn a_gzip_trace_on_standard_input_is_ranked_by_name() {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(TRACE.as_bytes()).unwrap();
    let advice = json(finish(
        command().args(["pick", "-", "--json", "--by-name", "--values", "rc"]),
        &gzip.finish().unwrap(),
    ));
    let ranked = ranked(&advice);
    assert_eq!(advice["choice"], ranked[0]);
    assert_eq!(advice["values"], "rc");
    assert!(ranked.contains(&"list+restrict") && !ranked.contains(&"vector") && !ranked.contains(&"flat"));
}

#[test]
fn a_trace_without_captures_ranks_no_restricting_strategy() {
    let advice = json(pick(&[("t.trace", "envtrace 1\nnew a\nadd a x\nlookup a x\ndrop a\n")], &["--json"]));
    assert!(!ranked(&advice).into_iter().any(needs_free_variables));
    let text = advice.to_string();
    assert!(text.contains("no `capture` lines") && text.contains("too short to time"), "{text}");
    assert!(advice["value_bytes"] == 40 && advice["measured"].to_string().contains("Assuming"), "{text}");
}

fn needs_free_variables(strategy: &str) -> bool {
    ["flat", "contexts"].contains(&strategy) || strategy.ends_with("+restrict")
}

#[test]
fn what_is_ruled_out_is_not_ranked_and_a_saving_is_a_difference() {
    for file in [("t.trace", TRACE), ("p.scm", LOOP)] {
        let advice =
            json(pick(&[file], &["--json", "--no-restrict", "--current", "cow-vector", "--budget", "1h"]));
        assert!(!ranked(&advice).into_iter().any(needs_free_variables), "{advice}");
        assert!(!advice["options"].to_string().contains("free variables"), "{advice}");
        let rows = advice["ranking"].as_array().unwrap();
        let own =
            rows.iter().find(|row| row["strategy"] == advice["current"]).unwrap()["ns"].as_f64().unwrap();
        for row in rows.iter().filter(|row| row["finished"] == true) {
            assert!(
                (row["ns"].as_f64().unwrap() + row["saving_ns"].as_f64().unwrap() - own).abs() < 0.01,
                "{row}"
            );
        }
    }
}

#[test]
fn a_current_strategy_that_cannot_be_is_refused_with_the_remedy() {
    let refused = |args: &str| pick(&[("t.trace", TRACE)], &args.split(' ').collect::<Vec<_>>());
    refused("--current cow").fails(2, &["unknown strategy", "cow-vector"]);
    refused("--current frames --by-name").fails(2, &["by slot", "leave out one"]);
    refused("--current contexts --no-restrict").fails(2, &["needs free variables"]);
    refused("--run-time 5ms").fails(2, &["--current"]);
    refused("--values word --value-bytes 16").fails(2, &["leave out --values word"]);
    pick(&[("t.trace", "envtrace 1\nnew a\nadd a x\n")], &["--current", "flat"])
        .fails(1, &["`capture` line"]);
}

#[test]
fn memory_is_ranked_by_exact_bytes() {
    let closures: String = (0..40)
        .map(|i| format!("new e\nadd e a b c d e f g h i j k l\ncapture c{i} e a\ndrop e\n"))
        .collect();
    let uses: String = (0..40).map(|i| format!("lookup c{i} a\ndrop c{i}\n")).collect();
    let advice = json(pick(
        &[("t.trace", &format!("envtrace 1\n{closures}{uses}"))],
        &["--json", "--optimize", "memory"],
    ));
    let peaks: Vec<_> = advice["ranking"]
        .as_array()
        .unwrap()
        .iter()
        .map(|entry| entry["peak_live_bytes"].as_u64().unwrap())
        .collect();
    // Among ties, which are within a tenth, the simplest comes first.
    assert!(
        peaks.is_sorted_by(|a, b| 10 * a <= 11 * b) && 2 * peaks[0] < peaks[peaks.len() - 1],
        "{peaks:?}"
    );
    let best = ranked(&advice)[0];
    assert!(needs_free_variables(best), "{best}");
}

#[test]
fn the_lazy_machine_leaves_an_unused_argument_alone() {
    let files = [("p.scm", &*format!("((lambda (x y) x) {LOOP} (car 0))"))];
    pick(&files, &[]).fails(1, &["p.scm", "car"]);
    assert_eq!(json(pick(&files, &["--lazy", "--globals", "env", "--json"]))["globals"], "env");
}

#[test]
fn faults_in_the_input_are_named() {
    envbench(&["pick", "no-such-file.scm"]).fails(1, &["no-such-file.scm"]);
    pick(&[("t.trace", "envtrace 1\nnew a\nlookup a x\n")], &[]).fails(1, &["t.trace:3"]);
    pick(&[("p.scm", "(let loop () (loop))")], &["--max-steps", "1000"]).fails(1, &["--max-steps"]);
}

#[test]
fn options_that_do_not_apply_are_refused() {
    for args in [["--globals", "env"], ["--max-steps", "9"], ["--lazy", "--json"]] {
        pick(&[("t.trace", TRACE)], &args).fails(2, &[args[0], "t.trace is a trace"]);
    }
    for args in [["--values", "rc"], ["--value-bytes", "16"], ["--keys", "string"], ["--hasher", "sip"]] {
        pick(&[("p.scm", "1")], &args).fails(2, &[args[0], "only to a trace"]);
    }
    pick(&[], &["--values", "rc"]).fails(2, &["only to a trace"]);
    pick(&[("p.scm", "1"), ("t.trace", TRACE)], &[]).fails(2, &["the only file"]);
    envbench(&["pick", "-", "-"]).fails(2, &["only once"]);
}

/// On the crate's types, which need no compiler.
fn by_memory(trace: &str, options: &str) -> Value {
    let options = format!("--json --optimize memory {options}");
    json(pick(&[("t.trace", trace)], &Vec::from_iter(options.split(' '))))
}

fn sorted(advice: &Value) -> String {
    let mut names = ranked(advice);
    names.sort_unstable();
    names.join(" ")
}

const TREE_WALKER: &str = include_str!("traces/format-3.trace");

#[test]
fn only_designs_that_keep_the_meaning_are_ranked_and_by_name_ends_the_plan() {
    for (options, designs) in [
        ("--current resolved-hash", "flat frames list resolved-hash"),
        ("--current chained-hash --keys string", "chained-hash chained-vector flat frames list"),
        ("--current chained-hash --by-name", "chained-hash chained-vector list"),
        ("--current mut-hash --no-restrict", "frames list mut-hash"),
    ] {
        let advice = by_memory(TREE_WALKER, options);
        assert_eq!(sorted(&advice), designs);
        assert_eq!(
            advice["options"].to_string().contains("resolver"),
            designs.contains("frames"),
            "{advice}"
        );
    }
}

#[test]
fn an_interpreter_that_is_not_described_is_taken_for_a_usual_one() {
    let described = |trace, options| {
        let advice = by_memory(trace, options);
        format!("{} {} {}", advice["value_bytes"], advice["keys"], advice["hasher"]).replace('"', "")
    };
    assert_eq!(described(TREE_WALKER, "--current chained-hash"), "40 string sip");
    assert_eq!(described(TREE_WALKER, "--current chained-hash --values word"), "null interned fast");
    assert_eq!(described(TRACE, "--current cow-vector"), "40 interned fast");
    let is_warned = |options| by_memory(TRACE, options)["warnings"].to_string().contains("were replayed as");
    assert_eq!(["--value-bytes 48", "--value-bytes 200"].map(is_warned), [false, true]);
}

#[test]
fn dynamic_scope_rules_out_a_resolver_and_says_why() {
    let calls = (1..=20).map(|id| format!("scope {id} {}\nadd {id} n\nlookup {id} limit\n", id - 1));
    let trace = format!("envtrace 3\nnew 0\nadd 0 limit\n{}", calls.collect::<String>());
    let advice = by_memory(&trace, "--current chained-hash");
    assert_eq!(sorted(&advice), "chained-hash chained-vector list");
    assert!(advice["notes"].to_string().contains("dynamic scope"), "{advice}");
    // Whoever has a resolver has shown that one can be written.
    assert!(ranked(&by_memory(&trace, "--current resolved-hash")).contains(&"frames"));
}

#[test]
fn a_budget_that_is_too_short_to_compile_in_times_and_names_the_crates_types() {
    let advice = json(pick(&[("t.trace", TREE_WALKER)], &["--json", "--budget", "2s"]));
    assert!(advice["runtime"].is_null(), "{advice}");
    assert!(advice["plan"][0]["code"].as_str().unwrap().starts_with("this crate's type"), "{advice}");
}
