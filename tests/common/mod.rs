//! Runs the `envbench` binary.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

pub const GLOBALS: [&str; 2] = ["table", "env"];

#[derive(Debug)]
pub struct Ran {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    /// The output of a run that must have succeeded.
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.status, Some(0), "{}{}", self.stdout, self.stderr);
        self.stdout
    }

    /// Asserts the exit status, and that the message has each of `parts`.
    #[track_caller]
    pub fn fails(&self, status: i32, parts: &[&str]) {
        assert_eq!(self.status, Some(status), "{}{}", self.stdout, self.stderr);
        for part in parts {
            assert!(self.stderr.contains(part), "no {part:?} in:\n{}", self.stderr);
        }
    }
}

pub fn command() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_envbench"));
    command.env_remove("COLUMNS");
    command
}

pub fn envbench(args: &[&str]) -> Ran {
    finish(command().args(args), b"")
}

pub fn envbench_in(folder: &Path, args: &[&str]) -> Ran {
    finish(command().current_dir(folder).args(args), b"")
}

/// The path of stored results, such as those of version `v2`.
pub fn fixture(name: &str) -> String {
    format!("{}/tests/fixtures/results-{name}.json", env!("CARGO_MANIFEST_DIR"))
}

pub fn published() -> serde_json::Value {
    serde_json::from_str(include_str!("../../reports/results.json")).unwrap()
}

/// Runs any command to its end, with `input` as its standard input.
pub fn finish(command: &mut Command, input: &[u8]) -> Ran {
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        // The child may exit without reading.
        scope.spawn(move || stdin.write_all(input));
        child.wait_with_output().unwrap()
    });
    let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
    Ran { status: output.status.code(), stdout: text(&output.stdout), stderr: text(&output.stderr) }
}

/// The names of one kind that `envbench list` prints: `strategy`, `workload` or `machine`.
pub fn listed(kind: &str) -> Vec<String> {
    let list = envbench(&["list"]).ok();
    let names: Vec<_> = list
        .lines()
        .filter_map(|line| Some(line.strip_prefix(kind)?.split_whitespace().next()?.to_owned()))
        .collect();
    assert!(!names.is_empty(), "no {kind} in:\n{list}");
    names
}

/// The strategies that have a recipe.
pub const DESIGNS: [&str; 5] = ["chained-hash", "list", "chained-vector", "frames", "flat"];

pub fn recipe(design: &str, host: &str) -> String {
    envbench(&["recipe", design, "--host", host]).ok()
}
