//! CK: no environment. A call substitutes its arguments into a copy of the whole body.

use std::rc::Rc;

use super::term::{Compound, Form, Lambda, Scope, Term};
use super::world::{Rules, State, StateOf, Step, Stuck, Traced, Values, check_arity, primitive};
use crate::env::Name;
use crate::runtime::heap::Marker;
use crate::runtime::{Tag, Value};
use crate::syntax::{Storage, Variable, nested};

pub(super) struct Ck;

/// fun(N, κ) and arg(V, κ): a compound term with the values of its parts so far.
pub(super) struct Hole(pub Rc<Compound>, pub Values);

impl Rules for Ck {
    type Control = Term;
    type Frame = Hole;
    type Object = Rc<Lambda>;

    fn step(state: &mut StateOf<'_, Self>) -> Result<Step, Stuck> {
        let rule;
        (state.control, rule) = match state.control.clone() {
            Term::Var(..) => unreachable!("a call substitutes for every bound variable"),
            term @ Term::Defined(cell, ..) => (Term::of(state.world.contents(cell, &term)?), "var"),
            Term::Letrec(scope) => (instance(&scope, &state.world.empty_cells(&scope)), "letrec"),
            // ⟨(M N), κ⟩ → ⟨M, fun(N, κ)⟩
            Term::Compound(term) => advance(Hole(term, Values::new()), "push", state)?,
            Term::Value(value, _) => return resume(value, state),
            // A λ is a value as it stands.
            Term::Lambda(lambda) => return resume(state.world.allocate(Tag::Closure, lambda), state),
        };
        Ok(Step::Rule(rule))
    }
}

fn resume(value: Value, state: &mut StateOf<'_, Ck>) -> Result<Step, Stuck> {
    let Some(mut hole) = state.kont.pop() else { return Ok(Step::Answer(value)) };
    hole.1.push(value);
    let rule;
    // ⟨V, fun(N, κ)⟩ → ⟨N, arg(V, κ)⟩
    (state.control, rule) = advance(hole, "next", state)?;
    Ok(Step::Rule(rule))
}

fn advance(
    hole: Hole,
    rule: &'static str,
    State { kont, world, .. }: &mut StateOf<'_, Ck>,
) -> Result<(Term, &'static str), Stuck> {
    if let Some(part) = hole.0.parts.get(hole.1.len()).cloned() {
        kont.push(hole);
        return Ok((part, rule));
    }
    let Hole(term, done) = hole;
    Ok(match &term.form {
        Form::Call => match world.object(done[0]) {
            // ⟨V, arg(λx.M, κ)⟩ → ⟨M[x←V], κ⟩
            Some(lambda) => check_arity(lambda, &done[1..], term.span)
                .map(|()| (instance(&lambda.scope, &done[1..]), "beta"))?,
            None => (Term::of(world.delta(done[0], &done[1..], term.span)?), "delta"),
        },
        Form::Prim(op) => (Term::of(world.delta(primitive(*op), &done, term.span)?), "delta"),
        Form::Let(scope) => (instance(scope, &done), "let"),
        Form::If(yes, no) => (if done[0].is_true() { yes } else { no }.clone(), "if"),
        Form::Or(second) => (if done[0].is_true() { Term::of(done[0]) } else { second.clone() }, "or"),
        Form::Then(next) => (next.clone(), "then"),
        Form::Assign(_) => unreachable!("`load` refuses assignment without a store"),
        Form::Define(target, next) => {
            if let Term::Defined(cell, ..) = target {
                world.fill(*cell, done[0]);
            }
            (next.clone(), "define")
        }
    })
}

/// M[x←V]
fn instance(scope: &Scope, values: &[Value]) -> Term {
    substitute(
        &scope.body,
        &scope.vars.iter().map(|var| var.name).zip(values.iter().copied()).collect::<Vec<_>>(),
    )
}

fn substitute(term: &Term, values: &[(Name, Value)]) -> Term {
    let part = |term: &Term| substitute(term, values);
    match term {
        Term::Var(Variable { var, symbol, storage, .. }, span) => {
            match values.iter().find(|(name, _)| *name == var.name) {
                Some((_, value)) if *storage == Storage::Direct => Term::of(*value),
                Some((_, cell)) => Term::Defined(*cell, *symbol, *span),
                None => term.clone(),
            }
        }
        Term::Value(..) | Term::Defined(..) => term.clone(),
        Term::Lambda(lambda) => Term::Lambda(Rc::new(Lambda {
            scope: under(&lambda.scope, values),
            captures: None,
            is_thunk: false,
            span: lambda.span,
        })),
        Term::Letrec(scope) => Term::Letrec(Rc::new(under(scope, values))),
        Term::Compound(term) => nested(|| {
            let form = match &term.form {
                Form::Call => Form::Call,
                Form::Prim(op) => Form::Prim(*op),
                Form::If(yes, no) => Form::If(part(yes), part(no)),
                Form::Or(second) => Form::Or(part(second)),
                Form::Let(scope) => Form::Let(under(scope, values)),
                Form::Define(target, next) => Form::Define(part(target), part(next)),
                Form::Then(next) => Form::Then(part(next)),
                Form::Assign(variable) => Form::Assign(part(variable)),
            };
            Term::Compound(Rc::new(Compound {
                form,
                parts: term.parts.iter().map(part).collect(),
                delayed: Vec::new(),
                span: term.span,
            }))
        }),
    }
}

/// Substitution stops at a binder of the same name.
fn under(scope: &Scope, values: &[(Name, Value)]) -> Scope {
    let free: Vec<_> =
        values.iter().copied().filter(|(name, _)| scope.vars.iter().all(|var| var.name != *name)).collect();
    let body = if free.is_empty() { scope.body.clone() } else { nested(|| substitute(&scope.body, &free)) };
    Scope { variables: scope.variables.clone(), vars: scope.vars.clone(), captured: Vec::new(), body }
}

impl Traced for Term {
    fn trace(&self, marker: &mut Marker) {
        nested(|| match self {
            Self::Value(value, _) | Self::Defined(value, ..) => marker.keep(&[*value]),
            Self::Var(..) => {}
            Self::Lambda(lambda) => lambda.trace(marker),
            Self::Letrec(scope) => scope.body.trace(marker),
            Self::Compound(term) => {
                term.parts.iter().chain(term.continuations()).for_each(|part| part.trace(marker))
            }
        });
    }
}

impl Traced for Rc<Lambda> {
    fn trace(&self, marker: &mut Marker) {
        self.scope.body.trace(marker);
    }
}

impl Traced for Hole {
    fn trace(&self, marker: &mut Marker) {
        marker.keep(&self.1);
        self.0.parts[self.1.len() + 1..]
            .iter()
            .chain(self.0.continuations())
            .for_each(|part| part.trace(marker));
    }
}
