//! The core language. `V` is how a local variable is written: a [`LocalId`] until it is resolved.

use std::rc::Rc;

use super::datum::Datum;
use super::{Sources, Span, Symbol, Symbols, nested};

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
    /// The first `SetLocal` of a `Letrec` variable, which its definition does.
    InitLocal(V, Box<Expr<V>>),
    SetGlobal(GlobalId, Box<Expr<V>>),
    /// Directly in [`Program::prelude`] or [`Program::body`]. In [`Dialect::Scheme`](super::Dialect::Scheme) it may
    /// also lie deeper in the body: in a form that must not be begun twice, or a file that an expression loads.
    Define(GlobalId, Box<Expr<V>>),
    If(Box<Expr<V>>, Box<Expr<V>>, Box<Expr<V>>),
    Or(Box<Expr<V>>, Box<Expr<V>>),
    Lambda(Box<Lambda<V>>),
    /// One frame, never empty.
    Let(Vec<(V, Expr<V>)>, Box<Expr<V>>),
    /// One frame of empty cells, never empty. The body fills them with `InitLocal`, which makes it `letrec*`.
    Letrec(Vec<V>, Box<Expr<V>>),
    /// Never empty.
    Begin(Vec<Expr<V>>),
    App(Box<Expr<V>>, Vec<Expr<V>>),
}

/// Calls `$f` on the immediate subexpressions in `$kind`, a shared or a mutable reference.
macro_rules! for_each_part {
    ($kind:expr, $f:ident, $iter:ident $(, $mut:tt)?) => {
        nested(|| match $kind {
            ExprKind::Quote(_) | ExprKind::Unspecified | ExprKind::Primitive(_) | ExprKind::Local(_) | ExprKind::Global(_) => {}
            ExprKind::SetLocal(_, part)
            | ExprKind::InitLocal(_, part)
            | ExprKind::SetGlobal(_, part)
            | ExprKind::Define(_, part)
            | ExprKind::Letrec(_, part) => $f(part),
            ExprKind::If(test, yes, no) => [test, yes, no].into_iter().for_each(|part| $f(part)),
            ExprKind::Or(first, second) => [first, second].into_iter().for_each(|part| $f(part)),
            ExprKind::Lambda(lambda) => lambda.clauses.$iter().for_each(|clause| $f(&$($mut)? clause.body)),
            ExprKind::Let(bindings, body) => {
                bindings.$iter().for_each(|(_, value)| $f(value));
                $f(body);
            }
            ExprKind::Begin(parts) => parts.$iter().for_each($f),
            ExprKind::App(operator, operands) => {
                $f(operator);
                operands.$iter().for_each($f);
            }
        })
    };
}

impl<V> Expr<V> {
    pub(crate) fn for_each_part(&self, mut f: impl FnMut(&Self)) {
        for_each_part!(&self.kind, f, iter);
    }

    pub(crate) fn for_each_part_mut(&mut self, mut f: impl FnMut(&mut Self)) {
        for_each_part!(&mut self.kind, f, iter_mut, mut);
    }

    pub(super) fn any_part(&self, holds: impl Fn(&Self) -> bool) -> bool {
        let mut found = false;
        self.for_each_part(|part| found = found || holds(part));
        found
    }

    pub(super) fn for_each_definition(&self, f: &mut impl FnMut(GlobalId)) {
        if let ExprKind::Define(global, _) = self.kind {
            f(global);
        }
        self.for_each_part(|part| part.for_each_definition(f));
    }
}

impl<V> Drop for Expr<V> {
    fn drop(&mut self) {
        nested(|| self.kind = ExprKind::Unspecified);
    }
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
    /// Whether [`lazy`](super::lazy) has translated the program, so that a primitive may be given thunks.
    pub by_need: bool,
    /// Whether it was written as a term such as `λx.x`, and so should be shown that way.
    pub is_term: bool,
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
