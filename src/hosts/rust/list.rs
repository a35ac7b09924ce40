//! Design: list. A node for each variable, which points to the variable defined before it.
//!
//! `N` is your type of name and `V` your type of value. Names are compared at every node, so it is
//! faster if they are interned: let the parser give each distinct name a number, and use that.
//!
//! What you must build besides:
//! - Keep the globals in a `HashMap`, and look there when `get` or `assign` finds nothing.
//! - `define` changes only the `Env` that it is called on, so pass that to the statements that follow.
//! - A local function that calls itself must be bound first and filled in afterwards: call
//!   `env.define(name, Value::Nil)`, make the closure from `env.close()`, and `assign` it. That is a
//!   cycle of `Rc`s, and is never freed.
//!
//! What it cannot do: a closure does not see a local name that is defined after the closure was
//! made. If your language allows that, define all the names of a block at its start, and assign
//! them later.

use std::cell::RefCell;
use std::rc::Rc;

pub struct Env<N, V>(Option<Rc<Node<N, V>>>);

struct Node<N, V> {
    name: N,
    value: RefCell<V>,
    older: Env<N, V>,
}

impl<N: Clone + Eq, V: Clone> Env<N, V> {
    pub fn empty() -> Self {
        Self(None)
    }

    /// Starts the scope of a call or a block, with its parameters bound.
    pub fn enter(&self, names: &[N], values: impl IntoIterator<Item = V>) -> Self {
        let mut env = self.close();
        for (name, value) in names.iter().zip(values) {
            env.define(name, value);
        }
        env
    }

    pub fn define(&mut self, name: &N, value: V) {
        let older = Self(self.0.take());
        self.0 = Some(Rc::new(Node { name: name.clone(), value: RefCell::new(value), older }));
    }

    pub fn get(&self, name: &N) -> Option<V> {
        self.find(name).map(|value| value.borrow().clone())
    }

    /// Returns `false` if the name is not bound.
    pub fn assign(&self, name: &N, value: V) -> bool {
        self.find(name).map(|old| old.replace(value)).is_some()
    }

    /// Returns what a closure keeps. Each of its calls enters a scope inside that.
    pub fn close(&self) -> Self {
        Self(self.0.clone())
    }

    fn find(&self, name: &N) -> Option<&RefCell<V>> {
        let mut node = self.0.as_ref()?;
        while node.name != *name {
            node = node.older.0.as_ref()?;
        }
        Some(&node.value)
    }
}
