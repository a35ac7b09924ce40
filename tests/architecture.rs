//! The direction of imports, as docs/architecture.md gives it.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

/// Each may use those before it.
const LAYERS: [&str; 18] = [
    "env", "recorder", "error", "limits", "meter", "syntax", "workload", "runtime", "cek", "textbook",
    "trace", "results", "measure", "analysis", "report", "pick", "suite", "cli",
];

/// Drawing a conclusion must need no measuring.
const APART: [(&str, &str); 2] = [("analysis", "measure"), ("report", "measure")];

/// Each file's code, without comments and unit tests, by its path under `src`.
fn sources() -> BTreeMap<PathBuf, String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let (mut found, mut pending) = (BTreeMap::new(), vec![root.clone()]);
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|end| end == "rs") && !path.ends_with("tests.rs") {
            let text = fs::read_to_string(&path).unwrap();
            let code = text.lines().take_while(|line| *line != "mod tests {");
            let code: Vec<_> = code.filter(|line| !line.trim_start().starts_with("//")).collect();
            found.insert(path.strip_prefix(&root).unwrap().to_owned(), code.join("\n"));
        }
    }
    found
}

/// The names that follow `prefix`, alone or in braces.
fn mentions<'a>(code: &'a str, prefix: &str) -> Vec<&'a str> {
    let name = |text: &'a str| text.trim().split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap();
    let names = |rest: &'a str| match rest.strip_prefix('{') {
        Some(list) => list.split(';').next().unwrap().split(',').map(name).collect(),
        None => vec![name(rest)],
    };
    code.split(prefix).skip(1).flat_map(names).collect()
}

fn first_part(path: &Path) -> &str {
    Path::new(path.iter().next().unwrap()).file_stem().unwrap().to_str().unwrap()
}

#[test]
fn imports_point_one_way() {
    let place = |name| LAYERS.iter().position(|layer| *layer == name);
    let sources = sources();
    for (path, code) in sources.iter().filter(|(path, _)| !["lib", "main"].contains(&first_part(path))) {
        let own = first_part(path);
        assert!(place(own).is_some(), "{own} has no place among the layers");
        for used in mentions(code, "crate::") {
            assert!(place(used) <= place(own) && !APART.contains(&(own, used)), "{path:?} uses {used}");
        }
    }
    assert!(sources.values().any(|code| mentions(code, "crate::").contains(&"results")));
}

#[test]
fn the_files_of_the_harness_form_no_cycle() {
    let mut uses: BTreeMap<PathBuf, Vec<PathBuf>> = BTreeMap::new();
    for (path, code) in sources() {
        if ["textbook", "trace", "results", "measure", "analysis", "report"].contains(&first_part(&path))
            && !path.ends_with("mod.rs")
        {
            let siblings = mentions(&code, "super::").into_iter().map(|name| path.with_file_name(name));
            uses.insert(path.with_extension(""), siblings.collect());
        }
    }
    while let Some(leaf) = uses.keys().find(|file| uses[*file].iter().all(|used| !uses.contains_key(used))) {
        uses.remove(&leaf.clone());
    }
    assert!(uses.is_empty(), "in a cycle, or behind one: {:?}", uses.keys());
}
