//! Python.

use std::ffi::OsString;
use std::path::Path;
use std::time::Duration;

use super::host::{Host, Runtime, Source, recipes, write};
use crate::error::Result;

const PROGRAM: &str = if cfg!(windows) { "python" } else { "python3" };

pub(super) const HOST: Host = Host {
    name: "python",
    recipes: recipes!("py"),
    profiler: "python -m cProfile",
    runtime: Some(Runtime {
        title: "Python",
        program: PROGRAM,
        version: ("--version", "Python "),
        oldest: [3, 11],
        warm_up: Duration::ZERO,
        build,
    }),
};

fn build(source: &Source, folder: &Path) -> Result<Vec<OsString>> {
    let replayer = write(folder.join("replay.py"), include_str!("replay.py"))?;
    // Without -B, Python would leave a __pycache__ beside the author's files.
    Ok(vec![PROGRAM.into(), "-B".into(), replayer, source.file(folder.join("env.py"))?])
}
