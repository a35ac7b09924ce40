use std::cell::{Cell, Ref, RefCell, RefMut};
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
        let mut values = values.into_iter().take(scope.arity).fuse();
        let head = || Slot::Head(scope.level, Some(self.0.clone()));
        let mut variable = || Slot::Variable(values.next().into());
        // An array of known length is much quicker to make, and most scopes are small.
        Self(match scope.size.get() {
            0 => self.0.clone(),
            1 => Rc::new([head(), variable()]),
            2 => Rc::new([head(), variable(), variable()]),
            size => (0..1 + size).map(|place| if place == 0 { head() } else { variable() }).collect(),
        })
    }

    pub fn define(&self, address: &Address, value: V) {
        *self.place(address) = Some(value);
    }

    /// Tells whether this very scope has the name yet.
    pub fn has_own<N: Eq + Hash>(&self, scope: &Scope<N>, name: impl Into<N>) -> bool {
        scope.own.borrow().get(&name.into()).is_some_and(|address| self.place(address).is_some())
    }

    /// It is always inlined, since returning a large value through memory takes as long as finding it.
    #[inline(always)]
    pub fn get(&self, mut address: &Address) -> Option<V> {
        loop {
            let value = match self.slot(address) {
                Slot::Variable(variable) => Ref::filter_map(variable.borrow(), Option::as_ref).ok(),
                Slot::Globals(globals) => {
                    Ref::filter_map(globals.borrow(), |all| all.get(address.index)?.as_ref()).ok()
                }
                Slot::Head(..) => None,
            };
            match value {
                Some(value) => return Some(value.clone()),
                None => address = address.outer.as_ref()?,
            }
        }
    }

    /// Returns `false` if the name is not bound.
    pub fn assign(&self, address: &Address, value: V) -> bool {
        match &mut *self.place(address) {
            Some(old) => *old = value,
            None => return address.outer.as_ref().is_some_and(|outer| self.assign(outer, value)),
        }
        true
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

    #[inline]
    fn slot(&self, address: &Address) -> &Slot<V> {
        let mut slots = &*self.0;
        loop {
            match &slots[0] {
                Slot::Head(level, Some(parent)) if *level != address.level => slots = parent,
                Slot::Head(..) => return &slots[1 + address.index],
                globals => return globals,
            }
        }
    }

    #[inline]
    fn place(&self, address: &Address) -> RefMut<'_, Option<V>> {
        match self.slot(address) {
            Slot::Variable(variable) => variable.borrow_mut(),
            Slot::Globals(globals) => RefMut::map(globals.borrow_mut(), |globals| {
                globals.resize(globals.len().max(address.index + 1), None);
                &mut globals[address.index]
            }),
            Slot::Head(..) => unreachable!("a variable comes after the head"),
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
