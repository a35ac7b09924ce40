//! One array with every binding. A resolver has given each variable its index, so no name is stored.
//!
//! A copy must not see later adds, so it clones the whole array.
//!
//! ```text
//! closure ──▶ [ … | 1 ]
//! call ─────▶ [ … | 1 | 2 ]
//! ```
//!
//! Copy n, add 1, lookup 1, restrict m.

use crate::env::Growth::{Constant, Linear};
use crate::env::facts::{Design, Difficulty, Facts};
use crate::env::{Costs, Env, Info, Representation, Var};

/// An array of its own.
#[derive(Clone)]
pub struct VectorEnv<V>(Vec<V>);

impl<V: Clone> Env<V> for VectorEnv<V> {
    #[inline(always)]
    fn empty() -> Self {
        Self(Vec::new())
    }

    #[inline(always)]
    fn copy(&self) -> Self {
        self.clone()
    }

    #[inline(always)]
    fn add(&mut self, _: Var, value: V) {
        self.0.push(value);
    }

    #[inline(always)]
    fn lookup(&self, var: Var) -> Option<V> {
        self.0.get(var.slot.index()).cloned()
    }

    #[inline(always)]
    fn restrict(&self, keep: &[Var]) -> Self {
        Self(keep.iter().map(|var| self.0[var.slot.index()].clone()).collect())
    }

    // For speed, and for a garbage collector.

    #[inline(always)]
    fn add_frame(&mut self, _: &[Var], values: &[V]) {
        self.0.extend_from_slice(values);
    }

    #[inline(always)]
    fn extended(&self, _: &[Var], values: &[V]) -> Self {
        if values.is_empty() {
            return self.copy();
        }
        let mut slots = Vec::with_capacity(self.0.len() + values.len() + HEADROOM);
        slots.extend_from_slice(&self.0);
        slots.extend_from_slice(values);
        Self(slots)
    }

    fn for_each_value(&self, f: impl FnMut(&V)) {
        self.0.iter().for_each(f);
    }
}

/// Room that a call leaves for its body's `let`s, so that the first does not reallocate.
pub(super) const HEADROOM: usize = 3;

/// The representation whose environment is [`VectorEnv`].
#[derive(Debug)]
#[non_exhaustive]
pub struct Vector;

impl Representation for Vector {
    type Env<V: Clone + 'static> = VectorEnv<V>;

    const INFO: Info = Info::new(
        "vector",
        "Vec indexed by slot, cloned on copy",
        Costs::new(Linear, Constant, Constant, Constant),
    )
    .slot_indexed()
    .with_facts(Facts {
        structure: "one array of all the values in scope, which each closure and each call copies",
        difficulty: Difficulty::Plain,
        type_name: "VectorEnv",
        nearest_recipe: Design::Frames,
        colour: 0xCC79A7,
    });
}
