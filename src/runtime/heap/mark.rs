//! The heap's half of a collection. The machine supplies the roots, and traces closures and continuations.

use rustc_hash::FxHashSet;

use super::{Heap, fields_bytes};
use crate::env::Tracer;
use crate::runtime::{Tag, Value};

/// A collection in progress. Its work list keeps deep data off the Rust stack.
pub(crate) struct Marker<'h> {
    heap: &'h mut Heap,
    pending: Vec<Value>,
    shared_parts: FxHashSet<*const ()>,
    /// Of the marked vectors and objects, whose sizes vary.
    bytes: usize,
    env_values: usize,
}

impl<'h> Marker<'h> {
    pub(crate) fn new(heap: &'h mut Heap) -> Self {
        heap.pairs.clear_marks();
        heap.cells.clear_marks();
        heap.vectors.clear_marks();
        heap.objects.clear_marks();
        Self { heap, pending: Vec::new(), shared_parts: FxHashSet::default(), bytes: 0, env_values: 0 }
    }

    #[inline(always)]
    pub(crate) fn keep(&mut self, values: &[Value]) {
        for value in values {
            if value.is_pointer() {
                self.pending.push(*value);
            }
        }
    }

    #[inline(never)]
    pub(crate) fn keep_all(&mut self, values: &[Value]) {
        self.keep(values);
    }

    /// How many values environments have shown it.
    pub(crate) fn env_values(&self) -> usize {
        self.env_values
    }

    /// Marks until it meets a closure or continuation, which it hands back, or until nothing is left.
    #[inline(never)]
    pub(crate) fn next_procedure(&mut self) -> Option<Value> {
        while let Some(mut value) = self.pending.pop() {
            while let Some(index) = value.index(Tag::Pair)
                && self.heap.pairs.mark(index)
            {
                let [car, cdr] = self.heap.pairs[index];
                self.keep(&[car]);
                value = cdr;
            }
            if value.is(Tag::Closure) || value.is(Tag::Continuation) {
                return Some(value);
            }
            self.mark_other(value);
        }
        None
    }

    #[inline]
    fn mark_other(&mut self, value: Value) {
        let heap = &mut *self.heap;
        if let Some(index) = value.index(Tag::Cell) {
            if heap.cells.mark(index) {
                self.pending.extend(heap.cells[index]);
            }
        } else if let Some(index) =
            value.index(Tag::Vector).or(value.index(Tag::Record)).or(value.index(Tag::Values))
        {
            if heap.vectors.mark(index) {
                self.bytes += fields_bytes(&heap.vectors[index]);
                self.pending.extend(heap.vectors[index].iter().filter(|field| field.is_pointer()));
            }
        } else if let Some(index) = value.index(Tag::Object)
            && heap.objects.mark(index)
        {
            self.bytes += heap.objects[index].bytes();
        }
    }

    /// Frees what was not marked, and returns the bytes of what was.
    pub(crate) fn sweep(self) -> usize {
        self.heap.vectors.sweep();
        self.heap.objects.sweep();
        self.bytes + (2 * self.heap.pairs.live() + self.heap.cells.live()) * size_of::<Value>()
    }
}

impl Tracer<Value> for Marker<'_> {
    #[inline(always)]
    fn visit(&mut self, value: &Value) {
        self.env_values += 1;
        self.keep(&[*value]);
    }

    #[inline(never)]
    fn first_visit(&mut self, part: *const ()) -> bool {
        self.shared_parts.insert(part)
    }
}
