//! The error that ends a command.

use std::{fmt, io, path::Path};

/// Why envbench could not do what was asked. Displays as a message for the user.
#[derive(Debug)]
pub struct Error {
    pub(crate) kind: ErrorKind,
    message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ErrorKind {
    /// A fault in a program, trace or results file, or in reading or writing one: exit status 1.
    Input,
    /// A program met the memory limit: also exit status 1.
    OutOfMemory,
    /// A wrong call: exit status 2.
    Usage,
    /// Whoever read standard output has gone, so there is nobody to tell.
    ClosedPipe,
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self { kind: ErrorKind::Input, message: message.into() }
    }

    pub(crate) fn usage(message: impl Into<String>) -> Self {
        Self { kind: ErrorKind::Usage, message: message.into() }
    }

    pub(crate) fn out_of_memory(self) -> Self {
        Self { kind: ErrorKind::OutOfMemory, ..self }
    }

    /// `action` is a verb, as in "cannot read PATH".
    pub(crate) fn file(action: &str, path: &Path, cause: &io::Error) -> Self {
        Self::input(format!("cannot {action} {}: {cause}", path.display()))
    }

    /// `what` is a noun, as in "unknown strategy".
    pub(crate) fn unknown<T: fmt::Display>(
        what: &str,
        name: &str,
        valid: impl IntoIterator<Item = T>,
    ) -> Self {
        let valid: Vec<String> = valid.into_iter().map(|name| name.to_string()).collect();
        Self::usage(format!("unknown {what} `{name}`; the valid names are: {}", valid.join(", ")))
    }
}

/// A failure to write to standard output. Faults in named files go through `Error::file`.
impl From<io::Error> for Error {
    fn from(cause: io::Error) -> Self {
        let closed = cause.kind() == io::ErrorKind::BrokenPipe;
        let kind = if closed { ErrorKind::ClosedPipe } else { ErrorKind::Input };
        Self { kind, message: format!("cannot write the output: {cause}") }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
