//! An [`Env`] that counts what is asked of another, and the bytes it holds.

use std::cell::Cell;

use serde::{Deserialize, Serialize};

use super::Meter;
use crate::env::{Env, SharedFrames, Slot, Tracer, Var};

/// Calls of each operation. A frame of several bindings is one add.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Counts {
    pub copy: u64,
    pub add: u64,
    pub lookup: u64,
    pub restrict: u64,
}

/// What this thread's [`Metered`] environments have done since [`Tally::reset`].
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tally {
    pub counts: Counts,
    pub allocations: u64,
    /// Allocated and not yet freed, so a shared node counts once.
    pub live_bytes: i64,
}

thread_local! {
    static TALLY: Cell<Tally> = Cell::default();
}

impl Tally {
    pub(crate) fn reset() {
        TALLY.take();
    }

    pub(crate) fn read() -> Self {
        TALLY.get()
    }

    /// Drops a packed form, and takes note of what that frees.
    #[inline(never)]
    pub(crate) fn release<V>(frames: SharedFrames<V>) {
        metered(|_| (), || drop(frames));
    }

    /// For a use of a packed form that stands for other operations than its method does.
    pub(crate) fn correct(counts: impl FnOnce(&mut Counts)) {
        metered(counts, || ());
    }
}

/// Empty only while it is being dropped.
pub(crate) struct Metered<E>(Option<E>);

const PRESENT: &str = "a metered environment is emptied only by its drop";

fn metered<T>(count: impl FnOnce(&mut Counts), operation: impl FnOnce() -> T) -> T {
    let meter = Meter::start();
    let result = operation();
    let usage = meter.read();
    let mut tally = TALLY.get();
    count(&mut tally.counts);
    tally.allocations = tally.allocations.wrapping_add(usage.allocations);
    tally.live_bytes += usage.net_bytes();
    TALLY.set(tally);
    result
}

impl<E> Metered<E> {
    fn inner(&self) -> &E {
        self.0.as_ref().expect(PRESENT)
    }

    fn inner_mut(&mut self) -> &mut E {
        self.0.as_mut().expect(PRESENT)
    }
}

// Not inlined: speed does not matter here, and build time does.
impl<V: Clone, E: Env<V>> Env<V> for Metered<E> {
    const PACKS: bool = E::PACKS;
    const ROOM: usize = E::ROOM;

    #[inline(never)]
    fn empty() -> Self {
        Self(Some(metered(|_| (), E::empty)))
    }

    #[inline(never)]
    fn copy(&self) -> Self {
        Self(Some(metered(|counts| counts.copy += 1, || self.inner().copy())))
    }

    #[inline(never)]
    fn add(&mut self, var: Var, value: V) {
        metered(|counts| counts.add += 1, || self.inner_mut().add(var, value));
    }

    #[inline(never)]
    fn add_frame(&mut self, vars: &[Var], values: &[V]) {
        metered(|counts| counts.add += 1, || self.inner_mut().add_frame(vars, values));
    }

    #[inline(never)]
    fn extended(&self, vars: &[Var], values: &[V]) -> Self {
        let both = |counts: &mut Counts| {
            counts.copy += 1;
            counts.add += 1;
        };
        Self(Some(metered(both, || self.inner().extended(vars, values))))
    }

    #[inline(never)]
    fn lookup(&self, var: Var) -> Option<V> {
        metered(|counts| counts.lookup += 1, || self.inner().lookup(var))
    }

    #[inline(never)]
    fn restrict(&self, keep: &[Var]) -> Self {
        Self(Some(metered(|counts| counts.restrict += 1, || self.inner().restrict(keep))))
    }

    #[inline(never)]
    fn for_each_value(&self, f: impl FnMut(&V)) {
        self.inner().for_each_value(f);
    }

    #[inline(never)]
    fn trace(&self, tracer: &mut impl Tracer<V>) {
        self.inner().trace(tracer);
    }

    #[inline(never)]
    fn add_scope(&mut self, vars: &[Var], values: &[V], captured: &[Slot]) {
        metered(|counts| counts.add += 1, || self.inner_mut().add_scope(vars, values, captured));
    }

    #[inline(never)]
    fn close(&self, keep: Option<&[Var]>, room: &mut [Option<V>]) -> SharedFrames<V> {
        let count = |counts: &mut Counts| match keep {
            Some(_) => counts.restrict += 1,
            None => counts.copy += 1,
        };
        metered(count, || self.inner().close(keep, room))
    }

    #[inline(never)]
    fn open(room: &[Option<V>], shared: &SharedFrames<V>) -> Self {
        Self(Some(metered(|counts| counts.copy += 1, || E::open(room, shared))))
    }

    /// A move, which is no operation. What `own` allocates is the caller's.
    #[inline(never)]
    fn save(&self, mut own: impl FnMut(&V)) -> (SharedFrames<V>, Slot) {
        let exempt = |value: &V| {
            let meter = Meter::start();
            own(value);
            let (usage, mut tally) = (meter.read(), TALLY.get());
            tally.allocations = tally.allocations.wrapping_sub(usage.allocations);
            tally.live_bytes -= usage.net_bytes();
            TALLY.set(tally);
        };
        metered(|_| (), || self.inner().save(exempt))
    }

    #[inline(never)]
    fn restore(own: &[V], shared: &SharedFrames<V>, first: Slot) -> Self {
        Self(Some(metered(|_| (), || E::restore(own, shared, first))))
    }
}

impl<E> Drop for Metered<E> {
    #[inline(never)]
    fn drop(&mut self) {
        metered(|_| (), || self.0 = None);
    }
}
