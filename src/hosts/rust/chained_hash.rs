//! Design: chained-hash. A hash table for each scope, with a pointer to the scope around it.
//!
//! This is what the books teach. It needs nothing else from your interpreter, and it allows
//! everything: assignment, recursion, `eval`, and names that are defined after a closure was made.
//! The outermost scope, `Env::empty()`, holds the globals.
//!
//! `N` is your type of name and `V` your type of value. Two small changes make it much faster:
//! - A fast hasher: for `S`, use `FxBuildHasher` from the crate `rustc-hash`.
//! - Interning: let the parser give each distinct name a number, and use that for `N`.
//!
//! A scope that holds a closure made in it is a cycle of `Rc`s, and is never freed.

use std::cell::RefCell;
use std::collections::HashMap;
use std::hash::{BuildHasher, Hash, RandomState};
use std::rc::Rc;

pub struct Env<N, V, S = RandomState>(Rc<Scope<N, V, S>>);

struct Scope<N, V, S> {
    table: RefCell<HashMap<N, V, S>>,
    parent: Option<Env<N, V, S>>,
}

impl<N: Clone + Eq + Hash, V: Clone, S: BuildHasher + Default> Env<N, V, S> {
    pub fn empty() -> Self {
        Self(Rc::new(Scope { table: RefCell::default(), parent: None }))
    }

    /// Starts the scope of a call or a block, with its parameters bound.
    pub fn enter(&self, names: &[N], values: impl IntoIterator<Item = V>) -> Self {
        let table = RefCell::new(names.iter().cloned().zip(values).collect());
        Self(Rc::new(Scope { table, parent: Some(self.close()) }))
    }

    pub fn define(&mut self, name: &N, value: V) {
        self.0.table.borrow_mut().insert(name.clone(), value);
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
        Self(Rc::clone(&self.0))
    }

    fn scopes(&self) -> impl Iterator<Item = &Scope<N, V, S>> {
        std::iter::successors(Some(self), |env| env.0.parent.as_ref()).map(|env| &*env.0)
    }
}
