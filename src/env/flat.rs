//! Flat closures: a shared array of the captured variables, plus the current call's own bindings.
//!
//! Copy 1, add 1, lookup 1, restrict m, where n counts the captures: a copy also pays for the bindings added
//! since the last restrict. The newest few of those are held inline, and so are the captures of a small
//! closure, which makes most calls and most closures free of allocation.

use std::array::from_fn;
use std::rc::Rc;

use super::chain::unseen;
use super::interface::{BOUND, Env, Tracer};
use super::representation::Growth::Constant;
use super::representation::{Costs, Info, Representation};
use super::var::Var;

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

/// A flat closure's environment. Its slots run through `shared`, `spilled` and then `newest`, backwards.
#[derive(Clone)]
pub struct FlatEnv<V> {
    /// Newest first, so that where a frame goes does not depend on what is there, and it is written only once.
    newest: [Option<V>; INLINE],
    len: usize,
    shared: Option<Rc<[V]>>,
    spilled: Spilled<V>,
}

/// Boxed to take one word instead of three, in every closure.
type Spilled<V> = Option<Box<Vec<V>>>;

/// The part of a frame that `newest` has no room for. It never points into a small one, which so can stay in registers.
#[inline(always)]
fn excess<V>(values: &[V]) -> &[V] {
    if values.len() > INLINE { &values[..values.len() - INLINE] } else { &[] }
}

impl<V: Clone> FlatEnv<V> {
    #[inline(always)]
    fn shared(&self) -> &[V] {
        self.shared.as_deref().unwrap_or_default()
    }

    /// `newest` after a frame. Each small size gets code of its own, with no loop and no test.
    #[inline(always)]
    fn shifted(&self, values: &[V]) -> [Option<V>; INLINE] {
        match values.len() {
            1 => self.shifted_by(1, values),
            2 => self.shifted_by(2, values),
            3 => self.shifted_by(3, values),
            4 => self.shifted_by(4, values),
            size => self.shifted_by(size, values),
        }
    }

    #[inline(always)]
    fn shifted_by(&self, size: usize, values: &[V]) -> [Option<V>; INLINE] {
        macro_rules! slots {
            ($($i:literal)*) => { [$(if $i < size { Some(values[size - 1 - $i].clone()) } else { self.newest[$i - size].clone() }),*] };
        }
        slots!(0 1 2 3 4 5 6 7)
    }

    /// Whether a frame of `size` values pushes any out of `newest`.
    #[inline(always)]
    fn overflows(&self, size: usize) -> bool {
        size > INLINE || self.newest.get(INLINE - size).is_some_and(Option::is_some)
    }

    /// `spilled`, followed by what a frame of `size` pushes out of `newest`, and by its `excess`.
    #[inline(never)]
    fn spill(&self, spilled: Spilled<V>, size: usize, excess: &[V]) -> Spilled<V> {
        let mut spilled = spilled.unwrap_or_else(|| Box::new(Vec::with_capacity(INLINE)));
        spilled.extend(self.newest[INLINE.saturating_sub(size)..].iter().rev().flatten().cloned());
        spilled.extend_from_slice(excess);
        Some(spilled)
    }

    #[inline(never)]
    fn spill_copy(&self, size: usize, excess: &[V]) -> Spilled<V> {
        let copy = self.spilled.as_ref().map(|spilled| {
            let mut copy = Vec::with_capacity(spilled.len() + INLINE);
            copy.extend_from_slice(spilled);
            Box::new(copy)
        });
        self.spill(copy, size, excess)
    }

    fn own_values(&self) -> impl Iterator<Item = &V> {
        self.newest
            .iter()
            .map_while(Option::as_ref)
            .chain(self.spilled.iter().flat_map(|spilled| spilled.iter()))
    }
}

impl<V: Clone> Env<V> for FlatEnv<V> {
    #[inline(always)]
    fn empty() -> Self {
        Self { newest: [const { None }; INLINE], len: 0, shared: None, spilled: None }
    }

    #[inline(always)]
    fn copy(&self) -> Self {
        self.clone()
    }

    #[inline(always)]
    fn add(&mut self, var: Var, value: V) {
        self.add_frame(&[var], &[value]);
    }

    #[inline(always)]
    fn add_frame(&mut self, _: &[Var], values: &[V]) {
        if self.overflows(values.len()) {
            let spilled = self.spilled.take();
            self.spilled = self.spill(spilled, values.len(), excess(values));
        }
        self.newest = self.shifted(values);
        self.len += values.len();
    }

    #[inline(always)]
    fn extended(&self, _: &[Var], values: &[V]) -> Self {
        let spilled = if self.overflows(values.len()) || self.spilled.is_some() {
            self.spill_copy(values.len(), excess(values))
        } else {
            None
        };
        Self {
            shared: self.shared.clone(),
            newest: self.shifted(values),
            len: self.len + values.len(),
            spilled,
        }
    }

    #[inline(always)]
    fn lookup(&self, var: Var) -> Option<V> {
        let slot = var.slot.index();
        if let Some(Some(value)) = self.newest.get(self.len.wrapping_sub(slot + 1)) {
            return Some(value.clone());
        }
        let shared = self.shared();
        shared.get(slot).or_else(|| self.spilled.as_ref()?.get(slot - shared.len())).cloned()
    }

    #[inline(always)]
    fn restrict(&self, keep: &[Var]) -> Self {
        if keep.len() > INLINE_CAPTURES {
            let shared = keep.iter().map(|var| self.lookup(*var).expect(BOUND)).collect();
            return Self { len: keep.len(), shared: Some(shared), ..Self::empty() };
        }
        let mut newest_first = keep.iter().rev();
        let newest = from_fn(|i| if i < INLINE_CAPTURES { self.lookup(*newest_first.next()?) } else { None });
        Self { newest, len: keep.len(), shared: None, spilled: None }
    }

    fn for_each_value(&self, f: impl FnMut(&V)) {
        self.shared().iter().chain(self.own_values()).for_each(f);
    }

    fn trace(&self, tracer: &mut impl Tracer<V>) {
        if self.shared.as_ref().is_some_and(|shared| unseen(shared, tracer)) {
            self.shared().iter().for_each(|value| tracer.visit(value));
        }
        self.own_values().for_each(|value| tracer.visit(value));
    }
}
