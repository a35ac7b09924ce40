//! What envbench must know about a language.

use std::ffi::OsString;
use std::path::Path;
use std::time::Duration;

use super::about;
use super::design::{Design, Rule};
use super::installed::{Installed, Wanted};
use super::source::{RustTypes, Source};
use crate::error::{Error, Result};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Host {
    /// As `--host` has it.
    pub name: &'static str,
    /// What its users find out with where the time goes.
    pub profiler: &'static str,
    pub recorder: &'static str,
    pub(super) aliases: &'static [&'static str],
    /// The code of each design but `depth-in-node`, in the order of [`Design::ALL`].
    pub(super) recipes: [&'static str; 6],
    /// The replacements that make `depth-in-node` of `resolved-hash`. Any line that still has the side table then goes.
    pub(super) without_side_table: &'static [(&'static str, &'static str)],
    /// What starts a comment, and what each recipe's opening comment says of this language.
    pub(super) comment: (&'static str, &'static str),
    /// A name for the file that gives an author's class the replayer's operations, and its text for each [`Rule`].
    pub(super) wrappers: Option<(&'static str, [&'static str; 2])>,
    pub(super) wanted: Wanted,
    /// How long a new process runs before it is timed. A JIT needs that long to compile the replayer.
    pub(super) warm_up: Duration,
    /// Roughly how long it takes to compile and check one design, and to take its first sample.
    pub(super) start_up: Duration,
    /// Whether its replayer moves to the scratch folder by itself. If so it starts in the user's, where a version
    /// manager or a relative search path means what it did.
    pub(super) changes_folder: bool,
    /// Makes a replayer for the source in the given empty folder, and returns the command that starts it.
    pub(super) build: fn(&Source, &Installed, &Path) -> Result<Vec<OsString>>,
}

/// The recipes in the folder of the calling file.
macro_rules! recipes {
    ($extension:literal) => {
        [
            include_str!(concat!("chained_hash.", $extension)),
            include_str!(concat!("list.", $extension)),
            include_str!(concat!("chained_vector.", $extension)),
            include_str!(concat!("frames.", $extension)),
            include_str!(concat!("flat.", $extension)),
            include_str!(concat!("resolved_hash.", $extension)),
        ]
    };
}

pub(super) use recipes;

impl PartialEq for Host {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Host {
    pub(crate) fn is_native(&self) -> bool {
        self.name == "rust"
    }

    pub(crate) fn recipe(&self, design: Design) -> String {
        let code: String = match design {
            Design::DepthInNode => {
                let code = self.recipes[Design::ResolvedHash as usize].to_owned();
                let code =
                    self.without_side_table.iter().fold(code, |code, (old, new)| code.replace(old, new));
                code.split_inclusive('\n').filter(|line| !line.to_lowercase().contains("depths")).collect()
            }
            _ => self.recipes[design as usize].into(),
        };
        format!("{}\n{code}", about::comment(design, self.comment.0, self.comment.1))
    }

    /// The command that prints the recipe, with these types where they are not the usual ones.
    pub(crate) fn recipe_command(&self, design: Design, types: RustTypes) -> String {
        let has_names = self.is_native() && !design.needs_resolver();
        let host = if self.is_native() { String::new() } else { format!(" --host {}", self.name) };
        let keys = if has_names && !types.string_keys { " --keys interned" } else { "" };
        let hasher = if has_names && !types.siphash { " --hasher fast" } else { "" };
        format!("envbench recipe {}{host}{keys}{hasher}", design.name())
    }

    /// A name for the file, and its text.
    pub(crate) fn wrapper(&self, rule: Rule) -> Result<(&'static str, &'static str)> {
        let none = "Rust has no wrapper, since its replay compiles one file alone. To time a design of your own, \
                    change a copy of the nearest recipe, and give that as --current";
        self.wrappers.map(|(file, texts)| (file, texts[rule as usize])).ok_or_else(|| Error::usage(none))
    }

    pub(crate) fn source(&self, design: Design) -> Source {
        let (name, text) = (design.name().into(), self.recipe(design));
        Source { name, design, text, path: None, types: RustTypes::default() }
    }
}

/// The words of an environment variable, less those that start with any of `prefixes`.
pub(super) fn without_options(variable: &str, prefixes: &[&str]) -> String {
    let value = std::env::var(variable).unwrap_or_default();
    let kept = value.split(' ').filter(|word| !prefixes.iter().any(|prefix| word.starts_with(prefix)));
    kept.collect::<Vec<_>>().join(" ")
}
