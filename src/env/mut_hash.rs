//! One hashbrown table, updated in place. Sharing it would be cheap and wrong, so a copy clones it.
//!
//! Copy n, add 1, lookup 1, restrict m.

use super::hasher::NameHash;
use super::interface::Env;
use super::representation::Growth::{Constant, Linear};
use super::representation::{Costs, Info, Representation};
use super::table::{Table, restricted};
use super::var::Var;

/// The representation whose environment is [`MutHashEnv`].
#[derive(Debug)]
#[non_exhaustive]
pub struct MutHash;

impl Representation for MutHash {
    type Env<V: Clone + 'static> = MutHashEnv<V>;

    const INFO: Info = Info::new(
        "mut-hash",
        "hashbrown table, updated in place, cloned on copy",
        Costs::new(Linear, Constant, Constant, Constant),
    );
}

/// A hash table of its own.
#[derive(Clone)]
pub struct MutHashEnv<V>(Table<V>);

impl<V: Clone> Env<V> for MutHashEnv<V> {
    #[inline]
    fn empty() -> Self {
        Self(Table::default())
    }

    #[inline]
    fn copy(&self) -> Self {
        self.clone()
    }

    #[inline]
    fn add(&mut self, var: Var, value: V) {
        self.0.insert(var.name, value);
    }

    #[inline]
    fn add_frame(&mut self, vars: &[Var], values: &[V]) {
        self.0.reserve(vars.len());
        vars.iter().zip(values).for_each(|(var, value)| self.add(*var, value.clone()));
    }

    #[inline]
    fn extended(&self, vars: &[Var], values: &[V]) -> Self {
        let needed = self.0.len() + vars.len();
        // A clone hashes nothing, but one that then had to grow would be wasted.
        let mut env = if needed <= self.0.capacity() {
            self.clone()
        } else {
            let mut table = Table::with_capacity_and_hasher(needed, NameHash::default());
            self.0.iter().for_each(|(name, value)| drop(table.insert(*name, value.clone())));
            Self(table)
        };
        env.add_frame(vars, values);
        env
    }

    #[inline]
    fn lookup(&self, var: Var) -> Option<V> {
        self.0.get(&var.name).cloned()
    }

    #[inline]
    fn restrict(&self, keep: &[Var]) -> Self {
        Self(restricted(&self.0, keep))
    }

    fn for_each_value(&self, f: impl FnMut(&V)) {
        self.0.values().for_each(f);
    }
}
