//! Values, the heap and the standard procedures. Nothing here depends on the representation of environments.

pub(crate) mod heap;
mod port;
mod value;

use std::rc::Rc;

pub(crate) use heap::Heap;
pub(crate) use value::{Tag, Value};

use crate::limits::Limits;
use crate::meter::Meter;
use crate::syntax::datum::Datum;
use crate::syntax::{Library, Symbols};

/// The prelude's `(raise obj)`, which the machine calls with the error object of a primitive's [`Fault`].
pub(crate) const RAISE: &str = "raise";

/// The prelude's `(%rewind winders k value)`, which the machine calls instead of entering a continuation `k` whose
/// winders are not the current ones. It runs the thunks between the two, then calls `(k value)`.
pub(crate) const REWIND: &str = "%rewind";

pub(crate) const LIBRARY: Library = Library {
    is_primitive: |name| PrimitiveId::named(name).is_some(),
    prelude: &[],
    roots: &[RAISE, REWIND],
};

/// Where the standard ports lead.
#[derive(Clone, Debug, Default)]
pub(crate) enum Console {
    /// To the process's own.
    #[default]
    Inherited,
    /// Input is these bytes, output is kept for [`Runtime::finish`], and error output is discarded.
    Captured(Rc<[u8]>),
}

/// Why a primitive gave no value. Boxed, so that a result fits in registers.
pub(crate) type Fault = Box<FaultKind>;

#[derive(Debug)]
pub(crate) enum FaultKind {
    /// An error that the program can catch.
    Error {
        message: String,
        irritants: Vec<Value>,
    },
    /// Ends the program with this message: an uncaught exception, or a limit.
    Fatal(String),
    /// Standard output cannot be written.
    Output(std::io::Error),
    Exit(u8),
}

/// A [`FaultKind::Error`].
pub(crate) fn error(message: impl Into<String>, irritants: &[Value]) -> Fault {
    Box::new(FaultKind::Error { message: message.into(), irritants: irritants.to_vec() })
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PrimitiveId(pub u32);

impl PrimitiveId {
    pub(crate) fn named(_name: &str) -> Option<Self> {
        todo!()
    }

    pub(crate) fn get(self) -> &'static Primitive {
        todo!()
    }
}

#[derive(Debug)]
pub(crate) struct Primitive {
    pub name: &'static str,
    /// The machine checks it before it runs `body`.
    pub arity: Arity,
    pub body: Body,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Arity {
    pub min: usize,
    /// `usize::MAX` if there is no limit.
    pub max: usize,
}

pub(crate) type Function = fn(&mut Runtime, &[Value]) -> Result<Value, Fault>;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Body {
    Function(Function),
    /// `(apply f arg … list)`, which the machine carries out, as it does the other two.
    Apply,
    /// `(%apply-values f values)` calls `f` on what a producer returned.
    ApplyValues,
    CallCc,
}

/// The state of a running program, less its environments and continuation.
pub(crate) struct Runtime {
    pub heap: Heap,
    pub symbols: Symbols,
    /// The list of active `dynamic-wind`s. A continuation remembers it.
    pub winders: Value,
    /// The list of exception handlers, innermost first. A continuation remembers it.
    pub handlers: Value,
    pub limits: Limits,
    /// Absent in a timed run, which repeats one that kept within the memory limit.
    pub meter: Option<Meter>,
}

impl Runtime {
    /// `command_line` is what the procedure of that name returns.
    pub(crate) fn new(
        _: Symbols,
        _: Limits,
        _: Option<Meter>,
        _: Console,
        _command_line: Vec<String>,
    ) -> Self {
        todo!()
    }

    /// The values that the runtime itself keeps alive.
    pub(crate) fn roots(&self) -> Vec<Value> {
        todo!()
    }

    pub(crate) fn quote(&mut self, _datum: &Datum) -> Value {
        todo!()
    }

    /// Writes `value` and a newline to standard output, as `run -e` does. Nothing for an unspecified value.
    pub(crate) fn write_result(&mut self, _value: Value) -> Result<(), Fault> {
        todo!()
    }

    /// The error object of a [`FaultKind::Error`]. Any other fault is handed back.
    pub(crate) fn error_object(&mut self, _fault: Fault) -> Result<Value, Fault> {
        todo!()
    }

    /// The message for an exception that nothing caught, cut to a readable length.
    pub(crate) fn describe_exception(&self, _raised: Value) -> String {
        todo!()
    }

    /// Flushes every open port, and returns the captured output.
    pub(crate) fn finish(&mut self) -> std::io::Result<Vec<u8>> {
        todo!()
    }
}
