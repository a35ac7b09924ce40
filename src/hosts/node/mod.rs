//! JavaScript, on Node.

use std::ffi::OsString;
use std::path::Path;
use std::time::Duration;

use super::host::{Host, recipes};
use super::installed::{Installed, Wanted};
use super::process::Process;
use super::source::{LONGEST_BUILD, Source, write};
use crate::error::Result;

pub(super) const HOST: Host = Host {
    name: "node",
    aliases: &["javascript", "js", "typescript"],
    profiler: "node --cpu-prof",
    recorder: include_str!("../../../examples/recorders/recorder.mjs"),
    recipes: recipes!("mjs"),
    without_side_table: &[
        ("{{ name: string }}", "{{ name: string, depth: number | undefined }}"),
        ("use = { name }", "use = /** @type {Use} */ ({ name, depth: undefined })"),
        ("depths.set(use, depth)", "use.depth = depth"),
        ("depths.get(use)", "use.depth"),
    ],
    comment: ("//", "Undefined is a value like any other: get returns UNBOUND for a name that is not bound."),
    wrappers: Some(("baseline.mjs", [include_str!("wrapper.txt"), include_str!("wrapper_resolved.txt")])),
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
    build,
};

fn build(source: &Source, node: &Installed, folder: &Path) -> Result<Vec<OsString>> {
    // An author's file may be in TypeScript, or import one that is. Some versions of Node run that with a flag.
    let is_known = |flag: &&str| {
        source.path.is_some()
            && Process::run(node.command().args([flag, "--eval", "0"]), LONGEST_BUILD).is_ok()
    };
    let flag = ["--experimental-transform-types", "--experimental-strip-types"].into_iter().find(is_known);
    let start = [node.program.clone().into()].into_iter().chain(flag.map(OsString::from));
    let replayer = write(folder.join("replay.mjs"), include_str!("replay.mjs"))?;
    Ok(start.chain([replayer, source.file(folder.join("env.mjs"))?, source.convention().into()]).collect())
}
