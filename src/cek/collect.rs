//! The machine's half of a collection: its roots, closures and captured frames.

use std::time::Instant;

use super::continuation::{Captured, Continuation, Frame, FrameId};
use super::machine::Machine;
use super::pacing::Survivors;
use super::store::{Closure, Step, Trap};
use crate::env::Env;
use crate::runtime::heap::Marker;
use crate::runtime::{Tag, Value};
use crate::syntax::Span;

impl<E: Env<Value>> Machine<'_, E> {
    /// Runs at the start of a call, when every live value is in the machine's state.
    #[cold]
    #[inline(never)]
    pub(super) fn pause(&mut self, span: Span) -> Step<()> {
        if self.pacing.collection_due(self.store.shared.runtime.heap.allowance, self.stack_bytes()) {
            self.collect();
            self.store.shared.or_trap(self.pacing.check_memory(), span)?;
        }
        self.pacing.refuel().map_err(|fault| fault.map_or(Trap, |fault| self.store.shared.trap(fault, span)))
    }

    fn stack_bytes(&self) -> usize {
        size_of_val(self.envs.in_use())
            + size_of_val(&self.frames[..])
            + size_of_val(&self.store.shared.held[..])
    }

    pub(super) fn collect(&mut self) {
        let start = Instant::now();
        let (shared, closures, captured) =
            (&mut self.store.shared, &mut self.store.closures, &mut self.captured);
        closures.clear_marks();
        captured.frames.clear_marks();
        captured.continuations.clear_marks();

        let runtime_roots = shared.runtime.roots();
        let mut marker = Marker::new(&mut shared.runtime.heap);
        marker.keep(&runtime_roots);
        marker.keep(&shared.held);
        marker.keep(self.code.constants);
        self.code.globals.iter().for_each(|global| marker.keep(global.get().as_slice()));
        self.envs.in_use().iter().flatten().for_each(|env| env.trace(&mut marker));
        captured.mark_frames(captured.rest, &mut marker);
        while let Some(value) = marker.next_procedure() {
            if let Some(index) = value.index(Tag::Closure) {
                if closures.mark(index) {
                    closures[index].iter().for_each(|closure| closure.env.trace(&mut marker));
                }
            } else if let Some(index) = value.index(Tag::Continuation)
                && captured.continuations.mark(index)
            {
                let Continuation { frame, winders, handlers } = captured.continuations[index];
                marker.keep(&[winders, handlers]);
                captured.mark_frames(frame, &mut marker);
            }
        }

        closures.sweep();
        captured.frames.sweep();
        let env_values = marker.env_values();
        let bytes = marker.sweep()
            + closures.live() * size_of::<Closure<E>>()
            + captured.frames.live() * size_of::<Frame<E>>()
            + captured.continuations.live() * size_of::<Continuation>();
        let allowance = self.pacing.collected(Survivors { bytes, env_values }, self.stack_bytes());
        self.store.shared.runtime.heap.allowance = allowance;
        self.pacing.collecting += start.elapsed();
    }
}

impl<E: Env<Value>> Captured<'_, E> {
    fn mark_frames(&mut self, mut next: Option<FrameId>, marker: &mut Marker) {
        while let Some(FrameId(index)) = next
            && self.frames.mark(index)
            && let Some(frame) = &self.frames[index]
        {
            marker.keep(&frame.held);
            frame.env.iter().for_each(|env| env.trace(marker));
            next = frame.next;
        }
    }
}
