//! The machine's closures, in three sizes, so that one costs about what it captures.

use super::code::Procedure;
use super::hints::align;
use super::packing::{Packing, Room};
use super::shared::Step;
use crate::env::Var;
use crate::runtime::heap::{Arena, Heap, Marker};
use crate::runtime::{Tag, Value};

// A closure's room is the captured values that it holds in itself. With none, two or six, it takes
// 16, 32 or 64 bytes.
pub(crate) const SMALL: usize = 2;
pub(crate) const LARGE: usize = 6;

/// How many of its `captures` a closure holds in itself, if its representation has room for `most`.
#[inline(always)]
pub(crate) fn room_needed(most: usize, captures: usize) -> usize {
    match most {
        _ if captures > most.min(LARGE) || most < SMALL => 0,
        ..LARGE => captures.min(SMALL),
        _ => captures,
    }
}

pub(super) struct Closure<'c, Closed, const ROOM: usize> {
    procedure: &'c Procedure<'c>,
    closed: Closed,
    room: [Option<Value>; ROOM],
}

/// The closures of one size. Their values have `ROOM` as their size class.
struct Class<'c, P: Packing, const ROOM: usize> {
    arena: Arena<Option<Closure<'c, P::Closed, ROOM>>>,
    /// Whether any has held memory outside itself. Until one has, dead closures need not be dropped.
    owns_memory: bool,
}

pub(super) struct Closures<'c, P: Packing> {
    bare: Class<'c, P, 0>,
    small: Class<'c, P, SMALL>,
    large: Class<'c, P, LARGE>,
}

/// Evaluates `$body` on the class for `$room`. Only the classes that `P` can use are compiled.
macro_rules! by_room {
    ($room:expr, $closures:expr, |$class:ident| $body:expr, $($borrow:tt)+) => {
        if P::ROOM < SMALL || $room == 0 {
            let $class = $($borrow)+ $closures.bare;
            $body
        } else if P::ROOM < LARGE || $room <= SMALL {
            let $class = $($borrow)+ $closures.small;
            $body
        } else {
            let $class = $($borrow)+ $closures.large;
            $body
        }
    };
}

impl<'c, P: Packing> Closures<'c, P> {
    pub(super) fn new() -> Self {
        Self { bare: Class::new(), small: Class::new(), large: Class::new() }
    }

    #[inline(always)]
    pub(super) fn close(
        &mut self,
        procedure: &'c Procedure<'c>,
        env: &P::Env,
        heap: &mut Heap,
    ) -> Step<Value> {
        let room = room_needed(P::room(), procedure.captures.map_or(0, <[Var]>::len));
        by_room!(room, self, |class| class.close(procedure, env, heap), &mut)
    }

    /// Gives `f` the parts of `value`, if it is a closure. Each size gets its own copy of `f`.
    #[inline(always)]
    pub(super) fn with<T>(
        &self,
        value: Value,
        f: impl FnOnce(&'c Procedure<'c>, &Room, &P::Closed) -> Option<T>,
    ) -> Option<T> {
        if let Some(Closure { procedure, closed, room }) = self.bare.get(value) {
            f(procedure, room, closed)
        } else if P::ROOM >= SMALL
            && let Some(Closure { procedure, closed, room }) = self.small.get(value)
        {
            f(procedure, room, closed)
        } else if P::ROOM >= LARGE
            && let Some(Closure { procedure, closed, room }) = self.large.get(value)
        {
            f(procedure, room, closed)
        } else {
            None
        }
    }

    /// Empties a closure that will not be called again, and gives `f` its parts.
    #[inline(always)]
    pub(super) fn take<T>(
        &mut self,
        value: Value,
        f: impl FnOnce(&'c Procedure<'c>, &Room, P::Closed) -> T,
    ) -> Option<T> {
        let index = value.index(Tag::Closure)?;
        by_room!(
            value.size_class(),
            self,
            |class| {
                let Closure { procedure, closed, room } = class.arena[index].take()?;
                Some(f(procedure, &room, closed))
            },
            &mut
        )
    }

    #[inline(always)]
    pub(super) fn clear_marks(&mut self) {
        self.bare.arena.clear_marks();
        self.small.arena.clear_marks();
        self.large.arena.clear_marks();
    }

    /// Marks the closure `value`, which is at `index`.
    #[inline(always)]
    pub(super) fn mark(&mut self, value: Value, index: u32, marker: &mut Marker) {
        by_room!(value.size_class(), self, |class| class.mark(index, marker), &mut);
    }

    /// Frees what was not marked, and returns the bytes of what was.
    #[inline(always)]
    pub(super) fn sweep(&mut self) -> usize {
        self.bare.sweep() + self.small.sweep() + self.large.sweep()
    }
}

impl<'c, P: Packing, const ROOM: usize> Class<'c, P, ROOM> {
    #[inline(always)]
    fn bytes() -> usize {
        P::counted_sizes().map_or(size_of::<Closure<P::Closed, ROOM>>(), |sizes| sizes.closure)
    }

    fn new() -> Self {
        Self { arena: Arena::default(), owns_memory: !P::PACKS }
    }

    /// Returns a `Result` only so that the caller can make this a tail call.
    #[inline(never)]
    fn close(&mut self, procedure: &'c Procedure<'c>, env: &P::Env, heap: &mut Heap) -> Step<Value> {
        align();
        heap.charge(Self::bytes());
        let (index, slot) = self.arena.allocate();
        let mut room = [None; ROOM];
        let closed = P::close(env, procedure.captures, &mut room);
        if P::PACKS && !P::is_plain(&closed) {
            self.owns_memory = true;
        }
        // What was there has been swept, or owns nothing.
        std::mem::forget(slot.replace(Closure { procedure, closed, room }));
        Ok(Value::closure(ROOM as u8, index))
    }

    #[inline(always)]
    fn get(&self, value: Value) -> Option<&Closure<'c, P::Closed, ROOM>> {
        self.arena[value.closure_index(ROOM as u8)?].as_ref()
    }

    #[inline(always)]
    fn mark(&mut self, index: u32, marker: &mut Marker) {
        if self.arena.mark(index)
            && let Some(closure) = &self.arena[index]
        {
            for value in &closure.room {
                marker.keep(value.as_slice());
            }
            P::trace_closed(&closure.closed, marker);
        }
    }

    #[inline(always)]
    fn sweep(&mut self) -> usize {
        if self.owns_memory {
            self.arena.sweep();
        }
        self.arena.live() * Self::bytes()
    }
}
