//! The E register, on top of the environments that frames have saved.

use super::code::Scope;
use super::hints::align;
use super::packing::{Packing, Room, trace};
use super::stack::Stack;
use crate::env::{Env, Slot};
use crate::runtime::Value;
use crate::runtime::heap::Marker;

const PRESENT: &str = "there is a current environment at each step";

/// Environments that have a packed form are parked in it when so many are saved.
const MAX_UNPACKED: usize = 256;

pub(super) struct Envs<P: Packing> {
    /// Empty only if nothing is parked.
    stack: Stack<P::Env>,
    /// Those beneath the stack, oldest first.
    parked: Stack<Parked<P>>,
    parked_values: Stack<Value>,
}

struct Parked<P: Packing> {
    saved: P::Saved,
    first: Slot,
    /// How many of the parked values are its own.
    values: u32,
}

impl<P: Packing> Envs<P> {
    pub(super) fn new() -> Self {
        let mut stack = Stack::with_capacity(MAX_UNPACKED);
        stack.push(P::Env::empty());
        Self { stack, parked: Stack::with_capacity(1), parked_values: Stack::with_capacity(1) }
    }

    #[inline(always)]
    pub(super) fn bytes(&self) -> usize {
        self.stack.len() * P::env_bytes() + size_of_val(&*self.parked) + size_of_val(&*self.parked_values)
    }

    #[inline(always)]
    pub(super) fn trace(&self, marker: &mut Marker) {
        for env in &*self.stack {
            trace(env, marker);
        }
        marker.keep_all(&self.parked_values);
        for parked in &*self.parked {
            P::trace_saved(&parked.saved, marker);
        }
    }

    #[inline(always)]
    pub(super) fn current(&self) -> &P::Env {
        self.stack.last().expect(PRESENT)
    }

    /// Makes `env` the current environment, after saving or dropping the one that was.
    #[inline(always)]
    pub(super) fn switch(&mut self, saves_env: bool, env: impl FnOnce() -> P::Env) {
        self.switch_and(saves_env, env, |_| ());
    }

    #[inline(always)]
    fn switch_and(
        &mut self,
        saves_env: bool,
        env: impl FnOnce() -> P::Env,
        finish: impl FnOnce(&mut P::Env),
    ) {
        if saves_env {
            self.make_room();
        }
        self.stack.put_with(!saves_env, env, finish);
    }

    /// Switches to a closure's environment, with `values` added.
    #[inline(always)]
    pub(super) fn enter(
        &mut self,
        room: &Room,
        closed: &P::Closed,
        scope: &Scope,
        values: &[Value],
        saves_env: bool,
    ) {
        self.switch_and(
            saves_env,
            #[inline(always)]
            || P::start_call(room, closed, scope, values),
            #[inline(always)]
            |env| P::finish(env, scope, values),
        );
    }

    #[inline(always)]
    fn make_room(&mut self) {
        if P::PACKS && self.stack.is_full() {
            self.park();
        }
    }

    #[cold]
    #[inline(never)]
    fn park(&mut self) {
        for env in &*self.stack {
            let before = self.parked_values.len();
            let (saved, first) = P::pack(env, |value| self.parked_values.push(*value));
            self.parked.push(Parked { saved, first, values: (self.parked_values.len() - before) as u32 });
        }
        self.stack.truncate(0);
        self.unpark();
    }

    #[cold]
    #[inline(never)]
    fn unpark(&mut self) {
        if let Some(Parked { saved, first, values }) = self.parked.pop() {
            let start = self.parked_values.len() - values as usize;
            self.stack.push_with(|| P::restore(&self.parked_values[start..], saved, first));
            self.parked_values.truncate(start);
        }
    }

    #[inline(always)]
    fn refill(&mut self) {
        if P::PACKS && self.stack.is_empty() && !self.parked.is_empty() {
            self.unpark();
        }
    }

    /// Drops the current environment, and goes back to the last one saved.
    #[inline(always)]
    pub(super) fn restore(&mut self) {
        self.stack.drop_last();
        self.refill();
    }

    /// Moves the newest environment into a captured frame.
    #[inline(always)]
    pub(super) fn take(&mut self, own: impl FnMut(&Value)) -> (P::Saved, Slot) {
        let saved = P::take(&mut self.stack, own);
        self.refill();
        saved
    }

    /// Drops all environments but one.
    #[inline(always)]
    pub(super) fn abandon(&mut self) {
        if P::PACKS && !self.parked.is_empty() {
            self.parked.truncate(0);
            self.parked_values.truncate(0);
        }
        self.stack.truncate(1);
    }

    /// For steps that need no environment, above one that is saved.
    #[inline(never)]
    pub(super) fn push_empty(&mut self) {
        self.switch(true, P::Env::empty);
    }

    /// Adds a frame to the current environment, or to a copy if that must be saved as it is.
    #[inline(always)]
    pub(super) fn bind(&mut self, scope: &Scope, values: &[Value], saves_env: bool) {
        if saves_env {
            self.push_extended(scope, values);
        } else {
            P::add(self.stack.last_mut().expect(PRESENT), scope, values);
        }
    }

    #[inline(never)]
    fn push_extended(&mut self, scope: &Scope, values: &[Value]) {
        align();
        self.make_room();
        let env = self.stack.push_from_last(
            #[inline(always)]
            |saved| P::start_let(saved, scope, values),
        );
        P::finish(env, scope, values);
    }
}
