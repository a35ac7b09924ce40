//! The commands of `docs/guide.md`, run as a reader would run them.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::Path;
use std::process::Command;

use crate::common::finish;

/// `cargo test` has built the examples already, so this stands in for `cargo run --release --example NAME -- ARG…`.
const CARGO: &str = r#"cargo() { example=$4; shift 5; "$BUILT/examples/$example" "$@"; }"#;

/// Runs the `sh` blocks of the section with this number, and checks that they print each of `parts`, as the guide says.
fn walk(number: u8, parts: &[&str]) {
    let guide = include_str!("../docs/guide.md");
    let section = guide.split("\n## ").find(|section| section.starts_with(&format!("{number}."))).unwrap();
    let script: String =
        section.split("```sh\n").skip(1).map(|block| block.split("```").next().unwrap()).collect();
    let (folder, built) =
        (tempfile::tempdir().unwrap(), Path::new(env!("CARGO_BIN_EXE_envbench")).parent().unwrap());
    symlink(Path::new(env!("CARGO_MANIFEST_DIR")).join("examples"), folder.path().join("examples")).unwrap();
    fs::write(folder.path().join("walk.sh"), format!("{CARGO}\n{script}")).unwrap();
    let mut shell = Command::new("bash");
    shell
        .args(["-e", "walk.sh"])
        .current_dir(&folder)
        .env("BUILT", built)
        .env("PYTHONDONTWRITEBYTECODE", "1");
    shell.env("PATH", format!("{}:{}", built.display(), std::env::var("PATH").unwrap()));
    let ran = finish(&mut shell, b"");
    let printed = ran.stderr.clone() + &ran.ok();
    for part in parts {
        assert!(printed.contains(part) && section.contains(part), "no {part:?} in:\n{printed}");
    }
}

#[test]
fn the_cost_table() {
    walk(1, &["What each operation costs, in nanoseconds", "m·log n", "[copy, add x]"]);
}

#[test]
#[ignore = "needs python3"]
fn from_a_trace_to_a_recipe() {
    walk(2, &["45165 in ", "Timed with the recipes on Python 3", "--host python"]);
}

#[test]
#[ignore = "takes a minute"]
fn an_env_of_your_own() {
    walk(3, &["What each operation costs", "cow-vector"]);
}

#[test]
fn a_figure_for_a_slide() {
    walk(4, &["crossover.png", "steps.html"]);
}
