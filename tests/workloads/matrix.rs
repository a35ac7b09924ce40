//! Runs one program under every strategy and both globals modes.

use std::collections::HashMap;
use std::path::Path;
use std::sync::LazyLock;

use crate::common::{GLOBALS, Ran, command, finish, listed};

static STRATEGIES: LazyLock<Vec<String>> = LazyLock::new(|| listed("strategy"));

fn run(program: &Path, strategy: &str, globals: &str, flags: &[&str], expected: &str) -> Ran {
    let options = ["--env", strategy, "--globals", globals];
    let ran = finish(command().arg("run").arg(program).args(options).args(flags), b"");
    let place = format!("{} with {options:?} {flags:?}", program.display());
    assert_eq!(ran.status, Some(0), "{place}: {}", ran.stderr);
    for (line, expected) in ran.stdout.lines().zip(expected.lines()) {
        assert_eq!(line, expected, "{place}");
    }
    assert_eq!(ran.stdout, expected, "{place}");
    ran
}

/// Checks the output with a collection after every `interval` steps.
pub fn assert_survives_collections(program: &Path, interval: u64, expected: &str) {
    for globals in GLOBALS {
        for strategy in STRATEGIES.iter() {
            run(program, strategy, globals, &["--collect-every", &interval.to_string()], expected);
        }
    }
}

/// Checks the output, and that all representations under one capture policy receive the same operations.
pub fn assert_same_output_and_counts(program: &Path, expected: &str) {
    for globals in GLOBALS {
        let mut first_of_policy = HashMap::new();
        for strategy in STRATEGIES.iter() {
            let ran = run(program, strategy, globals, &["--stats=json"], expected);
            let stats: serde_json::Value = serde_json::from_str(&ran.stderr).unwrap();
            let counts = ["copy", "add", "lookup", "restrict"].map(|name| stats[name].as_u64().unwrap());
            let restricts = strategy == "flat" || strategy.ends_with("+restrict");
            let (first, first_counts) = *first_of_policy.entry(restricts).or_insert((strategy, counts));
            let place = format!("{} under {first} and {strategy}, globals {globals}", program.display());
            assert!(counts.iter().sum::<u64>() > 0, "nothing was counted: {place}");
            assert_eq!(first_counts, counts, "{place}");
        }
    }
}
