//! The programs in `workloads/`, at any of their sizes.

use std::fs;
use std::path::{Path, PathBuf};

pub struct Workload {
    pub name: String,
    pub text: String,
    pub expected: String,
}

impl Workload {
    /// Saves the program in `folder`, and returns its path.
    pub fn save(&self, folder: &Path) -> PathBuf {
        let path = folder.join(format!("{}.scm", self.name));
        fs::write(&path, &self.text).unwrap();
        path
    }
}

/// The programs in one folder of `workloads/`, at the size that their header calls `label`. A program with no
/// such size is taken as it stands.
pub fn workloads(folder: &str, label: &str) -> Vec<Workload> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("workloads").join(folder);
    let mut paths: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "scm"));
    paths.sort();
    assert!(!paths.is_empty());
    paths.iter().map(|path| load(path, label)).collect()
}

fn load(path: &Path, label: &str) -> Workload {
    let name = path.file_stem().unwrap().to_string_lossy().into_owned();
    let text = read(path);
    let Some(size) = size_called(label, &text) else {
        return Workload { name, text, expected: read(&path.with_extension("out")) };
    };
    let line = text.lines().find(|line| line.starts_with("(define size "));
    let line = line.unwrap_or_else(|| panic!("{name} has sizes but no (define size N) line"));
    Workload {
        text: text.replacen(line, &format!("(define size {size})"), 1),
        expected: read(&path.with_file_name(label).join(format!("{name}.out"))),
        name,
    }
}

fn size_called<'a>(label: &str, text: &'a str) -> Option<&'a str> {
    let sizes = text.lines().find_map(|line| line.strip_prefix(";; sizes:"))?;
    sizes.split(',').find_map(|size| size.trim().strip_prefix(label)?.strip_prefix(' '))
}

fn read(path: &Path) -> String {
    fs::read_to_string(path).unwrap_or_else(|error| panic!("cannot read {}: {error}", path.display()))
}
