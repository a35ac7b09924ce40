use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasher, Hash, RandomState};
use std::rc::Rc;
use std::{fmt, iter};

/// Stands for the syntax node of a variable.
#[derive(Clone, Debug)]
pub struct Use<N, S = RandomState> {
    name: N,
    id: usize,
    /// The side table of depths: for each use, how many scopes out its definition is, unless that is a global.
    depths: Rc<RefCell<HashMap<usize, Option<usize>, S>>>,
}

/// What the resolver knows of a function, a block or the top level.
#[derive(Debug)]
pub struct Scope<N = String, S = RandomState> {
    parent: Option<Rc<Self>>,
    parameters: Vec<N>,
    names: RefCell<HashSet<N, S>>,
    depths: Rc<RefCell<HashMap<usize, Option<usize>, S>>>,
}

impl<N: Clone + Eq + Hash, S: BuildHasher + Default> Scope<N, S> {
    pub fn top() -> Rc<Self> {
        Self::new(None, &[])
    }

    pub fn function(self: &Rc<Self>, parameters: &[N]) -> Rc<Self> {
        Self::new(Some(self), parameters)
    }

    pub fn block(self: &Rc<Self>, names: &[N]) -> Rc<Self> {
        self.function(names)
    }

    fn new(parent: Option<&Rc<Self>>, parameters: &[N]) -> Rc<Self> {
        let names = RefCell::new(parameters.iter().cloned().collect());
        let depths = parent.map(|parent| parent.depths.clone()).unwrap_or_default();
        Rc::new(Self { parent: parent.cloned(), parameters: parameters.into(), names, depths })
    }

    pub fn declare(&self, name: impl Into<N>) -> Use<N, S> {
        let name = name.into();
        self.names.borrow_mut().insert(name.clone());
        self.resolve(name)
    }

    pub fn resolve(&self, name: impl Into<N>) -> Use<N, S> {
        let (name, scopes) = (name.into(), iter::successors(Some(self), |scope| scope.parent.as_deref()));
        let mut locals = scopes.take_while(|scope| scope.parent.is_some());
        let depth = locals.position(|scope| scope.names.borrow().contains(&name));
        let id = self.depths.borrow().len();
        self.depths.borrow_mut().insert(id, depth);
        Use { name, id, depths: self.depths.clone() }
    }
}

#[derive(Clone)]
pub struct Env<N, V, S = RandomState>(Rc<Tables<N, V, S>>);

struct Tables<N, V, S> {
    table: RefCell<HashMap<N, V, S>>,
    parent: Option<Rc<Self>>,
    top: Option<Rc<Self>>,
}

impl<N: Clone + Eq + Hash, V: Clone, S: BuildHasher + Clone + Default> Env<N, V, S> {
    pub fn empty() -> Self {
        Self(Rc::new(Tables { table: RefCell::default(), parent: None, top: None }))
    }

    /// Starts the scope of a call or a block, with its parameters bound.
    pub fn enter(&self, scope: &Scope<N, S>, values: impl IntoIterator<Item = V>) -> Self {
        let table = RefCell::new(scope.parameters.iter().cloned().zip(values).collect());
        let top = Some(self.0.top.as_ref().unwrap_or(&self.0).clone());
        Self(Rc::new(Tables { table, parent: Some(self.0.clone()), top }))
    }

    pub fn define(&self, at: &Use<N, S>, value: V) {
        self.0.table.borrow_mut().insert(at.name.clone(), value);
    }

    /// Tells whether this very scope has the name.
    pub fn has_own(&self, _: &Scope<N, S>, name: impl Into<N>) -> bool {
        self.0.table.borrow().contains_key(&name.into())
    }

    #[inline(always)]
    pub fn get(&self, at: &Use<N, S>) -> Option<V> {
        self.table_of(at).borrow().get(&at.name).cloned()
    }

    /// Returns `false` if the name is not bound.
    pub fn assign(&self, at: &Use<N, S>, value: V) -> bool {
        self.table_of(at).borrow_mut().get_mut(&at.name).map(|old| *old = value).is_some()
    }

    /// Returns what a closure keeps. Each of its calls enters a scope inside that.
    pub fn close(&self, _: &Scope<N, S>) -> Self {
        self.clone()
    }

    /// Lists the variables of this very scope.
    pub fn variables(&self, _: &Scope<N, S>) -> HashMap<N, V> {
        self.0.table.borrow().iter().map(|(name, value)| (name.clone(), value.clone())).collect()
    }

    fn table_of(&self, at: &Use<N, S>) -> &RefCell<HashMap<N, V, S>> {
        let mut scopes = iter::successors(Some(&self.0), |scope| scope.parent.as_ref());
        let local = at.depths.borrow()[&at.id].and_then(|depth| scopes.nth(depth));
        &local.or(self.0.top.as_ref()).unwrap_or(&self.0).table
    }
}

/// A loop, since the usual drop would call itself for each scope of a long chain, and overflow the stack.
impl<N, V, S> Drop for Tables<N, V, S> {
    fn drop(&mut self) {
        while let Some(parent) = self.parent.as_mut().and_then(Rc::get_mut) {
            self.parent = parent.parent.take();
        }
    }
}

impl<N, V, S> PartialEq for Env<N, V, S> {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl<N, V, S> fmt::Debug for Env<N, V, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Env")
    }
}

impl<N: PartialEq, S> PartialEq for Use<N, S> {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl<N: PartialEq, S> PartialEq for Scope<N, S> {
    fn eq(&self, other: &Self) -> bool {
        self.parameters == other.parameters
    }
}
