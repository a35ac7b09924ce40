//! Keeping an author's code from harming the trace, and noticing if it still records one.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::error::{Error, Result};

/// The name of a file in `folder` that has more than a header, which a recorder writes even if it is never used.
pub(super) fn written_in(folder: &Path) -> Option<String> {
    let has_lines = |entry: &fs::DirEntry| {
        fs::read(entry.path()).is_ok_and(|bytes| bytes.trim_ascii_end().contains(&b'\n'))
    };
    Some(fs::read_dir(folder).ok()?.flatten().find(has_lines)?.file_name().display().to_string())
}

/// A replayer runs in a folder of its own, but a recorder may have been given the trace's full path. So the trace is
/// copied first, and put back if it changes.
pub(super) struct Backup {
    trace: PathBuf,
    copy: PathBuf,
    stamp: Option<(u64, SystemTime)>,
}

fn stamp(path: &Path) -> Option<(u64, SystemTime)> {
    let metadata = fs::metadata(path).ok()?;
    Some((metadata.len(), metadata.modified().ok()?))
}

impl Backup {
    pub(super) fn of(trace: &Path, copy: PathBuf) -> Result<Self> {
        fs::copy(trace, &copy).map_err(|cause| Error::file("copy", trace, &cause))?;
        Ok(Self { trace: trace.into(), copy, stamp: stamp(trace) })
    }

    /// Returns the trace's name if it had changed.
    pub(super) fn restore(&mut self) -> Result<Option<String>> {
        if stamp(&self.trace) == self.stamp {
            return Ok(None);
        }
        fs::copy(&self.copy, &self.trace).map_err(|cause| Error::file("restore", &self.trace, &cause))?;
        self.stamp = stamp(&self.trace);
        Ok(Some(self.trace.display().to_string()))
    }
}
