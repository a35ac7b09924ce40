//! An environment that can be written down, and that notes what is asked of it.

use std::cell::RefCell;

use rustc_hash::FxHashSet;

use crate::env::{Env, Name, Var};

thread_local! {
    static OPERATIONS: RefCell<Vec<(&'static str, Vec<Name>)>> = RefCell::default();
}

/// The bindings in the order of their slots. Every representation is asked the same as this.
#[derive(Clone)]
pub(super) struct Shown<V>(pub Vec<(Name, V)>);

impl<V> Shown<V> {
    /// The bindings that no later one hides, newest first.
    pub(super) fn visible(&self) -> impl Iterator<Item = &(Name, V)> {
        let mut names = FxHashSet::default();
        self.0.iter().rev().filter(move |(name, _)| names.insert(*name))
    }
}

fn note(operation: &'static str, vars: &[Var]) {
    OPERATIONS.with_borrow_mut(|noted| noted.push((operation, vars.iter().map(|var| var.name).collect())));
}

impl<V: Clone> Env<V> for Shown<V> {
    fn empty() -> Self {
        Self(Vec::new())
    }

    fn copy(&self) -> Self {
        note("copy", &[]);
        self.clone()
    }

    fn add(&mut self, var: Var, value: V) {
        self.add_frame(&[var], &[value]);
    }

    fn add_frame(&mut self, vars: &[Var], values: &[V]) {
        note("add", vars);
        self.0.extend(vars.iter().map(|var| var.name).zip(values.iter().cloned()));
    }

    fn lookup(&self, var: Var) -> Option<V> {
        note("lookup", &[var]);
        Some(self.0.get(var.slot.index())?.1.clone())
    }

    fn restrict(&self, keep: &[Var]) -> Self {
        note("restrict", keep);
        Self(keep.iter().map(|var| self.0[var.slot.index()].clone()).collect())
    }

    fn for_each_value(&self, f: impl FnMut(&V)) {
        self.0.iter().map(|(_, value)| value).for_each(f);
    }
}

/// The environment operations since the last call, each with the variables that it was given.
pub(super) fn take_operations() -> Vec<(&'static str, Vec<Name>)> {
    OPERATIONS.take()
}
