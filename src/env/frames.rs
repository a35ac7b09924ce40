//! Linked frames: one array for each call or `let`, indexed by slot, as in Nix and Pycket.
//!
//! Copy 1, add 1, lookup n, restrict m·n, where a lookup passes whole frames at a time.

use smallvec::SmallVec;

use super::chain::Chain;
use super::interface::{BOUND, Env, Tracer};
use super::representation::Growth::{Constant, Linear};
use super::representation::{Costs, Info, Representation};
use super::var::Var;

/// The representation whose environment is [`FramesEnv`].
#[derive(Debug)]
#[non_exhaustive]
pub struct Frames;

impl Representation for Frames {
    type Env<V: Clone + 'static> = FramesEnv<V>;

    const INFO: Info = Info::new(
        "frames",
        "linked frames, one array for each call or let, indexed by slot",
        Costs::new(Constant, Constant, Linear, Linear),
    )
    .slot_indexed();
}

struct Frame<V> {
    first_slot: usize,
    /// Most frames fit inline, and so take one allocation.
    values: SmallVec<[V; 4]>,
}

impl<V> Frame<V> {
    #[inline(always)]
    fn new(first_slot: usize, items: impl ExactSizeIterator<Item = V>) -> Self {
        let mut values = SmallVec::new();
        if items.len() <= values.inline_size() {
            items.for_each(|item| values.push(item));
        } else {
            values = SmallVec::from_vec(items.collect());
        }
        Self { first_slot, values }
    }
}

/// A chain of arrays.
#[derive(Clone)]
pub struct FramesEnv<V>(Chain<Frame<V>>);

impl<V: Clone> Env<V> for FramesEnv<V> {
    #[inline(always)]
    fn empty() -> Self {
        Self(Chain::EMPTY)
    }

    #[inline(always)]
    fn copy(&self) -> Self {
        self.clone()
    }

    #[inline(always)]
    fn add(&mut self, var: Var, value: V) {
        match self.0.unshared_first() {
            Some(frame) => frame.values.push(value),
            None => self.0.push(Frame { first_slot: var.slot.index(), values: smallvec::smallvec![value] }),
        }
    }

    #[inline(always)]
    fn add_frame(&mut self, vars: &[Var], values: &[V]) {
        if let Some(first) = vars.first() {
            self.0.push(Frame::new(first.slot.index(), values.iter().cloned()));
        }
    }

    #[inline(always)]
    fn lookup(&self, var: Var) -> Option<V> {
        let frame = self.0.iter().find(|frame| frame.first_slot <= var.slot.index())?;
        frame.values.get(var.slot.index() - frame.first_slot).cloned()
    }

    #[inline(always)]
    fn restrict(&self, keep: &[Var]) -> Self {
        let mut kept = Chain::EMPTY;
        if !keep.is_empty() {
            kept.push(Frame::new(0, keep.iter().map(|var| self.lookup(*var).expect(BOUND))));
        }
        Self(kept)
    }

    fn for_each_value(&self, f: impl FnMut(&V)) {
        self.0.iter().flat_map(|frame| &frame.values).for_each(f);
    }

    fn trace(&self, tracer: &mut impl Tracer<V>) {
        self.0.trace(tracer, |frame, tracer| frame.values.iter().for_each(|value| tracer.visit(value)));
    }
}
