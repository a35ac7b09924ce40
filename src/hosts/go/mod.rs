//! Go.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use super::host::{Host, recipes, without_options};
use super::installed::{Installed, Wanted};
use super::process::Process;
use super::source::{LONGEST_BUILD, Source, write};
use crate::error::Result;

pub(super) const HOST: Host = Host {
    name: "go",
    aliases: &["golang"],
    profiler: "pprof",
    recorder: include_str!("../../../examples/recorders/recorder.go"),
    recipes: recipes!("go"),
    without_side_table: &[
        ("struct{ name string }", "struct {\n\tname    string\n\tdepth   int\n\tisLocal bool\n}"),
        ("\n// The side table", "// The side table"),
        ("depths[use] = depth", "use.depth, use.isLocal = depth, true"),
        ("depths[use]", "use.depth, use.isLocal"),
    ],
    comment: ("//", "Nil is a value like any other: Get says apart whether the name is bound."),
    wrappers: Some(("baseline.go", [include_str!("wrapper.txt"), include_str!("wrapper_resolved.txt")])),
    wanted: Wanted { title: "Go", programs: &["go"], version: ("version", " go"), oldest: [1, 19], prepare },
    warm_up: Duration::from_millis(30),
    start_up: Duration::from_millis(1500),
    changes_folder: false,
    build,
};

/// The CPU clock of Windows is too coarse to use, so envbench times a replay there by its own.
const CLOCK: &str = if cfg!(windows) {
    "package main\nfunc replayCPUTime() int64 { return 0 }"
} else {
    include_str!("clock.go")
};

/// Go must download nothing, and change no `go.mod`. With no `-mod`, it uses a vendor folder if there is one.
fn prepare(command: &mut Command) {
    // An empty value would give way to one that `go env -w` has stored.
    let flags = format!("{} -buildvcs=false", without_options("GOFLAGS", &["-mod=", "--mod="]));
    command.env("GOPROXY", "off").env("GOTOOLCHAIN", "local").env("GOFLAGS", flags);
}

fn build(source: &Source, go: &Installed, folder: &Path) -> Result<Vec<OsString>> {
    let program = folder.join("replay").with_extension(std::env::consts::EXE_EXTENSION);
    let calls = if source.design.has_scope() {
        include_str!("calls_resolved.go")
    } else {
        include_str!("calls_names.go")
    };
    let (calls, cache) = (source.fit(calls), spare_cache(go, folder));
    let ours = [("calls", &*calls), ("clock", CLOCK), ("replay", include_str!("replay.go"))];
    let compiler = |arguments: &[&str]| {
        let mut compiler = go.command();
        // With -trimpath, Go's cache does not gain new entries for every temporary folder.
        compiler.args(arguments).args(["-trimpath", "-o"]).arg(&program).env("GOTMPDIR", folder);
        // Go finds imports through the module of the folder in which it runs.
        compiler
            .current_dir(source.folder().unwrap_or(folder))
            .envs(cache.iter().map(|cache| ("GOCACHE", cache)));
        compiler
    };
    let all = ours
        .into_iter()
        .chain([("env", &*source.text), ("main", "package main\nfunc main() { replayMain() }")]);
    let files = all.map(|(name, text)| write(folder.join(format!("{name}.go")), in_package(text, "main")));
    let alone = source.compile(compiler(&["build"]).args(files.collect::<Result<Vec<_>>>()?));
    let (Err(_), Some(path), Some(beside)) = (&alone, &source.path, source.folder()) else {
        return alone.map(|()| vec![program.into()]);
    };

    // The file may need the rest of its package, or an `internal` one, so it is built where it is. An overlay adds our
    // files to that package as its only tests, and leaves the disk alone.
    let package =
        source.text.lines().find_map(|line| line.strip_prefix("package ")?.split_whitespace().next());
    let start = "package main\nimport \"testing\"\nfunc TestMain(*testing.M) { replayMain() }";
    let tests = fs::read_dir(beside).into_iter().flatten().flatten().map(|entry| entry.path());
    let tests = tests.filter(|test| test != path && test.to_string_lossy().ends_with("_test.go"));
    let mut overlay: BTreeMap<_, _> = tests.map(|test| (test.display().to_string(), String::new())).collect();
    for (name, text) in ours.into_iter().chain([("main", start)]) {
        let name = format!("envbench_{name}_test.go");
        let real = write(folder.join(&name), in_package(text, package.unwrap_or("main")))?;
        overlay.insert(beside.join(name).display().to_string(), real.display().to_string());
    }
    let overlay = write(folder.join("overlay.json"), serde_json::json!({ "Replace": overlay }).to_string())?;
    let mut compiler = compiler(&["test", "-c", "-vet=off"]);
    if !beside.ancestors().any(|above| above.join("go.mod").is_file()) {
        compiler.env("GO111MODULE", "off");
    }
    // Go takes the overlay's paths as they are, so it must know its folder by the same one.
    source.compile(compiler.env("PWD", beside).arg("-overlay").arg(overlay).arg("."))?;
    Ok(vec![program.into()])
}

/// The line stays where it was, so that the compiler's line numbers are those of the author's file.
fn in_package(text: &str, package: &str) -> String {
    let line = |line: &str| {
        if line.starts_with("package ") { format!("package {package}\n") } else { format!("{line}\n") }
    };
    text.lines().map(line).collect()
}

/// A cache among our temporary files, if Go cannot write to its own, as when the home folder is read-only.
fn spare_cache(go: &Installed, folder: &Path) -> Option<PathBuf> {
    let said = Process::run(go.command().args(["env", "GOCACHE"]), LONGEST_BUILD).unwrap_or_default();
    let own = Path::new(said.lines().last().unwrap_or_default().trim());
    let is_usable =
        own.is_absolute() && fs::create_dir_all(own).is_ok() && tempfile::tempfile_in(own).is_ok();
    (!is_usable).then(|| folder.with_file_name("go-cache"))
}
