//! `map` and `for-each`.
//!
//! Between two calls the continuation holds the place of the loop, its procedure and what is left of its lists.
//! Each result of `map` waits in a frame of its own and nothing is mutated, so a continuation may re-enter them.

use super::code::{Expr, Mapping, Resume, Site};
use super::hints::align;
use super::machine::{Machine, push_frame};
use super::packing::Packing;
use super::shared::{Shared, Step};
use crate::runtime::{Body, Primitive, PrimitiveId, Tag, Value, error};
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
    /// Starts on one list.
    #[inline(never)]
    pub(super) fn map(
        &mut self,
        mapping: Mapping,
        procedure: Value,
        list: Value,
        resume: Option<&'c Resume<'c>>,
        span: &Span,
    ) -> Step<&'c Expr<'c>> {
        align();
        let saves_env = push_frame(&mut self.frames, resume);
        if let Some([item, rest]) = self.store.shared.runtime.heap.pair(list)
            && let Some(body) = self.enter(procedure, &[item], Some(mapping.resume()), saves_env)
        {
            self.store.shared.held.push_all([(*span).into(), procedure, rest]);
            self.tick(span)?;
            return Ok(body);
        }
        if saves_env {
            self.envs.push_empty();
        }
        self.store.shared.held.push_all([(*span).into(), procedure, list]);
        self.map_slowly(mapping)
    }

    /// Goes on after a call of the procedure, whose result is held if it is wanted.
    #[inline(never)]
    pub(super) fn mapped(&mut self, mapping: Mapping) -> Step<&'c Expr<'c>> {
        align();
        if mapping.collects {
            self.set_result_aside();
        }
        let Shared { held, runtime, .. } = &mut self.store.shared;
        let [place, procedure, rest] = *held.last_chunk().expect(HELD);
        let Some([item, others]) = runtime.heap.pair(rest) else { return self.end_mapping(mapping) };
        if !mapping.several
            && let Some(body) = self.enter(procedure, &[item], Some(mapping.resume()), false)
        {
            *self.store.shared.held.last_mut().expect(HELD) = others;
            self.tick(&place.as_span())?;
            return Ok(body);
        }
        self.map_slowly(mapping)
    }

    /// Moves the newest held value into a frame of its own, beneath the loop's state.
    #[inline(always)]
    fn set_result_aside(&mut self) {
        let held = &mut self.store.shared.held;
        // One at a time, since a wider load would wait for the stores that have just written them.
        let mut take = || held.pop().expect(HELD);
        let (result, rest, procedure, place) = (take(), take(), take(), take());
        held.push_all([result, place, procedure, rest]);
        self.frames.push(&Resume { next: &Expr::Prepend, saves_env: false, holds_value: true, held: 1 });
    }

    /// Goes on with several lists, or with a procedure that is no plain closure.
    #[inline(never)]
    fn map_slowly(&mut self, mapping: Mapping) -> Step<&'c Expr<'c>> {
        align();
        let span = self.store.shared.held.last_chunk::<3>().expect(HELD)[0].as_span();
        while let Some((procedure, count)) = self.store.shared.next_call(mapping) {
            let shared = &mut self.store.shared;
            let Some(site) = site(procedure, count, span) else {
                return self.call_held(procedure, count, Some(mapping.resume()), &span);
            };
            let result = shared.call_on_held(count, &site)?;
            if mapping.collects {
                shared.held.push(result);
                self.set_result_aside();
            }
            self.tick(&span)?;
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
        while self.frames.last().is_some_and(|frame| matches!(frame.next, Expr::Prepend)) {
            self.frames.pop();
            let result = shared.take_held();
            value = shared.runtime.heap.cons(result, value);
        }
        Ok(self.pop_frame(value))
    }
}

/// The call of `procedure`, if it is a primitive that needs no continuation and takes `count` arguments.
#[inline(always)]
fn site(procedure: Value, count: usize, span: Span) -> Option<Site> {
    let &Primitive { name, arity, body } = PrimitiveId(procedure.index(Tag::Primitive)?).get();
    let Body::Function(function) = body else { return None };
    arity.admits(count).then_some(Site { name, function, span })
}

impl Shared {
    /// Turns the newest `count` held values, a procedure and lists, into the loop's state.
    #[inline(never)]
    pub(super) fn start_mapping(&mut self, count: usize, span: Span) {
        let first = self.held.len() - count;
        let (procedure, lists) = (self.held[first], &self.held[first + 1..]);
        let rest = if let [list] = lists { *list } else { self.runtime.heap.list(lists) };
        self.held.truncate(first);
        self.held.push_all([span.into(), procedure, rest]);
    }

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
