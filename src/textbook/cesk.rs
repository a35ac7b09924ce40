//! CESK: a variable names an address, and the store holds its value.

use std::marker::PhantomData;

use super::environment::Environment;
use super::term::{Form, Term};
use super::world::{Closure, Control, Frame, Rules, State, StateOf, Step, Stuck, World, binding, primitive};
use crate::runtime::Tag;

pub(super) struct Cesk<'t, E>(PhantomData<(&'t (), E)>);

impl<'t, E: Environment> Rules for Cesk<'t, E> {
    type Control = Control<'t, E>;
    type Frame = Frame<'t, E>;
    type Object = Closure<'t, E>;

    fn step(State { control, kont, world }: &mut StateOf<'_, Self>) -> Result<Step, Stuck> {
        let rule;
        (*control, rule) = match control.take() {
            Control::Term(term, env) => match term {
                Term::Value(value, _) => (Control::Value(*value), "value"),
                // ⟨x, ρ, σ, κ⟩ → ⟨v, ρ', σ, κ⟩ where σ(ρ(x)) = (v, ρ')
                Term::Var(..) | Term::Defined(..) => {
                    (Control::Value(world.contents(binding(term, &env), term)?), "var")
                }
                // The pair (λx.e, ρ)
                Term::Lambda(lambda) => {
                    (Control::Value(world.allocate(Tag::Closure, Closure::new(lambda, &env))), "lambda")
                }
                Term::Letrec(scope) => (Control::within(scope, env, &world.empty_cells(scope)), "letrec"),
                // ⟨(e0 e1), ρ, σ, κ⟩ → ⟨e0, ρ, σ, ar(e1, ρ, κ)⟩
                Term::Compound(term) => advance(Frame::new(term, env), "push", kont, world)?,
            },
            Control::Value(value) => {
                let Some(mut frame) = kont.pop() else { return Ok(Step::Answer(value)) };
                frame.done.push(value);
                // ⟨v, ρ, σ, ar(e, ρ', κ)⟩ → ⟨e, ρ', σ, fn(v, ρ, κ)⟩
                advance(frame, "next", kont, world)?
            }
        };
        Ok(Step::Rule(rule))
    }
}

/// Goes on to the frame's next part by `rule`, or else finishes its term.
fn advance<'t, E: Environment>(
    mut frame: Frame<'t, E>,
    rule: &'static str,
    kont: &mut Vec<Frame<'t, E>>,
    world: &mut World<Closure<'t, E>>,
) -> Result<(Control<'t, E>, &'static str), Stuck> {
    if let Some(part) = frame.next_part() {
        kont.push(frame);
        return Ok((part, rule));
    }
    let (done, span) = (std::mem::take(&mut frame.done), frame.term.span);
    Ok(match &frame.term.form {
        Form::Call => match (world.store(&done[1..]), world.object(done[0])) {
            // ⟨v, ρ, σ, fn(λx.e, ρ', κ)⟩ → ⟨e, ρ'[x↦a], σ[a↦(v, ρ)], κ⟩ where a is fresh
            (addresses, Some(closure)) => (closure.enter(&addresses, span)?, "apply"),
            (_, None) => (Control::Value(world.delta(done[0], &done[1..], span)?), "delta"),
        },
        Form::Prim(op) => (Control::Value(world.delta(primitive(*op), &done, span)?), "delta"),
        Form::Let(scope) => (Control::within(scope, frame.take_env(), &world.store(&done)), "let"),
        Form::Assign(variable) => (world.assign(variable, &frame.take_env(), done[0])?, "set"),
        _ => world.select(frame, done[0]),
    })
}
