//! A tree-walking interpreter that runs on every Rust recipe, and prints a trace. All the tracing is in `Tracing`.
//!
//! `cargo run --example tree_walker | envbench pick - --value-bytes 24 --current chained-hash --keys string --hasher sip`
//!
//! Its language has integers, `(fn (x …) body …)`, `(def x value)`, `(set x value)`, `(if test yes no)` and calls.

#[path = "tree_walker/designs.rs"]
pub(crate) mod designs;
#[path = "tree_walker/evaluator.rs"]
pub(crate) mod evaluator;
#[path = "tree_walker/syntax.rs"]
pub(crate) mod syntax;

use std::io;
use std::rc::Rc;

use designs::{ChainedHash, ChainedVector, Flat, Frames, List};
use envbench::recorder::{Recorder, Traced};
use evaluator::{Design, Value, interpret};
use syntax::{Function, Variable};

/// Counts the even numbers from 0 to 80. `odd?` is defined after the closure that calls it was made, and `total` is
/// assigned by a closure.
const PROGRAM: &str = "
    (def parity (fn (n)
      (def even? (fn (k) (if (< k 1) 1 (odd? (+ k -1)))))
      (def odd? (fn (k) (if (< k 1) 0 (even? (+ k -1)))))
      (even? n)))
    (def count (fn (n)
      (def total (if (< n 1) 0 (count (+ n -1))))
      ((fn (more) (set total (+ total more))) (parity n))
      total))
    (count 80)";

/// The books' environment, with one line added to each operation.
struct Tracing {
    env: designs::chained_hash::Env<String, Value<Self>>,
    /// In an `Rc`, since a closure shares its scope and does not copy it.
    traced: Rc<Traced>,
}

impl Design for Tracing {
    const HOLDS_GLOBALS: bool = true;

    fn enter(&self, function: &Function, arguments: Vec<Value<Self>>) -> Self {
        let traced = Rc::new(self.traced.scope());
        traced.add(&function.parameters);
        Self { env: self.env.enter(&function.parameters, arguments), traced }
    }

    fn define(&mut self, variable: &Variable, value: Value<Self>) {
        self.traced.add([&variable.name]);
        self.env.define(&variable.name, value);
    }

    /// One line for the whole search, however many scopes it passes.
    fn get(&self, variable: &Variable) -> Option<Value<Self>> {
        self.traced.lookup(&variable.name);
        self.env.get(&variable.name)
    }

    /// An assignment must find the variable too.
    fn assign(&mut self, variable: &Variable, value: Value<Self>) -> bool {
        self.traced.lookup(&variable.name);
        self.env.assign(&variable.name, value)
    }

    fn close(&self, _: &Function) -> Self {
        Self { env: self.env.close(), traced: self.traced.clone() }
    }
}

pub(crate) fn run(recorder: &Recorder) -> Option<i64> {
    interpret(PROGRAM, Tracing { env: designs::chained_hash::Env::empty(), traced: Rc::new(recorder.root()) })
}

/// The program's value under each recipe.
pub(crate) fn on_every_recipe(program: &str) -> [(&'static str, Option<i64>); 5] {
    [
        ("chained-hash", interpret(program, ChainedHash::empty())),
        ("list", interpret(program, List::empty())),
        ("chained-vector", interpret(program, ChainedVector::empty())),
        ("frames", interpret(program, Frames::empty())),
        ("flat", interpret(program, Flat::empty())),
    ]
}

fn main() -> io::Result<()> {
    let failed = || io::Error::other("the program failed");
    for (design, value) in on_every_recipe(PROGRAM) {
        eprintln!("{design}: {}", value.ok_or_else(failed)?);
    }
    let recorder = Recorder::new(io::stdout());
    run(&recorder).ok_or_else(failed)?;
    recorder.finish()
}
