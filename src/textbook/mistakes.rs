//! Three wrong CEK machines. Each saves a copy of ρ, and so changes what programs mean.
//!
//! ρ is one register here, which a value leaves as it is. The right machine always reloads it from a frame or a
//! closure, and each mistake is a place where it does not. A variable is found by its spelling, since a slot means
//! something only in the right environment.

use std::marker::PhantomData;

use super::cek::Cek;
use super::machine::Mistake;
use super::shown::Shown;
use super::term::{Form, Lambda, Scope, Term};
use super::twin::Twin;
use super::view::{Focus, Object, Parts, Shape, Waiting, waiting};
use super::world::{
    Frame, Rules, State, StateOf, Step, Stuck, Traced, World, check_arity, primitive, unbound,
};
use crate::env::{Env, Name};
use crate::runtime::heap::Marker;
use crate::runtime::{Tag, Value};
use crate::syntax::{Symbol, Variable};

pub(super) struct Mistaken<'t>(PhantomData<&'t ()>);

pub(super) struct Registers<'t> {
    mistake: Mistake,
    /// The spelling of each [`Name`].
    names: &'t [Symbol],
    focus: Focus<'t>,
    env: Twin,
}

/// A λ, with its ρ unless the mistake is to leave that out.
pub(super) struct Procedure<'t>(&'t Lambda, Option<Twin>);

fn twin(bindings: Vec<(Name, Value)>) -> Twin {
    Twin { shown: Some(Shown(bindings)), real: None }
}

impl<'t> Registers<'t> {
    pub(super) fn new(mistake: Mistake, names: &'t [Symbol], term: &'t Term) -> Self {
        Self { mistake, names, focus: Focus::Term(term), env: twin(Vec::new()) }
    }

    /// A copy of ρ, unless the machine has one of these mistakes.
    fn saved_unless(&self, mistakes: &[Mistake]) -> Option<Twin> {
        (!mistakes.contains(&self.mistake)).then(|| Twin { shown: self.env.shown.clone(), real: None })
    }

    fn reload(&mut self, saved: Option<&Twin>) {
        saved.iter().for_each(|saved| self.env.shown.clone_from(&saved.shown));
    }

    /// ⟨body, ρ[x↦v]⟩, where x replaces an earlier x.
    fn enter(&mut self, scope: &'t Scope, values: &[Value]) {
        if let Some(Shown(bindings)) = &mut self.env.shown {
            bindings.retain(|(name, _)| scope.vars.iter().all(|var| var.name != *name));
            bindings.extend(scope.vars.iter().map(|var| var.name).zip(values.iter().copied()));
        }
        self.focus = Focus::Term(&scope.body);
    }

    /// What ρ binds the variable to, or else its global cell.
    fn binding(&self, variable: &Term) -> Option<Value> {
        let is_it = |name: Name| match variable {
            Term::Var(Variable { var, .. }, _) => name == var.name,
            _ => self.names[name.0 as usize] == variable.name_and_place().0,
        };
        let global = if let Term::Defined(cell, ..) = variable { Some(*cell) } else { None };
        self.env.visible().find(|(name, _)| is_it(*name)).map(|(_, value)| value).or(global)
    }
}

impl<'t> Rules for Mistaken<'t> {
    type Control = Registers<'t>;
    type Frame = Frame<'t, Twin>;
    type Object = Procedure<'t>;

    fn step(State { control: now, kont, world }: &mut StateOf<'_, Self>) -> Result<Step, Stuck> {
        let (frame, rule) = match now.focus {
            Focus::Term(term @ (Term::Var(..) | Term::Defined(..))) => {
                now.focus = Focus::Value(match now.binding(term) {
                    Some(cell) if cell.is(Tag::Cell) => world.contents(cell, term)?,
                    found => found.ok_or_else(|| unbound(term))?,
                });
                return Ok(Step::Rule("0 var"));
            }
            Focus::Term(Term::Lambda(lambda)) => {
                let env = now.saved_unless(&[Mistake::Closure, Mistake::SharedTable]);
                now.focus = Focus::Value(world.allocate(Tag::Closure, Procedure(lambda, env)));
                return Ok(Step::Rule("1 lambda"));
            }
            Focus::Term(Term::Letrec(scope)) => {
                now.enter(scope, &world.empty_cells(scope));
                return Ok(Step::Rule("letrec"));
            }
            Focus::Term(Term::Compound(term)) => {
                let env = match term.form {
                    Form::Call => now.saved_unless(&[Mistake::Frame, Mistake::SharedTable]),
                    _ => now.saved_unless(&[Mistake::SharedTable]),
                };
                (Frame { term, done: Default::default(), env }, "2 push")
            }
            Focus::Term(&Term::Value(value, _)) | Focus::Value(value) => {
                let Some(mut frame) = kont.pop() else { return Ok(Step::Answer(value)) };
                frame.done.push(value);
                now.reload(frame.env.as_ref());
                (frame, "3 next")
            }
        };
        let Some(part) = frame.term.parts.get(frame.done.len()) else {
            return finish(&frame, now, world).map(Step::Rule);
        };
        now.focus = Focus::Term(part);
        let env = frame.env.filter(|_| frame.term.needs_env(frame.done.len() + 1));
        kont.push(Frame { env, ..frame });
        Ok(Step::Rule(rule))
    }
}

/// Does what the frame's term says, now that its parts are values.
fn finish<'t>(
    Frame { term, done, .. }: &Frame<'t, Twin>,
    now: &mut Registers<'t>,
    world: &mut World<Procedure<'t>>,
) -> Result<&'static str, Stuck> {
    let rule;
    (now.focus, rule) = match &term.form {
        Form::Call => match world.object(done[0]) {
            Some(Procedure(lambda, env)) => {
                check_arity(lambda, &done[1..], term.span)?;
                now.reload(env.as_ref());
                now.enter(&lambda.scope, &done[1..]);
                return Ok("4 apply");
            }
            None => (Focus::Value(world.delta(done[0], &done[1..], term.span)?), "delta"),
        },
        Form::Let(scope) => {
            now.enter(scope, done);
            return Ok("let");
        }
        Form::Prim(op) => (Focus::Value(world.delta(primitive(*op), done, term.span)?), "delta"),
        Form::If(yes, no) => (Focus::Term(if done[0].is_true() { yes } else { no }), "if"),
        Form::Or(_) if done[0].is_true() => (Focus::Value(done[0]), "or"),
        Form::Or(second) => (Focus::Term(second), "or"),
        Form::Then(next) => (Focus::Term(next), "then"),
        Form::Define(target, next) => {
            let cell = if let Term::Defined(cell, ..) = target { Some(*cell) } else { now.binding(target) };
            cell.into_iter().filter(|cell| cell.is(Tag::Cell)).for_each(|cell| world.fill(cell, done[0]));
            (Focus::Term(next), "define")
        }
        Form::Assign(_) => unreachable!("`load` refuses assignment without a store"),
    };
    Ok(rule)
}

impl Traced for Registers<'_> {
    fn trace(&self, marker: &mut Marker) {
        self.env.trace(marker);
        if let Focus::Value(value) = self.focus {
            marker.keep(&[value]);
        }
    }
}

impl Traced for Procedure<'_> {
    fn trace(&self, marker: &mut Marker) {
        self.1.iter().for_each(|env| env.trace(marker));
    }
}

impl Parts for Mistaken<'_> {
    const SHAPE: Shape = Cek::SHAPE;

    fn control(now: &Self::Control) -> (Focus<'_>, Option<&Twin>) {
        (now.focus, Some(&now.env))
    }

    fn frame(frame: &Self::Frame) -> Waiting<'_> {
        waiting(frame)
    }

    fn object(Procedure(lambda, env): &Self::Object) -> Option<Object<'_>> {
        Some(Object::Closure(lambda, env.as_ref()))
    }
}
