//! An environment behind a recycled box.
//!
//! The literal rules move environments between registers and frames at every step, which would charge a
//! representation for its size in bytes. A timed machine moves one pointer instead, whatever the representation.

use std::any::Any;
use std::cell::RefCell;

use crate::env::{Env, Tracer, Var};
use crate::runtime::heap::{fill, vacate};

thread_local! {
    /// Vacant boxes.
    static POOL: RefCell<Vec<Box<dyn Any>>> = RefCell::default();
}

/// Both options are filled until the drop.
pub(super) struct Pooled<E: 'static>(Option<Box<Option<E>>>);

const PRESENT: &str = "a pooled environment is emptied only by its drop";

/// Runs `run` with a pool of its own, so that no run starts with the boxes of another.
pub(super) fn with_pool<T>(run: impl FnOnce() -> T) -> T {
    let result = run();
    POOL.take();
    result
}

impl<E> Pooled<E> {
    #[inline(always)]
    fn new(make: impl FnOnce() -> E) -> Self {
        let recycled = POOL.with_borrow_mut(Vec::pop).and_then(|slot| slot.downcast().ok());
        let mut slot: Box<Option<E>> = recycled.unwrap_or_default();
        fill(&mut slot, make());
        Self(Some(slot))
    }

    #[inline(always)]
    fn inner(&self) -> &E {
        self.0.as_deref().and_then(Option::as_ref).expect(PRESENT)
    }

    #[inline(always)]
    fn inner_mut(&mut self) -> &mut E {
        self.0.as_deref_mut().and_then(Option::as_mut).expect(PRESENT)
    }
}

impl<V: Clone, E: Env<V>> Env<V> for Pooled<E> {
    fn empty() -> Self {
        Self::new(E::empty)
    }

    fn copy(&self) -> Self {
        Self::new(|| self.inner().copy())
    }

    fn add(&mut self, var: Var, value: V) {
        self.inner_mut().add(var, value);
    }

    fn add_frame(&mut self, vars: &[Var], values: &[V]) {
        self.inner_mut().add_frame(vars, values);
    }

    fn extended(&self, vars: &[Var], values: &[V]) -> Self {
        Self::new(|| self.inner().extended(vars, values))
    }

    fn lookup(&self, var: Var) -> Option<V> {
        self.inner().lookup(var)
    }

    fn restrict(&self, keep: &[Var]) -> Self {
        Self::new(|| self.inner().restrict(keep))
    }

    fn for_each_value(&self, f: impl FnMut(&V)) {
        self.inner().for_each_value(f);
    }

    fn trace(&self, tracer: &mut impl Tracer<V>) {
        self.inner().trace(tracer);
    }
}

impl<E> Drop for Pooled<E> {
    fn drop(&mut self) {
        if let Some(mut slot) = self.0.take() {
            vacate(&mut slot);
            POOL.with_borrow_mut(|pool| pool.push(slot));
        }
    }
}
