//! Design: list. A node for each variable, which points to the next one to try.
//!
//! There are two ways to bind a name. They give programs different meanings, so follow what you have now.
//! - If you search a chain of tables as the program runs, as Monkey, mal and lis.py do, call define. The list
//!   is then a drop-in: a closure sees a definition that runs after it was made.
//! - If you have a resolver, as Lox has, call extend, and use the environment that it returns for the rest of
//!   the scope. A closure then never sees a later definition. So for a function or a class that may refer to
//!   itself, extend with nil first, then make it, then assign it.
//!
//! Globals: Env::empty() makes the top level, which holds them in a hash table. Every call and every block
//! must enter a scope, even a block at the top level, or what it defines is global.
//!
//! Nil is a value like any other: get returns None only for a name that is not bound. A spare argument is
//! dropped, a missing one leaves its name unbound, and of two parameters with one name the last counts.
//!
//! `N` is your type of name, best an interned number, and `V` your type of value.
//!
//! What it cannot do: it allows eval, but has no way to delete a variable, no `with`, and no locks for
//! threads. A scope with dozens of names is slow to search. A scope that holds a closure made in it is a
//! cycle of `Rc`s, and is never freed.

use std::cell::{OnceCell, RefCell, RefMut};
use std::collections::HashMap;
use std::hash::Hash;
use std::rc::Rc;

pub struct Env<N, V>(Rc<Node<N, V>>);

struct Node<N, V> {
    /// A scope with no name yet has a vacant node.
    binding: OnceCell<(N, RefCell<V>)>,
    parent: Option<Rc<Self>>,
    ends_scope: bool,
    /// Closures and inner scopes point to a scope's first node, so that one keeps the names that `define` adds.
    later: OnceCell<Box<RefCell<Later<N, V>>>>,
}

enum Later<N, V> {
    Locals(Vec<(N, V)>),
    Globals(HashMap<N, V>),
}

impl<N: Clone + Eq + Hash, V: Clone> Env<N, V> {
    pub fn empty() -> Self {
        let later = Box::new(RefCell::new(Later::Globals(HashMap::new()))).into();
        Self(Rc::new(Node { binding: OnceCell::new(), parent: None, ends_scope: true, later }))
    }

    /// Starts the scope of a call or a block, with its parameters bound.
    pub fn enter(&self, names: &[N], values: impl IntoIterator<Item = V>) -> Self {
        let mut bindings = names.iter().cloned().zip(values);
        let first = self.close().push(bindings.next(), true);
        bindings.fold(first, |env, binding| env.push(Some(binding), false))
    }

    pub fn define(&self, name: &N, value: V) {
        if let Some(mut old) = self.find(name, true) {
            *old = value;
        } else if self.0.parent.is_some() && self.0.binding.get().is_none() {
            self.0.binding.get_or_init(|| (name.clone(), value.into()));
        } else {
            match &mut *self.0.later.get_or_init(|| Box::new(Later::Locals(Vec::new()).into())).borrow_mut() {
                Later::Locals(locals) => locals.push((name.clone(), value)),
                Later::Globals(globals) => drop(globals.insert(name.clone(), value)),
            }
        }
    }

    /// Returns the same scope with one more name, which the closures made so far do not see unless it is global.
    pub fn extend(&self, name: &N, value: V) -> Self {
        if self.0.parent.is_some() {
            return self.close().push(Some((name.clone(), value)), false);
        }
        self.define(name, value);
        self.close()
    }

    /// Tells whether this very scope has the name.
    pub fn has_own(&self, name: &N) -> bool {
        self.find(name, true).is_some()
    }

    pub fn get(&self, name: &N) -> Option<V> {
        self.find(name, false).map(|value| value.clone())
    }

    /// Returns `false` if the name is not bound.
    pub fn assign(&self, name: &N, value: V) -> bool {
        self.find(name, false).map(|mut old| *old = value).is_some()
    }

    /// Returns what a closure keeps. Each of its calls enters a scope inside that.
    pub fn close(&self) -> Self {
        Self(self.0.clone())
    }

    fn push(self, binding: Option<(N, V)>, ends_scope: bool) -> Self {
        let binding = binding.map_or(OnceCell::new(), |(name, value)| (name, value.into()).into());
        Self(Rc::new(Node { binding, parent: Some(self.0), ends_scope, later: OnceCell::new() }))
    }

    fn find(&self, name: &N, only_own: bool) -> Option<RefMut<'_, V>> {
        let mut node = &*self.0;
        loop {
            if let Some((_, value)) = node.binding.get().filter(|(bound, _)| bound == name) {
                return Some(value.borrow_mut());
            } else if let Some(value) = node.later.get().and_then(|later| Self::find_later(later, name)) {
                return Some(value);
            }
            node = node.parent.as_deref().filter(|_| !(only_own && node.ends_scope))?;
        }
    }

    #[inline(never)] // Inlined, its hashing would slow down every search.
    fn find_later<'a>(later: &'a RefCell<Later<N, V>>, name: &N) -> Option<RefMut<'a, V>> {
        let found = RefMut::filter_map(later.borrow_mut(), |later| match later {
            Later::Locals(locals) => {
                locals.iter_mut().find(|local| local.0 == *name).map(|local| &mut local.1)
            }
            Later::Globals(globals) => globals.get_mut(name),
        });
        found.ok()
    }
}

/// A loop, since the usual drop would call itself for each scope of a long chain, and overflow the stack.
impl<N, V> Drop for Node<N, V> {
    fn drop(&mut self) {
        while let Some(parent) = self.parent.as_mut().and_then(Rc::get_mut) {
            self.parent = parent.parent.take();
        }
    }
}
