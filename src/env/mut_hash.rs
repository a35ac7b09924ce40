//! One hashbrown table, updated in place. Sharing it would be cheap and wrong, so a copy clones it.
//!
//! Copy n, add 1, lookup 1, restrict m.

use super::hasher::NameHash;
use super::interface::{BOUND, Env};
use super::key::{Hashing, Key, Keyed, forward_env};
use super::representation::Growth::{Constant, Linear};
use super::representation::{Costs, Info, Representation};
use super::table::{Table, table_of};
use super::var::{Name, Var};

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

impl Keyed for MutHash {
    type With<V: Clone + 'static, K: Key, H: Hashing> = OwnTable<V, K, H>;
}

/// A hash table of its own.
#[derive(Clone)]
pub struct MutHashEnv<V>(OwnTable<V, Name, NameHash>);

forward_env!(MutHashEnv);

#[derive(Clone)]
pub(crate) struct OwnTable<V, K, H>(Table<V, K, H>);

impl<V: Clone, K: Key, H: Hashing> Env<V> for OwnTable<V, K, H> {
    #[inline(always)]
    fn empty() -> Self {
        Self(Table::default())
    }

    #[inline(always)]
    fn copy(&self) -> Self {
        Self(self.0.clone())
    }

    #[inline(always)]
    fn add(&mut self, var: Var, value: V) {
        self.0.insert(K::of(var.name), value);
    }

    #[inline(always)]
    fn add_frame(&mut self, vars: &[Var], values: &[V]) {
        self.0.reserve(vars.len());
        for (var, value) in vars.iter().zip(values) {
            self.add(*var, value.clone());
        }
    }

    #[inline(never)]
    fn extended(&self, vars: &[Var], values: &[V]) -> Self {
        let needed = self.0.len() + vars.len();
        // A clone hashes nothing, but one that then had to grow would be wasted.
        let mut env = if needed <= self.0.capacity() {
            self.copy()
        } else {
            let mut table = Table::with_capacity_and_hasher(needed, H::default());
            self.0.iter().for_each(|(key, value)| drop(table.insert(key.clone(), value.clone())));
            Self(table)
        };
        env.add_frame(vars, values);
        env
    }

    #[inline(always)]
    fn lookup(&self, var: Var) -> Option<V> {
        K::find(var.name, |probe| self.0.get(probe)).cloned()
    }

    #[inline(always)]
    fn restrict(&self, keep: &[Var]) -> Self {
        Self(table_of(keep, keep.iter().map(|var| self.lookup(*var).expect(BOUND))))
    }

    #[inline(always)]
    fn for_each_value(&self, f: impl FnMut(&V)) {
        self.0.values().for_each(f);
    }
}
