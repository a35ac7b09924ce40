//! JavaScript, on Node.

use std::ffi::OsString;
use std::path::Path;
use std::time::Duration;

use super::host::{Host, Runtime, Source, recipes, write};
use crate::error::Result;

pub(super) const HOST: Host = Host {
    name: "node",
    recipes: recipes!("mjs"),
    profiler: "node --cpu-prof",
    runtime: Some(Runtime {
        title: "Node",
        program: "node",
        version: ("--version", "v"),
        oldest: [18, 0],
        warm_up: Duration::from_millis(250),
        build,
    }),
};

fn build(source: &Source, folder: &Path) -> Result<Vec<OsString>> {
    let replayer = write(folder.join("replay.mjs"), include_str!("replay.mjs"))?;
    Ok(vec!["node".into(), replayer, source.file(folder.join("env.mjs"))?])
}
