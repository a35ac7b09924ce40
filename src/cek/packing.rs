//! How closures and saved frames hold an environment: whole, or in its packed form.

use std::cell::Cell;
use std::marker::PhantomData;
use std::ops::Deref;

use smallvec::SmallVec;

use super::code::Scope;
use super::stack::Stack;
use crate::env::{Env, SharedFrames, Slot, Var};
use crate::meter::{Counted, Sizes, Tally};
use crate::runtime::Value;
use crate::runtime::heap::{Marker, inline_copy};

/// The values that a closure holds in its own record.
pub(super) type Room = [Option<Value>];

thread_local! {
    /// For a counted run: the bytes of one environment, and of the records that hold a whole one.
    pub(super) static COUNTED_SIZES: Cell<(usize, Sizes)> = Cell::default();
}

/// The two ways to hold an environment, [`Whole`] and [`Packed`]. Both ask it for the same operations.
pub(super) trait Packing {
    type Env: Env<Value>;
    /// What a closure holds beside its room.
    type Closed;
    /// What a frame holds beside its own values. The default is for a frame that saves nothing.
    type Saved: Default;
    /// The values of a captured frame, held or saved.
    type FrameValues: Deref<Target = [Value]>;

    /// Whether `Env` is [`Counted`].
    const COUNTED: bool;
    const PACKS: bool;
    /// The most captures that the code for closures provides for.
    const ROOM: usize;

    /// The most captures that a closure of this representation holds in itself.
    #[inline(always)]
    fn room() -> usize {
        if Self::COUNTED && Self::PACKS { Counted::<Value>::kind().room } else { Self::ROOM }
    }

    #[inline(always)]
    fn env_bytes() -> usize {
        if Self::COUNTED { COUNTED_SIZES.get().0 } else { size_of::<Self::Env>() }
    }

    /// `None` where closures and frames count as their own size.
    #[inline(always)]
    fn counted_sizes() -> Option<Sizes> {
        (Self::COUNTED && !Self::PACKS).then(|| COUNTED_SIZES.get().1)
    }

    fn frame_values(values: &[Value]) -> Self::FrameValues;

    /// A restrict to `keep`, or else a copy.
    fn close(env: &Self::Env, keep: Option<&[Var]>, room: &mut Room) -> Self::Closed;

    /// Whether dropping it frees nothing.
    fn is_plain(closed: &Self::Closed) -> bool;

    /// With [`finish`](Self::finish): a copy, and an add unless there are no `values`.
    fn start_call(room: &Room, closed: &Self::Closed, scope: &Scope, values: &[Value]) -> Self::Env;

    /// For a closure that runs only once, so that its environment can be moved instead of copied.
    fn enter_once(room: &Room, closed: Self::Closed) -> Self::Env;

    fn add(env: &mut Self::Env, scope: &Scope, values: &[Value]);

    /// With [`finish`](Self::finish): a copy and an add.
    fn start_let(env: &Self::Env, scope: &Scope, values: &[Value]) -> Self::Env;

    /// Does what is best done once the new environment is in its place.
    fn finish(env: &mut Self::Env, scope: &Scope, values: &[Value]);

    /// Only if it `PACKS`. The caller drops `env`, which makes it a move.
    fn pack(env: &Self::Env, own: impl FnMut(&Value)) -> (Self::Saved, Slot);

    /// Moves the last of `envs` into a frame.
    fn take(envs: &mut Stack<Self::Env>, own: impl FnMut(&Value)) -> (Self::Saved, Slot);

    /// Moves it back.
    fn restore(own: &[Value], saved: Self::Saved, first: Slot) -> Self::Env;

    /// Copies it back, from a frame that may be entered again.
    fn restore_copy(own: &[Value], saved: &Self::Saved, first: Slot) -> Self::Env;

    fn trace_closed(closed: &Self::Closed, marker: &mut Marker);

    fn trace_saved(saved: &Self::Saved, marker: &mut Marker);
}

const SAVED: &str = "the frame saved its environment";

pub(super) type FewValues = SmallVec<[Value; 3]>;

pub(super) struct Whole<E, const COUNTED: bool>(PhantomData<E>);

impl<E: Env<Value>, const COUNTED: bool> Packing for Whole<E, COUNTED> {
    type Env = E;
    type Closed = E;
    type Saved = Option<E>;
    type FrameValues = FewValues;

    const COUNTED: bool = COUNTED;
    const PACKS: bool = false;
    const ROOM: usize = 0;

    #[inline(always)]
    fn frame_values(values: &[Value]) -> Self::FrameValues {
        inline_copy(values)
    }

    #[inline(always)]
    fn close(env: &E, keep: Option<&[Var]>, _: &mut Room) -> E {
        if let Some(keep) = keep { env.restrict(keep) } else { env.copy() }
    }

    #[inline(always)]
    fn is_plain(_: &E) -> bool {
        false
    }

    #[inline(always)]
    fn start_call(_: &Room, closed: &E, scope: &Scope, values: &[Value]) -> E {
        if values.is_empty() { closed.copy() } else { Self::start_let(closed, scope, values) }
    }

    #[inline(always)]
    fn enter_once(_: &Room, closed: E) -> E {
        closed
    }

    #[inline(always)]
    fn add(env: &mut E, scope: &Scope, values: &[Value]) {
        env.add_scope(scope.vars, values, scope.captured);
    }

    #[inline(always)]
    fn start_let(env: &E, scope: &Scope, values: &[Value]) -> E {
        env.extended(&scope.vars[..values.len()], values)
    }

    #[inline(always)]
    fn finish(_: &mut E, _: &Scope, _: &[Value]) {}

    fn pack(_: &E, _: impl FnMut(&Value)) -> (Option<E>, Slot) {
        unreachable!("only packed environments are parked")
    }

    #[inline(always)]
    fn take(envs: &mut Stack<E>, _: impl FnMut(&Value)) -> (Option<E>, Slot) {
        (envs.pop(), Slot(0))
    }

    #[inline(always)]
    fn restore(_: &[Value], saved: Option<E>, _: Slot) -> E {
        saved.expect(SAVED)
    }

    #[inline(always)]
    fn restore_copy(_: &[Value], saved: &Option<E>, _: Slot) -> E {
        saved.as_ref().expect(SAVED).copy()
    }

    #[inline(always)]
    fn trace_closed(closed: &E, marker: &mut Marker) {
        trace(closed, marker);
    }

    #[inline(always)]
    fn trace_saved(saved: &Option<E>, marker: &mut Marker) {
        if let Some(env) = saved {
            trace(env, marker);
        }
    }
}

#[inline(never)]
pub(super) fn trace<E: Env<Value>>(env: &E, marker: &mut Marker) {
    env.trace(marker);
}

/// A [`Counted`] environment does not see its packed form dropped or copied back, so this tells the tally of those.
pub(super) struct Packed<E, const COUNTED: bool>(PhantomData<E>);

#[derive(Default)]
pub(super) struct Frames<const COUNTED: bool>(SharedFrames<Value>);

impl<const COUNTED: bool> Drop for Frames<COUNTED> {
    #[inline(always)]
    fn drop(&mut self) {
        if COUNTED {
            Tally::release(std::mem::take(&mut self.0));
        }
    }
}

impl<E: Env<Value>, const COUNTED: bool> Packing for Packed<E, COUNTED> {
    type Env = E;
    type Closed = Frames<COUNTED>;
    type Saved = Frames<COUNTED>;
    type FrameValues = SmallVec<[Value; 6]>;

    const COUNTED: bool = COUNTED;
    const PACKS: bool = true;
    const ROOM: usize = if COUNTED { usize::MAX } else { E::ROOM };

    #[inline(always)]
    fn frame_values(values: &[Value]) -> Self::FrameValues {
        inline_copy(values)
    }

    #[inline(always)]
    fn close(env: &E, keep: Option<&[Var]>, room: &mut Room) -> Self::Closed {
        Frames(env.close(keep, room))
    }

    #[inline(always)]
    fn is_plain(closed: &Self::Closed) -> bool {
        closed.0.end() == Slot(0)
    }

    #[inline(always)]
    fn start_call(room: &Room, closed: &Self::Closed, _: &Scope, _: &[Value]) -> E {
        E::open(room, &closed.0)
    }

    #[inline(always)]
    fn enter_once(room: &Room, closed: Self::Closed) -> E {
        let env = E::open(room, &closed.0);
        if COUNTED {
            Tally::correct(|counts| counts.copy -= 1);
        }
        env
    }

    #[inline(always)]
    fn add(env: &mut E, scope: &Scope, values: &[Value]) {
        Whole::<E, COUNTED>::add(env, scope, values);
    }

    #[inline(always)]
    fn start_let(env: &E, _: &Scope, _: &[Value]) -> E {
        env.copy()
    }

    #[inline(always)]
    fn finish(env: &mut E, scope: &Scope, values: &[Value]) {
        if !values.is_empty() {
            Self::add(env, scope, values);
        }
    }

    #[inline(always)]
    fn pack(env: &E, own: impl FnMut(&Value)) -> (Self::Saved, Slot) {
        let (shared, first) = env.save(own);
        (Frames(shared), first)
    }

    #[inline(always)]
    fn take(envs: &mut Stack<E>, own: impl FnMut(&Value)) -> (Self::Saved, Slot) {
        let saved = Self::pack(envs.last().expect(SAVED), own);
        envs.drop_last();
        saved
    }

    #[inline(always)]
    fn restore(own: &[Value], saved: Self::Saved, first: Slot) -> E {
        E::restore(own, &saved.0, first)
    }

    #[inline(always)]
    fn restore_copy(own: &[Value], saved: &Self::Saved, first: Slot) -> E {
        if COUNTED {
            Tally::correct(|counts| counts.copy += 1);
        }
        E::restore(own, &saved.0, first)
    }

    #[inline(always)]
    fn trace_closed(closed: &Self::Closed, marker: &mut Marker) {
        closed.0.trace(marker);
    }

    #[inline(always)]
    fn trace_saved(saved: &Self::Saved, marker: &mut Marker) {
        saved.0.trace(marker);
    }
}
