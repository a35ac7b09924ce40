//! From the names that a user gives to the programs that they stand for.

use std::collections::HashSet;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::plan::Evaluation;
use super::plans::Program;
use crate::error::{Error, Result};
use crate::syntax::Source;
use crate::workload::{self, Workload};

/// Splits a list at its commas, except those that belong to the name of a file or a folder.
pub(crate) fn split_list(list: &str) -> Vec<String> {
    let (pieces, mut names, mut start) = (Vec::from_iter(list.split(',')), Vec::new(), 0);
    while start < pieces.len() {
        let exists = |end: &usize| files(&pieces[start..*end].join(",")).iter().all(|file| file.exists());
        let end = (start + 2..=pieces.len()).rev().find(exists).unwrap_or(start + 1);
        names.push(pieces[std::mem::replace(&mut start, end)..end].join(","));
    }
    names
}

/// Each name is that of a bundled workload, a folder, a file, or several files joined by `+`. A program that is named
/// twice comes once.
pub(crate) fn programs(names: &[String]) -> Result<Vec<Program>> {
    let (bundled, mut programs) = (workload::all(), Vec::new());
    let (mut seen_names, mut seen_files) = (HashSet::new(), HashSet::new());
    for name in names.iter().filter(|name| seen_names.insert(*name)) {
        if let Some(workload) = bundled.iter().find(|workload| workload.name == name) {
            if Path::new(name).exists() {
                let _ = writeln!(
                    io::stderr(),
                    "note: {name} is taken for the bundled workload. For your own, write ./{name}"
                );
            }
            programs.push(Program::Bundled(workload.clone()));
            continue;
        }
        for files in own(name, &bundled)? {
            let real = |file: &PathBuf| fs::canonicalize(file).unwrap_or(file.clone());
            if seen_files.insert(files.iter().map(real).collect::<Vec<_>>()) {
                let sources = files.iter().map(|file| Source::read(file)).collect::<Result<_>>()?;
                programs.push(Program::Own {
                    sources,
                    evaluation: Evaluation::ByValue,
                    input: input(&files)?,
                });
            }
        }
    }
    Ok(programs)
}

fn files(name: &str) -> Vec<PathBuf> {
    if Path::new(name).exists() { vec![name.into()] } else { name.split('+').map(PathBuf::from).collect() }
}

/// The files of each program that `name` stands for.
fn own(name: &str, bundled: &[Workload]) -> Result<Vec<Vec<PathBuf>>> {
    let (path, files) = (Path::new(name), files(name));
    if !name.contains(['/', '\\', '.']) && !files[0].exists() {
        return Err(Error::unknown("workload", name, bundled.iter().map(|workload| workload.name)));
    } else if !path.is_dir() {
        return Ok(vec![files]);
    }
    // A name that starts with a dot is an editor's or a system's own file, and a shell's `*` passes it over too.
    let is_program = |file: &PathBuf| {
        file.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("scm"))
            && file.file_name().is_some_and(|name| !name.as_encoded_bytes().starts_with(b"."))
            && file.is_file()
    };
    let entries = fs::read_dir(path).map_err(|cause| Error::file("read", path, &cause))?;
    let mut found: Vec<_> = entries.flatten().map(|entry| entry.path()).filter(is_program).collect();
    if found.is_empty() {
        return Err(Error::input(format!("the folder {name} has no .scm file")));
    }
    found.sort_by(|a, b| natord::compare(&a.to_string_lossy(), &b.to_string_lossy()));
    Ok(found.into_iter().map(|file| vec![file]).collect())
}

/// `NAME.input` beside `NAME.scm` is its standard input. Of several files, the last that has one counts.
fn input(files: &[PathBuf]) -> Result<Option<Vec<u8>>> {
    let found = files.iter().rev().map(|file| file.with_extension("input")).find(|file| file.is_file());
    found.map(|file| fs::read(&file).map_err(|cause| Error::file("read", &file, &cause))).transpose()
}
