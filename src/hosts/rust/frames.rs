//! Design: frames. An array of values for each scope, with a pointer to the scope around it.
//!
//! What you must build besides is a resolver: one pass over the syntax tree, before the program runs.
//! - It numbers the variables of each scope from 0, parameters first, and stores their count in the
//!   node of the function or block.
//! - It stores an `Address` in each node that uses a local variable. Store it in the node itself: a
//!   side table, as in Crafting Interpreters, costs a hash lookup for each use and loses most of the
//!   saving.
//! - A name that it finds in no scope is a global. Number those too, and keep them in a `Vec`.
//!
//! For recursion and late definitions, number all the names of a scope before you resolve its body.
//! `V` is your type of value, and a variable holds its default, such as nil, until it is defined.
//!
//! What it cannot do: bind a local name that the resolver did not see, as `eval` or a run-time macro
//! can. A frame that holds a closure made in it is a cycle of `Rc`s, and is never freed.
//!
//! A call allocates twice here, for the `Rc` and for the array. envbench's own
//! `SharedFrames<RefCell<V>>` allocates once, which safe Rust cannot do.

use std::cell::RefCell;
use std::rc::Rc;

/// Where a variable is, seen from one of its uses.
#[derive(Clone, Copy)]
pub struct Address {
    /// How many scopes lie between the use and the definition.
    pub depth: usize,
    /// The variable's number in its scope.
    pub index: usize,
}

pub struct Env<V>(Rc<Frame<V>>);

struct Frame<V> {
    values: RefCell<Box<[V]>>,
    parent: Option<Env<V>>,
}

impl<V: Clone + Default> Env<V> {
    pub fn empty() -> Self {
        Self(Rc::new(Frame { values: RefCell::default(), parent: None }))
    }

    /// Starts a scope of `size` variables, of which the first are the parameters.
    pub fn enter(&self, size: usize, arguments: impl IntoIterator<Item = V>) -> Self {
        let mut values = Vec::with_capacity(size);
        values.extend(arguments);
        values.resize_with(size, V::default);
        Self(Rc::new(Frame { values: RefCell::new(values.into()), parent: Some(self.close()) }))
    }

    pub fn define(&mut self, address: Address, value: V) {
        self.0.values.borrow_mut()[address.index] = value;
    }

    pub fn get(&self, address: Address) -> V {
        self.frame_of(address).values.borrow()[address.index].clone()
    }

    pub fn assign(&self, address: Address, value: V) {
        self.frame_of(address).values.borrow_mut()[address.index] = value;
    }

    /// Returns what a closure keeps. Each of its calls enters a scope inside that.
    pub fn close(&self) -> Self {
        Self(Rc::clone(&self.0))
    }

    fn frame_of(&self, address: Address) -> &Frame<V> {
        let mut frame = &*self.0;
        for _ in 0..address.depth {
            frame = &frame.parent.as_ref().expect("the resolver counted the scopes").0;
        }
        frame
    }
}
