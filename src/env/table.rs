//! The mutable hash table that three representations are made of.

use super::hasher::NameHash;
use super::var::{Name, Var};

pub(super) type Table<V> = hashbrown::HashMap<Name, V, NameHash>;

/// A table of `vars`, allocated once.
#[inline]
pub(super) fn table_of<V>(vars: &[Var], values: impl IntoIterator<Item = V>) -> Table<V> {
    let mut table = Table::with_capacity_and_hasher(vars.len(), NameHash::default());
    for (var, value) in vars.iter().zip(values) {
        table.insert(var.name, value);
    }
    table
}

/// The values of `keep`, from `table`, in a new one.
#[inline]
pub(super) fn restricted<V: Clone>(table: &Table<V>, keep: &[Var]) -> Table<V> {
    table_of(keep, keep.iter().map(|var| table[&var.name].clone()))
}
