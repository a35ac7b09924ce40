//! The bundled programs, embedded from `workloads/`.

use include_dir::{Dir, include_dir};
use serde::{Deserialize, Serialize};

use crate::syntax::Source;

static WORKLOADS: Dir = include_dir!("$CARGO_MANIFEST_DIR/workloads");

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Kind {
    Classic,
    /// Also a user's own program or trace.
    Program,
    /// A shape that has hurt real interpreters. Kept out of the overall ranking.
    Stress,
    /// Call by need. Ranked apart.
    Lazy,
    /// Keeps tens of megabytes alive. Ranked apart.
    Large,
}

#[derive(Clone, Debug)]
pub(crate) struct Workload {
    pub name: &'static str,
    /// What it stresses.
    pub summary: &'static str,
    pub kind: Kind,
    pub source: Source,
    pub expected: &'static str,
}

/// Every workload, by kind and then by name.
pub(crate) fn all() -> Vec<Workload> {
    let strict = programs_in(Some(&WORKLOADS)).map(|file| file.workload(file.kind()));
    let folder = |name, kind| programs_in(WORKLOADS.get_dir(name)).map(move |file| file.workload(kind));
    let mut all: Vec<_> =
        strict.chain(folder("lazy", Kind::Lazy)).chain(folder("large", Kind::Large)).collect();
    all.sort_by_key(|workload| (workload.kind, workload.name));
    all
}

/// A program whose live bytes are plotted against its size.
#[derive(Clone, Debug)]
pub(crate) struct SpaceProgram {
    pub name: &'static str,
    pub summary: &'static str,
    /// Each size, with the program at that size.
    pub sizes: Vec<(u64, Source)>,
}

pub(crate) fn space_programs() -> Vec<SpaceProgram> {
    programs_in(WORKLOADS.get_dir("space")).map(ProgramFile::at_each_size).collect()
}

/// The large workload whose time is plotted against its live bytes. Both are in proportion to its size.
pub(crate) fn growth_program() -> SpaceProgram {
    let file = programs_in(WORKLOADS.get_dir("large")).find(|file| file.name == "spreadsheet");
    file.unwrap_or_else(|| malformed("large/spreadsheet", "is missing")).at_each_size()
}

fn programs_in(folder: Option<&'static Dir>) -> impl Iterator<Item = ProgramFile> {
    folder.into_iter().flat_map(Dir::files).filter_map(|file| {
        let stem = file.path().to_str()?.strip_suffix(".scm")?;
        let text = file.contents_utf8().unwrap_or_else(|| malformed(stem, "is not UTF-8"));
        Some(ProgramFile { stem, name: file.path().file_stem()?.to_str()?, text })
    })
}

/// The files are part of the build, so a fault in one is a bug, which the tests below catch.
fn malformed(stem: &str, fault: &str) -> ! {
    panic!("workloads/{stem}.scm {fault}")
}

#[derive(Clone, Copy)]
struct ProgramFile {
    /// The path under `workloads/`, without `.scm`.
    stem: &'static str,
    name: &'static str,
    text: &'static str,
}

impl ProgramFile {
    fn workload(self, kind: Kind) -> Workload {
        let expected = WORKLOADS
            .get_file(format!("{}.out", self.stem))
            .and_then(|file| file.contents_utf8())
            .unwrap_or_else(|| malformed(self.stem, "has no .out file beside it"));
        Workload { name: self.name, summary: self.summary(), kind, source: self.source(self.text), expected }
    }

    fn source(self, text: impl Into<String>) -> Source {
        Source::new(format!("workloads/{}.scm", self.stem), text)
    }

    /// The comment lines that open the file.
    fn header(self) -> impl Iterator<Item = &'static str> {
        self.text.lines().take_while(|line| line.starts_with(';')).map(|line| line.trim_matches(';').trim())
    }

    fn field(self, key: &str) -> Option<&'static str> {
        self.header().find_map(|line| line.strip_prefix(key)?.strip_prefix(':')).map(str::trim)
    }

    fn summary(self) -> &'static str {
        self.header().next().unwrap_or_default()
    }

    fn kind(self) -> Kind {
        match self.field("kind") {
            Some("classic") => Kind::Classic,
            Some("program") | None => Kind::Program,
            Some("stress") => Kind::Stress,
            Some(_) => malformed(self.stem, "has a kind other than classic, program or stress"),
        }
    }

    fn sizes(self) -> impl Iterator<Item = u64> {
        let words = self.field("sizes").unwrap_or_default().split([' ', ',']);
        words.filter(|word| !matches!(*word, "" | "small")).map(move |size| {
            size.parse().unwrap_or_else(|_| malformed(self.stem, "has a size that is not a number"))
        })
    }

    fn at_each_size(self) -> SpaceProgram {
        let sizes = self.sizes().map(|size| (size, self.at_size(size))).collect();
        SpaceProgram { name: self.name, summary: self.summary(), sizes }
    }

    fn at_size(self, size: u64) -> Source {
        let line = self
            .text
            .lines()
            .find(|line| line.starts_with("(define size "))
            .unwrap_or_else(|| malformed(self.stem, "has sizes but no (define size N) line"));
        self.source(self.text.replacen(line, &format!("(define size {size})"), 1))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    fn file(text: &'static str) -> ProgramFile {
        ProgramFile { stem: "new", name: "new", text }
    }

    #[test]
    fn every_workload_has_its_own_name_a_summary_and_an_output() {
        let mut names = HashSet::new();
        for Workload { name, summary, expected, .. } in all() {
            assert!(names.insert(name), "two workloads are called {name}");
            assert!(summary.ends_with('.'), "{name} must open with a sentence on what it stresses");
            assert!(!expected.is_empty(), "{name} has no output to check");
        }
    }

    #[test]
    fn every_kind_is_there_in_order() {
        let mut kinds: Vec<_> = all().iter().map(|workload| workload.kind).collect();
        kinds.dedup();
        assert_eq!(kinds, [Kind::Classic, Kind::Program, Kind::Stress, Kind::Lazy, Kind::Large]);
    }

    #[test]
    fn space_programs_differ_only_in_their_size() {
        let programs = space_programs();
        assert!(programs.len() >= 2);
        for SpaceProgram { name, sizes, .. } in programs {
            let rest: HashSet<_> = sizes
                .iter()
                .map(|(size, source)| source.text.replace(&format!("(define size {size})"), ""))
                .collect();
            assert!(sizes.len() > 1 && rest.len() == 1, "{name}");
        }
    }

    #[test]
    fn the_growth_program_grows_a_thousandfold_up_to_its_workload() {
        let SpaceProgram { name, sizes, .. } = growth_program();
        let [(least, _), .., (most, full)] = &sizes[..] else { panic!("{name} has one size") };
        assert!(sizes.is_sorted_by_key(|(size, _)| size) && *most >= 1000 * least);
        assert!(
            all().iter().any(|workload| workload.kind == Kind::Large && workload.source.text == full.text)
        );
    }

    #[test]
    fn the_kind_is_optional_and_read_from_the_header_only() {
        assert_eq!(file(";; Adds.\n;; kind: stress\n1").kind(), Kind::Stress);
        assert_eq!(file(";; Adds.\n1\n;; kind: stress\n").kind(), Kind::Program);
    }

    #[test]
    #[should_panic(expected = "workloads/new.scm has no .out file")]
    fn a_missing_output_is_named() {
        file(";; Adds.\n1").workload(Kind::Program);
    }
}
