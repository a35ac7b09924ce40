//! The folder that a report is written to.
//!
//! A report's files have fixed names, and each opens with a mark by which it is known again. So a folder needs
//! no list of its contents, and a copy or a checkout of a report is as good as the original.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::render::{self, CSV, JSON};
use super::{MARK, csv};
use crate::error::{Error, Result};
use crate::results::{FORMAT, Results};

/// A folder that can be written to, in which a report would replace only an earlier report.
#[derive(Debug)]
pub(crate) struct Folder {
    path: PathBuf,
}

impl Folder {
    /// Creates the folder if need be. Call this before measuring, so that a refusal wastes no time.
    pub(crate) fn open(path: &Path) -> Result<Self> {
        fs::create_dir_all(path).map_err(|cause| Error::file("create the folder", path, &cause))?;
        let folder = Self { path: path.to_owned() };
        folder.earlier_files()?;
        folder.staging()?;
        Ok(folder)
    }

    /// Replaces the folder's report. The earlier one is untouched until every new file is on disk.
    pub(crate) fn write(&self, results: &Results) -> Result<()> {
        let files = render::files(results)?;
        let staging = self.staging()?;
        let failed = |name: &str, cause| Error::file("write", &self.path.join(name), &cause);
        for (name, text) in &files {
            store(&staging.path().join(name), text).map_err(|cause| failed(name, cause))?;
        }
        // Minutes may have passed since `open`.
        let earlier = self.earlier_files()?;
        for (name, _) in &files {
            fs::rename(staging.path().join(name), self.path.join(name))
                .map_err(|cause| failed(name, cause))?;
        }
        for stale in earlier.iter().filter(|old| files.iter().all(|(name, _)| name != *old)) {
            let path = self.path.join(stale);
            fs::remove_file(&path).map_err(|cause| Error::file("remove", &path, &cause))?;
        }
        Ok(())
    }

    /// Inside the folder, since a rename cannot cross file systems.
    fn staging(&self) -> Result<TempDir> {
        let staging = tempfile::Builder::new().prefix(".envbench-").tempdir_in(&self.path);
        staging.map_err(|cause| Error::file("write to", &self.path, &cause.kind().into()))
    }

    /// The files of an earlier report. Fails if anything else has one of their names.
    fn earlier_files(&self) -> Result<Vec<String>> {
        let mut earlier = Vec::new();
        for name in render::file_names() {
            let path = self.path.join(&name);
            match is_ours(&path, &name) {
                Ok(true) => earlier.push(name),
                Ok(false) => {
                    return Err(Error::input(format!(
                        "a report would replace {}, which envbench did not write; move it or choose another --out",
                        path.display()
                    )));
                }
                Err(cause) if cause.kind() == io::ErrorKind::NotFound => {}
                Err(cause) => return Err(Error::file("read", &path, &cause)),
            }
        }
        Ok(earlier)
    }
}

fn store(path: &Path, text: &str) -> io::Result<()> {
    let mut file = File::create_new(path)?;
    file.write_all(text.as_bytes())?;
    file.sync_all()
}

fn is_ours(path: &Path, name: &str) -> io::Result<bool> {
    if !fs::symlink_metadata(path)?.is_file() {
        return Ok(false);
    }
    let mut head = Vec::new();
    File::open(path)?.take(256).read_to_end(&mut head)?;
    let head = String::from_utf8_lossy(&head);
    Ok(match name {
        JSON => head.split_whitespace().collect::<String>().contains(&format!("\"format\":\"{FORMAT}\"")),
        CSV => head.starts_with(&csv::COLUMNS.join(",")),
        _ => head.lines().take(2).any(|line| line == MARK),
    })
}
