//! Counting instructions with valgrind's callgrind, which runs a program on a simulated processor.
//!
//! Callgrind is told the names of two empty functions. It forgets what it has counted when the program calls the first,
//! and writes its count to a new file at the second. The program then reads that file, and so has a meter.

use std::fs::{self, File};
use std::hint::black_box;
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::error::{Error, Result};

const FILE_NAME: &str = "count";

/// Called before and after the work that is to be counted.
pub(crate) const MARKS: [fn(); 2] = [envbench_count_begins, envbench_count_ends];

// Their bodies differ, or the linker would make one function of them.
#[inline(never)]
fn envbench_count_begins() {
    black_box(0xE4B_BE6_u32);
}

#[inline(never)]
fn envbench_count_ends() {
    black_box(0xE4B_E4D_u32);
}

/// The version of valgrind, or how to install it.
pub(crate) fn version() -> Result<String> {
    let output = valgrind().arg("--version").output().map_err(|cause| match cause.kind() {
        io::ErrorKind::NotFound => Error::input(
            "counting instructions needs valgrind, which was not found. On Linux, install it with `apt install valgrind` \
             or `dnf install valgrind`. On macOS and Windows, use a Linux container. All else works without it",
        ),
        _ => Error::input(format!("cannot start valgrind: {cause}")),
    })?;
    let said = |bytes| String::from_utf8_lossy(bytes).trim().to_owned();
    match output.status.success() {
        true => Ok(said(&output.stdout)),
        false => Err(Error::input(format!("valgrind does not work here: {}", said(&output.stderr)))),
    }
}

/// It ignores `VALGRIND_OPTS` and `.valgrindrc`, whose options for other tools would stop it or change its counts.
fn valgrind() -> Command {
    let mut command = Command::new("valgrind");
    command.args(["--command-line-only=yes", "--tool=callgrind"]);
    command
}

/// Runs `program`, whose counts go to `folder`.
pub(crate) fn command(program: &Path, folder: &Path) -> Command {
    let mut command = valgrind();
    // A `%` in that name would be a place for valgrind to fill in.
    let file = folder.join(FILE_NAME).display().to_string().replace('%', "%%");
    command
        .args(["--quiet", "--vgdb=no", "--dump-line=no"])
        .args(["--zero-before=*envbench_count_begins*", "--dump-before=*envbench_count_ends*"])
        .arg(format!("--callgrind-out-file={file}"))
        .arg(program);
    command
}

/// For use in the program that [`command`] runs.
pub(crate) struct Counter {
    folder: PathBuf,
    counts: u32,
}

impl Counter {
    pub(crate) fn new(folder: &Path) -> Self {
        Self { folder: folder.into(), counts: 0 }
    }

    pub(crate) fn count(&mut self, work: &mut dyn FnMut()) -> Result<u64> {
        let [begin, end] = black_box(MARKS);
        begin();
        work();
        end();
        self.read()
    }

    /// The instructions between the last calls of the [`MARKS`].
    pub(crate) fn read(&mut self) -> Result<u64> {
        self.counts += 1;
        let path = self.folder.join(format!("{FILE_NAME}.{}", self.counts));
        let mut file = BufReader::new(File::open(&path).map_err(|_| {
            Error::input("valgrind wrote no count. It finds its place by the names of functions, so build without `strip`")
        })?);
        // One buffer, because lines of other lengths would leave the allocator in another state for the next count.
        let mut line = Vec::with_capacity(1 << 16);
        while file.read_until(b'\n', &mut line).is_ok_and(|length| length > 0) {
            if let Some(count) = line.strip_prefix(b"summary:")
                && let Ok(count) = String::from_utf8_lossy(count).trim().parse()
            {
                fs::remove_file(&path).map_err(|cause| Error::file("remove", &path, &cause))?;
                return Ok(count);
            }
            line.clear();
        }
        Err(Error::input(format!("valgrind's file {} has no count", path.display())))
    }
}
