//! `map` and `for-each`.
//!
//! Between two calls the continuation holds the place of the loop, its procedure and what is left of its lists.
//! Each result of `map` waits in a frame of its own and nothing is mutated, so a continuation may re-enter them.

use super::align::align;
use super::code::{Expr, Mapping, Resume};
use super::machine::{Machine, push_frame};
use super::packing::Packing;
use super::shared::{Shared, Step};
use crate::runtime::{Value, error};
use crate::syntax::Span;

const HELD: &str = "the loop's state is held";

impl Mapping {
    #[inline(always)]
    pub(super) fn resume<'c>(self) -> &'c Resume<'c> {
        macro_rules! resume {
            ($collects:literal, $several:literal) => {
                &Resume {
                    next: &Expr::Mapped(Mapping { collects: $collects, several: $several }),
                    saves_env: false,
                    holds_value: $collects,
                    held: 3,
                }
            };
        }
        match (self.collects, self.several) {
            (true, false) => resume!(true, false),
            (true, true) => resume!(true, true),
            (false, false) => resume!(false, false),
            (false, true) => resume!(false, true),
        }
    }
}

impl<'c, P: Packing> Machine<'c, P> {
    /// Starts on the newest `count` held values: a procedure and lists.
    #[inline(always)]
    pub(super) fn start_mapping(
        &mut self,
        collects: bool,
        count: usize,
        resume: Option<&'c Resume<'c>>,
        span: Span,
    ) -> Mapping {
        let (shared, several) = (&mut self.store.shared, count > 2);
        let first = shared.held.len() - count;
        let (procedure, lists) = (shared.held[first], &shared.held[first + 1..]);
        let rest = if several { shared.runtime.heap.list(lists) } else { lists[0] };
        shared.held.truncate(first);
        shared.held.extend([span.into(), procedure, rest]);
        if push_frame(&mut self.frames, resume) {
            self.envs.vacate(true);
        }
        Mapping { collects, several }
    }

    /// Goes on after a call of the procedure, whose result is held if it is wanted.
    #[inline(never)]
    pub(super) fn mapped(&mut self, mapping: Mapping) -> Step<&'c Expr<'c>> {
        align();
        let shared = &mut self.store.shared;
        if mapping.collects {
            let state = shared.held.last_chunk_mut().expect(HELD);
            let [place, procedure, rest, result] = *state;
            *state = [result, place, procedure, rest];
            self.frames.push(&Resume { next: &Expr::Prepend, saves_env: false, holds_value: true, held: 1 });
        }
        let [place, procedure, rest] = shared.held.last_chunk_mut().expect(HELD);
        let (span, procedure, resume) = (place.as_span(), *procedure, Some(mapping.resume()));
        if mapping.several {
            if let Some((procedure, count)) = shared.next_call(mapping) {
                return self.apply(procedure, count, resume, &span);
            }
        } else if let Some([item, others]) = shared.runtime.heap.pair(*rest) {
            *rest = others;
            return self.call(procedure, [item], resume, &span);
        }
        self.end_mapping(mapping)
    }

    #[inline(never)]
    pub(super) fn end_mapping(&mut self, mapping: Mapping) -> Step<&'c Expr<'c>> {
        align();
        let shared = &mut self.store.shared;
        let [place, _, rest] = *shared.held.last_chunk().expect(HELD);
        if rest != Value::NIL {
            shared.check_ends(mapping, rest, place.as_span())?;
        }
        shared.held.truncate(shared.held.len() - 3);
        let mut value = if mapping.collects { Value::NIL } else { Value::UNSPECIFIED };
        while self.frames.pop_if(|frame| matches!(frame.next, Expr::Prepend)).is_some() {
            let result = shared.take_held();
            value = shared.runtime.heap.cons(result, value);
        }
        self.envs.occupy();
        Ok(self.pop_frame(value))
    }
}

impl Shared {
    /// Holds the arguments of the loop's next call, and gives its procedure and their number.
    #[inline(always)]
    pub(super) fn next_call(&mut self, mapping: Mapping) -> Option<(Value, usize)> {
        let [_, procedure, rest] = self.held.last_chunk_mut().expect(HELD);
        let procedure = *procedure;
        if mapping.several {
            return Some((procedure, self.hold_cars()?));
        }
        let item;
        [item, *rest] = self.runtime.heap.pair(*rest)?;
        self.held.push(item);
        Some((procedure, 1))
    }

    /// The newest held value is a list of lists. If all are pairs, replaces it by a list of their cdrs, and holds
    /// and counts their cars.
    #[inline(never)]
    fn hold_cars(&mut self) -> Option<usize> {
        let (heap, first) = (&mut self.runtime.heap, self.held.len());
        let mut lists = self.held[first - 1];
        while let Some([list, others]) = heap.pair(lists) {
            if heap.pair(list).is_none() {
                self.held.truncate(first);
                return None;
            }
            self.held.push(list);
            lists = others;
        }
        for held in self.held[first..].iter_mut().rev() {
            let [car, cdr] = heap.pair(*held)?;
            (*held, lists) = (car, heap.cons(cdr, lists));
        }
        self.held[first - 1] = lists;
        Some(self.held.len() - first)
    }

    /// The loop may stop only because one of its lists is empty.
    #[inline(never)]
    fn check_ends(&mut self, mapping: Mapping, rest: Value, span: Span) -> Step<()> {
        let (heap, mut end) = (&self.runtime.heap, rest);
        let mut lists = if mapping.several { rest } else { Value::NIL };
        while let Some([list, others]) = heap.pair(lists) {
            if list == Value::NIL {
                return Ok(());
            } else if heap.pair(end).is_some() {
                end = list;
            }
            lists = others;
        }
        let name = if mapping.collects { "map" } else { "for-each" };
        Err(self.trap(error("expected a list, but it ends in", &[end]).blame(name), span))
    }
}
