//! Linked frames, as in Nix: an array for each call or `let`, which points to the array of the enclosing scope.
//!
//! A resolver has given each variable its place, so no name is stored. A copy shares all the frames.
//!
//! ```text
//! call ───▶ [ 2 | 3 ] ──┐
//!                       ▼
//! closure ─────────▶ [ 1 ] ──▶ [ … | … ]
//! ```
//!
//! Copy 1, add 1, lookup n, restrict m·n, where a lookup passes whole frames at a time. Nix counts the frames
//! that it passes. A [`Var`] has no such count, so this passes the same frames by comparing their first slots.

use std::iter::once;

use crate::env::Growth::{Constant, Linear};
use crate::env::facts::{Design, Difficulty, Facts};
use crate::env::parts::shared_frames::SharedFrames;
use crate::env::{BOUND, Costs, Env, Info, Representation, Slot, Tracer, Var};

/// A chain of arrays.
#[derive(Clone)]
pub struct FramesEnv<V>(SharedFrames<V>);

impl<V: Clone> Env<V> for FramesEnv<V> {
    #[inline(always)]
    fn empty() -> Self {
        Self(SharedFrames::EMPTY)
    }

    #[inline(always)]
    fn copy(&self) -> Self {
        Self(self.0.clone())
    }

    #[inline(always)]
    fn add(&mut self, var: Var, value: V) {
        if self.0.is_unshared() {
            self.0.append(once(value))
        } else {
            self.0.push_items(var.slot, 1, once(value))
        }
    }

    #[inline(always)]
    fn lookup(&self, var: Var) -> Option<V> {
        self.0.get(var.slot).cloned()
    }

    #[inline(always)]
    fn restrict(&self, keep: &[Var]) -> Self {
        let mut kept = SharedFrames::EMPTY;
        kept.push(Slot(0), keep.len(), |i| self.lookup(keep[i]).expect(BOUND));
        Self(kept)
    }

    // For speed, and for a garbage collector.

    #[inline(always)]
    fn add_frame(&mut self, vars: &[Var], values: &[V]) {
        if let Some(first) = vars.first() {
            self.0.push(first.slot, values.len(), |i| values[i].clone());
        }
    }

    #[inline(always)]
    fn for_each_value(&self, f: impl FnMut(&V)) {
        self.0.values().for_each(f);
    }

    #[inline(always)]
    fn trace(&self, tracer: &mut impl Tracer<V>) {
        self.0.trace(tracer);
    }
}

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
    .slot_indexed()
    .with_facts(Facts {
        structure: "an array of values for each scope, with a pointer to the scope around it",
        difficulty: Difficulty::ThisCrate,
        type_name: "SharedFrames",
        nearest_recipe: Design::Frames,
        colour: 0x332288,
    });
}
