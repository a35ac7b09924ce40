//! An association list: a linked list with a node for each binding, searched by name from the newest.
//!
//! A copy shares the whole list, and an add puts one node in front of it.
//!
//! ```text
//! call ───▶ [y: 2] ──┐
//!                    ▼
//! closure ──────▶ [x: 1] ──▶ [f: …]
//! ```
//!
//! Copy 1, add 1, lookup n, restrict m·n.

use crate::env::Growth::{Constant, Linear};
use crate::env::facts::{Design, Difficulty, Facts};
use crate::env::parts::chain::Chain;
use crate::env::parts::key::{Hashing, Key, Keyed, forward_env};
use crate::env::{BOUND, Costs, Env, Info, Name, Representation, Tracer, Var};

#[derive(Clone)]
pub(crate) struct Pairs<V, K>(Chain<(K, V)>);

impl<V: Clone, K: Key> Env<V> for Pairs<V, K> {
    #[inline(always)]
    fn empty() -> Self {
        Self(Chain::EMPTY)
    }

    #[inline(always)]
    fn copy(&self) -> Self {
        Self(self.0.clone())
    }

    #[inline(always)]
    fn add(&mut self, var: Var, value: V) {
        self.0.push((K::of(var.name), value));
    }

    #[inline(always)]
    fn lookup(&self, var: Var) -> Option<V> {
        let found = K::find(var.name, |probe| self.0.iter().find(|(key, _)| key.probe() == probe));
        found.map(|(_, value)| value.clone())
    }

    #[inline(always)]
    fn restrict(&self, keep: &[Var]) -> Self {
        let mut kept = Self::empty();
        for var in keep {
            kept.add(*var, self.lookup(*var).expect(BOUND));
        }
        kept
    }

    // For speed, and for a garbage collector.

    #[inline(always)]
    fn for_each_value(&self, f: impl FnMut(&V)) {
        self.0.iter().map(|(_, value)| value).for_each(f);
    }

    #[inline(always)]
    fn trace(&self, tracer: &mut impl Tracer<V>) {
        self.0.trace(tracer, |(_, value), tracer| tracer.visit(value));
    }
}

/// An association list.
#[derive(Clone)]
pub struct ListEnv<V>(Pairs<V, Name>);

forward_env!(ListEnv);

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
    )
    .with_facts(Facts {
        structure: "a node for each variable, which points to the variable defined before it",
        difficulty: Difficulty::Plain,
        type_name: "ListEnv",
        nearest_recipe: Design::List,
        colour: 0xE69F00,
    });
}

impl Keyed for List {
    type With<V: Clone + 'static, K: Key, H: Hashing> = Pairs<V, K>;
}
