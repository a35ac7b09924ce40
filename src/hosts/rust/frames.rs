//! Design: frames. An array of values for each scope, with a pointer to the scope around it.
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
//! no locks for threads. A scope that holds a closure made in it is a cycle of `Rc`s, and is never freed.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;

/// Where a variable is, seen from one of its uses. `V` is your type of value.
#[derive(Clone)]
pub enum Address<V> {
    /// It is `depth` scopes out. While it is unset, the search goes on from there at `outer`.
    Local {
        depth: usize,
        index: usize,
        outer: Rc<Self>,
    },
    Global(Rc<RefCell<Option<V>>>),
}

/// What the resolver knows of a function, a block or the top level.
pub struct Scope<V> {
    parent: Option<Rc<Self>>,
    own: RefCell<HashMap<String, Address<V>>>,
    arity: usize,
    size: Cell<usize>,
}

impl<V: Clone> Scope<V> {
    pub fn top() -> Rc<Self> {
        Rc::new(Self { parent: None, own: RefCell::default(), arity: 0, size: 0.into() })
    }

    pub fn function(self: &Rc<Self>, parameters: &[String]) -> Rc<Self> {
        let scope = Self {
            parent: Some(self.clone()),
            own: RefCell::default(),
            arity: parameters.len(),
            size: 0.into(),
        };
        parameters.iter().for_each(|name| scope.add(name));
        Rc::new(scope)
    }

    pub fn block(self: &Rc<Self>, names: &[String]) -> Rc<Self> {
        self.function(names)
    }

    pub fn declare(&self, name: &str) -> Address<V> {
        if !self.own.borrow().contains_key(name) {
            self.add(name);
        }
        self.own.borrow()[name].clone()
    }

    pub fn resolve(&self, name: &str) -> Address<V> {
        let (mut scope, mut depth) = (self, 0);
        while let Some(parent) = scope.parent.as_ref().filter(|_| !scope.own.borrow().contains_key(name)) {
            (scope, depth) = (parent, depth + 1);
        }
        match scope.declare(name) {
            Address::Local { index, outer, .. } => Address::Local { depth, index, outer },
            global => global,
        }
    }

    fn add(&self, name: &str) {
        let index = self.size.replace(self.size.get() + 1);
        let local = self.parent.as_ref().map(|_| Address::Local {
            depth: 0,
            index,
            outer: self.resolve(name).into(),
        });
        self.own.borrow_mut().insert(name.into(), local.unwrap_or(Address::Global(Rc::default())));
    }
}

/// A call allocates twice here. envbench's own `SharedFrames` allocates once, which safe Rust cannot do.
pub struct Env<V>(Rc<Frame<V>>);

struct Frame<V> {
    variables: Box<[RefCell<Option<V>>]>,
    parent: Option<Rc<Self>>,
}

impl<V: Clone> Env<V> {
    pub fn empty() -> Self {
        Self(Rc::new(Frame { variables: Box::default(), parent: None }))
    }

    /// Starts the scope of a call or a block, with its parameters bound.
    pub fn enter(&self, scope: &Scope<V>, values: impl IntoIterator<Item = V>) -> Self {
        let mut values = values.into_iter().take(scope.arity).fuse();
        let variables = (0..scope.size.get()).map(|_| RefCell::new(values.next())).collect();
        Self(Rc::new(Frame { variables, parent: Some(self.0.clone()) }))
    }

    pub fn define(&self, address: &Address<V>, value: V) {
        self.find(address, false).replace(Some(value));
    }

    /// Tells whether this very scope has the name yet.
    pub fn has_own(&self, scope: &Scope<V>, name: &str) -> bool {
        scope.own.borrow().get(name).is_some_and(|address| self.find(address, false).borrow().is_some())
    }

    pub fn get(&self, address: &Address<V>) -> Option<V> {
        self.find(address, true).borrow().clone()
    }

    /// Returns `false` if the name is not bound.
    pub fn assign(&self, address: &Address<V>, value: V) -> bool {
        self.find(address, true).borrow_mut().as_mut().map(|old| *old = value).is_some()
    }

    /// Returns what a closure keeps. Each of its calls enters a scope inside that.
    pub fn close(&self, _: &Scope<V>) -> Self {
        Self(self.0.clone())
    }

    fn find<'a>(&'a self, mut address: &'a Address<V>, passes_unset: bool) -> &'a RefCell<Option<V>> {
        let mut frame = &*self.0;
        loop {
            match address {
                Address::Global(cell) => return cell,
                Address::Local { depth, index, outer } => {
                    frame = (0..*depth)
                        .fold(frame, |frame, _| frame.parent.as_deref().expect("it was resolved here"));
                    if !passes_unset || frame.variables[*index].borrow().is_some() {
                        return &frame.variables[*index];
                    }
                    address = outer;
                }
            }
        }
    }
}

/// A loop, since the usual drop would call itself for each scope of a long chain, and overflow the stack.
impl<V> Drop for Frame<V> {
    fn drop(&mut self) {
        while let Some(parent) = self.parent.as_mut().and_then(Rc::get_mut) {
            self.parent = parent.parent.take();
        }
    }
}
