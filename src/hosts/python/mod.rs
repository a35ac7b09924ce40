//! Python.

use std::ffi::OsString;
use std::path::Path;
use std::time::Duration;

use super::host::{Host, Runtime, Source, recipes, write};
use super::installed::{Installed, Wanted};
use crate::error::Result;

pub(super) const HOST: Host = Host {
    name: "python",
    aliases: &[],
    recipes: recipes!("py"),
    profiler: "python -m cProfile",
    runtime: Some(Runtime {
        wanted: Wanted {
            title: "Python",
            programs: &["python3", "python", "py"],
            version: ("--version", "Python "),
            oldest: [3, 11],
            prepare: |_| {},
        },
        warm_up: Duration::ZERO,
        start_up: Duration::from_millis(500),
        changes_folder: true,
        wrapper: ("baseline.py", include_str!("wrapper.txt")),
        build,
    }),
};

fn build(source: &Source, python: &Installed, folder: &Path) -> Result<Vec<OsString>> {
    let replayer = write(folder.join("replay.py"), include_str!("replay.py"))?;
    // Without -B, Python would leave a __pycache__ beside the author's files.
    Ok(vec![python.program.clone().into(), "-B".into(), replayer, source.file(folder.join("env.py"))?])
}
