//! The CEK loop, written for speed. To see the same machine plainly, generic over [`Env`](crate::Env), read
//! `textbook/cek.rs` first.
//!
//! `Env` is one step away here. The machine is generic over a [`Packing`], which names an `Env` and says how closures
//! and saved frames hold it: whole, or packed into the closure's own record. Every operation on a local variable is
//! still a call of that `Env`, made in `packing.rs` or `store.rs`.
//!
//! C is an [`Expr`]. E is the newest of `envs`. K is `frames`, with the older `envs` and the held values, and
//! goes on in `captured`. A frame saves the environment by leaving it where it is, so the only copies are those
//! that the program forces: a closure's at each call, and the current one for a `let` that it outlives.
//!
//! Every function that a step runs is `inline(always)` or `inline(never)`. Otherwise the compiler would decide,
//! and would decide differently for a representation in another crate.

use super::captured::Captured;
use super::code::{Call, Code, Expr, Let, Resume};
use super::envs::Envs;
use super::hints::{align, cold, keep_branch};
use super::pacing::Pacing;
use super::packing::Packing;
use super::shared::{Step, Trap};
use super::site::Site;
use super::stack::Stack;
use super::store::Store;
use crate::runtime::{Demand, Value};
use crate::syntax::Span;

pub(super) struct Machine<'c, P: Packing> {
    pub envs: Envs<P>,
    pub frames: Stack<&'c Resume<'c>>,
    pub captured: Captured<'c, P>,
    pub waiting: Vec<Waiting<'c>>,
    pub store: Store<'c, P>,
    pub code: Code<'c>,
    pub pacing: Pacing<'c>,
}

/// A call of a primitive on the newest `count` held values, while their thunks are forced.
pub(super) struct Waiting<'c> {
    pub demand: Demand,
    pub site: Site,
    pub count: usize,
    pub resume: Option<&'c Resume<'c>>,
}

impl<'c, P: Packing> Machine<'c, P> {
    /// Steps until the program halts or traps.
    #[inline(never)]
    pub(super) fn run(&mut self, control: &'c Expr<'c>) -> Step<Value> {
        /// Tells the compiler that traps are rare. It would otherwise think that the loop soon ends.
        #[cold]
        #[inline(never)]
        fn trapped() -> Step<Value> {
            keep_branch();
            Err(Trap)
        }
        align();
        self.steps(control).or_else(|Trap| trapped())
    }

    #[inline(always)]
    fn steps(&mut self, mut control: &'c Expr<'c>) -> Step<Value> {
        loop {
            let (store, env) = (&mut self.store, self.envs.current());
            // The steps that may change the environment break out of this loop.
            control = loop {
                macro_rules! call {
                    ($call:ident) => {{
                        let (operator, arguments) = store.evaluate($call, env)?;
                        break self.call(operator, arguments, $call.resume, &$call.span)?;
                    }};
                }
                control = match control {
                    Expr::If(test, pattern, arms) => arms.choose(pattern.matches(store.value(test, env)?)),
                    Expr::IfSame(left, right, arms) => {
                        arms.choose(store.value(left, env)? == store.value(right, env)?)
                    }
                    Expr::IfLess(test, arms) => arms.choose(store.compare(test, env, i64::lt)?),
                    Expr::IfEqual(test, arms) => arms.choose(store.compare(test, env, i64::eq)?),
                    Expr::IfGreater(test, arms) => arms.choose(store.compare(test, env, i64::gt)?),
                    Expr::Or(test, found, otherwise) => match store.value(test, env)? {
                        Value::FALSE => otherwise,
                        value => {
                            store.shared.held.push(value);
                            found
                        }
                    },
                    Expr::Hold(atom, next) => {
                        let value = store.value(atom, env)?;
                        store.shared.held.push(value);
                        next
                    }
                    Expr::Effect(atom, next) => {
                        store.any_value(atom, env)?;
                        next
                    }
                    Expr::Return(atom) => {
                        let value = store.value(atom, env)?;
                        break self.pop_frame(value);
                    }
                    Expr::Close(procedure) => {
                        let closure = store.closures.close(procedure, env, &mut store.shared.runtime.heap)?;
                        break self.pop_frame(closure);
                    }
                    Expr::Combine(op, site) => {
                        let [left, right] = store.shared.held.pop_all();
                        let value = op(&mut store.shared, left, right, site)?;
                        break self.pop_frame(value);
                    }
                    Expr::Let(form) => {
                        store.hold_all(form.operands, env)?;
                        break self.bind(form);
                    }
                    Expr::Let1(operand, scope, resume) => {
                        let value = store.value(operand, env)?;
                        self.envs.bind(scope, &[value], push_frame(&mut self.frames, *resume));
                        break scope.body;
                    }
                    Expr::Call(Call { operator, operands, argument_count, resume, span }) => {
                        let operator =
                            if let Some(atom) = operator { Some(store.operator(atom, env)?) } else { None };
                        store.hold_all(operands, env)?;
                        let operator = operator.unwrap_or_else(|| store.shared.remove_held(*argument_count));
                        break self.call_held(operator, *argument_count, *resume, span)?;
                    }
                    Expr::Call0(call) => call!(call),
                    Expr::Call1(call) => call!(call),
                    Expr::Call2(call) => call!(call),
                    Expr::Call3(call) => call!(call),
                    Expr::Call4(call) => call!(call),
                    Expr::Map1(mapping, call) => {
                        let operands = store.evaluate(call, env)?;
                        break self.map(*mapping, operands, call.resume, &call.span)?;
                    }
                    Expr::Map2(mapping, call) => {
                        let operands = store.evaluate(call, env)?;
                        break self.map(*mapping, operands, call.resume, &call.span)?;
                    }
                    Expr::Mapped(mapping) => break self.mapped(*mapping)?,
                    Expr::Apply(call) => {
                        let (operator, [list]) = store.evaluate(call, env)?;
                        let count = store.shared.spread(list, call.span)?;
                        break self.apply(operator, count, call.resume, &call.span)?;
                    }
                    Expr::CallCc(call) => {
                        let (receiver, []) = store.evaluate(call, env)?;
                        break self.call_cc(receiver, call.resume, &call.span)?;
                    }
                    Expr::Force(atom, resume, span) => {
                        let value = store.value(atom, env)?;
                        break self.force(value, *resume, span)?;
                    }
                    Expr::Update => break self.update(),
                    Expr::Demand => break self.demand()?,
                    Expr::Halt => {
                        cold();
                        return Ok(store.shared.take_held());
                    }
                };
            };
        }
    }

    /// Adds a `let`'s held values to the environment: in place, unless the continuation needs it as it was.
    #[inline(always)]
    fn bind(&mut self, Let { scope, resume, .. }: &Let<'c>) -> &'c Expr<'c> {
        let saves_env = push_frame(&mut self.frames, *resume);
        let shared = &mut self.store.shared;
        shared.make_cells(scope.vars.len(), scope.cells);
        self.envs.bind(scope, shared.held.pop_slice(scope.vars.len()), saves_env);
        scope.body
    }

    /// Counts a step, and pauses if that is due.
    #[inline(always)]
    pub(super) fn tick(&mut self, span: &Span) -> Step<()> {
        self.pacing.fuel -= 1;
        if self.pacing.fuel != 0 {
            keep_branch();
            if self.store.shared.runtime.heap.allowance >= 0 {
                return Ok(());
            }
        }
        self.pause(*span)
    }

    /// Calls `operator`. `resume` is `None` in tail position.
    #[inline(always)]
    fn call<const N: usize>(
        &mut self,
        operator: Value,
        arguments: [Value; N],
        resume: Option<&'c Resume<'c>>,
        span: &Span,
    ) -> Step<&'c Expr<'c>> {
        // A counted run takes the general path, on which a pause sees the arguments among the held values.
        if !P::COUNTED
            && let Some(body) = self.enter(operator, &arguments, resume, false)
        {
            self.tick(span)?;
            return Ok(body);
        }
        cold();
        self.store.shared.held.push_all(arguments);
        self.apply(operator, N, resume, span)
    }

    /// Enters `operator`, if it is a closure that takes `arguments` just as they are. With `keeps_env` the newest
    /// environment stays, even if `resume` has no use for it.
    #[inline(always)]
    pub(super) fn enter(
        &mut self,
        operator: Value,
        arguments: &[Value],
        resume: Option<&'c Resume<'c>>,
        keeps_env: bool,
    ) -> Option<&'c Expr<'c>> {
        self.store.closures.with(
            operator,
            #[inline(always)]
            |procedure, room, closed| {
                let scope = procedure.plain(arguments.len())?;
                let saves_env = push_frame(&mut self.frames, resume) || keeps_env;
                self.envs.enter(room, closed, scope, arguments, saves_env);
                Some(scope.body)
            },
        )
    }

    /// Calls `operator` on the newest `count` held values.
    #[inline(always)]
    fn call_held(
        &mut self,
        operator: Value,
        count: usize,
        resume: Option<&'c Resume<'c>>,
        span: &Span,
    ) -> Step<&'c Expr<'c>> {
        if P::COUNTED {
            return self.apply(operator, count, resume, span);
        }
        let held = &mut self.store.shared.held;
        let entered = self.store.closures.with(
            operator,
            #[inline(always)]
            |procedure, room, closed| {
                let scope = procedure.plain(count)?;
                self.envs.enter(
                    room,
                    closed,
                    scope,
                    held.pop_slice(count),
                    push_frame(&mut self.frames, resume),
                );
                Some(scope.body)
            },
        );
        let Some(body) = entered else { return self.apply(operator, count, resume, span) };
        self.tick(span)?;
        Ok(body)
    }

    /// Gives `value` to the newest frame.
    #[inline(always)]
    pub(super) fn pop_frame(&mut self, value: Value) -> &'c Expr<'c> {
        self.look_for_peak(value);
        let resume = match self.frames.pop() {
            Some(resume) => {
                if resume.saves_env {
                    self.envs.restore();
                }
                resume
            }
            None => {
                cold();
                self.reinstate()
            }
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
pub(super) fn push_frame<'c>(frames: &mut Stack<&'c Resume<'c>>, resume: Option<&'c Resume<'c>>) -> bool {
    let Some(resume) = resume else { return false };
    frames.push(resume);
    resume.saves_env
}
