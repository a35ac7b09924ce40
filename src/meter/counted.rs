//! An [`Env`] that counts what is asked of any representation, and the bytes that it holds.

use std::any::Any;
use std::cell::{Cell, RefCell};

use serde::{Deserialize, Serialize};

use super::allocator::{Meter, Usage};
use crate::env::erased::{AnyEnv, Kind};
use crate::env::{Env, SharedFrames, Slot, Tracer, Var};

/// Calls of each operation. A frame of several bindings is one add.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Counts {
    pub copy: u64,
    pub add: u64,
    pub lookup: u64,
    pub restrict: u64,
}

impl Counts {
    pub(crate) fn total(self) -> u64 {
        [self.copy, self.add, self.lookup, self.restrict].into_iter().fold(0, u64::saturating_add)
    }
}

/// What this thread's [`Counted`] environments have done since [`Tally::reset`].
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tally {
    pub counts: Counts,
    pub allocations: u64,
    pub allocated_bytes: u64,
    /// Allocated and not yet freed, so a shared node counts once.
    pub live_bytes: i64,
}

thread_local! {
    static TALLY: Cell<Tally> = Cell::default();
    /// A `Kind<V>`. `Env::empty` takes no argument, so this is how it learns which representation to make.
    static KIND: RefCell<Box<dyn Any>> = RefCell::new(Box::new(()));
}

impl Tally {
    pub(crate) fn reset() {
        TALLY.take();
    }

    pub(crate) fn read() -> Self {
        TALLY.get()
    }

    /// Does `work` without counting it.
    pub(crate) fn aside<T>(work: impl FnOnce() -> T) -> T {
        let (tally, result) = (TALLY.get(), work());
        TALLY.set(tally);
        result
    }

    /// Drops a packed form, and takes note of what that frees.
    pub(crate) fn release<V>(frames: SharedFrames<V>) {
        metered(|_| (), || drop(frames));
    }

    /// Every representation must be given the same counts, but a packed form sometimes needs one copy more or
    /// fewer than the others for the same step. This puts the count right.
    pub(crate) fn correct(counts: impl FnOnce(&mut Counts)) {
        metered(counts, || ());
    }

    /// Takes back allocations that were made during an operation, and not by the environment.
    fn exempt(usage: Usage) {
        let mut tally = TALLY.get();
        tally.allocations = tally.allocations.wrapping_sub(usage.allocations);
        tally.allocated_bytes = tally.allocated_bytes.wrapping_sub(usage.allocated_bytes);
        tally.live_bytes -= usage.net_bytes();
        TALLY.set(tally);
    }
}

/// The bytes that a machine's own records are counted as. They hold a [`Counted`], which is always two words, but
/// must count as if they held the representation itself.
#[derive(Clone, Copy, Default)]
pub(crate) struct Sizes {
    pub closure: usize,
    /// A frame of the continuation.
    pub frame: usize,
}

/// An environment of the representation that was [chosen](Counted::choose) last on this thread. It is `None` only
/// while it is being dropped.
pub(crate) struct Counted<V>(Option<AnyEnv<V>>);

const PRESENT: &str = "a counted environment is emptied only by its drop";

fn metered<T>(count: impl FnOnce(&mut Counts), operation: impl FnOnce() -> T) -> T {
    let meter = Meter::start();
    let result = operation();
    let usage = meter.read();
    let mut tally = TALLY.get();
    count(&mut tally.counts);
    tally.allocations = tally.allocations.wrapping_add(usage.allocations);
    tally.allocated_bytes = tally.allocated_bytes.wrapping_add(usage.allocated_bytes);
    tally.live_bytes += usage.net_bytes();
    TALLY.set(tally);
    result
}

impl<V: Clone + 'static> Counted<V> {
    pub(crate) fn choose(kind: Kind<V>) {
        KIND.set(Box::new(kind));
    }

    pub(crate) fn kind() -> Kind<V> {
        KIND.with_borrow(|kind| kind.downcast_ref().cloned()).expect("a representation was chosen")
    }

    /// The box round an environment is ours, so it is not counted.
    fn made(count: impl FnOnce(&mut Counts), make: impl FnOnce() -> AnyEnv<V>) -> Self {
        let env = metered(count, make);
        let bytes = size_of_val(&*env) as u64;
        Tally::exempt(Usage { allocations: u64::from(bytes > 0), allocated_bytes: bytes, freed_bytes: 0 });
        Self(Some(env))
    }

    /// Where the representation's own struct lies.
    pub(crate) fn address(&self) -> usize {
        std::ptr::from_ref(&**self.inner()).addr()
    }

    fn inner(&self) -> &AnyEnv<V> {
        self.0.as_ref().expect(PRESENT)
    }

    fn inner_mut(&mut self) -> &mut AnyEnv<V> {
        self.0.as_mut().expect(PRESENT)
    }
}

/// Whether it has packed forms is known only at run time: ask [`Counted::kind`].
impl<V: Clone + 'static> Env<V> for Counted<V> {
    fn empty() -> Self {
        Self::made(|_| (), Self::kind().empty)
    }

    fn copy(&self) -> Self {
        Self::made(|counts| counts.copy += 1, || self.inner().copy())
    }

    fn add(&mut self, var: Var, value: V) {
        metered(|counts| counts.add += 1, || self.inner_mut().add(var, value));
    }

    fn lookup(&self, var: Var) -> Option<V> {
        metered(|counts| counts.lookup += 1, || self.inner().lookup(var))
    }

    fn restrict(&self, keep: &[Var]) -> Self {
        Self::made(|counts| counts.restrict += 1, || self.inner().restrict(keep))
    }

    fn for_each_value(&self, mut f: impl FnMut(&V)) {
        self.inner().for_each_value(&mut f);
    }

    fn trace(&self, tracer: &mut impl Tracer<V>) {
        self.inner().trace(tracer);
    }

    fn add_frame(&mut self, vars: &[Var], values: &[V]) {
        metered(|counts| counts.add += 1, || self.inner_mut().add_frame(vars, values));
    }

    fn extended(&self, vars: &[Var], values: &[V]) -> Self {
        let both = |counts: &mut Counts| {
            counts.copy += 1;
            counts.add += 1;
        };
        Self::made(both, || self.inner().extended(vars, values))
    }

    fn add_scope(&mut self, vars: &[Var], values: &[V], captured: &[Slot]) {
        metered(|counts| counts.add += 1, || self.inner_mut().add_scope(vars, values, captured));
    }

    fn close(&self, keep: Option<&[Var]>, room: &mut [Option<V>]) -> SharedFrames<V> {
        let count = |counts: &mut Counts| match keep {
            Some(_) => counts.restrict += 1,
            None => counts.copy += 1,
        };
        metered(count, || self.inner().close(keep, room))
    }

    fn open(room: &[Option<V>], shared: &SharedFrames<V>) -> Self {
        Self::made(|counts| counts.copy += 1, || (Self::kind().open)(room, shared))
    }

    /// Saving only moves an environment, so it counts as no operation. What `own` allocates is the caller's.
    fn save(&self, mut own: impl FnMut(&V)) -> (SharedFrames<V>, Slot) {
        let mut exempt = |value: &V| {
            let meter = Meter::start();
            own(value);
            Tally::exempt(meter.read());
        };
        metered(|_| (), || self.inner().save(&mut exempt))
    }

    fn restore(own: &[V], shared: &SharedFrames<V>, first: Slot) -> Self {
        Self::made(|_| (), || (Self::kind().restore)(own, shared, first))
    }
}

impl<V> Drop for Counted<V> {
    fn drop(&mut self) {
        Tally::exempt(Usage {
            freed_bytes: self.0.as_deref().map_or(0, size_of_val) as u64,
            ..Usage::default()
        });
        metered(|_| (), || self.0 = None);
    }
}
