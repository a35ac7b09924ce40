use std::cell::{Cell, RefCell, RefMut};
use std::collections::HashMap;
use std::fmt;
use std::hash::Hash;
use std::rc::Rc;

/// Where a variable is.
#[derive(Clone, Debug, PartialEq)]
pub struct Address {
    /// How many scopes lie around its own.
    level: usize,
    index: usize,
    /// Where to go on while it is unset. A global has none.
    outer: Option<Rc<Self>>,
}

/// What the resolver knows of a function, a block or the top level.
#[derive(Debug, PartialEq)]
pub struct Scope<N: Eq + Hash = String> {
    parent: Option<Rc<Self>>,
    own: RefCell<HashMap<N, Address>>,
    level: usize,
    arity: usize,
    size: Cell<usize>,
}

impl<N: Clone + Eq + Hash> Scope<N> {
    pub fn top() -> Rc<Self> {
        Rc::new(Self { parent: None, own: RefCell::default(), level: 0, arity: 0, size: 0.into() })
    }

    pub fn function(self: &Rc<Self>, parameters: &[N]) -> Rc<Self> {
        let (parent, level, arity) = (Some(self.clone()), self.level + 1, parameters.len());
        let scope = Self { parent, own: RefCell::default(), level, arity, size: 0.into() };
        parameters.iter().for_each(|name| drop(scope.add(name.clone())));
        Rc::new(scope)
    }

    pub fn block(self: &Rc<Self>, names: &[N]) -> Rc<Self> {
        self.function(names)
    }

    pub fn declare(&self, name: impl Into<N>) -> Address {
        let name = name.into();
        let known = self.own.borrow().get(&name).cloned();
        known.unwrap_or_else(|| self.add(name))
    }

    pub fn resolve(&self, name: impl Into<N>) -> Address {
        let (mut scope, name) = (self, name.into());
        while let Some(parent) = scope.parent.as_ref().filter(|_| !scope.own.borrow().contains_key(&name)) {
            scope = parent;
        }
        scope.declare(name)
    }

    fn add(&self, name: N) -> Address {
        let outer = self.parent.as_ref().map(|_| Rc::new(self.resolve(name.clone())));
        let address = Address { level: self.level, index: self.size.replace(self.size.get() + 1), outer };
        self.own.borrow_mut().insert(name, address.clone());
        address
    }
}

/// A scope allocates once: a head, and then its variables. One with no variable allocates nothing.
#[derive(Clone)]
pub struct Env<V>(Rc<[Slot<V>]>);

enum Slot<V> {
    /// The scope's level, and the scope around it.
    Head(usize, Option<Rc<[Self]>>),
    Variable(RefCell<Option<V>>),
    /// The only slot of the top level.
    Globals(Box<RefCell<Vec<Option<V>>>>),
}

impl<V: Clone> Env<V> {
    pub fn empty() -> Self {
        Self(Rc::new([Slot::Globals(Box::default())]))
    }

    /// Starts the scope of a call or a block, with its parameters bound.
    pub fn enter<N: Eq + Hash>(&self, scope: &Scope<N>, values: impl IntoIterator<Item = V>) -> Self {
        if scope.size.get() == 0 {
            return self.clone();
        }
        let mut values = values.into_iter().take(scope.arity).fuse();
        let slot = |place| match place {
            0 => Slot::Head(scope.level, Some(self.0.clone())),
            _ => Slot::Variable(values.next().into()),
        };
        Self((0..1 + scope.size.get()).map(slot).collect())
    }

    pub fn define(&self, address: &Address, value: V) {
        *self.place(address) = Some(value);
    }

    /// Tells whether this very scope has the name yet.
    pub fn has_own<N: Eq + Hash>(&self, scope: &Scope<N>, name: impl Into<N>) -> bool {
        scope.own.borrow().get(&name.into()).is_some_and(|address| self.place(address).is_some())
    }

    pub fn get(&self, address: &Address) -> Option<V> {
        self.find(address).clone()
    }

    /// Returns `false` if the name is not bound.
    pub fn assign(&self, address: &Address, value: V) -> bool {
        self.find(address).as_mut().map(|old| *old = value).is_some()
    }

    /// Returns what a closure keeps. Each of its calls enters a scope inside that.
    pub fn close<N: Eq + Hash>(&self, _: &Scope<N>) -> Self {
        self.clone()
    }

    /// Lists the variables that this very scope has so far.
    pub fn variables<N: Clone + Eq + Hash>(&self, scope: &Scope<N>) -> HashMap<N, V> {
        let own = scope.own.borrow();
        own.iter().filter_map(|(name, address)| Some((name.clone(), self.place(address).clone()?))).collect()
    }

    /// The first place that is set, or else the global's.
    #[inline]
    fn find(&self, mut address: &Address) -> RefMut<'_, Option<V>> {
        loop {
            let place = self.place(address);
            match &address.outer {
                Some(outer) if place.is_none() => address = outer,
                _ => return place,
            }
        }
    }

    #[inline]
    fn place(&self, &Address { level, index, .. }: &Address) -> RefMut<'_, Option<V>> {
        let mut slots = &*self.0;
        let mut slot = &slots[0];
        loop {
            match slot {
                Slot::Head(own, Some(parent)) if *own != level => (slots, slot) = (parent, &parent[0]),
                Slot::Head(..) => slot = &slots[1 + index],
                Slot::Variable(variable) => return variable.borrow_mut(),
                Slot::Globals(globals) => {
                    let mut globals = globals.borrow_mut();
                    if globals.len() <= index {
                        globals.resize(index + 1, None);
                    }
                    return RefMut::map(globals, |globals| &mut globals[index]);
                }
            }
        }
    }
}

/// A loop, since the usual drop would call itself for each scope of a long chain, and overflow the stack.
impl<V> Drop for Slot<V> {
    fn drop(&mut self) {
        let Self::Head(_, parent) = self else { return };
        while let Some([Self::Head(_, next), ..]) = parent.as_mut().and_then(Rc::get_mut) {
            *parent = next.take();
        }
    }
}

impl<V> PartialEq for Env<V> {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl<V> fmt::Debug for Env<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Env")
    }
}
