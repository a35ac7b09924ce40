//! What envbench must know about a language.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use super::design::{Convention, Design};
use super::process::Process;
use crate::error::{Error, Result};

/// A first build of Go compiles its standard library too.
const LONGEST_BUILD: Duration = Duration::from_secs(120);

const LONGEST_VERSION_CHECK: Duration = Duration::from_secs(15);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Host {
    /// As `--host` has it.
    pub name: &'static str,
    /// In the order of [`Design::ALL`].
    pub(super) recipes: [&'static str; 6],
    /// What its users find out with where the time goes.
    pub profiler: &'static str,
    /// Rust has none, since envbench replays in Rust itself.
    pub(super) runtime: Option<Runtime>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Runtime {
    /// As people call it.
    pub title: &'static str,
    pub program: &'static str,
    /// The argument that makes it print its version, and the text that comes just before the number.
    pub version: (&'static str, &'static str),
    /// The oldest major and minor version that the recipes are tested on.
    pub oldest: [u32; 2],
    /// How long a new process runs before it is timed. A JIT needs that long to compile the replayer.
    pub warm_up: Duration,
    /// Makes a replayer for the source in the given empty folder, and returns the command that starts it.
    pub build: fn(&Source, &Path) -> Result<Vec<OsString>>,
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

impl Runtime {
    /// Its title and version, if it is installed and new enough.
    pub(super) fn identify(&self) -> Result<String> {
        let Self { title, program, version: (argument, before), oldest: [major, minor], .. } = *self;
        let floor = if minor == 0 { major.to_string() } else { format!("{major}.{minor}") };
        let refused = |cause: String| {
            Error::input(format!(
                "this host needs {title} {floor} or later, as `{program}` on the PATH, but {cause}"
            ))
        };
        let said = Process::run(Command::new(program).arg(argument), LONGEST_VERSION_CHECK)
            .map_err(|failure| refused(format!("`{program} {argument}` {failure}")))?;
        match version_in(&said, before) {
            Some((version, numbers)) if numbers >= self.oldest => Ok(format!("{title} {version}")),
            Some(_) => Err(refused(format!("the one there is too old:\n{said}"))),
            None => Err(refused(format!("`{program} {argument}` names no version:\n{said}"))),
        }
    }
}

/// The first number that follows `before`, with its major and minor parts.
fn version_in<'t>(text: &'t str, before: &str) -> Option<(&'t str, [u32; 2])> {
    text.split(before).skip(1).find_map(|rest| {
        let version = rest.split(|c: char| !c.is_ascii_digit() && c != '.').next()?;
        let mut numbers = version.split('.').map(|part| part.parse().ok());
        Some((version, [numbers.next()??, numbers.next().flatten().unwrap_or(0)]))
    })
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

/// Returns the path, as an argument for a command.
pub(super) fn write(path: PathBuf, contents: impl AsRef<[u8]>) -> Result<OsString> {
    std::fs::write(&path, contents).map_err(|cause| Error::file("write", &path, &cause))?;
    Ok(path.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn versions_as_the_runtimes_print_them() {
        for (said, before, numbers) in [
            ("Python 3.13.0rc1", "Python ", [3, 13]),
            ("Picked up _JAVA_OPTIONS: -Xmx2g\nopenjdk version \"21\" 2023-09-19", "version \"", [21, 0]),
            ("java version \"1.8.0_292\"", "version \"", [1, 8]),
            ("go version go1.22rc2 linux/amd64", " go", [1, 22]),
            ("nvm: using v18.19.0", "v", [18, 19]),
        ] {
            assert_eq!(version_in(said, before).unwrap().1, numbers);
        }
        assert_eq!(version_in("Python was not found", "Python "), None);
    }
}
