//! Baker's rerooting, or shallow binding: one mutable table and a tree of undo records.
//!
//! Copy 1, add 1, lookup 1, restrict m, for the version that was used last. Using another first costs one step
//! for each change between the two.

use std::cell::{RefCell, RefMut};
use std::mem;
use std::rc::Rc;

use smallvec::SmallVec;

use super::chain::unseen;
use super::interface::{Env, Tracer};
use super::representation::Growth::Constant;
use super::representation::{Costs, Info, Representation};
use super::table::{Table, restricted, table_of};
use super::var::{Name, Var};

/// The representation whose environment is [`RerootingEnv`].
#[derive(Debug)]
#[non_exhaustive]
pub struct Rerooting;

impl Representation for Rerooting {
    type Env<V: Clone + 'static> = RerootingEnv<V>;

    const INFO: Info = Info::new(
        "rerooting",
        "one mutable table and a tree of undo records (Baker)",
        Costs::new(Constant, Constant, Constant, Constant),
    );
}

/// What each name is in one version, where it differs from the next. Applied last to first.
type Changes<V> = SmallVec<[(Name, Option<V>); 3]>;

enum Contents<V> {
    Root(Table<V>),
    Diff(Changes<V>),
}

struct Version<V> {
    contents: Contents<V>,
    /// Towards the root.
    next: Option<Shared<V>>,
}

type Shared<V> = Rc<RefCell<Version<V>>>;

/// One version of a table that its copies share.
#[derive(Clone)]
pub struct RerootingEnv<V>(Option<Shared<V>>);

fn root<V>(table: Table<V>) -> Shared<V> {
    Rc::new(RefCell::new(Version { contents: Contents::Root(table), next: None }))
}

/// The table, once it holds `version`.
#[inline]
fn table<V>(version: &Shared<V>) -> RefMut<'_, Table<V>> {
    if version.borrow().next.is_some() {
        reroot(version);
    }
    RefMut::map(version.borrow_mut(), |version| match &mut version.contents {
        Contents::Root(table) => table,
        Contents::Diff(_) => unreachable!("a version with no next is the root"),
    })
}

/// Takes the table back from a root that nothing else holds, as after a call has returned. Nothing needs redoing.
#[inline]
fn reclaim<V>(version: &mut Version<V>) -> bool {
    let next = version.next.as_mut().and_then(Rc::get_mut).map(|next| &mut next.get_mut().contents);
    let (Some(Contents::Root(table)), Contents::Diff(changes)) = (next, &mut version.contents) else {
        return false;
    };
    for (name, value) in changes.iter_mut().rev() {
        put(table, *name, value.take());
    }
    version.contents = Contents::Root(mem::take(table));
    version.next = None;
    true
}

/// Binds or unbinds `name`, and returns what it was.
#[inline]
fn put<V>(table: &mut Table<V>, name: Name, value: Option<V>) -> Option<V> {
    match value {
        Some(value) => table.insert(name, value),
        None => table.remove(&name),
    }
}

/// Reverses the path to the root, then carries the table back along it.
fn reroot<V>(target: &Shared<V>) {
    if reclaim(&mut target.borrow_mut()) {
        return;
    }
    let (mut version, mut behind) = (target.clone(), None);
    loop {
        let Some(ahead) = mem::replace(&mut version.borrow_mut().next, behind) else { break };
        behind = Some(mem::replace(&mut version, ahead));
    }
    loop {
        let Some(nearer) = version.borrow().next.clone() else { break };
        let (mut old, mut new) = (version.borrow_mut(), nearer.borrow_mut());
        if let (Contents::Root(table), Contents::Diff(changes)) = (&mut old.contents, &mut new.contents) {
            for (name, value) in changes.iter_mut().rev() {
                *value = put(table, *name, value.take());
            }
            changes.reverse();
        }
        mem::swap(&mut old.contents, &mut new.contents);
        drop((old, new));
        version = nearer;
    }
}

impl<V: Clone> Env<V> for RerootingEnv<V> {
    #[inline]
    fn empty() -> Self {
        Self(None)
    }

    #[inline]
    fn copy(&self) -> Self {
        self.clone()
    }

    #[inline]
    fn add(&mut self, var: Var, value: V) {
        self.add_frame(&[var], &[value]);
    }

    #[inline]
    fn add_frame(&mut self, vars: &[Var], values: &[V]) {
        if vars.is_empty() {
            return;
        }
        let Some(version) = &mut self.0 else {
            self.0 = Some(root(table_of(vars, values.iter().cloned())));
            return;
        };
        let mut table = table(version);
        let replaced =
            vars.iter().zip(values).map(|(var, value)| (var.name, table.insert(var.name, value.clone())));
        if Rc::strong_count(version) == 1 {
            // No other version can come back to undo it.
            return replaced.for_each(drop);
        }
        let mut undo = Changes::with_capacity(vars.len());
        replaced.for_each(|change| undo.push(change));
        let newer = root(mem::take(&mut *table));
        drop(table);
        *version.borrow_mut() = Version { contents: Contents::Diff(undo), next: Some(newer.clone()) };
        *version = newer;
    }

    #[inline]
    fn lookup(&self, var: Var) -> Option<V> {
        table(self.0.as_ref()?).get(&var.name).cloned()
    }

    #[inline]
    fn restrict(&self, keep: &[Var]) -> Self {
        Self(
            self.0
                .as_ref()
                .filter(|_| !keep.is_empty())
                .map(|version| root(restricted(&table(version), keep))),
        )
    }

    fn for_each_value(&self, f: impl FnMut(&V)) {
        if let Some(version) = &self.0 {
            table(version).values().for_each(f);
        }
    }

    /// Keeps all that lies on the way to the root, as a real collector would.
    fn trace(&self, tracer: &mut impl Tracer<V>) {
        let mut next = self.0.as_ref().filter(|version| unseen(version, tracer)).cloned();
        while let Some(version) = next {
            let version = version.borrow();
            match &version.contents {
                Contents::Root(table) => table.values().for_each(|value| tracer.visit(value)),
                Contents::Diff(changes) => {
                    changes.iter().flat_map(|(_, value)| value).for_each(|value| tracer.visit(value))
                }
            }
            next = version.next.as_ref().filter(|version| unseen(version, tracer)).cloned();
        }
    }
}

/// A loop, since the derived drop would recur once for each version.
impl<V> Drop for Version<V> {
    #[inline]
    fn drop(&mut self) {
        while let Some(version) = self.next.take().and_then(Rc::into_inner) {
            self.next = version.borrow_mut().next.take();
        }
    }
}
