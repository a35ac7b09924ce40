//! Design: chained-vector. The names and values of each scope side by side, and the scope around it.
//!
//! Most scopes are so small that one short vector is cheaper than a hash table. `N` is your type of
//! name and `V` your type of value. It is faster if names are interned: let the parser give each
//! distinct name a number, and use that.
//!
//! What you must build besides: keep the globals in a `HashMap`, and look there when `get` or
//! `assign` finds nothing. Assignment, recursion, `eval` and late definitions all work as with tables.
//!
//! What it cannot do: a scope with dozens of names is slow to search. A scope that holds a closure
//! made in it is a cycle of `Rc`s, and is never freed.
//!
//! A call allocates twice here, for the `Rc` and for the `Vec`. envbench's own `ChainedVectorEnv`
//! allocates once, which safe Rust cannot do.

use std::cell::RefCell;
use std::rc::Rc;

pub struct Env<N, V>(Rc<Scope<N, V>>);

struct Scope<N, V> {
    bindings: RefCell<Vec<(N, V)>>,
    parent: Option<Env<N, V>>,
}

impl<N: Clone + Eq, V: Clone> Env<N, V> {
    pub fn empty() -> Self {
        Self(Rc::new(Scope { bindings: RefCell::default(), parent: None }))
    }

    /// Starts the scope of a call or a block, with its parameters bound.
    pub fn enter(&self, names: &[N], values: impl IntoIterator<Item = V>) -> Self {
        let bindings = RefCell::new(names.iter().cloned().zip(values).collect());
        Self(Rc::new(Scope { bindings, parent: Some(self.close()) }))
    }

    /// A name that is defined again hides the earlier one, since a search starts at the end.
    pub fn define(&mut self, name: &N, value: V) {
        self.0.bindings.borrow_mut().push((name.clone(), value));
    }

    pub fn get(&self, name: &N) -> Option<V> {
        self.find(name).map(|(scope, index)| scope.bindings.borrow()[index].1.clone())
    }

    /// Returns `false` if the name is not bound.
    pub fn assign(&self, name: &N, value: V) -> bool {
        self.find(name).map(|(scope, index)| scope.bindings.borrow_mut()[index].1 = value).is_some()
    }

    /// Returns what a closure keeps. Each of its calls enters a scope inside that.
    pub fn close(&self) -> Self {
        Self(Rc::clone(&self.0))
    }

    fn find(&self, name: &N) -> Option<(&Scope<N, V>, usize)> {
        let mut scope = &*self.0;
        loop {
            if let Some(index) = scope.bindings.borrow().iter().rposition(|(bound, _)| bound == name) {
                return Some((scope, index));
            }
            scope = &scope.parent.as_ref()?.0;
        }
    }
}
