//! An array of names and values for each scope, with a pointer to the enclosing scope.
//!
//! Most scopes are so small that scanning one is quicker than hashing a name. A copy shares all the arrays.
//!
//! ```text
//! call ───▶ [ y: 2 | z: 3 ] ──┐
//!                             ▼
//! closure ──────────────▶ [ x: 1 ] ──▶ [ f: … ]
//! ```
//!
//! Copy 1, add 1, lookup n, restrict m·n. It starts a scope where `chained-hash` and `frames` do, and stores one
//! as `frames` does, so that each differs from it only in how a scope is searched.

use std::iter::once;

use crate::env::Growth::{Constant, Linear};
use crate::env::facts::{Design, Difficulty, Facts};
use crate::env::parts::key::{Hashing, Key, Keyed, forward_env};
use crate::env::parts::shared_frames::SharedFrames;
use crate::env::{BOUND, Costs, Env, Info, Name, Representation, Slot, Tracer, Var};

#[derive(Clone)]
pub(crate) struct Arrays<V, K>(SharedFrames<(K, V)>);

impl<V: Clone, K: Key> Env<V> for Arrays<V, K> {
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
            self.0.append(once((K::of(var.name), value)));
        } else {
            self.push(&[var], once(value));
        }
    }

    #[inline(always)]
    fn lookup(&self, var: Var) -> Option<V> {
        let found = K::find(var.name, |probe| {
            self.0.arrays().find_map(|scope| scope.iter().rfind(|(key, _)| key.probe() == probe))
        });
        found.map(|(_, value)| value.clone())
    }

    #[inline(always)]
    fn restrict(&self, keep: &[Var]) -> Self {
        let mut kept = Self::empty();
        kept.push(keep, keep.iter().map(|var| self.lookup(*var).expect(BOUND)));
        kept
    }

    // For speed, and for a garbage collector.

    #[inline(always)]
    fn add_frame(&mut self, vars: &[Var], values: &[V]) {
        self.push(vars, values.iter().cloned());
    }

    #[inline(always)]
    fn for_each_value(&self, f: impl FnMut(&V)) {
        self.0.values().map(|(_, value)| value).for_each(f);
    }

    #[inline(always)]
    fn trace(&self, tracer: &mut impl Tracer<V>) {
        self.0.trace_by(tracer, |(_, value)| value);
    }
}

impl<V: Clone, K: Key> Arrays<V, K> {
    #[inline(always)]
    fn push(&mut self, vars: &[Var], values: impl Iterator<Item = V>) {
        if !vars.is_empty() {
            self.0.push_items(
                Slot(0),
                vars.len(),
                vars.iter().zip(values).map(|(var, value)| (K::of(var.name), value)),
            );
        }
    }
}

/// A chain of arrays of names and values.
#[derive(Clone)]
pub struct ChainedVectorEnv<V>(Arrays<V, Name>);

forward_env!(ChainedVectorEnv);

/// The representation whose environment is [`ChainedVectorEnv`].
#[derive(Debug)]
#[non_exhaustive]
pub struct ChainedVector;

impl Representation for ChainedVector {
    type Env<V: Clone + 'static> = ChainedVectorEnv<V>;

    const INFO: Info = Info::new(
        "chained-vector",
        "an array of names and values for each scope, with a parent pointer",
        Costs::new(Constant, Constant, Linear, Linear),
    )
    .with_facts(Facts {
        structure: "a short array of names and values for each scope, with a pointer to the scope around it",
        difficulty: Difficulty::ThisCrate,
        type_name: "ChainedVectorEnv",
        nearest_recipe: Design::ChainedVector,
        colour: 0xAA4499,
    });
}

impl Keyed for ChainedVector {
    type With<V: Clone + 'static, K: Key, H: Hashing> = Arrays<V, K>;
}
