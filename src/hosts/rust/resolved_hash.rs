//! Design: resolved-hash. A hash table for each scope, and a side table that says which one to ask.
//!
//! This is the design of Crafting Interpreters. It is here to measure your interpreter against, and is never
//! the one to change to. A use of a name finds the definition that the text puts in scope there.
//!
//! A resolver walks the syntax tree before it runs, from Scope::top(). It takes scope.function or scope.block
//! wherever an environment will be made, calls declare on reaching a definition, and resolve for each read
//! and each assignment. Each returns the Use to store in the node.
//!
//! Globals: a name that the resolver finds in no scope is in the table of Env::empty().
//!
//! Nil is a value like any other: get returns None only for a name that is not bound. A spare argument is
//! dropped, a missing one leaves its name unbound, and of two parameters with one name the last counts.
//!
//! What it cannot do: bind a local name that the resolver did not see, as eval and `with` can, or delete a
//! variable. It has no locks for threads. A scope that holds a closure made in it is a cycle of `Rc`s, and is
//! never freed.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

/// Stands for the syntax node of a variable.
pub struct Use {
    id: usize,
    name: String,
    /// The side table: for each use, how many scopes out its definition is, unless that is a global.
    depths: Rc<RefCell<HashMap<usize, Option<usize>>>>,
}

/// What the resolver knows of a function, a block or the top level.
#[derive(Default)]
pub struct Scope {
    parent: Option<Rc<Self>>,
    parameters: Vec<String>,
    names: RefCell<HashSet<String>>,
    depths: Rc<RefCell<HashMap<usize, Option<usize>>>>,
}

impl Scope {
    pub fn top() -> Rc<Self> {
        Rc::default()
    }

    pub fn function(self: &Rc<Self>, parameters: &[String]) -> Rc<Self> {
        let (names, depths) = (RefCell::new(parameters.iter().cloned().collect()), self.depths.clone());
        Rc::new(Self { parent: Some(self.clone()), parameters: parameters.into(), names, depths })
    }

    pub fn block(self: &Rc<Self>, names: &[String]) -> Rc<Self> {
        self.function(names)
    }

    pub fn declare(&self, name: &str) -> Use {
        self.names.borrow_mut().insert(name.into());
        self.resolve(name)
    }

    pub fn resolve(&self, name: &str) -> Use {
        let scopes = std::iter::successors(Some(self), |scope| scope.parent.as_deref());
        let depth = scopes
            .take_while(|scope| scope.parent.is_some())
            .position(|scope| scope.names.borrow().contains(name));
        let id = self.depths.borrow().len();
        self.depths.borrow_mut().insert(id, depth);
        Use { id, name: name.into(), depths: self.depths.clone() }
    }
}

pub struct Env<V>(Rc<Tables<V>>);

struct Tables<V> {
    table: RefCell<HashMap<String, V>>,
    parent: Option<Rc<Self>>,
    top: Option<Rc<Self>>,
}

impl<V: Clone> Env<V> {
    pub fn empty() -> Self {
        Self(Rc::new(Tables { table: RefCell::default(), parent: None, top: None }))
    }

    /// Starts the scope of a call or a block, with its parameters bound.
    pub fn enter(&self, scope: &Scope, values: impl IntoIterator<Item = V>) -> Self {
        let table = RefCell::new(scope.parameters.iter().cloned().zip(values).collect());
        let top = Some(self.0.top.as_ref().unwrap_or(&self.0).clone());
        Self(Rc::new(Tables { table, parent: Some(self.0.clone()), top }))
    }

    pub fn define(&self, at: &Use, value: V) {
        self.0.table.borrow_mut().insert(at.name.clone(), value);
    }

    /// Tells whether this very scope has the name.
    pub fn has_own(&self, _: &Scope, name: &str) -> bool {
        self.0.table.borrow().contains_key(name)
    }

    pub fn get(&self, at: &Use) -> Option<V> {
        self.table_of(at).borrow().get(&at.name).cloned()
    }

    /// Returns `false` if the name is not bound.
    pub fn assign(&self, at: &Use, value: V) -> bool {
        self.table_of(at).borrow_mut().get_mut(&at.name).map(|old| *old = value).is_some()
    }

    /// Returns what a closure keeps. Each of its calls enters a scope inside that.
    pub fn close(&self, _: &Scope) -> Self {
        Self(self.0.clone())
    }

    fn table_of(&self, at: &Use) -> &RefCell<HashMap<String, V>> {
        let mut scopes = std::iter::successors(Some(&self.0), |scope| scope.parent.as_ref());
        let local = at.depths.borrow()[&at.id].and_then(|depth| scopes.nth(depth));
        &local.or(self.0.top.as_ref()).unwrap_or(&self.0).table
    }
}

/// A loop, since the usual drop would call itself for each scope of a long chain, and overflow the stack.
impl<V> Drop for Tables<V> {
    fn drop(&mut self) {
        while let Some(parent) = self.parent.as_mut().and_then(Rc::get_mut) {
            self.parent = parent.parent.take();
        }
    }
}
