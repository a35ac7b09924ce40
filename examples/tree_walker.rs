//! A tree-walking interpreter that runs on every Rust recipe under either scoping rule, and prints a trace. All the tracing is in `Tracing`.
//!
//! `cargo run --example tree_walker | envbench pick - --value-bytes 24 --current chained-hash --keys string --hasher sip`
//!
//! Its language has integers, `nil`, calls, `(fn (x …) body …)`, `(block body …)`, `(def x value)`, `(set x value)`,
//! `(if test yes no)`, `(repeat count body …)`, `(own x)`, which asks whether this very scope has x, and
//! `(locals)`, which adds up the numbers in this very scope.

#[path = "tree_walker/designs.rs"]
pub(crate) mod designs;
#[path = "tree_walker/evaluator.rs"]
pub(crate) mod evaluator;
#[path = "tree_walker/syntax.rs"]
pub(crate) mod syntax;

use std::io;
use std::rc::Rc;

use designs::*;
use envbench::recorder::{Recorder, Traced};
use evaluator::{Design, Value, interpret};
use syntax::Rule;

/// Counts the even numbers from 0 to 80. `odd?` is defined after the closure that calls it was made, so the
/// program needs the rule [`Rule::AsItRuns`]. And `total` is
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
    env: chained_hash::Env<String, Value<Self>>,
    /// In an `Rc`, since a closure shares its scope and does not copy it.
    traced: Rc<Traced>,
}

impl Design for Tracing {
    type Scope = Rc<[String]>;
    type Address = String;

    fn top() -> Self::Scope {
        Rc::default()
    }

    fn function(_: &Self::Scope, parameters: &[String]) -> Self::Scope {
        parameters.into()
    }

    fn declare(_: &Self::Scope, name: &str) -> String {
        name.into()
    }

    fn enter(&self, parameters: &Self::Scope, values: Vec<Value<Self>>) -> Self {
        let traced = Rc::new(self.traced.scope());
        traced.add(parameters.iter());
        Self { env: self.env.enter(parameters, values), traced }
    }

    fn define(&mut self, name: &String, value: Value<Self>) {
        self.traced.add([name]);
        self.env.define(name, value);
    }

    fn has_own(&self, _: &Self::Scope, name: &str) -> bool {
        self.env.has_own(name)
    }

    fn values(&self, _: &Self::Scope) -> Vec<Value<Self>> {
        self.env.variables().into_values().collect()
    }

    /// One line for the whole search, however many scopes it passes.
    fn get(&self, name: &String) -> Option<Value<Self>> {
        self.traced.lookup(name);
        self.env.get(name)
    }

    fn assign(&self, name: &String, value: Value<Self>) -> bool {
        self.traced.assign(name);
        self.env.assign(name, value)
    }

    fn close(&self, _: &Self::Scope) -> Self {
        Self { env: self.env.close(), traced: self.traced.clone() }
    }
}

pub(crate) fn run(recorder: &Recorder) -> Option<String> {
    let env = Tracing { env: chained_hash::Env::empty(), traced: Rc::new(recorder.root()) };
    interpret(PROGRAM, Rule::AsItRuns, env).pop()
}

/// The program's output under each recipe that can follow the rule.
pub(crate) fn on_every_recipe(program: &str, rule: Rule) -> Vec<(&'static str, Vec<String>)> {
    let mut outputs = match rule {
        Rule::AsItRuns => vec![
            ("chained-hash", interpret(program, rule, ChainedHash(chained_hash::Env::empty()))),
            ("chained-vector", interpret(program, rule, ChainedVector(chained_vector::Env::empty()))),
            ("list", interpret(program, rule, ListAsItRuns(list::Env::empty()))),
        ],
        Rule::AsWritten => vec![
            ("resolved-hash", interpret(program, rule, ResolvedHash(resolved_hash::Env::empty()))),
            ("list", interpret(program, rule, ListAsWritten(list::Env::empty()))),
        ],
    };
    outputs.push(("frames", interpret(program, rule, Frames(frames::Env::empty()))));
    outputs.push(("flat", interpret(program, rule, Flat(flat::Env::empty()))));
    outputs
}

fn main() -> io::Result<()> {
    for rule in [Rule::AsItRuns, Rule::AsWritten] {
        for (design, mut output) in on_every_recipe(PROGRAM, rule) {
            eprintln!("{rule:?}, {design}: {}", output.pop().unwrap_or_default());
        }
    }
    let recorder = Recorder::new(io::BufWriter::new(io::stdout()));
    run(&recorder);
    recorder.finish()
}
