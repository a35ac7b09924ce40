//! The terms of the subset.

use std::rc::Rc;

use crate::env::{Slot, Var};
use crate::runtime::{PrimitiveId, Value};
use crate::syntax::{Span, Symbol, Variable, nested};

#[derive(Clone)]
pub(super) enum Term {
    /// A constant, or on `ck` a value. Only one that the program wrote has a place.
    Value(Value, Span),
    Var(Variable, Span),
    /// The cell of a top-level definition, which is empty if nothing has defined it.
    Defined(Value, Symbol, Span),
    Lambda(Rc<Lambda>),
    /// Binds empty cells, which [`Form::Define`]s in the body fill.
    Letrec(Rc<Scope>),
    Compound(Rc<Compound>),
}

impl Term {
    /// A value that has no place in the program.
    pub(super) fn of(value: Value) -> Self {
        Self::Value(value, Span::default())
    }

    pub(super) fn span(&self) -> Span {
        match self {
            Self::Value(_, span) | Self::Var(_, span) | Self::Defined(.., span) => *span,
            Self::Lambda(lambda) => lambda.span,
            Self::Letrec(scope) => nested(|| scope.body.span()),
            Self::Compound(term) => term.span,
        }
    }

    /// Of a variable.
    pub(super) fn name_and_place(&self) -> (Symbol, Span) {
        match self {
            Self::Var(Variable { symbol, .. }, span) | Self::Defined(_, symbol, span) => (*symbol, *span),
            _ => unreachable!("only variables have names"),
        }
    }
}

/// One frame of bindings, and the term that sees them.
pub(super) struct Scope {
    pub variables: Vec<Variable>,
    /// The same, as [`Env`](crate::env::Env) takes them.
    pub vars: Vec<Var>,
    /// The slots of those that a closure reaches by sharing the environment.
    pub captured: Vec<Slot>,
    pub body: Term,
}

impl Scope {
    pub(super) fn new(variables: Vec<Variable>, body: Term) -> Self {
        let captured = variables.iter().filter(|each| each.shared).map(|each| each.var.slot).collect();
        Self { vars: variables.iter().map(|each| each.var).collect(), captured, variables, body }
    }
}

pub(super) struct Lambda {
    pub scope: Scope,
    /// What to restrict the environment to. `None` to copy it.
    pub captures: Option<Vec<Var>>,
    /// Whether it is the delayed operand of a lazy program.
    pub is_thunk: bool,
    pub span: Span,
}

/// A term that evaluates its parts from left to right, and then does what its form says.
pub(super) struct Compound {
    pub form: Form,
    pub parts: Vec<Term>,
    /// The operands that a lazy program does not evaluate yet. They come after `parts`.
    pub delayed: Vec<Rc<Lambda>>,
    pub span: Span,
}

pub(super) enum Form {
    /// The first part is the operator.
    Call,
    Prim(PrimitiveId),
    If(Term, Term),
    Or(Term),
    Let(Scope),
    /// Fills the cell of a variable, then goes on.
    Define(Term, Term),
    /// `set!` of this variable.
    Assign(Term),
    Then(Term),
}

impl Compound {
    /// Whether the environment is still needed once `done` parts have been evaluated.
    pub(super) fn needs_env(&self, done: usize) -> bool {
        done < self.parts.len()
            || !self.delayed.is_empty()
            || !matches!(self.form, Form::Call | Form::Prim(_))
    }

    /// The parts, and then the delayed operands.
    pub(super) fn operands(&self) -> impl Iterator<Item = &Term> {
        self.parts.iter().chain(self.delayed.iter().map(|thunk| &thunk.scope.body))
    }

    /// The terms in its form.
    pub(super) fn continuations(&self) -> impl Iterator<Item = &Term> {
        match &self.form {
            Form::Call | Form::Prim(_) => [None, None],
            Form::Or(next) | Form::Then(next) | Form::Assign(next) | Form::Let(Scope { body: next, .. }) => {
                [Some(next), None]
            }
            Form::If(first, second) | Form::Define(first, second) => [Some(first), Some(second)],
        }
        .into_iter()
        .flatten()
    }
}

impl Drop for Scope {
    fn drop(&mut self) {
        nested(|| self.body = Term::of(Value::NIL));
    }
}

impl Drop for Compound {
    fn drop(&mut self) {
        nested(|| (self.form, self.parts) = (Form::Call, Vec::new()));
    }
}
