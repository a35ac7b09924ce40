//! JavaScript, on Node.

use std::ffi::OsString;
use std::path::Path;
use std::time::Duration;

use super::host::{Host, LONGEST_BUILD, Runtime, Source, recipes, write};
use super::installed::{Installed, Wanted};
use super::process::Process;
use crate::error::{Error, Result};

pub(super) const HOST: Host = Host {
    name: "node",
    aliases: &["javascript", "js", "typescript"],
    recipes: recipes!("mjs"),
    profiler: "node --cpu-prof",
    runtime: Some(Runtime {
        wanted: Wanted {
            title: "Node",
            programs: &["node"],
            version: ("--version", "v"),
            oldest: [18, 0],
            prepare: |_| {},
        },
        warm_up: Duration::from_millis(250),
        start_up: Duration::from_millis(800),
        changes_folder: true,
        wrapper: ("baseline.mjs", include_str!("wrapper.txt")),
        build,
    }),
};

fn build(source: &Source, node: &Installed, folder: &Path) -> Result<Vec<OsString>> {
    let replayer = write(folder.join("replay.mjs"), include_str!("replay.mjs"))?;
    // The file may be in TypeScript, or may import the author's class from one that is.
    let is_typescript = |path: &str| [".ts", ".mts", ".cts"].iter().any(|end| path.ends_with(end));
    let imports =
        source.text.lines().filter(|line| line.contains("from ")).flat_map(|line| line.split(['"', '\'']));
    let is_typescript = imports.chain([&*source.name]).any(is_typescript);
    let flag = is_typescript.then(|| typescript_flag(source, node)).transpose()?;
    let start = [node.program.clone().into()].into_iter().chain(flag.map(OsString::from));
    Ok(start.chain([replayer, source.file(folder.join("env.mjs"))?]).collect())
}

/// The first handles enums and parameter properties too. Node has had the second since 22.6.
fn typescript_flag(source: &Source, node: &Installed) -> Result<&'static str> {
    let is_known =
        |flag: &&str| Process::run(node.command().args([flag, "--eval", "0"]), LONGEST_BUILD).is_ok();
    ["--experimental-transform-types", "--experimental-strip-types"].into_iter().find(is_known).ok_or_else(
        || {
            Error::input(format!(
                "{} cannot run TypeScript. Bundle it first, and give that file as --current:\n  \
             npx esbuild {} --bundle --platform=node --format=esm --outfile=baseline.mjs",
                node.identity, source.name
            ))
        },
    )
}
