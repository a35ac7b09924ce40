//! First-class continuations.
//!
//! `call/cc` moves the stack's frames into a linked list, and a return brings back one frame at a time. So a
//! capture costs only the frames pushed since the last one, however deep the continuation is.

use super::captured::{Captured, Continuation, Frame, FrameId};
use super::code::{Expr, Resume};
use super::hints::align;
use super::machine::{Machine, push_frame};
use super::packing::Packing;
use super::shared::Step;
use crate::env::Slot;
use crate::runtime::heap::fill;
use crate::runtime::{Tag, Value};
use crate::syntax::Span;

impl<'c, P: Packing> Machine<'c, P> {
    #[inline(never)]
    pub(super) fn call_cc(
        &mut self,
        receiver: Value,
        resume: Option<&'c Resume<'c>>,
        span: &Span,
    ) -> Step<&'c Expr<'c>> {
        align();
        let continuation = self.capture(resume);
        if let Some(body) = self.enter(receiver, &[continuation], None, true) {
            self.tick(span)?;
            return Ok(body);
        }
        self.envs.push_empty();
        self.store.shared.held.push(continuation);
        self.apply(receiver, 1, None, span)
    }

    /// The continuation of a call that goes on with `resume`. Leaves the stack empty, and no environment.
    #[inline(never)]
    pub(super) fn capture(&mut self, resume: Option<&'c Resume<'c>>) -> Value {
        align();
        if !push_frame(&mut self.frames, resume) {
            self.envs.restore();
        }
        let (shared, captured) = (&mut self.store.shared, &mut self.captured);
        shared
            .runtime
            .heap
            .charge(size_of::<Continuation>() + self.frames.len() * Captured::<P>::frame_bytes());
        let (beneath, mut newer) = (captured.rest, FrameId::NONE);
        while let Some(resume) = self.frames.pop() {
            let start = shared.held.len() - resume.held;
            let (saved, first) = match resume.saves_env {
                true => self.envs.take(|value| shared.held.push(*value)),
                false => (P::Saved::default(), Slot(0)),
            };
            let (index, slot) = captured.frames.allocate();
            let values = P::frame_values(&shared.held[start..]);
            fill(slot, Frame { resume: resume.captured(), saved, first, values, next: beneath });
            shared.held.truncate(start);
            if newer == FrameId::NONE {
                captured.rest = FrameId(index);
            } else if let Some(newer) = &mut captured.frames[newer.0] {
                newer.next = FrameId(index);
            }
            newer = FrameId(index);
        }
        debug_assert!(shared.held.is_empty(), "the frames account for the whole stack");
        let (winders, handlers) = (shared.runtime.winders, shared.runtime.handlers);
        let continuation = Continuation { frame: captured.rest, winders, handlers };
        Value::tagged(Tag::Continuation, captured.continuations.insert(continuation))
    }

    /// Gives `value` to the continuation at `index` instead of the current one.
    #[inline(always)]
    pub(super) fn throw(&mut self, index: u32, value: Value) -> &'c Expr<'c> {
        let continuation = self.captured.continuations[index];
        self.abandon();
        self.captured.rest = continuation.frame;
        self.store.shared.runtime.handlers = continuation.handlers;
        let resume = self.reinstate();
        self.resume(resume, value)
    }

    /// Empties the continuation.
    #[inline(always)]
    pub(super) fn abandon(&mut self) {
        self.frames.truncate(0);
        self.envs.abandon();
        self.store.shared.held.truncate(0);
        self.captured.rest = FrameId::NONE;
    }

    /// Copies back the newest captured frame, which may be entered again.
    #[inline(never)]
    pub(super) fn reinstate(&mut self) -> &'c Resume<'c> {
        align();
        if self.captured.rest == FrameId::NONE {
            return &Resume { next: &Expr::Halt, saves_env: false, holds_value: true, held: 0 };
        }
        let frame =
            self.captured.frames[self.captured.rest.0].as_ref().expect("a reachable frame is not swept");
        let (held, own) = frame.values.split_at(frame.resume.held);
        if frame.resume.saves_env {
            self.envs.switch(
                false,
                #[inline(always)]
                || P::restore_copy(own, &frame.saved, frame.first),
            );
        }
        for value in held {
            self.store.shared.held.push(*value);
        }
        self.captured.rest = frame.next;
        frame.resume
    }
}
