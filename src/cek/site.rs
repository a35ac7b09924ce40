//! The places in a program at which a step can fail, each with what its error message needs.

use std::cell::Cell;

use crate::runtime::{Function, Value};
use crate::syntax::{Span, Symbol};

/// `None` until its definition has run.
pub(super) type Global = Cell<Option<Value>>;

/// An occurrence of a variable that may have no value.
pub(super) struct Mention {
    pub name: Symbol,
    pub span: Span,
}

/// A call of a primitive. `function` does all that an operator's fast path declines.
pub(super) struct Site {
    pub name: &'static str,
    pub function: Function,
    pub span: Span,
}
