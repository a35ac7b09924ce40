//! Guile as the reference implementation.

use std::path::Path;
use std::process::Command;

use crate::common::Ran;

/// What `guile ARGUMENTS` prints.
pub fn guile(arguments: &[&Path]) -> String {
    let output = Command::new("guile")
        .arg("--no-auto-compile")
        .args(arguments)
        .output()
        .unwrap_or_else(|error| panic!("cannot run guile (Debian package guile-3.0): {error}"));
    let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
    Ran { status: output.status.code(), stdout: text(&output.stdout), stderr: text(&output.stderr) }.ok()
}

/// Fails at the first line that differs.
pub fn assert_same(envbench: &str, guile: &str, what: &str) {
    assert!(!guile.is_empty(), "{what} printed nothing");
    for (ours, theirs) in envbench.lines().zip(guile.lines()) {
        assert_eq!(ours, theirs, "{what}: envbench is on the left, Guile on the right");
    }
    assert_eq!(envbench, guile, "{what}");
}
