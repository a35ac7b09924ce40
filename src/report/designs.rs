//! The page that says what each design is.

use include_dir::{Dir, include_dir};

use super::document::Block;
use super::words::{needs_resolver, structure};
use crate::env::facts::Difficulty;
use crate::env::registry;
use crate::results::{RepresentationInfo, Results};

/// The file of each representation opens with a sketch of it.
static SOURCES: Dir = include_dir!("$CARGO_MANIFEST_DIR/src/env/representations");

const SKETCHES: &str = "In each sketch, a closure was made where x is 1, and a call of it has added more variables. An \
    arrow is a pointer, [ ] is an array or a node, and { } is a hash table. Where only values are shown, a variable is \
    found by its position.";
const RESTRICT: &str = "A closure normally keeps the whole environment in which it was made. A name that ends in \
    +restrict is the same design, but each closure keeps only the variables that it uses. That needs a resolver.";
const PERSISTENT: &str =
    " It is a tree, and adding to it makes a new version that shares all but one path with the old.";

pub(super) fn page(results: &Results) -> Vec<Block> {
    let entry = |info: &RepresentationInfo| {
        let needs = if needs_resolver(results, &info.name) { "a" } else { "no" };
        let shares = if !info.outside && is_a_library_map(&info.name) { PERSISTENT } else { "" };
        let words =
            format!("{}{shares} It needs {needs} resolver.", structure(results, &info.name.as_str().into()));
        let sketch = sketch(&info.name).filter(|_| !info.outside).map(Block::Sketch);
        (info.name.clone(), "", [Block::Paragraph(words)].into_iter().chain(sketch).collect())
    };
    let entries = Block::sections(results.representations.iter().map(entry));
    let keys = [SKETCHES, RESTRICT].map(|words| Block::Paragraph(words.into()));
    if entries.is_empty() { entries } else { keys.into_iter().chain(entries).collect() }
}

fn is_a_library_map(name: &str) -> bool {
    registry::facts(name).is_some_and(|facts| facts.difficulty == Difficulty::Library)
}

fn sketch(name: &str) -> Option<String> {
    let file = if is_a_library_map(name) { "persistent_maps".into() } else { name.replace('-', "_") };
    let lines =
        SOURCES.get_file(file + ".rs")?.contents_utf8()?.lines().map_while(|line| line.strip_prefix("//!"));
    let fenced =
        lines.skip_while(|line| !line.contains("```")).skip(1).take_while(|line| !line.contains("```"));
    fenced.map(|line| line.strip_prefix(' ').unwrap_or(line).to_owned()).reduce(|a, b| format!("{a}\n{b}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_built_in_design_has_a_sketch() {
        for info in registry::infos() {
            assert!(sketch(info.name).is_some_and(|sketch| sketch.contains("call")), "{}", info.name);
        }
    }
}
