//! CESK*: continuations are in the store too, so a state is ⟨e, ρ, a⟩ and `call/cc` only hands out `a`.

use std::marker::PhantomData;

use super::environment::Environment;
use super::term::{Form, Term};
use super::world::{
    Closure, Control, Frame, Rules, State, StateOf, Step, Stuck, Traced, World, binding, primitive,
};
use crate::runtime::heap::Marker;
use crate::runtime::{Body, PrimitiveId, Tag, Value, error};
use crate::syntax::Span;

pub(super) struct CeskStar<'t, E>(PhantomData<(&'t (), E)>);

pub(super) enum Stored<'t, E> {
    Closure(Closure<'t, E>),
    /// With the address of the rest of the continuation.
    Frame(Frame<'t, E>, Value),
    /// mt
    Empty,
}

/// ⟨e, ρ, a⟩. There is no `a` until the first step has stored mt.
pub(super) struct Focus<'t, E>(pub Control<'t, E>, pub Option<Value>);

type Transition<'t, E> = (Control<'t, E>, Value, &'static str);

impl<'t, E: Environment> Rules for CeskStar<'t, E> {
    type Control = Focus<'t, E>;
    type Frame = std::convert::Infallible;
    type Object = Stored<'t, E>;

    fn step(
        State { control: Focus(control, address), world, .. }: &mut StateOf<'_, Self>,
    ) -> Result<Step, Stuck> {
        let a = *address.get_or_insert_with(|| world.allocate(Tag::Continuation, Stored::Empty));
        let (next, b, rule) = match control.take() {
            Control::Term(Term::Letrec(scope), env) => {
                (Control::within(scope, env, &world.empty_cells(scope)), a, "letrec")
            }
            // ⟨(f es…), ρ, a⟩ → ⟨f, ρ, b⟩ where b ↦ appk([], es, ρ, a), and so for if, let, prim and call/cc
            Control::Term(Term::Compound(term), env) => advance(Frame::new(term, env), a, "push", world)?,
            // ⟨atom, ρ, a⟩, by κ = σ(a)
            atom => match (atomic(atom, world)?, world.object(a)) {
                (value, Some(Stored::Frame(Frame { term, done, env }, c))) => {
                    // The stored frame stays as it is, since it may be entered again.
                    let done = done.iter().copied().chain([value]).collect();
                    advance(Frame { term, done, env: env.as_ref().map(E::copy) }, *c, "next", world)?
                }
                (value, _) => return Ok(Step::Answer(value)),
            },
        };
        (*control, *address) = (next, Some(b));
        Ok(Step::Rule(rule))
    }
}

/// A(x) = σ(ρ(x)), A(λ) = (λ, ρ), and a constant is itself.
fn atomic<'t, E: Environment>(
    atom: Control<'t, E>,
    world: &mut World<Stored<'t, E>>,
) -> Result<Value, Stuck> {
    match atom {
        Control::Term(term @ (Term::Var(..) | Term::Defined(..)), env) => {
            world.contents(binding(term, &env), term)
        }
        Control::Term(Term::Lambda(lambda), env) => {
            Ok(world.allocate(Tag::Closure, Stored::Closure(Closure::new(lambda, &env))))
        }
        Control::Value(value) => Ok(value),
        Control::Term(..) => unreachable!("other terms have rules of their own"),
    }
}

fn advance<'t, E: Environment>(
    mut frame: Frame<'t, E>,
    c: Value,
    rule: &'static str,
    world: &mut World<Stored<'t, E>>,
) -> Result<Transition<'t, E>, Stuck> {
    // appk(done, e::es, ρ', c) → ⟨e, ρ', b⟩ where b ↦ appk(done+[v], es, ρ', c)
    if let Some(part) = frame.next_part() {
        return Ok((part, world.allocate(Tag::Continuation, Stored::Frame(frame, c)), rule));
    }
    let (done, span) = (std::mem::take(&mut frame.done), frame.term.span);
    let (next, rule) = match &frame.term.form {
        Form::Call => return apply(done[0], &done[1..], c, span, world),
        Form::Prim(op) => return apply(primitive(*op), &done, c, span, world),
        // letk(x, body, ρ', c) → ⟨body, ρ'[x↦b], c⟩ where b ↦ v
        Form::Let(scope) => (Control::within(scope, frame.take_env(), &world.store(&done)), "let"),
        Form::Assign(variable) => (world.assign(variable, &frame.take_env(), done[0])?, "set"),
        // ifk(t, f, ρ', c) → ⟨f, ρ', c⟩ if v is #f, else ⟨t, ρ', c⟩
        _ => world.select(frame, done[0]),
    };
    Ok((next, c, rule))
}

pub(super) fn is_call_cc(value: Value) -> bool {
    value.index(Tag::Primitive).is_some_and(|id| matches!(PrimitiveId(id).get().body, Body::CallCc))
}

fn apply<'t, E: Environment>(
    operator: Value,
    arguments: &[Value],
    c: Value,
    span: Span,
    world: &mut World<Stored<'t, E>>,
) -> Result<Transition<'t, E>, Stuck> {
    Ok(match (world.store(arguments), world.object(operator), arguments) {
        // ((λ (xs…) e), ρλ) :: vs → ⟨e, ρλ[xs↦bs], c⟩ where bs ↦ vs
        (addresses, Some(Stored::Closure(closure)), _) => (closure.enter(&addresses, span)?, c, "apply"),
        // [κv, v] → ⟨v, ρ', κv⟩
        (_, Some(_), [value]) => (Control::Value(*value), operator, "throw"),
        (_, Some(_), _) => {
            let message =
                format!("wrong number of arguments: a continuation expects 1, but got {}", arguments.len());
            return Err((error(message, &[]), span));
        }
        // [call/cc, f] applies f to c
        (_, None, [receiver]) if is_call_cc(operator) => {
            let (next, b, _) = apply(*receiver, &[c], c, span, world)?;
            (next, b, "call/cc")
        }
        // op :: vs → ⟨op(vs), ρ', c⟩
        _ => (Control::Value(world.delta(operator, arguments, span)?), c, "delta"),
    })
}

impl<E: Environment> Traced for Stored<'_, E> {
    fn trace(&self, marker: &mut Marker) {
        match self {
            Self::Closure(closure) => closure.trace(marker),
            Self::Frame(frame, next) => {
                frame.trace(marker);
                marker.keep(&[*next]);
            }
            Self::Empty => {}
        }
    }
}

impl<E: Environment> Traced for Focus<'_, E> {
    fn trace(&self, marker: &mut Marker) {
        self.0.trace(marker);
        marker.keep(self.1.as_slice());
    }
}

impl Traced for std::convert::Infallible {
    fn trace(&self, _: &mut Marker) {}
}
