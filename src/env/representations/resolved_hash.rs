//! The design of Crafting Interpreters: a hash table for each scope, and a side table that says which one to ask.
//!
//! It is what many interpreters start from, so `pick` can replay it as `--current`. It is never advice, and so is not in
//! the registry.

use std::cell::RefCell;

use hashbrown::HashTable;

use crate::env::Growth::{Constant, Linear};
use crate::env::parts::chain::Chain;
use crate::env::parts::hasher::NameHash;
use crate::env::parts::key::{Hashing, Key, Keyed};
use crate::env::parts::table::{Table, table_of};
use crate::env::{BOUND, Costs, Env, Info, Name, Representation, Slot, Var};

thread_local! {
    /// The book's is keyed by the syntax node. A trace has no nodes, so a name stands for those that use it. Each entry
    /// keeps its hash, since replays with different hashers share the table.
    static SIDE_TABLE: RefCell<HashTable<(u64, Name)>> = const { RefCell::new(HashTable::new()) };
}

/// Each table with the slots that it holds.
#[derive(Clone)]
pub(crate) struct Resolved<V, K, H>(Chain<(std::ops::Range<u32>, Table<V, K, H>)>);

impl<V: Clone, K: Key, H: Hashing> Env<V> for Resolved<V, K, H> {
    fn empty() -> Self {
        Self(Chain::EMPTY)
    }

    #[inline(always)]
    fn copy(&self) -> Self {
        Self(self.0.clone())
    }

    fn add(&mut self, var: Var, value: V) {
        self.add_frame(&[var], &[value]);
    }

    #[inline(always)]
    fn add_frame(&mut self, vars: &[Var], values: &[V]) {
        let start = vars.first().map_or(0, |var| var.slot.0);
        self.0.push((start..start + vars.len() as u32, table_of(vars, values.iter().cloned())));
    }

    #[inline(always)]
    fn lookup(&self, var: Var) -> Option<V> {
        let entry = (H::default().hash_one(var.name), var.name);
        SIDE_TABLE.with_borrow_mut(|table| {
            table.entry(entry.0, |other| *other == entry, |other| other.0).or_insert(entry);
        });
        // A global's slot is beyond all, and the side table's answer spares it the walk.
        self.0.first().filter(|newest| var.slot.0 < newest.item.0.end)?;
        let (_, table) = self.0.iter().find(|(slots, _)| slots.contains(&var.slot.0))?;
        K::find(var.name, |probe| table.get(probe)).cloned()
    }

    fn restrict(&self, keep: &[Var]) -> Self {
        let mut kept = Self::empty();
        for (var, slot) in keep.iter().zip(0..) {
            kept.add(Var::new(var.name, Slot(slot)), self.lookup(*var).expect(BOUND));
        }
        kept
    }

    fn for_each_value(&self, f: impl FnMut(&V)) {
        self.0.iter().flat_map(|(_, table)| table.values()).for_each(f);
    }
}

pub(crate) struct ResolvedHash;

impl Representation for ResolvedHash {
    type Env<V: Clone + 'static> = Resolved<V, Name, NameHash>;

    // It is not marked as finding variables by slot, since it keeps its names, and its globals are hashed.
    const INFO: Info = Info::new(
        "resolved-hash",
        "a hash table for each scope, and a side table that says which one to ask",
        Costs::new(Constant, Constant, Linear, Linear),
    );
}

impl Keyed for ResolvedHash {
    type With<V: Clone + 'static, K: Key, H: Hashing> = Resolved<V, K, H>;
}
