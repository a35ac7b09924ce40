//! One hash table with every binding, updated in place.
//!
//! A copy must not see later adds, so it clones the whole table.
//!
//! ```text
//! closure ──▶ { f: …, x: 1 }
//! call ─────▶ { f: …, x: 1, y: 2 }
//! ```
//!
//! Copy n, add 1, lookup 1, restrict m.

use crate::env::Growth::{Constant, Linear};
use crate::env::facts::{Design, Difficulty, Facts};
use crate::env::parts::hasher::NameHash;
use crate::env::parts::key::{Hashing, Key, Keyed, forward_env};
use crate::env::parts::table::{Table, table_of};
use crate::env::{BOUND, Costs, Env, Info, Name, Representation, Var};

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
    fn lookup(&self, var: Var) -> Option<V> {
        K::find(var.name, |probe| self.0.get(probe)).cloned()
    }

    #[inline(always)]
    fn restrict(&self, keep: &[Var]) -> Self {
        Self(table_of(keep, keep.iter().map(|var| self.lookup(*var).expect(BOUND))))
    }

    // For speed, and for a garbage collector.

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
        // Cloning a table is quick, since it hashes nothing. But if the clone would have to grow at once, building a
        // large enough table from the start is quicker.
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
    fn for_each_value(&self, f: impl FnMut(&V)) {
        self.0.values().for_each(f);
    }
}

/// A hash table of its own.
#[derive(Clone)]
pub struct MutHashEnv<V>(OwnTable<V, Name, NameHash>);

forward_env!(MutHashEnv);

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
    )
    .with_facts(Facts {
        structure: "one hash table of all the variables in scope, which each closure and each call copies",
        difficulty: Difficulty::Plain,
        type_name: "MutHashEnv",
        nearest_recipe: Design::ChainedHash,
        colour: 0xD55E00,
    });
}

impl Keyed for MutHash {
    type With<V: Clone + 'static, K: Key, H: Hashing> = OwnTable<V, K, H>;
}
