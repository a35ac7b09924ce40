//! Flat closures: a closure holds copies of just the values that it uses, and points to no enclosing scope.
//!
//! A call starts from those copies, and adds its own bindings after them. It keeps them all inside the
//! environment itself, off the heap, so a typical call allocates nothing.
//!
//! ```text
//! closure: [ x: 1 ]
//! call:    [ x: 1 | y: 2 | z: 3 ]
//! ```
//!
//! A closure with more than six captures keeps them in one array on the heap instead, which its calls share.
//!
//! Copy 1, add 1, lookup 1, restrict m, where n counts the captures: a copy also pays for each binding that was
//! added since the last restrict.

use crate::env::Growth::Constant;
use crate::env::facts::{Design, Difficulty, Facts};
use crate::env::parts::locals::Locals;
use crate::env::{BOUND, Costs, Env, Info, Name, Representation, SharedFrames, Slot, Tracer, Var};

/// The most captures that a closure holds in itself, and that each of its calls copies.
const FEW_CAPTURES: usize = 6;

/// A flat closure's environment.
pub struct FlatEnv<V> {
    pub(super) locals: Locals<V>,
}

impl<V: Clone> Env<V> for FlatEnv<V> {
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
        self.locals.push(value);
    }

    #[inline(always)]
    fn lookup(&self, var: Var) -> Option<V> {
        self.locals.get(var.slot)
    }

    #[inline(always)]
    fn restrict(&self, keep: &[Var]) -> Self {
        let mut room = [const { None }; FEW_CAPTURES];
        let shared = self.close(Some(keep), &mut room);
        let in_room = keep.len() as u32 - shared.end().0;
        Self { locals: Locals::taken(shared, &mut room, in_room) }
    }

    // For speed, and for a garbage collector.

    const PACKS: bool = true;
    const ROOM: usize = FEW_CAPTURES;

    #[inline(always)]
    fn add_frame(&mut self, _: &[Var], values: &[V]) {
        self.locals.extend(values);
    }

    #[inline(always)]
    fn for_each_value(&self, mut f: impl FnMut(&V)) {
        self.locals.shared.values().for_each(&mut f);
        self.locals.for_each(f);
    }

    #[inline(always)]
    fn trace(&self, tracer: &mut impl Tracer<V>) {
        self.locals.trace(tracer);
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
        Self { locals: Locals::copied(shared, room) }
    }

    #[inline(always)]
    fn save(&self, own: impl FnMut(&V)) -> (SharedFrames<V>, Slot) {
        self.locals.for_each(own);
        (self.locals.shared.clone(), self.locals.first)
    }

    #[inline(always)]
    fn restore(own: &[V], shared: &SharedFrames<V>, first: Slot) -> Self {
        Self { locals: Locals::of(shared, first, own) }
    }
}

impl<V: Clone> FlatEnv<V> {
    #[inline(always)]
    fn kept(&self, var: Var) -> V {
        self.lookup(var).expect(BOUND)
    }

    /// One array on the heap with the values of `keep`.
    #[cold]
    #[inline(never)]
    fn share(&self, keep: &[Var]) -> SharedFrames<V> {
        let mut shared = SharedFrames::EMPTY;
        shared.push(Slot(0), keep.len(), |i| self.kept(keep[i]));
        shared
    }

    /// Every binding on the heap, for a closure that was not told its free variables.
    #[cold]
    #[inline(never)]
    fn share_all(&self) -> SharedFrames<V> {
        let (mut shared, first) = (self.locals.shared.clone(), self.locals.first);
        shared.push(first, self.locals.len(), |i| self.kept(Var::new(Name(0), Slot(first.0 + i as u32))));
        shared
    }
}

impl<V: Clone> Clone for FlatEnv<V> {
    #[inline(always)]
    fn clone(&self) -> Self {
        Self { locals: self.locals.clone() }
    }
}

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
    .always_restricts()
    .with_facts(Facts {
        structure: "one array for each call, and closures that copy only the variables they use",
        difficulty: Difficulty::ThisCrate,
        type_name: "FlatEnv",
        nearest_recipe: Design::Flat,
        colour: 0x009E73,
    });
}
