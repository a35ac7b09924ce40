//! Java.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use super::host::{Host, recipes, without_options};
use super::installed::{Installed, Wanted};
use super::source::{Source, write};
use crate::error::{Error, Result};

pub(super) const HOST: Host = Host {
    name: "java",
    aliases: &[],
    profiler: "JDK Flight Recorder",
    recorder: include_str!("../../../examples/recorders/Traced.java"),
    recipes: recipes!("java"),
    without_side_table: &[
        ("final String name;", "final String name;\n    private Integer depth; // Null for a global."),
        ("DEPTHS.put(use, depth)", "use.depth = depth"),
        ("DEPTHS.get(use)", "use.depth"),
    ],
    comment: ("//", "Null is a value like any other: get returns UNBOUND for a name that is not bound."),
    wrappers: Some(("Env.java", [include_str!("wrapper.txt"), include_str!("wrapper_resolved.txt")])),
    wanted: Wanted {
        title: "Java",
        programs: &["java"],
        version: ("-version", "version \""),
        oldest: [17, 0],
        prepare,
    },
    warm_up: Duration::from_millis(400),
    start_up: Duration::from_millis(3000),
    changes_folder: false,
    build,
};

/// Without it, a JVM that is killed leaves a file in the system's temporary folder.
const NO_PERF_FILE: &str = "-XX:-UsePerfData";

/// For a class that searches a long chain of scopes by recursion.
const DEEP_STACK: &str = "-Xss256m";

/// The first use of each page of the heap is slow. A design that allocates little would still be meeting new pages
/// after its warm-up, and look twice as slow as it is.
const WARM_HEAP: [&str; 2] = ["-Xms256m", "-XX:+AlwaysPreTouch"];

/// A heap that was sized for another program may be smaller than [`WARM_HEAP`], and the JVM would not start.
fn prepare(command: &mut Command) {
    for variable in ["JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"] {
        match without_options(variable, &["-Xmx", "-Xms", "-XX:MaxHeapSize", "-XX:InitialHeapSize"]).trim() {
            "" => command.env_remove(variable),
            rest => command.env(variable, rest),
        };
    }
}

/// The `javac` of the same JDK if there is one. Another may be newer, and must be told what to write for.
fn compiler(java: &Installed) -> Command {
    let javac = format!("javac{}", std::env::consts::EXE_SUFFIX);
    match java.program.canonicalize().map(|real| real.with_file_name(&javac)).ok().filter(|own| own.is_file())
    {
        Some(own) => java.tool(&own),
        None => {
            let mut compiler = java.tool(javac.as_ref());
            compiler.args(["--release", &java.major_version.to_string()]);
            compiler
        }
    }
}

fn build(source: &Source, java: &Installed, folder: &Path) -> Result<Vec<OsString>> {
    // The replayer joins the author's package, since a book's classes and their methods are seldom public.
    let package = package(&source.text);
    let in_package = |text: &str| package.map_or(String::new(), |name| format!("package {name}; ")) + text;
    let is_static = source.text.contains("class Scope") || source.text.contains("record Scope");
    let calls =
        if is_static { include_str!("calls_static.java") } else { include_str!("calls_methods.java") };
    let files = [
        write(folder.join("Env.java"), &source.text)?,
        write(folder.join("EnvbenchCalls.java"), in_package(&source.fit(calls)))?,
        write(folder.join("EnvbenchReplay.java"), in_package(include_str!("replay.java")))?,
    ];
    let root = source.folder().map(|beside| source_root(beside, package.unwrap_or_default()));
    // In a Maven or Gradle tree, a file among the tests sees the main sources too.
    let main = root
        .as_deref()
        .filter(|root| root.ends_with("src/test/java"))
        .map(|root| root.join("../../main/java"));
    let given = std::env::var_os("CLASSPATH").filter(|_| source.path.is_some());
    let paths = [folder.into()]
        .into_iter()
        .chain(root)
        .chain(main)
        .chain(given.iter().flat_map(std::env::split_paths));
    // The replayer runs in another folder.
    let paths = paths.map(|path: PathBuf| std::path::absolute(&path).unwrap_or(path));
    let class_path = std::env::join_paths(paths)
        .map_err(|cause| Error::input(format!("cannot make a class path for {}: {cause}", source.title())))?;

    // javac also looks for sources on the class path, and so compiles the author's classes that the file uses.
    let mut compiler = compiler(java);
    compiler.args([
        &format!("-J{NO_PERF_FILE}"),
        "-J-XX:TieredStopAtLevel=1",
        "-proc:none",
        "-encoding",
        "UTF-8",
    ]);
    source.compile(compiler.arg("-cp").arg(&class_path).arg("-d").arg(folder).args(files))?;
    let main = package.map_or(String::new(), |name| format!("{name}.")) + "EnvbenchReplay";
    let start = [NO_PERF_FILE, DEEP_STACK].into_iter().chain(WARM_HEAP).chain(["-cp"]);
    Ok([java.program.clone().into()]
        .into_iter()
        .chain(start.map(OsString::from))
        .chain([class_path, main.into()])
        .collect())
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
