use std::borrow::Borrow;
use std::cell::{OnceCell, RefCell, RefMut};
use std::collections::HashMap;
use std::hash::{BuildHasher, Hash, RandomState};
use std::iter;
use std::rc::Rc;

#[derive(Clone)]
pub struct Env<N, V, S = RandomState>(Rc<Node<N, V, S>>);

struct Node<N, V, S> {
    /// A scope with no name yet has a vacant node.
    binding: OnceCell<Binding<N, V>>,
    next: Option<Rc<Self>>,
    ends_scope: bool,
    /// Only in the top level, which ends every list.
    globals: Option<Box<RefCell<HashMap<N, V, S>>>>,
}

struct Binding<N, V> {
    name: N,
    value: RefCell<V>,
    /// Closures and inner scopes point to a scope's first node, so `define` hangs its names on that one.
    later: OnceCell<Box<Self>>,
}

impl<N: Clone + Eq + Hash, V: Clone, S: BuildHasher + Clone + Default> Env<N, V, S> {
    pub fn empty() -> Self {
        let globals = Some(Box::default());
        Self(Rc::new(Node { binding: OnceCell::new(), next: None, ends_scope: true, globals }))
    }

    /// Starts the scope of a call or a block, with its parameters bound.
    pub fn enter(&self, names: &[N], values: impl IntoIterator<Item = V>) -> Self {
        let mut bindings = names.iter().cloned().zip(values).map(|(name, value)| Binding::new(name, value));
        let first = self.clone().push(bindings.next().map_or(OnceCell::new(), OnceCell::from), true);
        bindings.fold(first, |env, binding| env.push(binding.into(), false))
    }

    pub fn define(&self, name: impl Into<N>, value: V) {
        let name = name.into();
        if let Some(globals) = &self.0.globals {
            globals.borrow_mut().insert(name, value);
        } else if let Some(mut old) = self.find(&name, true) {
            *old = value;
        } else if let Some(last) = self.0.bindings().last() {
            last.later.get_or_init(|| Binding::new(name, value).into());
        } else {
            self.0.binding.get_or_init(|| Binding::new(name, value));
        }
    }

    /// Adds a name that the closures made so far do not see, unless it is global or this scope has it already.
    pub fn extend(&mut self, name: impl Into<N>, value: V) {
        let name = name.into();
        let can_fill = self.0.binding.get().is_none() && Rc::strong_count(&self.0) == 1;
        if can_fill || self.0.globals.is_some() || self.has_own(&name) {
            self.define(name, value);
        } else {
            *self = self.clone().push(Binding::new(name, value).into(), false);
        }
    }

    /// Lists the variables of this very scope.
    pub fn variables(&self) -> HashMap<N, V> {
        let nodes = iter::successors(Some(&self.0), |node| node.next.as_ref().filter(|_| !node.ends_scope));
        let names: Vec<N> = match &self.0.globals {
            Some(globals) => RefCell::borrow(globals).keys().cloned().collect(),
            None => nodes.flat_map(|node| node.bindings()).map(|binding| binding.name.clone()).collect(),
        };
        names.into_iter().filter_map(|name| self.get(&name).map(|value| (name, value))).collect()
    }

    fn push(self, binding: OnceCell<Binding<N, V>>, ends_scope: bool) -> Self {
        Self(Rc::new(Node { binding, next: Some(self.0), ends_scope, globals: None }))
    }

    fn find<Q: Eq + Hash + ?Sized>(&self, name: &Q, only_own: bool) -> Option<RefMut<'_, V>>
    where
        N: Borrow<Q>,
    {
        let mut node = &*self.0;
        while let Some(next) = &node.next {
            if let Some(binding) = node.bindings().find(|binding| binding.name.borrow() == name) {
                return Some(binding.value.borrow_mut());
            } else if only_own && node.ends_scope {
                return None;
            }
            node = next;
        }
        RefMut::filter_map(node.globals.as_ref()?.borrow_mut(), |globals| globals.get_mut(name)).ok()
    }
}

impl<N, V, S> Node<N, V, S> {
    fn bindings(&self) -> impl Iterator<Item = &Binding<N, V>> {
        iter::successors(self.binding.get(), |binding| binding.later.get().map(|later| &**later))
    }
}

impl<N, V> Binding<N, V> {
    fn new(name: N, value: V) -> Self {
        Self { name, value: value.into(), later: OnceCell::new() }
    }
}

/// Loops, since the usual drop would call itself for each link of a long chain, and overflow the stack.
impl<N, V, S> Drop for Node<N, V, S> {
    fn drop(&mut self) {
        let mut later = self.binding.get_mut().and_then(|binding| binding.later.take());
        while let Some(mut binding) = later {
            later = binding.later.take();
        }
        while let Some(next) = self.next.as_mut().and_then(Rc::get_mut) {
            self.next = next.next.take();
        }
    }
}
