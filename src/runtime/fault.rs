//! What primitives signal, and the error objects that programs see.

use super::heap::Fields;
use super::printer::Style;
use super::{Outcome, Runtime, Tag, Value};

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

/// The type field of an error object, which is otherwise a record of its class, message and irritants.
const ERROR_TYPE: Value = Value::TRUE;

const MAX_IRRITANTS_SHOWN: usize = 20;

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

impl Runtime {
    /// The error object of a [`FaultKind::Error`]. Any other fault is handed back.
    pub(crate) fn error_object(&mut self, fault: Fault) -> Outcome {
        let FaultKind::Error { class, message, irritants } = &*fault else { return Err(fault) };
        let (message, irritants) = (self.string(message), self.heap.list(irritants));
        Ok(self.new_error(*class, message, irritants))
    }

    pub(super) fn new_error(&mut self, class: Class, message: Value, irritants: Value) -> Value {
        self.heap
            .new_fields(Tag::Record, Fields::from_slice(&[ERROR_TYPE, class.value(), message, irritants]))
    }

    /// The class, message and irritants.
    pub(super) fn error_parts(&self, value: Value) -> Option<[Value; 3]> {
        match *self.heap.fields(Tag::Record, value)? {
            [ERROR_TYPE, class, message, irritants] => Some([class, message, irritants]),
            _ => None,
        }
    }

    /// The message for a fault that ends the program.
    pub(crate) fn describe_fault(&mut self, fault: Fault) -> String {
        match self.error_object(fault).map_err(|fault| *fault) {
            Ok(error) => self.describe_exception(error),
            Err(
                FaultKind::Fatal(message)
                | FaultKind::OutOfMemory(message)
                | FaultKind::Error { message, .. },
            ) => message,
            Err(FaultKind::Output(cause)) => cause.to_string(),
            Err(FaultKind::Exit(status)) => format!("exit {status}"),
        }
    }

    /// The message for an exception that nothing caught, cut to a readable length.
    pub(crate) fn describe_exception(&self, raised: Value) -> String {
        let Some([_, message, irritants]) = self.error_parts(raised) else {
            return format!("uncaught exception: {}", self.excerpt(raised, Style::Write));
        };
        let irritants =
            self.pairs(irritants).take(MAX_IRRITANTS_SHOWN).map(|(_, item)| self.excerpt(item, Style::Write));
        [self.excerpt(message, Style::Display)].into_iter().chain(irritants).collect::<Vec<_>>().join(" ")
    }
}
