//! Design: flat. One array for each call. A closure copies only the variables that it uses.
//!
//! What you must build besides is a resolver: one pass over the syntax tree, before the program runs.
//! - For each function it lists the captures: the outer local variables that the function, or one
//!   inside it, uses. It stores their indices in the function's node.
//! - It numbers each function's variables from 0: captures, then parameters, then those of all its
//!   blocks. A block enters no scope of its own, and only defines its variables.
//! - It stores an `Address` in each node that uses a local variable. Keep the globals in a `Vec`.
//! - A captured variable must be in a cell if it is ever assigned, or is captured before it has its
//!   value, as a recursive function is. Define it when its scope starts, and assign it later. For a
//!   parameter, that is `env.define(address, env.get(address))`.
//!
//! What it cannot do: use a local name that the resolver did not see, as `eval` or a run-time macro
//! can. Each call clones the captures, so a function with dozens of them is better off with frames.
//! A cell that holds a closure which captures it is a cycle of `Rc`s, and is never freed.
//!
//! A call allocates once here. envbench's own `FlatEnv` keeps a few variables inline, and need not.

use std::cell::RefCell;
use std::rc::Rc;

#[derive(Clone, Copy)]
pub struct Address {
    pub index: usize,
    pub in_cell: bool,
}

/// `V` is your type of value, and a variable holds its default, such as nil, until it is defined.
#[derive(Clone)]
pub struct Env<V>(Vec<Variable<V>>);

#[derive(Clone)]
enum Variable<V> {
    Plain(V),
    Cell(Rc<RefCell<V>>),
}

impl<V: Clone + Default> Env<V> {
    pub fn empty() -> Self {
        Self(Vec::new())
    }

    /// Starts a call with `size` variables in all, from what its closure keeps and its arguments.
    pub fn enter(&self, size: usize, arguments: impl IntoIterator<Item = V>) -> Self {
        let mut variables = Vec::with_capacity(size);
        variables.extend_from_slice(&self.0);
        variables.extend(arguments.into_iter().map(Variable::Plain));
        variables.resize_with(size, || Variable::Plain(V::default()));
        Self(variables)
    }

    pub fn define(&mut self, address: Address, value: V) {
        self.0[address.index] = if address.in_cell {
            Variable::Cell(Rc::new(RefCell::new(value)))
        } else {
            Variable::Plain(value)
        };
    }

    pub fn get(&self, address: Address) -> V {
        match &self.0[address.index] {
            Variable::Plain(value) => value.clone(),
            Variable::Cell(cell) => cell.borrow().clone(),
        }
    }

    pub fn assign(&mut self, address: Address, value: V) {
        match &mut self.0[address.index] {
            Variable::Plain(old) => *old = value,
            Variable::Cell(cell) => *cell.borrow_mut() = value,
        }
    }

    /// Returns what a closure keeps. A cell is copied as a pointer, so both sides see assignments.
    pub fn close(&self, captures: &[usize]) -> Self {
        Self(captures.iter().map(|&index| self.0[index].clone()).collect())
    }
}
