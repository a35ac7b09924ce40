//! Runs one program under every strategy and both globals modes.

use std::collections::HashMap;
use std::path::Path;
use std::sync::LazyLock;

use crate::common::{GLOBALS, command, finish, listed};

static STRATEGIES: LazyLock<Vec<String>> = LazyLock::new(|| listed("strategy"));

/// Checks the output of each run. If the flags ask for `--stats=json`, also checks that all representations
/// under one capture policy receive the same operations.
pub fn assert_all_agree(program: &Path, flags: &[&str], expected: &str) {
    std::thread::scope(|scope| {
        for globals in GLOBALS {
            scope.spawn(move || assert_strategies_agree(program, globals, flags, expected));
        }
    });
}

fn assert_strategies_agree(program: &Path, globals: &str, flags: &[&str], expected: &str) {
    let mut first_of_policy = HashMap::new();
    for strategy in STRATEGIES.iter() {
        let options = ["--env", strategy, "--globals", globals];
        let ran = finish(command().arg("run").arg(program).args(options).args(flags), b"");
        let place = format!("{} with {options:?} {flags:?}", program.display());
        assert_eq!(ran.status, Some(0), "{place}: {}", ran.stderr);
        assert_eq!(ran.stdout, expected, "{place}");
        if flags.contains(&"--stats=json") {
            let stats: serde_json::Value = serde_json::from_str(&ran.stderr).unwrap();
            let counts = ["copy", "add", "lookup", "restrict"].map(|name| stats[name].as_u64().unwrap());
            let restricts = strategy == "flat" || strategy.ends_with("+restrict");
            let (first, first_counts) = *first_of_policy.entry(restricts).or_insert((strategy, counts));
            assert!(counts.iter().sum::<u64>() > 0, "nothing was counted: {place}");
            assert_eq!(counts, first_counts, "{place}, against {first}");
        }
    }
}
