//! The E register, on top of the environments that frames have saved.

use super::align::align;
use super::code::Scope;
use super::packing::{Packing, trace};
use crate::env::{Env, Slot};
use crate::runtime::Value;
use crate::runtime::heap::{Marker, fill, vacate};

const PRESENT: &str = "there is a current environment at each step";

/// Environments that have a packed form are parked in it, this many at a time, when twice as many are saved.
const BATCH: usize = 128;

/// The slots above the current one are vacant, so that an environment is built in place and never moved.
pub(super) struct Envs<P: Packing> {
    slots: Vec<Option<P::Env>>,
    current: usize,
    /// Those older than any in `slots`, oldest first.
    parked: Vec<Parked<P>>,
    parked_values: Vec<Value>,
}

struct Parked<P: Packing> {
    saved: P::Saved,
    first: Slot,
    /// How many of the parked values are its own.
    values: u32,
}

impl<P: Packing> Envs<P> {
    pub(super) fn new() -> Self {
        Self { slots: vec![Some(P::Env::empty())], current: 0, parked: Vec::new(), parked_values: Vec::new() }
    }

    #[inline(always)]
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.slots[..=self.current])
            + size_of_val(&self.parked[..])
            + size_of_val(&self.parked_values[..])
    }

    #[inline(always)]
    pub(super) fn trace(&self, marker: &mut Marker) {
        for env in self.slots[..=self.current].iter().flatten() {
            trace(env, marker);
        }
        marker.keep_all(&self.parked_values);
        for parked in &self.parked {
            P::trace_saved(&parked.saved, marker);
        }
    }

    #[inline(always)]
    pub(super) fn current(&self) -> &P::Env {
        self.slots[self.current].as_ref().expect(PRESENT)
    }

    #[inline(always)]
    pub(super) fn slot(&mut self) -> &mut Option<P::Env> {
        &mut self.slots[self.current]
    }

    /// Puts an empty environment in a vacant slot that no closure's has come to fill.
    #[inline(always)]
    pub(super) fn occupy(&mut self) {
        if self.slot().is_none() {
            fill(self.slot(), P::Env::empty());
        }
    }

    /// Saves or drops the current environment, and returns the slot for the next.
    #[inline(always)]
    pub(super) fn vacate(&mut self, saves_env: bool) -> &mut Option<P::Env> {
        if saves_env {
            self.current += 1;
            if self.current >= self.slots.len() {
                self.grow();
            }
            self.slot()
        } else {
            let slot = self.slot();
            vacate(slot);
            slot
        }
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self) {
        if !P::PACKS || self.slots.len() < 2 * BATCH {
            return self.slots.push(None);
        }
        let (older, newer) = self.slots.split_at_mut(BATCH);
        for (old, new) in older.iter_mut().zip(newer) {
            let before = self.parked_values.len();
            let (saved, first) = P::save(old, |value| self.parked_values.push(*value));
            self.parked.push(Parked { saved, first, values: (self.parked_values.len() - before) as u32 });
            std::mem::swap(old, new);
        }
        self.current -= BATCH;
    }

    #[cold]
    #[inline(never)]
    fn unpark(&mut self) {
        let newest = self.parked.drain(self.parked.len() - BATCH..).rev();
        for (slot, Parked { saved, first, values }) in self.slots[..BATCH].iter_mut().rev().zip(newest) {
            let start = self.parked_values.len() - values as usize;
            fill(slot, P::restore(&self.parked_values[start..], saved, first));
            self.parked_values.truncate(start);
        }
        self.current = BATCH;
    }

    /// Drops the current environment, and goes back to the last one saved.
    #[inline(always)]
    pub(super) fn restore(&mut self) {
        vacate(self.slot());
        if P::PACKS && self.current == 0 {
            self.unpark();
        }
        self.current -= 1;
    }

    /// Drops all but one environment.
    #[inline(always)]
    pub(super) fn abandon(&mut self) {
        if P::PACKS && !self.parked.is_empty() {
            self.parked.clear();
            self.parked_values.clear();
        }
        while self.current > 0 {
            self.restore();
        }
    }

    /// Adds a frame to the current environment, or to a copy if that must be saved as it is.
    #[inline(always)]
    pub(super) fn bind(&mut self, scope: &Scope, values: &[Value], saves_env: bool) {
        if saves_env {
            self.push_extended(scope, values);
        } else {
            P::add(self.slot().as_mut().expect(PRESENT), scope, values);
        }
    }

    #[inline(never)]
    fn push_extended(&mut self, scope: &Scope, values: &[Value]) {
        align();
        self.vacate(true);
        if let [.., Some(saved), current] = &mut self.slots[..=self.current] {
            P::extend(current, saved, scope, values);
        }
    }
}
