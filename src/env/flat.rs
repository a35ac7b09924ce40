//! Flat closures: a closure holds the values that it captures, and a call keeps its bindings off the heap.
//!
//! Copy 1, add 1, lookup 1, restrict m, where n counts the captures: a copy also pays for the bindings added
//! since the last restrict. A few captures lie in the closure itself, and more in one shared array.

use std::rc::Rc;

use super::interface::{BOUND, Env, Tracer};
use super::representation::Growth::Constant;
use super::representation::{Costs, Info, Representation};
use super::shared_frames::SharedFrames;
use super::var::{Name, Slot, Var};

/// Bindings that need no allocation.
const INLINE: usize = 12;

/// The most captures that a call copies inline. The rest of the room is for its own bindings.
const INLINE_CAPTURES: usize = 6;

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

/// A flat closure's environment. Its slots run through `shared`, `inline` and then `spilled`.
// Aligned so that no store that clears `inline` straddles two cache lines or, far worse, two pages.
#[repr(C, align(16))]
pub struct FlatEnv<V> {
    inline: [Option<V>; INLINE],
    /// The slot of `inline[0]`.
    pub(crate) first: Slot,
    /// How many bindings are not shared.
    own: u32,
    pub(crate) shared: SharedFrames<V>,
    spilled: Spilled<V>,
}

/// Never shared. An `Rc` is one word, and its drop is short enough that every compiler inlines ours.
type Spilled<V> = Option<Rc<Vec<V>>>;

/// An array of `INLINE` elements with no loop, which a compiler might leave as a call.
macro_rules! unrolled {
    (|$i:ident| $element:expr) => { unrolled!($i, $element, 0 1 2 3 4 5 6 7 8 9 10 11) };
    ($i:ident, $element:expr, $($index:literal)*) => { [$({ let $i: usize = $index; $element }),*] };
}

impl<V: Clone> FlatEnv<V> {
    /// Whether every binding is in `shared`.
    #[inline(always)]
    pub(crate) fn is_all_shared(&self) -> bool {
        self.own == 0
    }

    /// The values that are not shared, in the order of their slots.
    #[inline(always)]
    fn for_each_own(&self, mut f: impl FnMut(&V)) {
        for value in &self.inline {
            let Some(value) = value else { return };
            f(value);
        }
        for value in self.spilled.as_deref().map_or(&[][..], Vec::as_slice) {
            f(value);
        }
    }

    /// Puts `value` in the first free place, which is `position` after `first`.
    #[inline(always)]
    fn put(&mut self, position: usize, value: V) {
        match self.inline.get_mut(position) {
            Some(place) => std::mem::forget(place.replace(value)),
            None => spill(&mut self.spilled, value),
        }
    }

    #[inline(always)]
    fn kept(&self, var: Var) -> V {
        self.lookup(var).expect(BOUND)
    }

    #[cold]
    #[inline(never)]
    fn share(&self, keep: &[Var]) -> SharedFrames<V> {
        let mut shared = SharedFrames::EMPTY;
        shared.push(Slot(0), keep.len(), |i| self.kept(keep[i]));
        shared
    }

    #[cold]
    #[inline(never)]
    fn share_all(&self) -> SharedFrames<V> {
        let mut shared = self.shared.clone();
        shared.push(self.first, self.own as usize, |i| {
            self.kept(Var::new(Name(0), Slot(self.first.0 + i as u32)))
        });
        shared
    }
}

/// Has the compiler lay its path out of the way.
#[cold]
#[inline(always)]
fn rarely() {}

#[cold]
#[inline(never)]
fn spill<V: Clone>(spilled: &mut Spilled<V>, value: V) {
    Rc::make_mut(spilled.get_or_insert_with(|| Rc::new(Vec::with_capacity(INLINE)))).push(value);
}

#[cold]
#[inline(never)]
fn copy_spilled<V: Clone>(spilled: &[V]) -> Spilled<V> {
    let mut copy = Vec::with_capacity(spilled.len() + INLINE);
    copy.extend_from_slice(spilled);
    Some(Rc::new(copy))
}

impl<V: Clone> Clone for FlatEnv<V> {
    #[inline(always)]
    fn clone(&self) -> Self {
        let spilled = if let Some(spilled) = &self.spilled { copy_spilled(spilled) } else { None };
        Self {
            inline: unrolled!(|i| self.inline[i].clone()),
            first: self.first,
            own: self.own,
            shared: self.shared.clone(),
            spilled,
        }
    }
}

impl<V: Clone> Env<V> for FlatEnv<V> {
    const PACKS: bool = true;
    const ROOM: usize = INLINE_CAPTURES;

    #[inline(always)]
    fn empty() -> Self {
        Self::open(&[], &SharedFrames::EMPTY)
    }

    #[inline(always)]
    fn copy(&self) -> Self {
        self.clone()
    }

    #[inline(always)]
    fn add(&mut self, _: Var, value: V) {
        self.put(self.own as usize, value);
        self.own += 1;
    }

    #[inline(always)]
    fn add_frame(&mut self, _: &[Var], values: &[V]) {
        let position = self.own as usize;
        self.own += values.len() as u32;
        for (i, value) in values.iter().enumerate() {
            self.put(position + i, value.clone());
        }
    }

    #[inline(always)]
    fn lookup(&self, var: Var) -> Option<V> {
        let position = var.slot.0.wrapping_sub(self.first.0) as usize;
        if let Some(value) = self.inline.get(position) {
            return value.clone();
        }
        rarely();
        if var.slot < self.first {
            self.shared.get(var.slot).cloned()
        } else {
            self.spilled.as_ref()?.get(position - INLINE).cloned()
        }
    }

    #[inline(always)]
    fn restrict(&self, keep: &[Var]) -> Self {
        let mut room = [const { None }; INLINE_CAPTURES];
        let shared = self.close(Some(keep), &mut room);
        let inline = unrolled!(|i| room.get_mut(i).and_then(Option::take));
        Self { inline, first: shared.end(), own: keep.len() as u32 - shared.end().0, shared, spilled: None }
    }

    #[inline(always)]
    fn for_each_value(&self, mut f: impl FnMut(&V)) {
        self.shared.values().for_each(&mut f);
        self.for_each_own(f);
    }

    #[inline(always)]
    fn trace(&self, tracer: &mut impl Tracer<V>) {
        self.shared.trace(tracer);
        self.for_each_own(|value| tracer.visit(value));
    }

    #[inline(always)]
    fn close(&self, keep: Option<&[Var]>, room: &mut [Option<V>]) -> SharedFrames<V> {
        let Some(keep) = keep else { return self.share_all() };
        if keep.len() > room.len() {
            return self.share(keep);
        }
        for (i, place) in room.iter_mut().enumerate() {
            let Some(var) = keep.get(i) else { break };
            *place = Some(self.kept(*var));
        }
        SharedFrames::EMPTY
    }

    #[inline(always)]
    fn open(room: &[Option<V>], shared: &SharedFrames<V>) -> Self {
        let inline = unrolled!(|i| if let Some(value) = room.get(i) { value.clone() } else { None });
        let mut own = 0;
        for value in room {
            own += u32::from(value.is_some());
        }
        Self { inline, first: shared.end(), own, shared: shared.clone(), spilled: None }
    }

    #[inline(always)]
    fn save(&self, own: impl FnMut(&V)) -> (SharedFrames<V>, Slot) {
        self.for_each_own(own);
        (self.shared.clone(), self.first)
    }

    #[inline(always)]
    fn restore(own: &[V], shared: &SharedFrames<V>, first: Slot) -> Self {
        let spilled = if own.len() > INLINE { copy_spilled(&own[INLINE..]) } else { None };
        Self {
            inline: unrolled!(|i| own.get(i).cloned()),
            first,
            own: own.len() as u32,
            shared: shared.clone(),
            spilled,
        }
    }
}
