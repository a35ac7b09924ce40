//! The direction of imports, as docs/architecture.md gives it.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

/// Each may use those before it.
const LAYERS: [&str; 23] = [
    "env",
    "recorder",
    "error",
    "limits",
    "text",
    "statistics",
    "interrupt",
    "output",
    "meter",
    "syntax",
    "workload",
    "runtime",
    "cek",
    "textbook",
    "trace",
    "hosts",
    "results",
    "measure",
    "analysis",
    "report",
    "pick",
    "suite",
    "cli",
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

/// The paths that a file imports or re-exports, with the braces multiplied out.
fn imports(code: &str, keywords: &[&str]) -> Vec<String> {
    fn expand(tree: &str) -> Vec<String> {
        let Some((stem, list)) = tree.split_once('{') else { return vec![tree.trim().to_owned()] };
        let names = list.trim_end_matches('}').split(',').map(str::trim).filter(|name| !name.is_empty());
        names.map(|name| format!("{stem}{name}")).collect()
    }
    let code = format!("\n{code}");
    let trees = keywords.iter().flat_map(|keyword| code.split(keyword).skip(1));
    trees.flat_map(|rest| expand(rest.split(';').next().unwrap())).collect()
}

/// Each file's code, by its module path without `crate`.
type Modules = BTreeMap<Vec<String>, String>;

/// The module that defines what `path` names in the module `from`.
fn definer(modules: &Modules, from: &[String], path: &str) -> Option<Vec<String>> {
    let mut module = from.to_vec();
    for (position, part) in path.split("::").enumerate() {
        let child = [&module[..], &[part.to_owned()]].concat();
        match part {
            "self" => {}
            "crate" => module.clear(),
            "super" => drop(module.pop()),
            _ if modules.keys().any(|other| other.starts_with(&child)) => module = child,
            _ if position == 0 => return None,
            name => {
                let known = imports(modules.get(&module)?, &["\nuse ", "\npub use ", "\npub(crate) use "]);
                let origin = known.iter().find(|path| path.ends_with(&format!("::{name}")));
                return origin.map_or(Some(module.clone()), |path| definer(modules, &module, path));
            }
        }
    }
    Some(module)
}

/// The methods of one type may be spread over several files, each of which then imports the file that defines it.
fn adds_methods(code: &str, definer: &str) -> bool {
    let blocks = code.lines().filter(|line| line.starts_with("impl") && !line.contains(" for "));
    let mut words = blocks.flat_map(|line| line.split(|c: char| !c.is_alphanumeric()));
    words.any(|word| ["<", " {"].iter().any(|next| definer.contains(&format!("struct {word}{next}"))))
}

#[test]
fn the_files_form_no_cycle() {
    let module = |path: &Path| -> Vec<String> {
        let parts = path.with_extension("");
        parts.iter().map(|part| part.to_str().unwrap().to_owned()).filter(|part| part != "mod").collect()
    };
    let modules: Modules = sources().into_iter().map(|(path, code)| (module(&path), code)).collect();
    let mut uses = BTreeMap::new();
    for (own, code) in &modules {
        let used = imports(code, &["\nuse "]).into_iter().filter_map(|path| definer(&modules, own, &path));
        let counts = |used: &Vec<String>| {
            used != own && modules.get(used).is_some_and(|definer| !adds_methods(code, definer))
        };
        uses.insert(own, used.filter(counts).collect::<Vec<_>>());
    }
    assert!(uses[&module("cek/machine".as_ref())].contains(&module("runtime/value".as_ref())));
    // Whatever imports nothing that is left, or is imported by nothing that is left, is in no cycle.
    let is_end = |uses: &BTreeMap<&Vec<String>, Vec<Vec<String>>>, file: &Vec<String>| {
        uses[file].iter().all(|used| !uses.contains_key(used)) || uses.values().all(|all| !all.contains(file))
    };
    while let Some(end) = uses.keys().copied().find(|file| is_end(&uses, file)) {
        uses.remove(end);
    }
    assert!(uses.is_empty(), "in a cycle: {:?}", uses.keys());
}
