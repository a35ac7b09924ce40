//! Design: chained-vector. The names and values of each scope side by side, and the scope around it.
//!
//! Most scopes are so small that a short array is cheaper than a hash table. It is a drop-in for a chain of
//! tables: a use of a name finds the nearest definition that has run by then, even one that ran after the
//! closure was made.
//!
//! Globals: Env::empty() makes the top level, which holds them in a hash table. Every call and every block
//! must enter a scope, even a block at the top level, or what it defines is global.
//!
//! Nil is a value like any other: get returns None only for a name that is not bound. A spare argument is
//! dropped, a missing one leaves its name unbound, and of two parameters with one name the last counts.
//!
//! `N` is your type of name, best an interned number, and `V` your type of value. A call allocates twice
//! here. envbench's own `ChainedVectorEnv` allocates once, which safe Rust cannot do.
//!
//! What it cannot do: replace a resolver, as Lox has, under which a closure never sees a later definition. It
//! allows eval, but has no way to delete a variable, no `with`, and no locks for threads. A scope with dozens
//! of names is slow to search. A scope that holds a closure made in it is a cycle of `Rc`s, and is never
//! freed.

use std::cell::{RefCell, RefMut};
use std::collections::HashMap;
use std::hash::Hash;
use std::rc::Rc;

pub struct Env<N, V>(Rc<Scope<N, V>>);

struct Scope<N, V> {
    bindings: RefCell<Vec<(N, V)>>,
    parent: Option<Rc<Self>>,
    /// Only at the top level: where each of its bindings is.
    index: Option<Box<RefCell<HashMap<N, usize>>>>,
}

impl<N: Clone + Eq + Hash, V: Clone> Env<N, V> {
    pub fn empty() -> Self {
        Self(Rc::new(Scope { bindings: RefCell::default(), parent: None, index: Some(Box::default()) }))
    }

    /// Starts the scope of a call or a block, with its parameters bound.
    pub fn enter(&self, names: &[N], values: impl IntoIterator<Item = V>) -> Self {
        let bindings = RefCell::new(names.iter().cloned().zip(values).collect());
        Self(Rc::new(Scope { bindings, parent: Some(self.0.clone()), index: None }))
    }

    pub fn define(&self, name: &N, value: V) {
        if let Some(mut old) = self.0.own(name) {
            return *old = value;
        }
        let mut bindings = self.0.bindings.borrow_mut();
        if let Some(index) = &self.0.index {
            index.borrow_mut().insert(name.clone(), bindings.len());
        }
        bindings.push((name.clone(), value));
    }

    /// Tells whether this very scope has the name.
    pub fn has_own(&self, name: &N) -> bool {
        self.0.own(name).is_some()
    }

    pub fn get(&self, name: &N) -> Option<V> {
        self.find(name).map(|value| value.clone())
    }

    /// Returns `false` if the name is not bound.
    pub fn assign(&self, name: &N, value: V) -> bool {
        self.find(name).map(|mut old| *old = value).is_some()
    }

    /// Returns what a closure keeps. Each of its calls enters a scope inside that.
    pub fn close(&self) -> Self {
        Self(self.0.clone())
    }

    fn find(&self, name: &N) -> Option<RefMut<'_, V>> {
        std::iter::successors(Some(&*self.0), |scope| scope.parent.as_deref())
            .find_map(|scope| scope.own(name))
    }
}

impl<N: Eq + Hash, V> Scope<N, V> {
    fn own(&self, name: &N) -> Option<RefMut<'_, V>> {
        let bindings = self.bindings.borrow_mut();
        let place = match &self.index {
            Some(index) => *index.borrow().get(name)?,
            None => bindings.iter().rposition(|(bound, _)| bound == name)?,
        };
        Some(RefMut::map(bindings, |bindings| &mut bindings[place].1))
    }
}

/// A loop, since the usual drop would call itself for each scope of a long chain, and overflow the stack.
impl<N, V> Drop for Scope<N, V> {
    fn drop(&mut self) {
        while let Some(parent) = self.parent.as_mut().and_then(Rc::get_mut) {
            self.parent = parent.parent.take();
        }
    }
}
