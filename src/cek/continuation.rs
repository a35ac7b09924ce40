//! First-class continuations.
//!
//! `call/cc` moves the stack's frames into a linked list, and a return brings back one frame at a time. So a
//! capture costs only the frames pushed since the last one, however deep the continuation is.

use smallvec::SmallVec;

use super::code::{Expr, Resume};
use super::machine::{Machine, push_frame};
use crate::env::Env;
use crate::runtime::heap::{Arena, fill, inline_copy, vacate};
use crate::runtime::{Tag, Value};

/// An index into [`Captured::frames`].
#[derive(Clone, Copy)]
pub(super) struct FrameId(pub u32);

pub(super) struct Frame<'c, E> {
    pub resume: &'c Resume<'c>,
    pub env: Option<E>,
    pub held: SmallVec<[Value; 3]>,
    pub next: Option<FrameId>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Continuation {
    pub frame: Option<FrameId>,
    pub winders: Value,
    pub handlers: Value,
}

pub(super) struct Captured<'c, E> {
    pub frames: Arena<Option<Frame<'c, E>>>,
    pub continuations: Arena<Continuation>,
    /// What lies beneath the stack's oldest frame.
    pub rest: Option<FrameId>,
}

impl<E> Default for Captured<'_, E> {
    fn default() -> Self {
        Self { frames: Arena::default(), continuations: Arena::default(), rest: None }
    }
}

impl<'c, E: Env<Value>> Machine<'c, E> {
    /// The continuation of a call that goes on with `resume`. Leaves the stack empty.
    pub(super) fn capture(&mut self, resume: Option<&'c Resume<'c>>) -> Value {
        push_frame(&mut self.frames, resume);
        let shared = &mut self.store.shared;
        shared.runtime.heap.charge(size_of::<Continuation>() + self.frames.len() * size_of::<Frame<E>>());
        let mut envs = self.envs.unwind().iter_mut();
        let mut held = shared.held.as_slice();
        for resume in self.frames.drain(..) {
            let own;
            (own, held) = held.split_at(resume.held);
            let (index, slot) = self.captured.frames.allocate();
            let env = if resume.saves_env { envs.next().and_then(Option::take) } else { None };
            fill(slot, Frame { resume, env, held: inline_copy(own), next: self.captured.rest });
            self.captured.rest = Some(FrameId(index));
        }
        debug_assert!(held.is_empty() && envs.len() <= 1, "the frames account for the whole stack");
        envs.for_each(vacate);
        shared.held.clear();
        fill(self.envs.vacate(false), E::empty());
        let (winders, handlers) = (shared.runtime.winders, shared.runtime.handlers);
        let continuation = Continuation { frame: self.captured.rest, winders, handlers };
        Value::tagged(Tag::Continuation, self.captured.continuations.insert(continuation))
    }

    /// Gives `value` to the continuation at `index` instead of the current one.
    pub(super) fn throw(&mut self, index: u32, value: Value) -> &'c Expr<'c> {
        let continuation = self.captured.continuations[index];
        self.abandon();
        self.captured.rest = continuation.frame;
        self.store.shared.runtime.handlers = continuation.handlers;
        let resume = self.reinstate();
        self.resume(resume, value)
    }

    /// Empties the continuation.
    pub(super) fn abandon(&mut self) {
        self.frames.clear();
        self.envs.abandon();
        self.store.shared.held.clear();
        self.captured.rest = None;
    }

    /// Copies back the newest captured frame, which may be entered again.
    #[inline(never)]
    pub(super) fn reinstate(&mut self) -> &'c Resume<'c> {
        let Some(FrameId(index)) = self.captured.rest else {
            return &Resume { next: &Expr::Halt, saves_env: false, holds_value: true, held: 0 };
        };
        let frame = self.captured.frames[index].as_ref().expect("a reachable frame is not swept");
        if let Some(env) = &frame.env {
            fill(self.envs.vacate(false), env.copy());
        }
        frame.held.iter().for_each(|value| self.store.shared.held.push(*value));
        self.captured.rest = frame.next;
        frame.resume
    }
}
