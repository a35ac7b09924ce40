//! The CEK loop.
//!
//! C is an [`Expr`]. E is the newest of `envs`. K is `frames`, with the older `envs` and the held values, and
//! goes on in `captured`. A frame saves the environment by leaving it where it is, so the only copies are those
//! that the program forces: a closure's at each call, and the current one for a `let` that it outlives.

use super::code::{Call, Code, Expr, Let, Resume, Scope};
use super::continuation::Captured;
use super::pacing::Pacing;
use super::store::{Step, Store};
use crate::env::Env;
use crate::runtime::{Tag, Value};

pub(super) struct Machine<'c, E> {
    pub envs: Envs<E>,
    pub frames: Vec<&'c Resume<'c>>,
    pub captured: Captured<'c, E>,
    pub store: Store<'c, E>,
    pub code: Code<'c>,
    pub pacing: Pacing<'c>,
}

impl<'c, E: Env<Value>> Machine<'c, E> {
    /// Steps until the program halts or traps.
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
                Expr::Call(call) => self.call(call)?,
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
        if saves_env {
            let env = self.envs.current().extended(scope.vars, &shared.held[first..]);
            self.envs.0.push(env);
        } else {
            self.envs.current_mut().add_frame(scope.vars, &shared.held[first..]);
        }
        shared.held.truncate(first);
        scope.body
    }

    #[inline(always)]
    fn call(&mut self, call: &Call<'c>) -> Step<&'c Expr<'c>> {
        self.pacing.fuel -= 1;
        if self.pacing.fuel == 0 || self.store.shared.runtime.heap.allowance < 0 {
            self.pause(call.span)?;
        }
        let env = self.envs.current();
        let operator = match &call.operator {
            Some(atom) => Some(self.store.value(atom, env)?),
            None => None,
        };
        self.store.hold_all(call.operands, env)?;
        let held = &mut self.store.shared.held;
        let operator = operator.unwrap_or_else(|| held.remove(held.len() - call.argument_count - 1));
        if let Some(index) = operator.index(Tag::Closure)
            && let Some(closure) = &self.store.closures[index]
            && let Some(clause) = closure.procedure.clauses.first()
            && clause.plain_arity == Some(call.argument_count)
        {
            let saves_env = push_frame(&mut self.frames, call.resume);
            return Ok(self.envs.enter(&closure.env, &clause.scope, held, saves_env));
        }
        self.apply(operator, call.argument_count, call.resume, call.span)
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

/// Pushes a frame, unless in tail position, and tells whether it saves the current environment.
#[inline(always)]
pub(super) fn push_frame<'c>(frames: &mut Vec<&'c Resume<'c>>, resume: Option<&'c Resume<'c>>) -> bool {
    resume.is_some_and(|resume| {
        frames.push(resume);
        resume.saves_env
    })
}

/// The environments that frames have saved, oldest first, and then the current one.
pub(super) struct Envs<E>(pub Vec<E>);

impl<E: Env<Value>> Envs<E> {
    #[inline(always)]
    fn current(&self) -> &E {
        self.0.last().expect("there is always a current environment")
    }

    #[inline(always)]
    pub(super) fn current_mut(&mut self) -> &mut E {
        self.0.last_mut().expect("there is always a current environment")
    }

    #[inline(always)]
    fn restore(&mut self) {
        self.0.truncate(self.0.len() - 1);
    }

    /// Enters a closure's body, whose arguments are the newest held values.
    #[inline(always)]
    pub(super) fn enter<'c>(
        &mut self,
        closed: &E,
        scope: &Scope<'c>,
        held: &mut Vec<Value>,
        saves_env: bool,
    ) -> &'c Expr<'c> {
        let first = held.len() - scope.vars.len();
        let env =
            if scope.vars.is_empty() { closed.copy() } else { closed.extended(scope.vars, &held[first..]) };
        held.truncate(first);
        if saves_env {
            self.0.push(env);
        } else {
            *self.current_mut() = env;
        }
        scope.body
    }
}
