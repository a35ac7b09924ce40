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
        .args(["--quiet", "--vgdb=no", "--dump-line=no", "--compress-strings=no"])
        .args(["--zero-before=*envbench_count_begins*", "--dump-before=*envbench_count_ends*"])
        .arg(format!("--callgrind-out-file={file}"))
        .arg(program);
    command
}

/// Instructions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Count {
    pub all: u64,
    /// From each call of the allocator until it returns, our counting of bytes included.
    pub in_allocator: u64,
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

    pub(crate) fn count(&mut self, work: &mut dyn FnMut()) -> Result<Count> {
        let [begin, end] = black_box(MARKS);
        begin();
        work();
        end();
        self.read()
    }

    /// The instructions between the last calls of the [`MARKS`].
    pub(crate) fn read(&mut self) -> Result<Count> {
        self.counts += 1;
        let path = self.folder.join(format!("{FILE_NAME}.{}", self.counts));
        let file = BufReader::new(File::open(&path).map_err(|_| {
            Error::input("valgrind wrote no count. It finds its place by the names of functions, so build without `strip`")
        })?);
        let count = parse(file)
            .ok_or_else(|| Error::input(format!("valgrind's file {} has no count", path.display())))?;
        fs::remove_file(&path).map_err(|cause| Error::file("remove", &path, &cause))?;
        Ok(count)
    }
}

/// Callgrind writes each function as a line `fn=NAME`. Each that it called follows as three lines: `cfn=NAME`,
/// `calls=…`, and one that ends in the instructions of those calls with all that they called in turn.
fn parse(mut file: impl BufRead) -> Option<Count> {
    // One buffer, because lines of other lengths would leave the allocator in another state for the next count.
    let mut line = Vec::with_capacity(1 << 16);
    let (mut all, mut in_allocator, mut is_inside, mut enters) = (None, 0, false, false);
    while file.read_until(b'\n', &mut line).ok()? > 0 {
        let text = String::from_utf8_lossy(line.trim_ascii_end());
        match text.split_once(['=', ':']) {
            Some(("summary", count)) => all = count.trim().parse().ok(),
            Some(("fn", name)) => is_inside = is_allocator(name),
            Some(("cfn", name)) => enters = !is_inside && is_allocator(name),
            None if std::mem::take(&mut enters) => {
                in_allocator += text.split(' ').nth(1).map_or(Ok(0), str::parse::<u64>).ok()?;
            }
            _ => {}
        }
        line.clear();
    }
    Some(Count { all: all?, in_allocator })
}

/// Every allocation goes through one of the compiler's `__rust_` functions or one of ours, whichever was not inlined.
fn is_allocator(function: &str) -> bool {
    let name = function.rsplit(':').next().unwrap_or_default();
    name.contains("alloc") && (name.starts_with("__rust_") || function.contains("meter::allocator::"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_call_of_the_allocator_counts_once_with_all_that_it_calls() {
        let file = "summary: 1000\n\nfn=machine::run\n0 300\ncfn=__rustc::__rust_alloc\ncalls=2 0\n0 200\n0 7\n\
            cfn=envbench::meter::allocator::dealloc'2\ncalls=2 0\n0 150\ncfn=arena::allocate\ncalls=1 0\n0 40\n\n\
            fn=__rustc::__rust_alloc\n0 2\ncfn=envbench::meter::allocator::alloc\ncalls=2 0\n0 198\n\n\
            fn=envbench::meter::allocator::alloc\n0 18\ncob=libc.so.6\ncfn=malloc\ncalls=2 0\n0 180\n";
        assert_eq!(parse(file.as_bytes()), Some(Count { all: 1000, in_allocator: 350 }));
        assert_eq!(parse(&b"fn=main\n0 1\n"[..]), None);
    }
}
