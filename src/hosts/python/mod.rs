//! Python.

use std::ffi::OsString;
use std::path::Path;
use std::time::Duration;

use super::host::{Host, recipes};
use super::installed::{Installed, Wanted};
use super::source::{Source, write};
use crate::error::Result;

pub(super) const HOST: Host = Host {
    name: "python",
    aliases: &[],
    profiler: "python -m cProfile",
    recorder: include_str!("../../../examples/recorders/recorder.py"),
    recipes: recipes!("py"),
    without_side_table: &[
        ("self.name = name", "self.name = name\n        self.depth: int | None = None  # None for a global."),
        ("DEPTHS[use]", "use.depth"),
        ("DEPTHS.get(use)", "use.depth"),
    ],
    comment: ("#", "None is a value like any other: get returns UNBOUND for a name that is not bound."),
    wrappers: Some(("baseline.py", [include_str!("wrapper.txt"), include_str!("wrapper_resolved.txt")])),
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
    build,
};

fn build(source: &Source, python: &Installed, folder: &Path) -> Result<Vec<OsString>> {
    let replayer = write(folder.join("replay.py"), include_str!("replay.py"))?;
    // Without -B, Python would leave a __pycache__ beside the author's files.
    let file = source.file(folder.join("env.py"))?;
    Ok(vec![python.program.clone().into(), "-B".into(), replayer, file, source.convention().into()])
}
