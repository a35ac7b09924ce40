use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::hash::Hash;
use std::rc::Rc;
use std::{fmt, iter};

/// Where a variable is in the array of a call, or among the globals.
#[derive(Debug, PartialEq)]
pub struct Place {
    index: usize,
    in_cell: Cell<bool>,
    /// Where to go on while it is unset. A global has none.
    outer: Option<Address>,
}

pub type Address = Rc<Place>;

/// What the resolver knows of a function, a block or the top level.
#[derive(Debug, PartialEq)]
pub struct Scope<N: Eq + Hash = String> {
    parent: Option<Rc<Self>>,
    /// A block uses the array of the call around it, unless it is at the top level.
    is_block: bool,
    arity: usize,
    size: Rc<Cell<usize>>,
    own: RefCell<HashMap<N, Address>>,
    variables: RefCell<Vec<Address>>,
    /// Each one's address in the function around this one, and in this one.
    captures: RefCell<Vec<[Address; 2]>>,
}

impl<N: Clone + Eq + Hash> Scope<N> {
    pub fn top() -> Rc<Self> {
        Self::new(None, &[], false)
    }

    pub fn function(self: &Rc<Self>, parameters: &[N]) -> Rc<Self> {
        Self::new(Some(self), parameters, false)
    }

    pub fn block(self: &Rc<Self>, names: &[N]) -> Rc<Self> {
        Self::new(Some(self), names, self.parent.is_some())
    }

    fn new(parent: Option<&Rc<Self>>, parameters: &[N], is_block: bool) -> Rc<Self> {
        let size = parent.filter(|_| is_block).map(|parent| parent.size.clone()).unwrap_or_default();
        let (own, variables, captures) = Default::default();
        let (parent, arity) = (parent.cloned(), parameters.len());
        let scope = Self { parent, is_block, arity, size, own, variables, captures };
        parameters.iter().for_each(|name| drop(scope.add(name.clone(), true)));
        Rc::new(scope)
    }

    pub fn declare(&self, name: impl Into<N>) -> Address {
        let name = name.into();
        self.known(&name).unwrap_or_else(|| self.add(name, false))
    }

    /// Declares a name that hides the outer local variables even while it is unset.
    pub fn declare_hiding(&self, name: impl Into<N>) -> Address {
        let name = name.into();
        self.known(&name).unwrap_or_else(|| self.add(name, true))
    }

    pub fn resolve(&self, name: impl Into<N>) -> Address {
        let name = name.into();
        match &self.parent {
            Some(parent) => self.known(&name).unwrap_or_else(|| self.capture(parent.resolve(name))),
            None => self.declare(name),
        }
    }

    fn known(&self, name: &N) -> Option<Address> {
        self.own.borrow().get(name).cloned()
    }

    fn add(&self, name: N, hides: bool) -> Address {
        let top = iter::successors(self.parent.as_deref(), |scope| scope.parent.as_deref()).last();
        let address = self.place(top.map(|top| if hides { top } else { self }.resolve(name.clone())), false);
        self.variables.borrow_mut().push(address.clone());
        self.own.borrow_mut().insert(name, address.clone());
        address
    }

    fn place(&self, outer: Option<Address>, in_cell: bool) -> Address {
        Rc::new(Place { index: self.size.replace(self.size.get() + 1), in_cell: in_cell.into(), outer })
    }

    /// Returns the address in this scope of a variable from `outside`. A function captures it, and those
    /// that stand in for it while it is unset.
    fn capture(&self, outside: Address) -> Address {
        let Some(outer) = outside.outer.clone().filter(|_| !self.is_block) else { return outside };
        let known = self.captures.borrow().iter().find(|[known, _]| Rc::ptr_eq(known, &outside)).cloned();
        if let Some([_, inside]) = known {
            return inside;
        }
        let inside = self.place(Some(self.capture(outer)), true);
        outside.in_cell.set(true);
        self.captures.borrow_mut().push([outside, inside.clone()]);
        inside
    }
}

/// The array of a call, or what a closure keeps. One with no variable allocates nothing.
#[derive(Clone)]
pub struct Env<V> {
    array: Option<Rc<[RefCell<Variable<V>>]>>,
    globals: Rc<RefCell<Vec<Option<V>>>>,
}

#[derive(Clone)]
enum Variable<V> {
    Plain(Option<V>),
    /// One that closures capture is in a cell, so that they share it.
    Cell(Rc<RefCell<Option<V>>>),
}

impl<V: Clone> Env<V> {
    pub fn empty() -> Self {
        Self { array: None, globals: Rc::default() }
    }

    /// Starts a call from what its closure keeps, or a block in the array of its call.
    pub fn enter<N: Eq + Hash>(&self, scope: &Scope<N>, values: impl IntoIterator<Item = V>) -> Self {
        let unset = || self.with_array((0..scope.size.get()).map(|_| Variable::Plain(None).into()));
        let env = if scope.is_block { self.clone() } else { unset() };
        for ([_, inside], kept) in scope.captures.borrow().iter().zip(self.array()) {
            *env.array()[inside.index].borrow_mut() = kept.borrow().clone();
        }
        let mut values = values.into_iter().take(scope.arity).fuse();
        for place in scope.variables.borrow().iter() {
            *env.array()[place.index].borrow_mut() = match place.in_cell.get() {
                true => Variable::Cell(Rc::new(values.next().into())),
                false => Variable::Plain(values.next()),
            };
        }
        env
    }

    pub fn define(&self, address: &Address, value: V) {
        self.with(address, |old| *old = Some(value));
    }

    /// Tells whether this very scope has the name yet.
    pub fn has_own<N: Clone + Eq + Hash>(&self, scope: &Scope<N>, name: impl Into<N>) -> bool {
        scope.known(&name.into()).is_some_and(|address| self.with(&address, |value| value.is_some()))
    }

    #[inline(always)]
    pub fn get(&self, mut address: &Address) -> Option<V> {
        loop {
            match self.with(address, |value| value.clone()) {
                None => address = address.outer.as_ref()?,
                found => return found,
            }
        }
    }

    /// Returns `false` if the name is not bound.
    pub fn assign(&self, address: &Address, value: V) -> bool {
        if self.with(address, |old| old.is_none()) {
            return address.outer.as_ref().is_some_and(|outer| self.assign(outer, value));
        }
        self.define(address, value);
        true
    }

    /// Returns what a closure keeps: the cells of the outer variables that it uses.
    pub fn close<N: Eq + Hash>(&self, function: &Scope<N>) -> Self {
        let captures = function.captures.borrow();
        self.with_array(captures.iter().map(|[outside, _]| self.array()[outside.index].clone()))
    }

    /// Lists the variables that this very scope has so far.
    pub fn variables<N: Clone + Eq + Hash>(&self, scope: &Scope<N>) -> HashMap<N, V> {
        let (own, value) =
            (scope.own.borrow(), |address: &Address| self.with(address, |value| value.clone()));
        own.iter().filter_map(|(name, address)| Some((name.clone(), value(address)?))).collect()
    }

    fn array(&self) -> &[RefCell<Variable<V>>] {
        self.array.as_deref().unwrap_or_default()
    }

    fn with_array(&self, array: impl ExactSizeIterator<Item = RefCell<Variable<V>>>) -> Self {
        Self { array: (array.len() > 0).then(|| array.collect()), globals: self.globals.clone() }
    }

    #[inline(always)]
    fn with<T>(&self, place: &Place, act: impl FnOnce(&mut Option<V>) -> T) -> T {
        if place.outer.is_none() {
            let mut globals = self.globals.borrow_mut();
            if globals.len() <= place.index {
                globals.resize(place.index + 1, None);
            }
            return act(&mut globals[place.index]);
        }
        match &mut *self.array()[place.index].borrow_mut() {
            Variable::Plain(value) => act(value),
            Variable::Cell(cell) => act(&mut cell.borrow_mut()),
        }
    }
}

impl<V> PartialEq for Env<V> {
    fn eq(&self, other: &Self) -> bool {
        self.array.as_ref().map(Rc::as_ptr) == other.array.as_ref().map(Rc::as_ptr)
    }
}

impl<V> fmt::Debug for Env<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Env")
    }
}
