//! The mutable hash table that three representations are made of.

use super::key::{Hashing, Key};
use crate::env::Var;

pub(crate) type Table<V, K, H> = hashbrown::HashMap<K, V, H>;

/// A table of `vars`, allocated once.
#[inline(always)]
pub(crate) fn table_of<V, K: Key, H: Hashing>(
    vars: &[Var],
    values: impl IntoIterator<Item = V>,
) -> Table<V, K, H> {
    let mut table = Table::with_capacity_and_hasher(vars.len(), H::default());
    for (var, value) in vars.iter().zip(values) {
        table.insert(K::of(var.name), value);
    }
    table
}
