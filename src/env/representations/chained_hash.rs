//! A hash table for each scope, with a pointer to the enclosing scope, as in mal and most first interpreters.
//!
//! A copy shares all the tables. A lookup tries each in turn, from the innermost.
//!
//! ```text
//! call ───▶ { y: 2, z: 3 } ──┐
//!                            ▼
//! closure ─────────────▶ { x: 1 } ──▶ { f: … }
//! ```
//!
//! Copy 1, add 1, lookup n, restrict m·n, where a lookup passes whole scopes at a time.

use crate::env::Growth::{Constant, Linear};
use crate::env::facts::{Design, Difficulty, Facts};
use crate::env::parts::chain::Chain;
use crate::env::parts::hasher::NameHash;
use crate::env::parts::key::{Hashing, Key, Keyed, forward_env};
use crate::env::parts::table::{Table, table_of};
use crate::env::{BOUND, Costs, Env, Info, Name, Representation, Tracer, Var};

#[derive(Clone)]
pub(crate) struct Tables<V, K, H>(Chain<Table<V, K, H>>);

impl<V: Clone, K: Key, H: Hashing> Env<V> for Tables<V, K, H> {
    #[inline(always)]
    fn empty() -> Self {
        Self(Chain::EMPTY)
    }

    #[inline(always)]
    fn copy(&self) -> Self {
        Self(self.0.clone())
    }

    #[inline(always)]
    fn add(&mut self, var: Var, value: V) {
        match self.0.unshared_first() {
            Some(table) => drop(table.insert(K::of(var.name), value)),
            None => self.0.push(table_of(&[var], [value])),
        }
    }

    #[inline(always)]
    fn lookup(&self, var: Var) -> Option<V> {
        K::find(var.name, |probe| self.0.iter().find_map(|table| table.get(probe))).cloned()
    }

    #[inline(always)]
    fn restrict(&self, keep: &[Var]) -> Self {
        let mut kept = Chain::EMPTY;
        if !keep.is_empty() {
            kept.push(table_of(keep, keep.iter().map(|var| self.lookup(*var).expect(BOUND))));
        }
        Self(kept)
    }

    // For speed, and for a garbage collector.

    #[inline(always)]
    fn add_frame(&mut self, vars: &[Var], values: &[V]) {
        if !vars.is_empty() {
            self.0.push(table_of(vars, values.iter().cloned()));
        }
    }

    #[inline(always)]
    fn for_each_value(&self, f: impl FnMut(&V)) {
        self.0.iter().flat_map(Table::values).for_each(f);
    }

    #[inline(always)]
    fn trace(&self, tracer: &mut impl Tracer<V>) {
        self.0.trace(tracer, |table, tracer| table.values().for_each(|value| tracer.visit(value)));
    }
}

/// A chain of hash tables.
#[derive(Clone)]
pub struct ChainedHashEnv<V>(Tables<V, Name, NameHash>);

forward_env!(ChainedHashEnv);

/// The representation whose environment is [`ChainedHashEnv`].
#[derive(Debug)]
#[non_exhaustive]
pub struct ChainedHash;

impl Representation for ChainedHash {
    type Env<V: Clone + 'static> = ChainedHashEnv<V>;

    const INFO: Info = Info::new(
        "chained-hash",
        "a hash table for each scope, with a parent pointer",
        Costs::new(Constant, Constant, Linear, Linear),
    )
    .with_facts(Facts {
        structure: "a hash table for each scope, with a pointer to the scope around it",
        difficulty: Difficulty::Plain,
        type_name: "ChainedHashEnv",
        nearest_recipe: Design::ChainedHash,
        colour: 0x882255,
    });
}

impl Keyed for ChainedHash {
    type With<V: Clone + 'static, K: Key, H: Hashing> = Tables<V, K, H>;
}
