//! A hash table for each scope, with a parent pointer, as in Nickel and most first interpreters.
//!
//! Copy 1, add 1, lookup n, restrict m·n, where a lookup passes whole scopes at a time.

use super::chain::Chain;
use super::interface::{BOUND, Env, Tracer};
use super::representation::Growth::{Constant, Linear};
use super::representation::{Costs, Info, Representation};
use super::table::{Table, table_of};
use super::var::Var;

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
    );
}

/// A chain of hash tables.
#[derive(Clone)]
pub struct ChainedHashEnv<V>(Chain<Table<V>>);

impl<V: Clone> Env<V> for ChainedHashEnv<V> {
    #[inline]
    fn empty() -> Self {
        Self(Chain::EMPTY)
    }

    #[inline]
    fn copy(&self) -> Self {
        self.clone()
    }

    #[inline]
    fn add(&mut self, var: Var, value: V) {
        match self.0.unshared_first() {
            Some(table) => drop(table.insert(var.name, value)),
            None => self.0.push(table_of(&[var], [value])),
        }
    }

    #[inline]
    fn add_frame(&mut self, vars: &[Var], values: &[V]) {
        if !vars.is_empty() {
            self.0.push(table_of(vars, values.iter().cloned()));
        }
    }

    #[inline]
    fn lookup(&self, var: Var) -> Option<V> {
        self.0.iter().find_map(|table| table.get(&var.name)).cloned()
    }

    #[inline]
    fn restrict(&self, keep: &[Var]) -> Self {
        let mut kept = Chain::EMPTY;
        if !keep.is_empty() {
            kept.push(table_of(keep, keep.iter().map(|var| self.lookup(*var).expect(BOUND))));
        }
        Self(kept)
    }

    fn for_each_value(&self, f: impl FnMut(&V)) {
        self.0.iter().flat_map(Table::values).for_each(f);
    }

    fn trace(&self, tracer: &mut impl Tracer<V>) {
        self.0.trace(tracer, |table, tracer| table.values().for_each(|value| tracer.visit(value)));
    }
}
