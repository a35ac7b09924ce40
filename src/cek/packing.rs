//! How closures and saved frames hold an environment: whole, or in its packed form.

use std::marker::PhantomData;

use super::code::Scope;
use crate::env::{Env, SharedFrames, Slot, Var};
use crate::meter::Tally;
use crate::runtime::Value;
use crate::runtime::heap::{Marker, fill, vacate};

/// The values that a closure holds in its own record.
pub(super) type Room = [Option<Value>];

/// Both ways ask for the same operations. A `slot` is vacant, so that an environment is built in place.
pub(super) trait Packing {
    type Env: Env<Value>;
    /// What a closure holds beside its room.
    type Closed;
    /// What a frame holds beside its own values. The default is for a frame that saves nothing.
    type Saved: Default;
    /// The values, held or saved, that a captured frame has room for.
    type FrameValues: smallvec::Array<Item = Value>;

    const PACKS: bool;
    const ROOM: usize;

    /// A restrict to `keep`, or else a copy.
    fn close(env: &Self::Env, keep: Option<&[Var]>, room: &mut Room) -> Self::Closed;

    /// Whether dropping it frees nothing.
    fn is_plain(closed: &Self::Closed) -> bool;

    /// A copy, and an add unless there are no `values`.
    fn enter(
        slot: &mut Option<Self::Env>,
        room: &Room,
        closed: &Self::Closed,
        scope: &Scope,
        values: &[Value],
    );

    /// A move.
    fn enter_once(room: &Room, closed: Self::Closed) -> Self::Env;

    fn add(env: &mut Self::Env, scope: &Scope, values: &[Value]);

    /// A copy and an add.
    fn extend(slot: &mut Option<Self::Env>, env: &Self::Env, scope: &Scope, values: &[Value]);

    /// A move out of `env`.
    fn save(env: &mut Option<Self::Env>, own: impl FnMut(&Value)) -> (Self::Saved, Slot);

    /// A move.
    fn restore(own: &[Value], saved: Self::Saved, first: Slot) -> Self::Env;

    /// A copy.
    fn restore_copy(own: &[Value], saved: &Self::Saved, first: Slot) -> Self::Env;

    fn trace_closed(closed: &Self::Closed, marker: &mut Marker);

    fn trace_saved(saved: &Self::Saved, marker: &mut Marker);
}

const SAVED: &str = "the frame saved its environment";

pub(super) struct Whole<E>(PhantomData<E>);

impl<E: Env<Value>> Packing for Whole<E> {
    type Env = E;
    type Closed = E;
    type Saved = Option<E>;
    type FrameValues = [Value; 3];

    const PACKS: bool = false;
    const ROOM: usize = 0;

    #[inline(always)]
    fn close(env: &E, keep: Option<&[Var]>, _: &mut Room) -> E {
        if let Some(keep) = keep { env.restrict(keep) } else { env.copy() }
    }

    #[inline(always)]
    fn is_plain(_: &E) -> bool {
        false
    }

    #[inline(always)]
    fn enter(slot: &mut Option<E>, _: &Room, closed: &E, scope: &Scope, values: &[Value]) {
        if values.is_empty() {
            fill(slot, closed.copy());
        } else {
            Self::extend(slot, closed, scope, values);
        }
    }

    #[inline(always)]
    fn enter_once(_: &Room, closed: E) -> E {
        closed
    }

    #[inline(always)]
    fn add(env: &mut E, scope: &Scope, values: &[Value]) {
        env.add_scope(&scope.vars[..values.len()], values, scope.captured);
    }

    #[inline(always)]
    fn extend(slot: &mut Option<E>, env: &E, scope: &Scope, values: &[Value]) {
        fill(slot, env.extended(&scope.vars[..values.len()], values));
    }

    #[inline(always)]
    fn save(env: &mut Option<E>, _: impl FnMut(&Value)) -> (Option<E>, Slot) {
        (env.take(), Slot(0))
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

/// `COUNTED` if `E` is [`Metered`](crate::meter::Metered), which cannot see all that happens to a packed form.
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
    type FrameValues = [Value; 6];

    const PACKS: bool = true;
    const ROOM: usize = E::ROOM;

    #[inline(always)]
    fn close(env: &E, keep: Option<&[Var]>, room: &mut Room) -> Self::Closed {
        Frames(env.close(keep, room))
    }

    #[inline(always)]
    fn is_plain(closed: &Self::Closed) -> bool {
        closed.0.end() == Slot(0)
    }

    #[inline(always)]
    fn enter(slot: &mut Option<E>, room: &Room, closed: &Self::Closed, scope: &Scope, values: &[Value]) {
        let env = fill(slot, E::open(room, &closed.0));
        if !values.is_empty() {
            Self::add(env, scope, values);
        }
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
        Whole::add(env, scope, values);
    }

    #[inline(always)]
    fn extend(slot: &mut Option<E>, env: &E, scope: &Scope, values: &[Value]) {
        Self::add(fill(slot, env.copy()), scope, values);
    }

    #[inline(always)]
    fn save(env: &mut Option<E>, own: impl FnMut(&Value)) -> (Self::Saved, Slot) {
        let (shared, first) = env.as_ref().expect(SAVED).save(own);
        vacate(env);
        (Frames(shared), first)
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
