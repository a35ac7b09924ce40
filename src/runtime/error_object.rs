//! A fault as the program sees it, and as its user does.

use super::fault::{Class, Fault, FaultKind, Outcome};
use super::heap::Fields;
use super::{Runtime, Style, Tag, Value};

/// The type field of an error object, which is otherwise a record of its class, message and irritants.
const ERROR_TYPE: Value = Value::TRUE;

const MAX_IRRITANTS_SHOWN: usize = 20;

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
