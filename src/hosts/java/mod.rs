//! Java.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use super::host::{Host, Runtime, Source, calls, recipes, write};
use crate::error::{Error, Result};

pub(super) const HOST: Host = Host {
    name: "java",
    recipes: recipes!("java"),
    profiler: "JDK Flight Recorder",
    runtime: Some(Runtime {
        title: "Java",
        program: "java",
        version: ("-version", "version \""),
        oldest: [17, 0],
        warm_up: Duration::from_millis(400),
        build,
    }),
};

/// Without it, a JVM that is killed leaves a file in the system's temporary folder.
const NO_PERF_FILE: &str = "-XX:-UsePerfData";

/// For a class that searches a long chain of scopes by recursion.
const DEEP_STACK: &str = "-Xss256m";

/// The first use of each page of the heap is slow. A design that allocates little would still be meeting new pages
/// after its warm-up, and look twice as slow as it is.
const WARM_HEAP: [&str; 2] = ["-Xms256m", "-XX:+AlwaysPreTouch"];

fn build(source: &Source, folder: &Path) -> Result<Vec<OsString>> {
    // The replayer joins the author's package, since a book's classes and their methods are seldom public.
    let package = package(&source.text);
    let in_package = |text: &str| package.map_or(String::new(), |name| format!("package {name}; ")) + text;
    let files = [
        write(folder.join("Env.java"), &source.text)?,
        write(folder.join("EnvbenchCalls.java"), in_package(&source.calls(calls!("java"))))?,
        write(folder.join("EnvbenchReplay.java"), in_package(include_str!("replay.java")))?,
    ];
    let root = source.folder().map(|beside| source_root(beside, package.unwrap_or_default()));
    let given = std::env::var_os("CLASSPATH").filter(|_| source.path.is_some());
    let paths = [folder.into()].into_iter().chain(root).chain(given.iter().flat_map(std::env::split_paths));
    let class_path = std::env::join_paths(paths)
        .map_err(|cause| Error::input(format!("cannot make a class path for {}: {cause}", source.title())))?;

    // javac also looks for sources on the class path, and so compiles the author's classes that the file uses.
    let mut compiler = Command::new("javac");
    compiler.args([
        &format!("-J{NO_PERF_FILE}"),
        "-J-XX:TieredStopAtLevel=1",
        "-proc:none",
        "-encoding",
        "UTF-8",
    ]);
    source.compile(compiler.arg("-cp").arg(&class_path).arg("-d").arg(folder).args(files))?;
    let main = package.map_or(String::new(), |name| format!("{name}.")) + "EnvbenchReplay";
    let start = ["java", NO_PERF_FILE, DEEP_STACK].into_iter().chain(WARM_HEAP).chain(["-cp"]);
    Ok(start.map(OsString::from).chain([class_path, main.into()]).collect())
}

fn package(text: &str) -> Option<&str> {
    text.lines().find_map(|line| Some(line.trim_start().strip_prefix("package ")?.split_once(';')?.0.trim()))
}

/// The folder above those that are named after the package.
fn source_root(folder: &Path, package: &str) -> PathBuf {
    let mut root = folder.to_owned();
    for part in package.rsplit('.') {
        if root.file_name().is_some_and(|name| name == part) {
            root.pop();
        }
    }
    root
}
