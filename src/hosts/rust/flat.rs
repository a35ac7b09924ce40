//! Design: flat. One array for each call. A closure copies only the variables that it uses.
//!
//! You must write a resolver: one walk over the syntax tree before it runs, which uses Scope below.
//! - Start from Scope::top(), the top level. Wherever your interpreter makes an environment, take
//!   scope.function(parameters) or scope.block(names), and store that in the node.
//! - Store scope.declare(name) in each definition, and scope.resolve(name) in each read and each assignment.
//!   Store them in the node itself: a side table loses most of the saving.
//!
//! When you declare a name decides what programs mean, so follow what you have now.
//! - If you search a chain of tables as the program runs, as Monkey, mal and lis.py do: on making a Scope,
//!   first declare every name that its body may bind. Look inside ifs and loops, but not inside inner scopes.
//!   A name is unset until its definition has run, and until then the search goes on outwards, so
//!   `let x = x + 1` reads the outer x.
//! - If you have a resolver already, as Lox has: declare a name where that does, on reaching its definition.
//!
//! Globals: they are in the top-level Scope, so keep that one for the whole session. To add a built-in,
//! define it at top.declare(name). Nil is a value like any other: get returns None only for a name that is
//! not bound. A spare argument is dropped, a missing one leaves its name unbound, and of two parameters with
//! one name the last counts.
//!
//! What it cannot do: bind a local name that the resolver did not see, as eval, run-time macros and
//! JavaScript's `with` can. With those, use list or chained-vector. It has no way to delete a variable, and
//! no locks for threads. A continuation may not resume one call twice, since blocks share its array. A scope
//! that holds a closure made in it is a cycle of `Rc`s, and is never freed.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;

/// Where a variable is in the array of a call. `V` is your type of value.
pub struct Place<V> {
    index: usize,
    in_cell: Cell<bool>,
    /// Where to go on while it is unset. A global has none, and its value is in `global`.
    outer: Option<Address<V>>,
    global: RefCell<Option<V>>,
}

pub type Address<V> = Rc<Place<V>>;

/// What the resolver knows of a function, a block or the top level.
pub struct Scope<V> {
    parent: Option<Rc<Self>>,
    /// A block uses the array of the call around it, unless it is at the top level.
    is_block: bool,
    arity: usize,
    size: Rc<Cell<usize>>,
    own: RefCell<HashMap<String, Address<V>>>,
    variables: RefCell<Vec<Address<V>>>,
    /// Each one's address in the function around this one, and in this one.
    captures: RefCell<Vec<[Address<V>; 2]>>,
}

impl<V> Scope<V> {
    pub fn top() -> Rc<Self> {
        Self::new(None, &[], false)
    }

    pub fn function(self: &Rc<Self>, parameters: &[String]) -> Rc<Self> {
        Self::new(Some(self), parameters, false)
    }

    pub fn block(self: &Rc<Self>, names: &[String]) -> Rc<Self> {
        Self::new(Some(self), names, self.parent.is_some())
    }

    fn new(parent: Option<&Rc<Self>>, parameters: &[String], is_block: bool) -> Rc<Self> {
        let size = parent.filter(|_| is_block).map(|parent| parent.size.clone()).unwrap_or_default();
        let (parent, arity, (own, variables, captures)) =
            (parent.cloned(), parameters.len(), Default::default());
        let scope = Self { parent, is_block, arity, size, own, variables, captures };
        parameters.iter().for_each(|name| scope.add(name));
        Rc::new(scope)
    }

    pub fn declare(&self, name: &str) -> Address<V> {
        if !self.own.borrow().contains_key(name) {
            self.add(name);
        }
        self.own.borrow()[name].clone()
    }

    pub fn resolve(&self, name: &str) -> Address<V> {
        match &self.parent {
            Some(parent) if !self.own.borrow().contains_key(name) => self.capture(parent.resolve(name)),
            _ => self.declare(name),
        }
    }

    fn add(&self, name: &str) {
        let address = self.place(self.parent.as_ref().map(|_| self.resolve(name)), false);
        self.variables.borrow_mut().push(address.clone());
        self.own.borrow_mut().insert(name.into(), address);
    }

    fn place(&self, outer: Option<Address<V>>, in_cell: bool) -> Address<V> {
        let index = self.size.replace(self.size.get() + 1);
        Rc::new(Place { index, in_cell: in_cell.into(), outer, global: None.into() })
    }

    /// Returns the address in this scope of a variable from `outside`. A function captures it, and those that it hides.
    fn capture(&self, outside: Address<V>) -> Address<V> {
        let Some(outer) = outside.outer.clone().filter(|_| !self.is_block) else { return outside };
        if let Some([_, inside]) =
            self.captures.borrow().iter().find(|[known, _]| Rc::ptr_eq(known, &outside))
        {
            return inside.clone();
        }
        let inside = self.place(Some(self.capture(outer)), true);
        outside.in_cell.set(true);
        self.captures.borrow_mut().push([outside, inside.clone()]);
        inside
    }
}

/// The array of a call, or what a closure keeps. envbench's own `FlatEnv` keeps a few variables inline, and so is faster.
pub struct Env<V>(Rc<[RefCell<Variable<V>>]>);

#[derive(Clone)]
enum Variable<V> {
    Plain(Option<V>),
    /// One that closures capture is in a cell, so that they share it.
    Cell(Rc<RefCell<Option<V>>>),
}

impl<V: Clone> Env<V> {
    pub fn empty() -> Self {
        Self(Rc::default())
    }

    /// Starts a call from what its closure keeps, or a block in the array of its call.
    pub fn enter(&self, scope: &Scope<V>, values: impl IntoIterator<Item = V>) -> Self {
        let unset = || (0..scope.size.get()).map(|_| RefCell::new(Variable::Plain(None))).collect();
        let array = if scope.is_block { self.0.clone() } else { unset() };
        for ([_, inside], kept) in scope.captures.borrow().iter().zip(&*self.0) {
            array[inside.index].replace(kept.borrow().clone());
        }
        let mut values = values.into_iter().take(scope.arity).fuse();
        for place in scope.variables.borrow().iter() {
            let value = values.next();
            array[place.index].replace(if place.in_cell.get() {
                Variable::Cell(Rc::new(value.into()))
            } else {
                Variable::Plain(value)
            });
        }
        Self(array)
    }

    pub fn define(&self, address: &Address<V>, value: V) {
        self.with(address, |old| old.replace(value));
    }

    /// Tells whether this very scope has the name yet.
    pub fn has_own(&self, scope: &Scope<V>, name: &str) -> bool {
        scope.own.borrow().get(name).is_some_and(|address| self.with(address, |value| value.is_some()))
    }

    pub fn get(&self, address: &Address<V>) -> Option<V> {
        Self::search(address).find_map(|address| self.with(address, |value| value.clone()))
    }

    /// Returns `false` if the name is not bound.
    pub fn assign(&self, address: &Address<V>, value: V) -> bool {
        let found = Self::search(address).find(|address| self.with(address, |old| old.is_some()));
        found.map(|address| self.define(address, value)).is_some()
    }

    /// Returns what a closure keeps: the cells of the outer variables that it uses.
    pub fn close(&self, function: &Scope<V>) -> Self {
        Self(function.captures.borrow().iter().map(|[outside, _]| self.0[outside.index].clone()).collect())
    }

    fn search(address: &Address<V>) -> impl Iterator<Item = &Address<V>> {
        std::iter::successors(Some(address), |address| address.outer.as_ref())
    }

    fn with<T>(&self, place: &Place<V>, act: impl FnOnce(&mut Option<V>) -> T) -> T {
        if place.outer.is_none() {
            return act(&mut place.global.borrow_mut());
        }
        match &mut *self.0[place.index].borrow_mut() {
            Variable::Plain(value) => act(value),
            Variable::Cell(cell) => act(&mut cell.borrow_mut()),
        }
    }
}
