//! The E register, on top of the environments that frames have saved.

use super::code::{Expr, Scope};
use crate::env::{Env, Var};
use crate::runtime::Value;
use crate::runtime::heap::{fill, vacate};

const PRESENT: &str = "there is a current environment at each step";

/// The slots above the current one are vacant, so that an environment is built in place and never moved.
pub(super) struct Envs<E> {
    slots: Vec<Option<E>>,
    current: usize,
}

impl<E: Env<Value>> Envs<E> {
    pub(super) fn new() -> Self {
        Self { slots: vec![Some(E::empty())], current: 0 }
    }

    /// The saved environments, oldest first, and then the current one.
    pub(super) fn in_use(&self) -> &[Option<E>] {
        &self.slots[..=self.current]
    }

    #[inline(always)]
    pub(super) fn current(&self) -> &E {
        self.slots[self.current].as_ref().expect(PRESENT)
    }

    #[inline(always)]
    pub(super) fn current_mut(&mut self) -> &mut E {
        self.slots[self.current].as_mut().expect(PRESENT)
    }

    /// Saves or drops the current environment, and returns the slot for the next.
    #[inline(always)]
    pub(super) fn vacate(&mut self, saves_env: bool) -> &mut Option<E> {
        if saves_env {
            self.current += 1;
            if self.current == self.slots.len() {
                self.grow();
            }
        } else {
            vacate(&mut self.slots[self.current]);
        }
        &mut self.slots[self.current]
    }

    #[cold]
    fn grow(&mut self) {
        self.slots.push(None);
    }

    /// Drops the current environment, and goes back to the last one saved.
    #[inline(always)]
    pub(super) fn restore(&mut self) {
        vacate(&mut self.slots[self.current]);
        self.current -= 1;
    }

    /// Drops all but the oldest environment.
    pub(super) fn abandon(&mut self) {
        while self.current > 0 {
            self.restore();
        }
    }

    /// The slots in use, oldest first, for the caller to empty and then to put a current environment in the first.
    pub(super) fn unwind(&mut self) -> &mut [Option<E>] {
        &mut self.slots[..=std::mem::take(&mut self.current)]
    }

    /// Adds a frame to the current environment, or to a copy if that must be saved as it is.
    #[inline(always)]
    pub(super) fn bind(&mut self, vars: &[Var], values: &[Value], saves_env: bool) {
        if saves_env { self.push_extended(vars, values) } else { self.current_mut().add_frame(vars, values) }
    }

    #[inline(never)]
    fn push_extended(&mut self, vars: &[Var], values: &[Value]) {
        self.vacate(true);
        if let [.., Some(saved), current] = &mut self.slots[..=self.current] {
            fill(current, saved.extended(vars, values));
        }
    }

    /// Enters a closure's body.
    #[inline(always)]
    pub(super) fn enter<'c>(
        &mut self,
        closed: &E,
        scope: &Scope<'c>,
        arguments: &[Value],
        saves_env: bool,
    ) -> &'c Expr<'c> {
        let slot = self.vacate(saves_env);
        if arguments.is_empty() {
            fill(slot, closed.copy());
        } else {
            fill(slot, closed.extended(scope.vars, arguments));
        }
        scope.body
    }
}
