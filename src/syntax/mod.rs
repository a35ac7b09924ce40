//! From Scheme source to a core language with every variable resolved.

mod analysis;
pub(crate) mod core;
pub(crate) mod datum;
mod decode;
mod expand;
#[cfg(test)]
mod fuzz;
mod hints;
pub(crate) mod lazy;
mod lexer;
mod literals;
mod number;
mod reader;
mod resolve;
mod source;
mod storage;
pub(crate) mod subset;
mod symbol;
mod terms;
#[cfg(test)]
mod tests;
mod thrown_away;
mod tree;

pub(crate) use decode::{NOT_UTF8, decode, decode_checked};
pub(crate) use expand::{COMPUTED_PATH, FEATURES, expand};
pub(crate) use lexer::{CHAR_NAMES, fold_case, is_delimiter};
pub(crate) use number::NotANumber;
pub(crate) use reader::read_datum;
pub(crate) use resolve::{Resolved, Variable, resolve};
pub(crate) use source::{Source, Sources, Span};
pub(crate) use storage::{Globals, Storage};
pub(crate) use symbol::{Symbol, Symbols};

/// The standard procedures, which a later layer implements.
#[derive(Clone, Copy)]
pub(crate) struct Library {
    pub is_primitive: fn(&str) -> bool,
    pub primitives: fn() -> Vec<&'static str>,
    /// File names and texts, holding only `define` and `define-syntax` forms, each at the start of a line.
    /// A definition is read only if the program reaches it. Names that start with `%`, here and among the primitives,
    /// are hidden from programs.
    pub prelude: &'static [(&'static str, &'static str)],
    /// More such files, of names beyond R7RS. One named like a library, such as `srfi 1`, can be imported as that.
    pub extensions: &'static [(&'static str, &'static str)],
    /// One more, whose definitions replace the others in [`Dialect::Textbook`].
    pub subset: &'static str,
    /// Whether a primitive needs no port, vector or record, and calls nothing.
    pub is_plain: fn(&str) -> bool,
    /// Prelude definitions that the machine calls by itself, and so are always reached.
    pub roots: &'static [&'static str],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dialect {
    Scheme,
    /// Also takes the spellings `(let (x e) body)` and `(prim op e …)`, and a text that is one term such as `λx.x`.
    Textbook,
}

/// Makes room on the Rust stack for one more level of a program's nesting.
pub(crate) fn nested<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 4 << 20, work)
}
