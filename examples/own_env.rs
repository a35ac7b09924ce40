//! A representation of your own, checked and measured beside the built-in ones.
//!
//! `cargo run --release --example own_env`, and after `--` the strategies to measure, if not all.

use std::rc::Rc;

use envbench::env::Growth::{Constant, Linear};
use envbench::env::{Costs, Info, laws};
use envbench::suite::Suite;
use envbench::{Env, Representation, Var};

/// An array that copies share until one of them adds to it.
pub struct CowEnv<V>(Rc<Vec<V>>);

impl<V: Clone> Env<V> for CowEnv<V> {
    fn empty() -> Self {
        Self(Rc::default())
    }

    fn copy(&self) -> Self {
        Self(self.0.clone())
    }

    fn add(&mut self, _: Var, value: V) {
        Rc::make_mut(&mut self.0).push(value);
    }

    fn lookup(&self, var: Var) -> Option<V> {
        self.0.get(var.slot.index()).cloned()
    }

    fn restrict(&self, keep: &[Var]) -> Self {
        Self(Rc::new(keep.iter().map(|var| self.0[var.slot.index()].clone()).collect()))
    }

    fn for_each_value(&self, f: impl FnMut(&V)) {
        self.0.iter().for_each(f);
    }
}

/// Names it, and claims its costs of copy, add, lookup and restrict.
pub struct Cow;

impl Representation for Cow {
    type Env<V: Clone + 'static> = CowEnv<V>;

    const INFO: Info =
        Info::new("cow", "copy-on-write array", Costs::new(Constant, Linear, Constant, Constant))
            .slot_indexed();
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    laws::check::<Cow>()?;
    Ok(Suite::quick().with::<Cow>().strategies(std::env::args().skip(1)).run()?)
}
