//! Design: chained-hash. A hash table for each scope, with a pointer to the scope around it.
//!
//! This is what most books teach. A use of a name finds the nearest definition that has run by then, even one
//! that ran after the closure was made. Its price is a new table for each call, and a search of one table
//! after another for each variable.
//!
//! Globals: Env::empty() makes the top level, which holds them. Every call and every block must enter a
//! scope, even a block at the top level, or what it defines is global.
//!
//! Nil is a value like any other: get returns None only for a name that is not bound. A spare argument is
//! dropped, a missing one leaves its name unbound, and of two parameters with one name the last counts.
//!
//! `N` is your type of name and `V` your type of value. It is much faster with `FxBuildHasher` from the crate
//! `rustc-hash` for `S`, and with interning: let the parser give each distinct name a number, and use that
//! for `N`.
//!
//! What it cannot do: replace a resolver, as Lox has, under which a closure never sees a later definition. It
//! allows eval, but has no way to delete a variable, no `with`, and no locks for threads. A scope that holds
//! a closure made in it is a cycle of `Rc`s, and is never freed.

use std::cell::RefCell;
use std::collections::HashMap;
use std::hash::{BuildHasher, Hash, RandomState};
use std::rc::Rc;

pub struct Env<N, V, S = RandomState>(Rc<Scope<N, V, S>>);

struct Scope<N, V, S> {
    table: RefCell<HashMap<N, V, S>>,
    parent: Option<Rc<Self>>,
}

impl<N: Clone + Eq + Hash, V: Clone, S: BuildHasher + Default> Env<N, V, S> {
    pub fn empty() -> Self {
        Self(Rc::new(Scope { table: RefCell::default(), parent: None }))
    }

    /// Starts the scope of a call or a block, with its parameters bound.
    pub fn enter(&self, names: &[N], values: impl IntoIterator<Item = V>) -> Self {
        let table = RefCell::new(names.iter().cloned().zip(values).collect());
        Self(Rc::new(Scope { table, parent: Some(self.0.clone()) }))
    }

    pub fn define(&self, name: &N, value: V) {
        self.0.table.borrow_mut().insert(name.clone(), value);
    }

    /// Tells whether this very scope has the name.
    pub fn has_own(&self, name: &N) -> bool {
        self.0.table.borrow().contains_key(name)
    }

    pub fn get(&self, name: &N) -> Option<V> {
        self.scopes().find_map(|scope| scope.table.borrow().get(name).cloned())
    }

    /// Returns `false` if the name is not bound.
    pub fn assign(&self, name: &N, value: V) -> bool {
        let found = self.scopes().find(|scope| scope.table.borrow().contains_key(name));
        found.map(|scope| scope.table.borrow_mut().insert(name.clone(), value)).is_some()
    }

    /// Returns what a closure keeps. Each of its calls enters a scope inside that.
    pub fn close(&self) -> Self {
        Self(self.0.clone())
    }

    fn scopes(&self) -> impl Iterator<Item = &Scope<N, V, S>> {
        std::iter::successors(Some(&*self.0), |scope| scope.parent.as_deref())
    }
}

/// A loop, since the usual drop would call itself for each scope of a long chain, and overflow the stack.
impl<N, V, S> Drop for Scope<N, V, S> {
    fn drop(&mut self) {
        while let Some(parent) = self.parent.as_mut().and_then(Rc::get_mut) {
            self.parent = parent.parent.take();
        }
    }
}
