//! Flat closures: a shared array of the captured variables, plus the current call's own bindings.
//!
//! Copy 1, add 1, lookup 1, restrict m, where n counts the captures: a copy also pays for the bindings added
//! since the last restrict. The first few of those are held inline, and so are the captures of a small
//! closure, which makes most calls and most closures free of allocation.

use std::rc::Rc;

use super::Growth::Constant;
use super::chain::unseen;
use super::{BOUND, Costs, Env, Info, Representation, Tracer, Var};

/// Bindings that need no allocation.
const INLINE: usize = 8;

/// The most captures held inline. The rest of the room is for the closure's parameters.
const INLINE_CAPTURES: usize = 5;

/// The representation whose environment is [`FlatEnv`].
#[derive(Debug)]
#[non_exhaustive]
pub struct Flat;

impl Representation for Flat {
    type Env<V: Clone + 'static> = FlatEnv<V>;

    const INFO: Info = Info::new(
        "flat",
        "shared array of the captured variables, plus the current call's own bindings",
        Costs::new(Constant, Constant, Constant, Constant),
    )
    .slot_indexed()
    .always_restricts();
}

/// A flat closure's environment. Its slots run through `shared`, `inline` and `spilled`, in that order.
#[derive(Clone)]
pub struct FlatEnv<V> {
    shared: Option<Rc<[V]>>,
    /// The length of `shared`, and so the slot of `inline[0]`.
    base: usize,
    inline: [Option<V>; INLINE],
    #[expect(clippy::box_collection, reason = "one word instead of three, in every closure")]
    spilled: Option<Box<Vec<V>>>,
}

impl<V> FlatEnv<V> {
    #[inline(always)]
    fn get(&self, var: Var) -> Option<&V> {
        let own = var.slot.index().wrapping_sub(self.base);
        match self.inline.get(own) {
            Some(value) => value.as_ref(),
            None if var.slot.index() < self.base => self.shared.as_ref()?.get(var.slot.index()),
            None => self.spilled.as_ref()?.get(own - INLINE),
        }
    }

    fn own_values(&self) -> impl Iterator<Item = &V> {
        self.inline.iter().flatten().chain(self.spilled.iter().flat_map(|spilled| spilled.iter()))
    }
}

impl<V: Clone> Env<V> for FlatEnv<V> {
    #[inline(always)]
    fn empty() -> Self {
        Self { shared: None, base: 0, inline: [const { None }; INLINE], spilled: None }
    }

    #[inline(always)]
    fn copy(&self) -> Self {
        self.clone()
    }

    #[inline(always)]
    fn add(&mut self, var: Var, value: V) {
        match self.inline.get_mut(var.slot.index().wrapping_sub(self.base)) {
            Some(slot) => *slot = Some(value),
            None => self.spilled.get_or_insert_default().push(value),
        }
    }

    #[inline(always)]
    fn lookup(&self, var: Var) -> Option<V> {
        self.get(var).cloned()
    }

    #[inline]
    fn restrict(&self, keep: &[Var]) -> Self {
        let mut env = Self::empty();
        if keep.len() <= INLINE_CAPTURES {
            for (slot, var) in env.inline.iter_mut().zip(keep) {
                *slot = self.lookup(*var);
            }
        } else {
            let value = |var: &Var| self.lookup(*var).expect(BOUND);
            env.shared = Some(keep.iter().map(value).collect());
            env.base = keep.len();
        }
        env
    }

    fn for_each_value(&self, f: impl FnMut(&V)) {
        self.shared.iter().flat_map(|shared| shared.iter()).chain(self.own_values()).for_each(f);
    }

    fn trace(&self, tracer: &mut impl Tracer<V>) {
        if let Some(shared) = &self.shared
            && unseen(shared, tracer)
        {
            shared.iter().for_each(|value| tracer.visit(value));
        }
        self.own_values().for_each(|value| tracer.visit(value));
    }
}
