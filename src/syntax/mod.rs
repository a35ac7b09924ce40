//! From Scheme source to a core language with every variable resolved.

pub(crate) mod core;
pub(crate) mod datum;
mod resolve;
mod source;
mod symbol;

pub(crate) use resolve::{Globals, Resolved, Storage, Variable, resolve};
pub(crate) use source::{Source, Sources, Span};
pub(crate) use symbol::{Symbol, Symbols};

use crate::error::Result;

/// The standard procedures, which a later layer implements.
#[derive(Clone, Copy)]
pub(crate) struct Library {
    pub is_primitive: fn(&str) -> bool,
    /// File names and texts, holding only `define` and `define-syntax` forms. A definition is expanded only if
    /// the program reaches it. Names that start with `%`, here and among the primitives, are hidden from programs.
    pub prelude: &'static [(&'static str, &'static str)],
    /// Prelude definitions that the machine calls by itself, and so are always reached.
    pub roots: &'static [&'static str],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dialect {
    Scheme,
    /// Also takes the spellings `(let (x e) body)` and `(prim op e …)`.
    Textbook,
}

/// Reads and expands `sources`, in order, as one program.
pub(crate) fn expand(_sources: &[Source], _library: Library, _dialect: Dialect) -> Result<core::Program> {
    todo!()
}
