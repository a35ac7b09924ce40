//! Source files, and errors that point into them.

use std::path::Path;

use crate::error::{Error, Result};

/// Decoded text with `\n` line ends.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub name: String,
    pub text: String,
}

impl Source {
    pub(crate) fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self { name: name.into(), text: text.into() }
    }

    pub(crate) fn read(_path: &Path) -> Result<Self> {
        todo!()
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
}

/// Every file of a program, the prelude included.
#[derive(Debug, Default)]
pub(crate) struct Sources {}

impl Sources {
    /// An error that shows the file, line, column and source line. The command line puts `error: ` before it.
    pub(crate) fn error(&self, _span: Span, _message: &str) -> Error {
        todo!()
    }

    /// Whether `span` is in the library's own code rather than the user's.
    pub(crate) fn is_prelude(&self, _span: Span) -> bool {
        todo!()
    }
}
