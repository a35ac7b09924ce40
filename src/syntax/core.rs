//! The core language. `V` is how a local variable is written: a [`LocalId`] until it is resolved.

use std::rc::Rc;

use super::datum::Datum;
use super::{Sources, Span, Symbol, Symbols};

/// One binding occurrence: an index into [`Context::locals`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct LocalId(pub u32);

/// An index into [`Context::globals`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct GlobalId(pub u32);

#[derive(Debug)]
pub(crate) struct Expr<V> {
    pub kind: ExprKind<V>,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) enum ExprKind<V> {
    Quote(Rc<Datum>),
    Unspecified,
    /// A primitive that the program neither redefines nor assigns, by its standard name.
    Primitive(Symbol),
    Local(V),
    /// Also a variable that nothing defines, which is an error only when it is evaluated.
    Global(GlobalId),
    SetLocal(V, Box<Expr<V>>),
    SetGlobal(GlobalId, Box<Expr<V>>),
    /// Only directly in [`Program::prelude`] and [`Program::body`].
    Define(GlobalId, Box<Expr<V>>),
    If(Box<Expr<V>>, Box<Expr<V>>, Box<Expr<V>>),
    Lambda(Box<Lambda<V>>),
    /// One frame, never empty.
    Let(Vec<(V, Expr<V>)>, Box<Expr<V>>),
    /// One frame of empty cells, never empty. The body fills them with `SetLocal`, which makes it `letrec*`.
    Letrec(Vec<V>, Box<Expr<V>>),
    /// Never empty.
    Begin(Vec<Expr<V>>),
    App(Box<Expr<V>>, Vec<Expr<V>>),
}

#[derive(Debug)]
pub(crate) struct Lambda<V> {
    /// The variable that it was defined as, for messages.
    pub name: Option<Symbol>,
    /// The free variables, as the enclosing scope sees them, oldest first. Filled in by the resolver, and only
    /// when closures restrict.
    pub captures: Vec<V>,
    /// One, unless it is a `case-lambda`.
    pub clauses: Vec<Clause<V>>,
}

#[derive(Debug)]
pub(crate) struct Clause<V> {
    /// One frame, which is not added if it is empty.
    pub params: Vec<V>,
    /// Whether the last parameter takes the remaining arguments as a list.
    pub variadic: bool,
    pub body: Expr<V>,
}

#[derive(Clone, Debug)]
pub(crate) struct LocalInfo {
    pub name: Symbol,
}

#[derive(Clone, Debug)]
pub(crate) struct GlobalInfo {
    pub name: Symbol,
    /// The prelude's definitions stay outside the environment in both globals modes.
    pub in_prelude: bool,
}

/// What a program's identifiers and spans refer to.
#[derive(Debug, Default)]
pub(crate) struct Context {
    pub sources: Sources,
    pub symbols: Symbols,
    pub locals: Vec<LocalInfo>,
    pub globals: Vec<GlobalInfo>,
}

#[derive(Debug)]
pub(crate) struct Program {
    pub context: Rc<Context>,
    /// The `Define`s that the program reaches, in the order in which the prelude has them.
    pub prelude: Vec<Expr<LocalId>>,
    /// The top-level forms. A standard name that the program redefines or assigns is a global of its own, which a
    /// `Define` at the start gives the standard value. The last form gives the program's value.
    pub body: Vec<Expr<LocalId>>,
}
