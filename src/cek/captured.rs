//! The frames that `call/cc` has moved off the stack, as a linked list in the heap.

use super::code::Resume;
use super::packing::Packing;
use crate::env::Slot;
use crate::runtime::Value;
use crate::runtime::heap::{Arena, Marker};

/// An index into [`Captured::frames`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct FrameId(pub u32);

impl FrameId {
    /// Beneath the oldest frame. No arena grows so far.
    pub(super) const NONE: Self = Self(u32::MAX);
}

impl Default for FrameId {
    fn default() -> Self {
        Self::NONE
    }
}

pub(super) struct Frame<'c, Saved, Values> {
    pub resume: &'c Resume<'c>,
    pub saved: Saved,
    pub first: Slot,
    /// The held values, and then the saved environment's own.
    pub values: Values,
    pub next: FrameId,
}

type FrameOf<'c, P> = Frame<'c, <P as Packing>::Saved, <P as Packing>::FrameValues>;

#[derive(Clone, Copy, Default)]
pub(super) struct Continuation {
    pub frame: FrameId,
    pub winders: Value,
    pub handlers: Value,
}

pub(super) struct Captured<'c, P: Packing> {
    pub frames: Arena<Option<FrameOf<'c, P>>>,
    pub continuations: Arena<Continuation>,
    /// What lies beneath the stack's oldest frame.
    pub rest: FrameId,
    /// Of the marked frames' values that did not fit in them.
    spilled_bytes: usize,
}

impl<P: Packing> Captured<'_, P> {
    pub(super) fn new() -> Self {
        Self {
            frames: Arena::default(),
            continuations: Arena::default(),
            rest: FrameId::NONE,
            spilled_bytes: 0,
        }
    }

    #[inline(always)]
    pub(super) fn frame_bytes() -> usize {
        P::counted_sizes().map_or(size_of::<FrameOf<P>>(), |sizes| sizes.frame)
    }

    /// Starts a collection, and marks what lies beneath the stack.
    #[inline(always)]
    pub(super) fn mark_rest(&mut self, marker: &mut Marker) {
        self.frames.clear_marks();
        self.continuations.clear_marks();
        self.spilled_bytes = 0;
        self.mark_frames(self.rest, marker);
    }

    #[inline(always)]
    pub(super) fn mark(&mut self, index: u32, marker: &mut Marker) {
        if self.continuations.mark(index) {
            let Continuation { frame, winders, handlers } = self.continuations[index];
            marker.keep(&[winders, handlers]);
            self.mark_frames(frame, marker);
        }
    }

    #[inline(never)]
    fn mark_frames(&mut self, mut next: FrameId, marker: &mut Marker) {
        while next != FrameId::NONE
            && self.frames.mark(next.0)
            && let Some(frame) = &self.frames[next.0]
        {
            marker.keep(&frame.values);
            P::trace_saved(&frame.saved, marker);
            let bytes = size_of_val(&*frame.values);
            self.spilled_bytes += if bytes < size_of::<P::FrameValues>() { 0 } else { bytes };
            next = frame.next;
        }
    }

    /// Frees what was not marked, and returns the bytes of what was.
    #[inline(always)]
    pub(super) fn sweep(&mut self) -> usize {
        self.frames.sweep();
        self.frames.live() * Self::frame_bytes()
            + self.continuations.live() * size_of::<Continuation>()
            + self.spilled_bytes
    }
}
