//! The folder that a report is written to.
//!
//! A report's files have fixed names, and each opens with a mark by which it is known again. So a folder needs
//! no list of its contents, and a copy or a checkout of a report is as good as the original.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use super::render::{self, CSV};
use super::{MARK, csv};
use crate::error::{Error, Result};
use crate::output::{Drafts, Kind};
use crate::results::{FILE, FORMAT, PREVIOUS, Results};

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
        folder.drafts()?;
        Ok(folder)
    }

    /// Replaces the folder's report, and keeps the results of that as `previous.json`.
    pub(crate) fn write(&self, results: &Results) -> Result<()> {
        self.write_stored(results, results.to_json().as_bytes())
    }

    /// The same for results that were read from the bytes `stored`, which are kept as they are.
    pub(crate) fn write_stored(&self, results: &Results, stored: &[u8]) -> Result<()> {
        let files = render::files(results)?;
        let _lock = lock(&self.path);
        // Minutes may have passed since `open`.
        let (earlier, drafts) = (self.earlier_files()?, self.drafts()?);
        let draft = |name: &str, bytes: &[u8]| {
            let path = self.path.join(name);
            match drafts.write(&path, |out| out.write_all(bytes)) {
                Ok(draft) => Ok((draft, path)),
                Err(cause) => Err(Error::file("write", &path, &cause)),
            }
        };
        // The earlier report is untouched until every new file is on disk.
        let mut moves =
            files.iter().map(|(name, text)| draft(name, text.as_bytes())).collect::<Result<Vec<_>>>()?;
        match fs::read(self.path.join(FILE)) {
            Ok(replaced) if replaced == stored => {}
            Ok(replaced) => moves.extend([draft(PREVIOUS, &replaced)?, draft(FILE, stored)?]),
            Err(_) => moves.push(draft(FILE, stored)?),
        }
        for (draft, path) in moves {
            fs::rename(draft, &path).map_err(|cause| Error::file("write", &path, &cause))?;
        }
        for stale in earlier.iter().filter(|old| files.iter().all(|(name, _)| name != *old)) {
            let path = self.path.join(stale);
            fs::remove_file(&path).map_err(|cause| Error::file("remove", &path, &cause))?;
        }
        Ok(())
    }

    fn drafts(&self) -> Result<Drafts> {
        Drafts::inside(&self.path).map_err(|cause| Error::file("write to", &self.path, &cause))
    }

    /// The pages and plots of an earlier report. Fails if anything else has the name of a report's file.
    fn earlier_files(&self) -> Result<BTreeSet<String>> {
        let is_there = |name: &str, is_one| {
            let path = self.path.join(name);
            if fs::symlink_metadata(&path).is_ok_and(|found| !found.is_file()) {
                return Err(Error::usage(format!(
                    "the report would replace {}, which is no plain file. Choose another --out",
                    path.display()
                )));
            }
            Kind { noun: "part of an envbench report", endings: &[], is_one }.is_at(&path)
        };
        for name in [FILE, PREVIOUS] {
            is_there(name, |text| text.contains(&format!("\"{FORMAT}\"")))?;
        }
        let mut earlier = Vec::new();
        for name in render::file_names() {
            let is_one: fn(&str) -> bool = match &*name {
                CSV => |text| text.starts_with(&csv::COLUMNS.join(",")),
                _ => is_marked,
            };
            if is_there(&name, is_one)? {
                earlier.push(name);
            }
        }
        let shown = self.plots_shown_by(&earlier);
        Ok(earlier.into_iter().chain(shown).collect())
    }

    /// Another release may have drawn plots under other names. A user's copy has the mark too, but no page shows it.
    fn plots_shown_by(&self, files: &[String]) -> Vec<String> {
        let text = |name: &str| fs::read_to_string(self.path.join(name)).unwrap_or_default();
        let pages =
            String::from_iter(files.iter().filter(|name| name.ends_with(".md")).map(|name| text(name)));
        let entries = fs::read_dir(&self.path).into_iter().flatten().flatten();
        let names = entries.filter_map(|entry| entry.file_name().into_string().ok());
        names.filter(|name| pages.contains(&format!("]({name})")) && is_marked(&text(name))).collect()
    }
}

fn is_marked(text: &str) -> bool {
    text.lines().take(2).any(|line| line == MARK)
}

/// Waits until no other run is writing to `folder`, and keeps the others out while it lives. Where the system cannot
/// lock a folder, the report is written all the same.
fn lock(folder: &Path) -> Option<fs::File> {
    let handle = fs::File::open(folder).ok()?;
    #[cfg(unix)]
    rustix::fs::flock(&handle, rustix::fs::FlockOperation::LockExclusive).ok()?;
    Some(handle)
}
