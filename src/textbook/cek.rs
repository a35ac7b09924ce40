//! CEK: a variable is looked up in an environment, and a λ is closed over one.
//!
//! There is no store, except that a `letrec` variable is bound to a cell, which ties the knot.

use std::marker::PhantomData;

use super::environment::Environment;
use super::term::{Form, Term};
use super::world::{Closure, Control, Frame, Rules, State, StateOf, Step, Stuck, World, binding, primitive};
use crate::runtime::Tag;
use crate::syntax::{Storage, Variable};

pub(super) struct Cek<'t, E>(PhantomData<(&'t (), E)>);

impl<'t, E: Environment> Rules for Cek<'t, E> {
    type Control = Control<'t, E>;
    type Frame = Frame<'t, E>;
    type Object = Closure<'t, E>;

    fn step(State { control, kont, world }: &mut StateOf<'_, Self>) -> Result<Step, Stuck> {
        let rule;
        (*control, rule) = match control.take() {
            Control::Term(term, env) => match term {
                Term::Value(value, _) => (Control::Value(*value), "value"),
                // ⟨x, ρ, κ⟩ → ⟨ρ(x), ∅, κ⟩
                Term::Var(Variable { storage: Storage::Direct, .. }, _) => {
                    (Control::Value(binding(term, &env)), "0 var")
                }
                Term::Var(..) | Term::Defined(..) => {
                    (Control::Value(world.contents(binding(term, &env), term)?), "0 var")
                }
                // ⟨λx.M, ρ, κ⟩ → ⟨clo(λx.M, ρ'), ∅, κ⟩
                Term::Lambda(lambda) => {
                    (Control::Value(world.allocate(Tag::Closure, Closure::new(lambda, &env))), "1 lambda")
                }
                Term::Letrec(scope) => (Control::within(scope, env, &world.empty_cells(scope)), "letrec"),
                // ⟨(M N), ρ, κ⟩ → ⟨M, ρ, fun(N, ρ, κ)⟩
                Term::Compound(term) => advance(Frame::new(term, env), "2 push", kont, world)?,
            },
            Control::Value(value) => {
                let Some(mut frame) = kont.pop() else { return Ok(Step::Answer(value)) };
                frame.done.push(value);
                // ⟨V, ρ, fun(N, ρ', κ)⟩ → ⟨N, ρ', arg(V, κ)⟩
                advance(frame, "3 next", kont, world)?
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
        Form::Call => match world.object(done[0]) {
            // ⟨V, ρ, arg(clo(λx.M, ρ'), κ)⟩ → ⟨M, ρ'[x↦V], κ⟩
            Some(closure) => (closure.enter(&done[1..], span)?, "4 apply"),
            None => (Control::Value(world.delta(done[0], &done[1..], span)?), "delta"),
        },
        Form::Prim(op) => (Control::Value(world.delta(primitive(*op), &done, span)?), "delta"),
        Form::Let(scope) => (Control::within(scope, frame.take_env(), &done), "let"),
        _ => world.select(frame, done[0]),
    })
}
