//! Go.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use super::host::{Host, Runtime, Source, calls, recipes, write};
use crate::error::Result;

pub(super) const HOST: Host = Host {
    name: "go",
    recipes: recipes!("go"),
    profiler: "pprof",
    runtime: Some(Runtime {
        title: "Go",
        program: "go",
        version: ("version", " go"),
        oldest: [1, 19],
        warm_up: Duration::from_millis(30),
        build,
    }),
};

const CLOCK: &str =
    if cfg!(windows) { include_str!("clock_windows.go") } else { include_str!("clock_unix.go") };

fn build(source: &Source, folder: &Path) -> Result<Vec<OsString>> {
    // The line stays where it was, so that the compiler's line numbers are those of the author's file.
    let in_main = |line| if str::starts_with(line, "package ") { "package main" } else { line };
    let files = [
        write(folder.join("env.go"), source.text.lines().map(in_main).collect::<Vec<_>>().join("\n"))?,
        write(folder.join("calls.go"), source.calls(calls!("go")))?,
        write(folder.join("clock.go"), CLOCK)?,
        write(folder.join("replay.go"), include_str!("replay.go"))?,
    ];
    let program = folder.join("replay").with_extension(std::env::consts::EXE_EXTENSION);
    let mut compiler = Command::new("go");
    // With -trimpath, Go's cache does not gain new entries for every temporary folder.
    compiler.args(["build", "-trimpath", "-o"]).arg(&program).args(files);
    // Go finds imports through the module of the folder in which it runs. It must download nothing.
    compiler.current_dir(source.folder().unwrap_or(folder)).env("GOTMPDIR", folder);
    source.compile(compiler.env("GOPROXY", "off").env("GOTOOLCHAIN", "local"))?;
    Ok(vec![program.into()])
}
