//! The code that a replay times, and how it is called.

use std::ffi::OsString;
use std::path::{Component, Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use super::design::Design;
use super::process::Process;
use crate::error::{Error, Result};

/// A first build of Go compiles its standard library too.
pub(super) const LONGEST_BUILD: Duration = Duration::from_secs(120);

/// A recipe, or an author's file with the same operations.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    /// The design's name, or the file's as the author gave it.
    pub name: String,
    pub design: Design,
    pub(super) text: String,
    /// Of an author's file. It is absolute, but may be a symbolic link, so that the file finds what lies beside it.
    pub(super) path: Option<PathBuf>,
    pub(super) types: RustTypes,
}

/// What a Rust recipe's type parameters stand for in the author's interpreter. The other hosts ignore it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct RustTypes {
    pub string_keys: bool,
    pub siphash: bool,
    pub values: RustValues,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RustValues {
    Word,
    Rc,
    /// Its size in bytes, which is rounded up to whole words, and to two at least.
    Enum(usize),
}

impl Default for RustTypes {
    fn default() -> Self {
        Self { string_keys: true, siphash: true, values: RustValues::Enum(32) }
    }
}

impl Source {
    pub(crate) fn read(given: &Path) -> Result<Self> {
        let unreadable = |cause| Error::file("read", given, &cause);
        let bytes = std::fs::read(given).map_err(unreadable)?;
        let text = encoding_rs::UTF_8.decode(&bytes).0.into_owned();
        let mut path = std::path::absolute(given).map_err(unreadable)?;
        // Python and Go work out a file's package from its path, and would take `..` for a folder's name.
        if let (Some(folder), Some(name)) = (path.parent(), path.file_name())
            && folder.components().any(|part| part == Component::ParentDir)
        {
            path = folder.canonicalize().map_err(unreadable)?.join(name);
        }
        // A pipe can be read only once, so it is treated as a recipe is.
        let (path, design) = (Some(path).filter(|path| path.is_file()), Design::declared_in(&text));
        Ok(Self { name: given.display().to_string(), design, text, path, types: RustTypes::default() })
    }

    pub(crate) fn with(self, types: RustTypes) -> Self {
        Self { types, ..self }
    }

    pub(crate) fn is_authors(&self) -> bool {
        self.name != self.design.name()
    }

    /// Whether a word of it starts with this name, in any case and with any underscores. A call such as `env.name()`
    /// does not count.
    pub(super) fn has(&self, name: &str) -> bool {
        let start =
            |word: &str| word.replace('_', "").split(|c: char| !c.is_alphanumeric()).next().map(String::from);
        self.text.split_whitespace().filter_map(start).any(|word| word.eq_ignore_ascii_case(name))
    }

    /// Whether it lacks two operations that a replayer calls, and an interpreter's own class seldom has. A file with
    /// no code of its own may import them.
    pub(super) fn lacks_operations(&self) -> bool {
        (self.has("class") || self.has("return") || self.has("impl"))
            && !(self.has("enter") && self.has("close"))
    }

    /// As an argument for a replayer.
    pub(super) fn convention(&self) -> &'static str {
        if self.design.has_scope() { "resolved" } else { "names" }
    }

    /// A replayer's code, less each line that is marked as only for an operation that this file lacks.
    pub(super) fn fit(&self, code: &str) -> String {
        let lacks = [
            ("// Only for list.", self.design != Design::List),
            ("// Only for assign.", !self.has("assign")),
        ];
        code.split_inclusive('\n')
            .filter(|line| !lacks.iter().any(|(mark, lacks)| *lacks && line.contains(mark)))
            .collect()
    }

    /// For a message.
    pub(super) fn title(&self) -> String {
        if self.is_authors() { self.name.clone() } else { format!("the recipe for {}", self.name) }
    }

    /// Where the author's other files are.
    pub(super) fn folder(&self) -> Option<&Path> {
        self.path.as_deref()?.parent()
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
