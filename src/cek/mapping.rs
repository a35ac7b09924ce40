//! `map` and `for-each`.
//!
//! Between two calls the continuation holds the loop's [`State`]: its place in the source, its procedure, the
//! results so far, newest first, and what is left of each list.

use super::code::{Expr, Mapping, Results, Resume};
use super::hints::align;
use super::machine::{Machine, push_frame};
use super::packing::Packing;
use super::shared::{Shared, Step};
use super::site::Site;
use crate::runtime::{Body, Heap, Primitive, PrimitiveId, Tag, Value, error};
use crate::syntax::Span;

/// With one list, the last value is not used. With more than two, the one before it is a list of them.
type State = [Value; 5];

impl Mapping {
    /// `lists` is how many it has.
    #[inline(always)]
    pub(super) fn new(body: Body, lists: usize) -> Self {
        let results = if matches!(body, Body::Map) { Results::Private } else { Results::Discarded };
        Self { results, lists: lists.min(3) as u8 }
    }

    #[inline(always)]
    pub(super) fn resume<'c>(self) -> &'c Resume<'c> {
        macro_rules! resumes {
            ($($results:ident)*) => { &[$(resumes!($results: 1 2 3)),*] };
            ($results:ident: $($lists:literal)*) => {
                [$(Resume {
                    next: &Expr::Mapped(Mapping { results: Results::$results, lists: $lists }),
                    saves_env: false,
                    holds_value: true,
                    held: size_of::<State>() / size_of::<Value>(),
                }),*]
            };
        }
        const RESUMES: &[[Resume; 3]; 3] = resumes!(Discarded Private Shared);
        &RESUMES[self.results as usize][usize::from(self.lists - 1)]
    }
}

impl<'c> Resume<'c> {
    /// The same, for a frame that a continuation has captured.
    #[inline(always)]
    pub(super) fn captured(&'c self) -> &'c Self {
        match *self.next {
            Expr::Mapped(Mapping { results: Results::Private, lists }) => {
                Mapping { results: Results::Shared, lists }.resume()
            }
            _ => self,
        }
    }
}

impl<'c, P: Packing> Machine<'c, P> {
    /// Starts the loop on one or two lists.
    #[inline(always)]
    pub(super) fn map<const N: usize>(
        &mut self,
        mapping: Mapping,
        (procedure, lists): (Value, [Value; N]),
        resume: Option<&'c Resume<'c>>,
        span: &Span,
    ) -> Step<&'c Expr<'c>> {
        let saves_env = push_frame(&mut self.frames, resume);
        self.store.shared.held.push_all([(*span).into(), procedure, Value::NIL, lists[0], lists[N - 1]]);
        if let Some(body) = self.enter_next::<N>(mapping, saves_env) {
            self.tick(span)?;
            return Ok(body);
        }
        if saves_env {
            self.envs.push_empty();
        }
        self.map_slowly(mapping)
    }

    /// Goes on after a call of the procedure, whose result is held.
    #[inline(always)]
    pub(super) fn mapped(&mut self, mapping: Mapping) -> Step<&'c Expr<'c>> {
        let result = self.store.shared.take_held();
        self.store.shared.keep_result(mapping, result);
        let [place, _, _, rest, _] = *self.store.shared.held.newest();
        let entered = match mapping.lists {
            _ if rest == Value::NIL => {
                let value = self.store.shared.end_mapping(mapping);
                return Ok(self.pop_frame(value));
            }
            1 => self.enter_next::<1>(mapping, false),
            2 => self.enter_next::<2>(mapping, false),
            _ => None,
        };
        let Some(body) = entered else { return self.map_slowly(mapping) };
        self.tick(&place.as_span())?;
        Ok(body)
    }

    /// Makes the next call, if there is one and the procedure is a plain closure.
    #[inline(always)]
    fn enter_next<const N: usize>(&mut self, mapping: Mapping, keeps_env: bool) -> Option<&'c Expr<'c>> {
        let shared = &mut self.store.shared;
        let state: &State = shared.held.newest();
        let (procedure, (cars, cdrs)) = (state[1], split::<N>(&shared.runtime.heap, state)?);
        let body = self.enter(procedure, &cars, Some(mapping.resume()), keeps_env)?;
        self.store.shared.held.newest::<5>()[3..3 + N].copy_from_slice(&cdrs);
        Some(body)
    }

    /// Goes on with any number of lists and any procedure.
    #[inline(never)]
    fn map_slowly(&mut self, mapping: Mapping) -> Step<&'c Expr<'c>> {
        align();
        let [place, procedure, ..]: State = *self.store.shared.held.newest();
        let span = place.as_span();
        if let Some(site) = site(procedure, mapping, span) {
            while self.store.shared.call_on_next(mapping, &site)? {
                self.tick(&span)?;
            }
        }
        match self.store.shared.hold_next(mapping)? {
            Some((procedure, count)) => self.apply(procedure, count, Some(mapping.resume()), &span),
            None => {
                let value = self.store.shared.end_mapping(mapping);
                Ok(self.pop_frame(value))
            }
        }
    }
}

/// The cars and the cdrs of the loop's one or two lists, if all are pairs.
#[inline(always)]
fn split<const N: usize>(heap: &Heap, state: &State) -> Option<([Value; N], [Value; N])> {
    let (mut cars, mut cdrs) = ([Value::NIL; N], [Value::NIL; N]);
    for i in 0..N {
        [cars[i], cdrs[i]] = heap.pair(state[3 + i])?;
    }
    Some((cars, cdrs))
}

/// The call of `procedure` on one or two lists, if it is a primitive that needs no continuation.
#[inline(always)]
fn site(procedure: Value, mapping: Mapping, span: Span) -> Option<Site> {
    let &Primitive { name, arity, body } = PrimitiveId(procedure.index(Tag::Primitive)?).get();
    let Body::Function(function) = body else { return None };
    (mapping.lists < 3 && arity.admits(mapping.lists.into())).then_some(Site { name, function, span })
}

impl Shared {
    /// Turns the newest `count` held values, a procedure and lists, into the loop's state.
    #[inline(never)]
    pub(super) fn start_mapping(&mut self, count: usize, span: Span) {
        let first = self.held.len() - count;
        let (procedure, lists) = (self.held[first], &self.held[first + 1..]);
        let [rest, second] = match *lists {
            [list] => [list, list],
            [list, second] => [list, second],
            _ => [self.runtime.heap.list(lists), Value::NIL],
        };
        self.held.truncate(first);
        self.held.push_all([span.into(), procedure, Value::NIL, rest, second]);
    }

    #[inline(always)]
    fn keep_result(&mut self, mapping: Mapping, result: Value) {
        if mapping.results != Results::Discarded {
            let [_, _, results, _, _] = self.held.newest();
            *results = self.runtime.heap.cons(result, *results);
        }
    }

    /// Makes the next call of a primitive, and tells whether there was one.
    #[inline(always)]
    fn call_on_next(&mut self, mapping: Mapping, site: &Site) -> Step<bool> {
        let (state, heap) = (self.held.newest(), &self.runtime.heap);
        let second = if mapping.lists == 2 { state[4] } else { state[3] };
        let (Some([x, xs]), Some([y, ys])) = (heap.pair(state[3]), heap.pair(second)) else {
            return Ok(false);
        };
        let [_, _, _, rest, second]: &mut State = state;
        (*rest, *second) = (xs, ys);
        let result = self.call(&[x, y][..mapping.lists.into()], site)?;
        self.keep_result(mapping, result);
        Ok(true)
    }

    /// Holds the arguments of the next call, and gives its procedure and their number. `None` if a list is empty.
    #[inline(never)]
    pub(super) fn hold_next(&mut self, mapping: Mapping) -> Step<Option<(Value, usize)>> {
        let [place, procedure, _, rest, second] = *self.held.newest();
        if rest == Value::NIL {
            return Ok(None);
        }
        let first = self.held.len();
        match mapping.lists {
            1 => self.held.push(rest),
            2 => self.held.push_all([rest, second]),
            _ => self
                .runtime
                .for_each_item(rest, |list| self.held.push(list))
                .expect("the loop made this list"),
        }
        if let Some(&end) = self.held[first..].iter().find(|list| !list.is(Tag::Pair)) {
            let is_empty = self.held[first..].contains(&Value::NIL);
            self.held.truncate(first);
            let name = if mapping.results == Results::Discarded { "for-each" } else { "map" };
            let fault = || error("expected a list, but it ends in", &[end]).blame(name);
            return if is_empty { Ok(None) } else { Err(self.trap(fault(), place.as_span())) };
        }
        let (state, lists) = self.held[first - 2..].split_at_mut(2);
        let (heap, mut all) = (&mut self.runtime.heap, Value::NIL);
        for (i, held) in lists.iter_mut().enumerate().rev() {
            let cdr;
            [*held, cdr] = heap.pair(*held).unwrap_or_default();
            if mapping.lists < 3 {
                state[i] = cdr;
            } else {
                all = heap.cons(cdr, all);
                state[0] = all;
            }
        }
        Ok(Some((procedure, lists.len())))
    }

    /// Releases the loop's state, and gives its value.
    #[inline(never)]
    pub(super) fn end_mapping(&mut self, mapping: Mapping) -> Value {
        let [_, _, mut results, _, _] = self.held.pop_all();
        let (heap, mut list) = (&mut self.runtime.heap, Value::NIL);
        match mapping.results {
            Results::Discarded => return Value::UNSPECIFIED,
            Results::Private => {
                while let Some([_, older]) = heap.pair_mut(results) {
                    (list, results) = (results, std::mem::replace(older, list));
                }
            }
            Results::Shared => {
                while let Some([result, older]) = heap.pair(results) {
                    (list, results) = (heap.cons(result, list), older);
                }
            }
        }
        list
    }
}
