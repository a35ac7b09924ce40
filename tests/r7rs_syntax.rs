//! R7RS's syntax, section by section. The checks are the Scheme files in `r7rs_syntax/`.

use std::process::Command;

use crate::common::{GLOBALS, envbench, finish};

/// The files that Guile 3.0 can run. It has no `(rename a b)` among exports, and no shared structure in code.
const PORTABLE: [&str; 8] = [
    "lexical",
    "primitive-expressions",
    "conditionals",
    "bindings",
    "control",
    "quasiquotation",
    "macros",
    "definitions",
];

fn path(name: &str) -> String {
    format!("{}/tests/r7rs_syntax/{name}.scm", env!("CARGO_MANIFEST_DIR"))
}

fn text(name: &str) -> String {
    std::fs::read_to_string(path(name)).unwrap()
}

fn assert_all_ok(name: &str, output: &str) {
    let checks = text(name).matches("\n(check ").count();
    assert!(
        checks > 0 && output == "ok\n".repeat(checks),
        "{name} has {checks} checks, and printed:\n{output}"
    );
}

/// Hygiene must hold for a search by name as for an index by slot, under both capture policies.
fn section(name: &str) {
    for strategy in ["list", "mut-hash+restrict", "frames", "flat"] {
        for globals in GLOBALS {
            let ran =
                envbench(&["run", &path("check"), &path(name), "--env", strategy, "--globals", globals]);
            assert_all_ok(name, &ran.ok());
        }
    }
}

macro_rules! sections {
    ($($name:ident)*) => {$(
        #[test]
        fn $name() {
            section(&stringify!($name).replace('_', "-"));
        }
    )*};
}

sections! {
    lexical labels primitive_expressions inclusion conditionals bindings control quasiquotation macros definitions
    libraries extensions
}

#[test]
#[ignore = "needs guile"]
fn guile_agrees_with_the_checks() {
    let folder = tempfile::tempdir().unwrap();
    for name in PORTABLE {
        let program = folder.path().join(name);
        std::fs::write(&program, text("check") + &text(name)).unwrap();
        let ran = finish(Command::new("guile").args(["--r7rs", "--no-auto-compile"]).arg(program), b"");
        assert_all_ok(name, &ran.ok());
    }
}
