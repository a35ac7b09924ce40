//! The environment that the stepper runs on.

use std::cell::RefCell;

use rustc_hash::FxHashSet;

use crate::env::{Env, Name, Var};

/// Bindings, frames and list elements beyond this many are elided.
pub(super) const MAX_ITEMS: usize = 6;

thread_local! {
    static OPERATIONS: RefCell<Vec<(&'static str, Vec<Name>)>> = RefCell::default();
}

/// An environment that can be shown, and that notes what is asked of it. Every representation is asked the same.
pub(super) struct Shown<V>(pub Vec<(Name, V)>);

impl<V> Shown<V> {
    /// The newest bindings that no later one hides, oldest first, and whether there are more.
    pub(super) fn visible(&self) -> (Vec<&(Name, V)>, bool) {
        let mut names = FxHashSet::default();
        let mut bindings = self.0.iter().rev().filter(|(name, _)| names.insert(*name));
        let mut newest: Vec<_> = bindings.by_ref().take(MAX_ITEMS).collect();
        newest.reverse();
        (newest, bindings.next().is_some())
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
        Self(self.0.clone())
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

/// The environment operations since the last call. `names` has the spelling of each [`Name`].
pub(super) fn take_operations(names: &[&str]) -> String {
    let show = |(operation, vars): (&str, Vec<Name>)| {
        let vars = join(vars.iter().map(|name| names[name.0 as usize].to_owned()), " ");
        if operation == "restrict" {
            format!("restrict {{{vars}}}")
        } else {
            format!("{operation} {vars}").trim_end().to_owned()
        }
    };
    OPERATIONS.take().into_iter().map(show).collect::<Vec<_>>().join(", ")
}

pub(super) fn join(items: impl IntoIterator<Item = String>, separator: &str) -> String {
    let mut shown: Vec<String> = items.into_iter().take(MAX_ITEMS + 1).collect();
    shown.iter_mut().skip(MAX_ITEMS).for_each(|extra| *extra = "…".into());
    shown.join(separator)
}
