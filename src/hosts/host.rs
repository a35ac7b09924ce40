//! What envbench must know about a language.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use super::design::{Convention, Design};
use super::installed::{Installed, Wanted};
use super::process::Process;
use crate::error::{Error, Result};

/// A first build of Go compiles its standard library too.
pub(super) const LONGEST_BUILD: Duration = Duration::from_secs(120);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Host {
    /// As `--host` has it.
    pub name: &'static str,
    pub(super) aliases: &'static [&'static str],
    /// In the order of [`Design::ALL`].
    pub(super) recipes: [&'static str; 6],
    /// What its users find out with where the time goes.
    pub profiler: &'static str,
    /// Rust has none, since envbench replays in Rust itself.
    pub(super) runtime: Option<Runtime>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Runtime {
    pub wanted: Wanted,
    /// How long a new process runs before it is timed. A JIT needs that long to compile the replayer.
    pub warm_up: Duration,
    /// Roughly how long it takes to compile and check one design, and to take its first sample.
    pub start_up: Duration,
    /// Whether its replayer moves to the scratch folder by itself. If so it starts in the user's, where a version
    /// manager or a relative search path means what it did.
    pub changes_folder: bool,
    /// A name for the file that gives an author's class the replayer's operations, and its text.
    pub wrapper: (&'static str, &'static str),
    /// Makes a replayer for the source in the given empty folder, and returns the command that starts it.
    pub build: fn(&Source, &Installed, &Path) -> Result<Vec<OsString>>,
}

/// A recipe, or an author's file with the same operations.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    /// The design's name, or the file's as the author gave it.
    pub name: String,
    pub design: Design,
    pub(super) text: String,
    /// Of an author's file. It is absolute, but keeps symbolic links, so that the file finds what lies beside it.
    pub(super) path: Option<PathBuf>,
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

/// For a compiled language: the code by which its replayer calls a file, in the order of [`Convention`].
macro_rules! calls {
    ($extension:literal) => {
        [
            include_str!(concat!("calls_names.", $extension)),
            include_str!(concat!("calls_resolved.", $extension)),
            include_str!(concat!("interface_1/calls_names.", $extension)),
            include_str!(concat!("interface_1/calls_frames.", $extension)),
            include_str!(concat!("interface_1/calls_flat.", $extension)),
        ]
    };
}

pub(super) use calls;

impl PartialEq for Host {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Host {
    pub(crate) fn is_native(&self) -> bool {
        self.runtime.is_none()
    }

    pub(crate) fn recipe(&self, design: Design) -> &'static str {
        self.recipes[design as usize]
    }

    /// The command that prints the recipe.
    pub(crate) fn recipe_command(&self, design: Design) -> String {
        let option = if self.is_native() { String::new() } else { format!(" --host {}", self.name) };
        format!("envbench recipe {}{option}", design.name())
    }

    pub(crate) fn source(&self, design: Design) -> Source {
        Source { name: design.name().into(), design, text: self.recipe(design).into(), path: None }
    }
}

impl Source {
    pub(crate) fn read(given: &Path) -> Result<Self> {
        let unreadable = |cause| Error::file("read", given, &cause);
        let bytes = std::fs::read(given).map_err(unreadable)?;
        let text = encoding_rs::UTF_8.decode(&bytes).0.into_owned();
        // A pipe can be read only once, so it is treated as a recipe is.
        let path = Some(std::path::absolute(given).map_err(unreadable)?).filter(|path| path.is_file());
        Ok(Self { name: given.display().to_string(), design: Design::declared_in(&text), text, path })
    }

    pub(crate) fn is_authors(&self) -> bool {
        self.name != self.design.name()
    }

    /// Whether it never mentions two operations that a replayer calls, and an interpreter's own class seldom has. A file
    /// with no code of its own may import them.
    pub(super) fn lacks_operations(&self) -> bool {
        let mentions = |name| {
            self.text.split(|c: char| !c.is_alphanumeric()).any(|word| word.eq_ignore_ascii_case(name))
        };
        (mentions("class") || mentions("return")) && !(mentions("enter") && mentions("close"))
    }

    /// For a message.
    pub(super) fn title(&self) -> String {
        if self.is_authors() { self.name.clone() } else { format!("the recipe for {}", self.name) }
    }

    /// Where the author's other files are.
    pub(super) fn folder(&self) -> Option<&Path> {
        self.path.as_deref()?.parent()
    }

    pub(super) fn convention(&self) -> Convention {
        Convention::of(self.design, &self.text)
    }

    /// The one of [`calls!`] for this source, less any line that would not compile with it.
    pub(super) fn calls(&self, all: [&str; 5]) -> String {
        let applies = |line: &&str| self.design == Design::List || !line.contains("// Only for list.");
        all[self.convention() as usize].split_inclusive('\n').filter(applies).collect()
    }

    /// The author's file where it is, or else the recipe written to `copy`.
    pub(super) fn file(&self, copy: PathBuf) -> Result<OsString> {
        self.path.clone().map_or_else(|| write(copy, &self.text), |path| Ok(path.into()))
    }

    pub(super) fn compile(&self, compiler: &mut Command) -> Result<()> {
        let name = compiler.get_program().display().to_string();
        let failed = |failure| Error::input(format!("cannot compile {}: `{name}` {failure}", self.title()));
        Process::run(compiler, LONGEST_BUILD).map(drop).map_err(failed)
    }
}

/// The words of an environment variable, less those that start with any of `prefixes`.
pub(super) fn without_options(variable: &str, prefixes: &[&str]) -> String {
    let value = std::env::var(variable).unwrap_or_default();
    let kept = value.split(' ').filter(|word| !prefixes.iter().any(|prefix| word.starts_with(prefix)));
    kept.collect::<Vec<_>>().join(" ")
}

/// Returns the path, as an argument for a command.
pub(super) fn write(path: PathBuf, contents: impl AsRef<[u8]>) -> Result<OsString> {
    std::fs::write(&path, contents).map_err(|cause| Error::file("write", &path, &cause))?;
    Ok(path.into())
}
