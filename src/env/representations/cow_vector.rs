//! A copy-on-write array, as in Aiken's uplc: `vector`, except that copies share the array until one adds to it.
//!
//! ```text
//! closure ──┬──▶ [ … | 1 ]
//! its copy ─┘
//! call ────────▶ [ … | 1 | 2 ]
//! ```
//!
//! Copy 1, add n, lookup 1, restrict m. An add to an array that nothing shares is 1.

use std::iter::once;

use super::vector::HEADROOM;
use crate::env::Growth::{Constant, Linear};
use crate::env::facts::{Design, Difficulty, Facts};
use crate::env::parts::shared_frames::SharedFrames;
use crate::env::{Costs, Env, Info, Representation, Slot, Tracer, Var};

/// A copy-on-write array.
#[derive(Clone)]
pub struct CowVectorEnv<V>(
    /// One frame at most, which unlike an `Rc<Vec<V>>` is one allocation.
    SharedFrames<V>,
);

impl<V: Clone> Env<V> for CowVectorEnv<V> {
    #[inline(always)]
    fn empty() -> Self {
        Self(SharedFrames::EMPTY)
    }

    #[inline(always)]
    fn copy(&self) -> Self {
        Self(self.0.clone())
    }

    #[inline(always)]
    fn add(&mut self, _: Var, value: V) {
        self.append(once(value));
    }

    #[inline(always)]
    fn lookup(&self, var: Var) -> Option<V> {
        self.slots().get(var.slot.index()).cloned()
    }

    #[inline(always)]
    fn restrict(&self, keep: &[Var]) -> Self {
        let (mut kept, slots) = (SharedFrames::EMPTY, self.slots());
        kept.push(Slot(0), keep.len(), |i| slots[keep[i].slot.index()].clone());
        Self(kept)
    }

    // For speed, and for a garbage collector.

    #[inline(always)]
    fn add_frame(&mut self, _: &[Var], values: &[V]) {
        if !values.is_empty() {
            self.append(values.iter().cloned());
        }
    }

    #[inline(always)]
    fn extended(&self, _: &[Var], values: &[V]) -> Self {
        if values.is_empty() { self.copy() } else { self.followed_by(values.iter().cloned()) }
    }

    #[inline(always)]
    fn for_each_value(&self, f: impl FnMut(&V)) {
        self.slots().iter().for_each(f);
    }

    #[inline(always)]
    fn trace(&self, tracer: &mut impl Tracer<V>) {
        self.0.trace(tracer);
    }
}

impl<V: Clone> CowVectorEnv<V> {
    #[inline(always)]
    fn slots(&self) -> &[V] {
        self.0.arrays().next().unwrap_or_default()
    }

    /// A new array, with room for `values` from the start so that it is copied only once.
    #[inline(always)]
    fn followed_by(&self, values: impl ExactSizeIterator<Item = V>) -> Self {
        let (mut array, slots) = (SharedFrames::EMPTY, self.slots());
        array.push_items(Slot(0), slots.len() + values.len() + HEADROOM, slots.iter().cloned());
        array.append(values);
        Self(array)
    }

    #[inline(always)]
    fn append(&mut self, values: impl ExactSizeIterator<Item = V>) {
        if self.0.is_unshared() { self.0.append(values) } else { *self = self.followed_by(values) }
    }
}

/// The representation whose environment is [`CowVectorEnv`].
#[derive(Debug)]
#[non_exhaustive]
pub struct CowVector;

impl Representation for CowVector {
    type Env<V: Clone + 'static> = CowVectorEnv<V>;

    const INFO: Info = Info::new(
        "cow-vector",
        "an array that copies share until one adds to it, indexed by slot",
        Costs::new(Constant, Linear, Constant, Constant),
    )
    .slot_indexed()
    .with_facts(Facts {
        structure: "one array of all the values in scope, which closures share and each call copies",
        difficulty: Difficulty::Plain,
        type_name: "CowVectorEnv",
        nearest_recipe: Design::Frames,
        colour: 0xEE3377,
    });
}
