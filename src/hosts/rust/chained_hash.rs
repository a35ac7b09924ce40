use std::borrow::Borrow;
use std::cell::{RefCell, RefMut};
use std::collections::HashMap;
use std::hash::{BuildHasher, Hash, RandomState};
use std::rc::Rc;

#[derive(Clone)]
pub struct Env<N, V, S = RandomState>(Rc<Scope<N, V, S>>);

struct Scope<N, V, S> {
    table: RefCell<HashMap<N, V, S>>,
    parent: Option<Rc<Self>>,
}

impl<N: Clone + Eq + Hash, V: Clone, S: BuildHasher + Clone + Default> Env<N, V, S> {
    pub fn empty() -> Self {
        Self(Rc::new(Scope { table: RefCell::default(), parent: None }))
    }

    /// Starts the scope of a call or a block, with its parameters bound.
    pub fn enter(&self, names: &[N], values: impl IntoIterator<Item = V>) -> Self {
        let table = RefCell::new(names.iter().cloned().zip(values).collect());
        Self(Rc::new(Scope { table, parent: Some(self.0.clone()) }))
    }

    pub fn define(&self, name: impl Into<N>, value: V) {
        self.0.table.borrow_mut().insert(name.into(), value);
    }

    /// Lists the variables of this very scope.
    pub fn variables(&self) -> HashMap<N, V> {
        self.0.table.borrow().iter().map(|(name, value)| (name.clone(), value.clone())).collect()
    }

    fn find<Q: Eq + Hash + ?Sized>(&self, name: &Q, only_own: bool) -> Option<RefMut<'_, V>>
    where
        N: Borrow<Q>,
    {
        let mut scope = &*self.0;
        loop {
            if let Ok(value) = RefMut::filter_map(scope.table.borrow_mut(), |table| table.get_mut(name)) {
                return Some(value);
            }
            scope = scope.parent.as_deref().filter(|_| !only_own)?;
        }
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
