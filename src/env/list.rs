//! An association list: a shared linked list, searched by name.
//!
//! Copy 1, add 1, lookup n, restrict m·n.

use super::chain::Chain;
use super::interface::{BOUND, Env, Tracer};
use super::representation::Growth::{Constant, Linear};
use super::representation::{Costs, Info, Representation};
use super::var::{Name, Var};

/// The representation whose environment is [`ListEnv`].
#[derive(Debug)]
#[non_exhaustive]
pub struct List;

impl Representation for List {
    type Env<V: Clone + 'static> = ListEnv<V>;

    const INFO: Info = Info::new(
        "list",
        "shared linked list, searched by name",
        Costs::new(Constant, Constant, Linear, Linear),
    );
}

/// An association list.
#[derive(Clone)]
pub struct ListEnv<V>(Chain<(Name, V)>);

impl<V: Clone> Env<V> for ListEnv<V> {
    #[inline]
    fn empty() -> Self {
        Self(Chain::EMPTY)
    }

    #[inline]
    fn copy(&self) -> Self {
        self.clone()
    }

    #[inline]
    fn add(&mut self, var: Var, value: V) {
        self.0.push((var.name, value));
    }

    #[inline]
    fn lookup(&self, var: Var) -> Option<V> {
        self.0.iter().find(|(name, _)| *name == var.name).map(|(_, value)| value.clone())
    }

    #[inline]
    fn restrict(&self, keep: &[Var]) -> Self {
        let mut kept = Chain::EMPTY;
        keep.iter().for_each(|var| kept.push((var.name, self.lookup(*var).expect(BOUND))));
        Self(kept)
    }

    fn for_each_value(&self, f: impl FnMut(&V)) {
        self.0.iter().map(|(_, value)| value).for_each(f);
    }

    fn trace(&self, tracer: &mut impl Tracer<V>) {
        self.0.trace(tracer, |(_, value), tracer| tracer.visit(value));
    }
}
