//! No option that writes a file may lose anything of the user's.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::Stdio;

use serde_json::Value;
use tempfile::{TempDir, tempdir};

use crate::common::{Ran, command, envbench_in, fixture};

/// Each command up to the name of its output, with a name that suits it.
const WRITERS: [(&str, &str); 6] = [
    ("step main.scm --html", "out.html"),
    ("step main.scm --svg", "out.svg"),
    ("record main.scm --out", "out.trace"),
    ("pick long.scm --budget 1s --save", "out.json"),
    ("plot copy --out", "out.svg"),
    ("plot copy --size 400x400 --out", "out.png"),
];

fn project() -> TempDir {
    let folder = tempdir().unwrap();
    for (name, text) in [
        ("lib.scm", "(define (down n) (if (> n 0) (down (- n 1)) 0))"),
        ("main.scm", "(include \"lib.scm\") (down 1)"),
        ("long.scm", "(include \"lib.scm\") (down 900)"),
    ] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

fn run(folder: &TempDir, line: &str) -> Ran {
    envbench_in(folder.path(), &Vec::from_iter(line.split(' ')))
}

fn files(folder: impl AsRef<Path>) -> BTreeMap<String, Vec<u8>> {
    let entries = fs::read_dir(folder.as_ref()).unwrap().map(Result::unwrap);
    entries.map(|entry| (entry.file_name().into_string().unwrap(), fs::read(entry.path()).unwrap())).collect()
}

#[test]
fn an_output_replaces_only_a_file_of_its_own_kind() {
    for (writer, name) in WRITERS {
        let folder = project();
        fs::write(folder.path().join(name), "my notes").unwrap();
        let before = files(&folder);
        for victim in ["lib.scm", "main.scm", name] {
            run(&folder, &format!("{writer} {victim}")).fails(2, &[victim]);
        }
        assert!(files(&folder) == before, "{writer}");
        fs::remove_file(folder.path().join(name)).unwrap();
        for _ in 0..2 {
            run(&folder, &format!("{writer} {name}")).ok();
        }
        assert!(files(&folder).keys().eq(before.keys()), "{writer}");
    }
}

#[test]
fn a_report_replaces_no_file_and_nothing_in_a_folder_that_is_not_its_own() {
    for writer in ["bench --quick", "table", "reproduce", "report published"] {
        let folder = project();
        fs::write(folder.path().join("previous.json"), "{}").unwrap();
        let before = files(&folder);
        run(&folder, &format!("{writer} --out lib.scm")).fails(1, &["lib.scm"]);
        run(&folder, &format!("{writer} --out .")).fails(2, &["previous.json"]);
        assert!(files(&folder) == before, "{writer}");
    }
}

#[test]
fn a_name_must_suit_its_output_and_be_its_alone() {
    let folder = project();
    run(&folder, "step main.scm --svg x.png").fails(2, &["x.png", ".svg"]);
    run(&folder, "step main.scm --svg x --html ./x").fails(2, &["two outputs"]);
    assert_eq!(files(&folder).len(), 3);
}

fn stored(name: &str) -> Vec<u8> {
    fs::read(fixture(name)).unwrap()
}

#[test]
fn replaced_results_are_kept_and_a_redrawn_input_is_untouched() {
    let folder = tempdir().unwrap();
    let mut mine: Value = serde_json::from_slice(&stored("v1")).unwrap();
    mine["my note"] = "keep this".into();
    let mine = format!("{mine:#}").into_bytes();
    fs::write(folder.path().join("results.json"), &mine).unwrap();
    run(&folder, "report results.json --out .").ok();
    assert!(files(&folder)["results.json"] == mine && !files(&folder).contains_key("previous.json"));
    run(&folder, "bench --quick --env flat --workload tak --out .").ok();
    run(&folder, "report . --out .").ok();
    assert!(files(&folder)["previous.json"] == mine);
}

#[test]
fn two_runs_into_one_folder_leave_one_whole_report() {
    let draw = |name: &str, folder: &TempDir| {
        let mut report = command();
        report
            .args(["report", &fixture(name), "--out"])
            .arg(folder.path())
            .stderr(Stdio::null())
            .spawn()
            .unwrap()
    };
    let alone = ["v1", "v3"].map(|name| {
        let folder = tempdir().unwrap();
        assert!(draw(name, &folder).wait().unwrap().success());
        files(&folder)
    });
    for _ in 0..4 {
        let folder = tempdir().unwrap();
        for mut child in ["v1", "v3", "v1", "v3"].map(|name| draw(name, &folder)) {
            assert!(child.wait().unwrap().success());
        }
        let mut found = files(&folder);
        assert!(found.remove("previous.json").is_some() && alone.contains(&found));
    }
}

/// Whatever signals this test was started with ignored, the command starts with none.
#[cfg(target_os = "linux")]
fn interrupt(folder: &TempDir, line: &str, has_begun: impl Fn() -> bool) {
    use std::os::unix::process::ExitStatusExt;
    let mut child = std::process::Command::new("env")
        .args(["--default-signal", env!("CARGO_BIN_EXE_envbench")])
        .args(line.split(' '))
        .current_dir(folder)
        .env("TMPDIR", folder.path().join("tmp"))
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    while !has_begun() {
        assert!(child.try_wait().unwrap().is_none(), "it ended first");
        std::thread::yield_now();
    }
    std::process::Command::new("kill").args(["-INT", &child.id().to_string()]).status().unwrap();
    assert_eq!(child.wait().unwrap().signal(), Some(2));
}

#[test]
#[cfg(target_os = "linux")]
fn ctrl_c_leaves_no_draft_beside_the_output() {
    let folder = project();
    let endless = r#"(close-port (open-output-file "running")) (let loop () (loop))"#;
    fs::write(folder.path().join("endless.scm"), endless).unwrap();
    interrupt(&folder, "pick endless.scm --save out.json", || folder.path().join("running").exists());
    assert_eq!(
        Vec::from_iter(files(&folder).into_keys()),
        ["endless.scm", "lib.scm", "long.scm", "main.scm", "running"]
    );
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs valgrind"]
fn ctrl_c_leaves_no_folder_of_valgrind() {
    let folder = tempdir().unwrap();
    fs::create_dir(folder.path().join("tmp")).unwrap();
    let left = || fs::read_dir(folder.path().join("tmp")).unwrap().count();
    interrupt(&folder, "table --instructions", || left() > 0);
    assert_eq!(left(), 0);
}
