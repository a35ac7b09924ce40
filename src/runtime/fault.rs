//! What primitives signal.

use super::value::Value;

pub(super) type Outcome<T = Value> = Result<T, Fault>;

/// Why a primitive gave no value. Boxed, so that a result fits in registers.
pub(crate) type Fault = Box<FaultKind>;

#[derive(Debug)]
pub(crate) enum FaultKind {
    /// An error that the program can catch.
    Error {
        class: Class,
        message: String,
        irritants: Vec<Value>,
    },
    /// Ends the program with this message: an uncaught exception, or a limit.
    Fatal(String),
    /// The memory limit, which one strategy may meet where others do not.
    OutOfMemory(String),
    /// Standard output cannot be written.
    Output(std::io::Error),
    Exit(u8),
}

/// What `read-error?` and `file-error?` tell apart.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Class {
    General,
    Read,
    File,
}

pub(crate) fn error(message: impl Into<String>, irritants: &[Value]) -> Fault {
    Class::General.error(message, irritants)
}

#[cold]
pub(super) fn expected(what: &str, found: Value) -> Fault {
    error(format!("expected {what}, but got"), &[found])
}

impl Class {
    pub(super) fn error(self, message: impl Into<String>, irritants: &[Value]) -> Fault {
        Box::new(FaultKind::Error { class: self, message: message.into(), irritants: irritants.to_vec() })
    }

    pub(super) fn value(self) -> Value {
        Value::count(self as usize)
    }
}

impl FaultKind {
    /// Names the primitive that signalled it, unless that is one of the hidden ones.
    #[cold]
    pub(crate) fn blame(mut self: Box<Self>, primitive: &str) -> Box<Self> {
        if let Self::Error { message, .. } = &mut *self
            && !primitive.starts_with('%')
        {
            *message = format!("{primitive}: {message}");
        }
        self
    }
}
