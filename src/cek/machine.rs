//! The CEK loop.
//!
//! C is an [`Expr`]. E is the newest of `envs`. K is `frames`, with the older `envs` and the held values, and
//! goes on in `captured`. A frame saves the environment by leaving it where it is, so the only copies are those
//! that the program forces: a closure's at each call, and the current one for a `let` that it outlives.

use super::code::{Call, Code, Direct, Expr, Let, Resume, Scope};
use super::continuation::Captured;
use super::envs::Envs;
use super::need::Waiting;
use super::pacing::Pacing;
use super::store::{Closure, Step, Store};
use crate::env::Env;
use crate::runtime::heap::Arena;
use crate::runtime::{Tag, Value};
use crate::syntax::Span;

pub(super) struct Machine<'c, E> {
    pub envs: Envs<E>,
    pub frames: Vec<&'c Resume<'c>>,
    pub captured: Captured<'c, E>,
    pub waiting: Vec<Waiting<'c>>,
    pub store: Store<'c, E>,
    pub code: Code<'c>,
    pub pacing: Pacing<'c>,
}

impl<'c, E: Env<Value>> Machine<'c, E> {
    /// Steps until the program halts or traps.
    #[inline(never)]
    pub(super) fn run(&mut self, mut control: &'c Expr<'c>) -> Step<Value> {
        loop {
            let env = self.envs.current();
            control = match control {
                Expr::Return(atom) => {
                    let value = self.store.value(atom, env)?;
                    self.pop_frame(value)
                }
                Expr::If(test, yes, no) => match self.store.value(test, env)? {
                    Value::FALSE => no,
                    _ => yes,
                },
                Expr::Or(test, found, otherwise) => match self.store.value(test, env)? {
                    Value::FALSE => otherwise,
                    value => {
                        self.store.shared.held.push(value);
                        found
                    }
                },
                Expr::Hold(atom, next) => {
                    let value = self.store.value(atom, env)?;
                    self.store.shared.held.push(value);
                    next
                }
                Expr::Effect(atom, next) => {
                    self.store.value(atom, env)?;
                    next
                }
                Expr::Let(form) => {
                    self.store.hold_all(form.operands, env)?;
                    self.bind(form)
                }
                Expr::Let1(operand, scope, resume) => {
                    let value = self.store.value(operand, env)?;
                    self.envs.bind(scope.vars, &[value], push_frame(&mut self.frames, *resume));
                    scope.body
                }
                Expr::Call(call) => self.call(call)?,
                Expr::Call1(call) => self.call_direct(call)?,
                Expr::Call2(call) => self.call_direct(call)?,
                Expr::Call3(call) => self.call_direct(call)?,
                Expr::Call4(call) => self.call_direct(call)?,
                Expr::Force(atom, resume, span) => {
                    let value = self.store.value(atom, env)?;
                    self.force(value, *resume, span)?
                }
                Expr::Update => self.update(),
                Expr::Demand => self.demand()?,
                Expr::Halt => return Ok(self.store.shared.take_held()),
            };
        }
    }

    /// Adds a `let`'s held values to the environment: in place, unless the continuation needs it as it was.
    #[inline(always)]
    fn bind(&mut self, Let { scope, resume, .. }: &Let<'c>) -> &'c Expr<'c> {
        let saves_env = push_frame(&mut self.frames, *resume);
        let shared = &mut self.store.shared;
        shared.make_cells(scope.vars.len(), scope.cells);
        let first = shared.held.len() - scope.vars.len();
        self.envs.bind(scope.vars, &shared.held[first..], saves_env);
        shared.held.truncate(first);
        scope.body
    }

    /// Counts a step, and pauses if that is due.
    #[inline(always)]
    pub(super) fn tick(&mut self, span: &Span) -> Step<()> {
        self.pacing.fuel -= 1;
        if self.pacing.fuel == 0 || self.store.shared.runtime.heap.allowance < 0 {
            self.pause(*span)
        } else {
            Ok(())
        }
    }

    #[inline(always)]
    fn call(&mut self, call: &Call<'c>) -> Step<&'c Expr<'c>> {
        self.tick(&call.span)?;
        let env = self.envs.current();
        let operator = call.operator.as_ref().map(|atom| self.store.operator(atom, env)).transpose()?;
        self.store.hold_all(call.operands, env)?;
        let held = &mut self.store.shared.held;
        let position = held.len() - call.argument_count;
        let first = position - usize::from(operator.is_none());
        let operator = operator.unwrap_or_else(|| held[first]);
        if let Some((closed, scope)) = plain(&self.store.closures, operator, call.argument_count) {
            let body =
                self.envs.enter(closed, scope, &held[position..], push_frame(&mut self.frames, call.resume));
            held.truncate(first);
            return Ok(body);
        }
        if first < position {
            self.store.shared.remove_held(call.argument_count);
        }
        self.apply(operator, call.argument_count, call.resume, call.span)
    }

    #[inline(always)]
    fn call_direct<const N: usize>(&mut self, call: &Direct<'c, N>) -> Step<&'c Expr<'c>> {
        self.tick(&call.span)?;
        let env = self.envs.current();
        let operator = self.store.operator(&call.operator, env)?;
        let mut arguments = [operator; N];
        for (argument, operand) in arguments.iter_mut().zip(call.operands) {
            *argument = self.store.value(operand, env)?;
        }
        if let Some((closed, scope)) = plain(&self.store.closures, operator, N) {
            return Ok(self.envs.enter(closed, scope, &arguments, push_frame(&mut self.frames, call.resume)));
        }
        self.store.shared.held.extend(arguments);
        self.apply(operator, N, call.resume, call.span)
    }

    /// Gives `value` to the newest frame.
    #[inline(always)]
    pub(super) fn pop_frame(&mut self, value: Value) -> &'c Expr<'c> {
        let resume = match self.frames.pop() {
            Some(resume) => {
                if resume.saves_env {
                    self.envs.restore();
                }
                resume
            }
            None => self.reinstate(),
        };
        self.resume(resume, value)
    }

    #[inline(always)]
    pub(super) fn resume(&mut self, resume: &Resume<'c>, value: Value) -> &'c Expr<'c> {
        if resume.holds_value {
            self.store.shared.held.push(value);
        }
        resume.next
    }
}

/// The environment and scope of `operator`, if it is a closure that takes `count` arguments just as they are.
#[inline(always)]
fn plain<'a, 'c, E>(
    closures: &'a Arena<Option<Closure<'c, E>>>,
    operator: Value,
    count: usize,
) -> Option<(&'a E, &'c Scope<'c>)> {
    let Closure { procedure, env } = closures[operator.index(Tag::Closure)?].as_ref()?;
    procedure.plain.as_ref().filter(|scope| scope.vars.len() == count).map(|scope| (env, scope))
}

/// Pushes a frame, unless in tail position, and tells whether it saves the current environment.
#[inline(always)]
pub(super) fn push_frame<'c>(frames: &mut Vec<&'c Resume<'c>>, resume: Option<&'c Resume<'c>>) -> bool {
    resume.is_some_and(|resume| {
        frames.push(resume);
        resume.saves_env
    })
}
