//! The machine's half of a collection: its roots, closures and captured frames.

use super::hints::align;
use super::machine::Machine;
use super::pacing::Survivors;
use super::packing::Packing;
use super::shared::{Step, Trap};
use crate::runtime::heap::Marker;
use crate::runtime::{Tag, Value};
use crate::syntax::Span;

impl<P: Packing> Machine<'_, P> {
    /// Runs between two steps, when every live value is in the machine's state.
    #[cold]
    #[inline(never)]
    pub(super) fn pause(&mut self, span: Span) -> Step<()> {
        if self.pacing.collection_due(self.store.shared.runtime.heap.allowance, self.stack_bytes()) {
            self.collect();
            self.store.shared.or_trap(self.pacing.check_memory(), span)?;
        }
        self.pacing.refuel().map_err(|fault| fault.map_or(Trap, |fault| self.store.shared.trap(fault, span)))
    }

    /// A scope can be made and dropped with no call between, and so with no pause. A counted run therefore also looks
    /// for a new peak just before it may drop one. `value` is on its way to a frame.
    #[inline(always)]
    pub(super) fn look_for_peak(&mut self, value: Value) {
        if P::COUNTED
            && self.pacing.collection_due(self.store.shared.runtime.heap.allowance, self.stack_bytes())
        {
            self.store.shared.held.push(value);
            self.collect();
            self.store.shared.take_held();
        }
    }

    #[inline(always)]
    fn stack_bytes(&self) -> usize {
        self.envs.bytes() + size_of_val(&self.frames[..]) + size_of_val(&self.store.shared.held[..])
    }

    #[inline(never)]
    pub(super) fn collect(&mut self) {
        align();
        let start = self.pacing.stopwatch();
        let (shared, closures, captured) =
            (&mut self.store.shared, &mut self.store.closures, &mut self.captured);
        let runtime_roots = shared.runtime.roots();
        let mut marker = Marker::new(&mut shared.runtime.heap);
        closures.clear_marks();
        captured.mark_rest(&mut marker);
        marker.keep_all(&runtime_roots);
        marker.keep_all(&shared.held);
        marker.keep_all(self.code.constants);
        for global in self.code.globals {
            marker.keep(global.get().as_slice());
        }
        self.envs.trace(&mut marker);
        while let Some(value) = marker.next_procedure() {
            if let Some(index) = value.index(Tag::Closure) {
                closures.mark(value, index, &mut marker);
            } else if let Some(index) = value.index(Tag::Continuation) {
                captured.mark(index, &mut marker);
            }
        }

        let env_values = marker.env_values();
        let bytes = closures.sweep() + captured.sweep() + marker.sweep();
        let allowance = self.pacing.collected(Survivors { bytes, env_values }, self.stack_bytes());
        self.store.shared.runtime.heap.allowance = allowance;
        self.pacing.collecting += start.map(|start| start.elapsed()).unwrap_or_default();
    }
}
