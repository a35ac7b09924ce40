//! The application of anything that the loop's own fast path does not take.

use super::code::{Clause, Expr, Mapping, Procedure, Resume};
use super::hints::align;
use super::machine::{Machine, push_frame};
use super::packing::Packing;
use super::shared::{Shared, Step, Trap};
use super::site::Site;
use crate::runtime::{Arity, Body, Primitive, PrimitiveId, Tag, Value, error};
use crate::syntax::Span;

impl<'c, P: Packing> Machine<'c, P> {
    /// Applies `operator` to the newest `count` held values. `resume` is `None` in tail position.
    #[inline(never)]
    pub(super) fn apply(
        &mut self,
        mut operator: Value,
        mut count: usize,
        mut resume: Option<&'c Resume<'c>>,
        span: &Span,
    ) -> Step<&'c Expr<'c>> {
        align();
        self.look_for_peak(operator);
        let next = loop {
            let shared = &mut self.store.shared;
            let entered = self.store.closures.with(
                operator,
                #[inline(always)]
                |procedure, room, closed| {
                    let scope = match procedure.plain(count) {
                        Some(scope) => scope,
                        None => match shared.match_arguments(procedure, count, *span) {
                            Ok(clause) => &clause.scope,
                            Err(trap) => return Some(Err(trap)),
                        },
                    };
                    let saves_env = push_frame(&mut self.frames, resume);
                    self.envs.enter(room, closed, scope, shared.held.pop_slice(scope.vars.len()), saves_env);
                    Some(Ok(scope.body))
                },
            );
            if let Some(body) = entered {
                break body?;
            }
            if let Some(index) = operator.index(Tag::Continuation) {
                let value = shared.runtime.heap.values(shared.held.pop_slice(count));
                let winders = self.captured.continuations[index].winders;
                if winders == shared.runtime.winders {
                    break self.throw(index, value);
                }
                shared.held.push_all([winders, operator, value]);
                (operator, count) = (self.code.rewind.get().unwrap_or_default(), 3);
                continue;
            }
            let &Primitive { name, body, .. } = shared.primitive(operator, count, *span)?;
            match body {
                Body::Function(function) if self.code.by_need => {
                    break self.apply_by_need(Site { name, function, span: *span }, count, resume);
                }
                Body::Force => {
                    let value = shared.take_held();
                    break self.force(value, resume, span)?;
                }
                Body::Function(function) => {
                    let result = function(&mut shared.runtime, shared.held.pop_slice(count));
                    let value = shared.or_trap(result.map_err(|fault| fault.blame(name)), *span)?;
                    break match resume {
                        Some(resume) => self.resume(resume, value),
                        None => self.pop_frame(value),
                    };
                }
                Body::Apply => (operator, count) = shared.spread_list(count, *span)?,
                Body::ApplyValues => (operator, count) = shared.spread_values(),
                Body::CallCc => {
                    operator = shared.take_held();
                    let continuation = self.capture(resume.take());
                    self.envs.push_empty();
                    self.store.shared.held.push(continuation);
                }
                Body::Map | Body::ForEach => {
                    let mapping = Mapping::new(body, count - 1);
                    shared.start_mapping(count, *span);
                    if push_frame(&mut self.frames, resume) {
                        self.envs.push_empty();
                    }
                    let Some(call) = shared.hold_next(mapping)? else {
                        let value = shared.end_mapping(mapping);
                        break self.pop_frame(value);
                    };
                    ((operator, count), resume) = (call, Some(mapping.resume()));
                }
            }
        };
        self.tick(span)?;
        Ok(next)
    }
}

impl Shared {
    /// Finds the clause for `count` arguments, and turns them into the values of its variables.
    #[inline(never)]
    fn match_arguments<'c>(
        &mut self,
        procedure: &Procedure<'c>,
        count: usize,
        span: Span,
    ) -> Step<&'c Clause<'c>> {
        let Some(clause) = procedure.clauses.iter().find(|clause| clause.accepts(count)) else {
            let name =
                procedure.name.map_or("the procedure", |name| self.runtime.symbols.name(name)).to_owned();
            let arities = procedure.clauses.iter().map(|clause| Arity {
                min: clause.required(),
                max: if clause.variadic { usize::MAX } else { clause.required() },
            });
            return Err(self.wrong_count(&name, &arities.collect::<Vec<_>>(), count, span));
        };
        if clause.variadic {
            let rest = self.runtime.heap.list(self.held.pop_slice(count - clause.required()));
            self.held.push(rest);
        }
        self.make_cells(clause.scope.vars.len(), clause.scope.cells);
        Ok(clause)
    }

    #[inline(always)]
    fn primitive(&mut self, operator: Value, count: usize, span: Span) -> Step<&'static Primitive> {
        let Some(index) = operator.index(Tag::Primitive) else {
            return Err(self.trap(error("not a procedure:", &[operator]), span));
        };
        let primitive = PrimitiveId(index).get();
        if !primitive.arity.admits(count) {
            return Err(self.wrong_count(primitive.name, &[primitive.arity], count, span));
        }
        Ok(primitive)
    }

    #[cold]
    #[inline(never)]
    fn wrong_count(&mut self, name: &str, arities: &[Arity], count: usize, span: Span) -> Trap {
        let describe = |arity: &Arity| match (arity.min, arity.max) {
            (min, usize::MAX) => format!("at least {min}"),
            (min, max) if min == max => min.to_string(),
            (min, max) => format!("{min} to {max}"),
        };
        let expected = arities.iter().map(describe).reduce(|a, b| format!("{a} or {b}"));
        let expected = expected.map_or("has no clause".into(), |expected| format!("expects {expected}"));
        self.trap(error(format!("wrong number of arguments: {name} {expected}, but got {count}"), &[]), span)
    }

    /// Turns the arguments of `apply` into an operator and the number of its held arguments.
    #[inline(never)]
    fn spread_list(&mut self, count: usize, span: Span) -> Step<(Value, usize)> {
        let list = self.take_held();
        let operator = self.remove_held(count - 2);
        Ok((operator, count - 2 + self.spread(list, span)?))
    }

    /// Holds the items of `list`, and counts them.
    #[inline(always)]
    pub(super) fn spread(&mut self, list: Value, span: Span) -> Step<usize> {
        let (mut rest, mut count) = (list, 0);
        // Most lists end before it is worth looking out for a cycle.
        while count < 16
            && let Some([item, others]) = self.runtime.heap.pair(rest)
        {
            self.held.push(item);
            (rest, count) = (others, count + 1);
        }
        if rest == Value::NIL { Ok(count) } else { self.spread_again(list, count, span) }
    }

    #[inline(never)]
    fn spread_again(&mut self, list: Value, held: usize, span: Span) -> Step<usize> {
        self.held.pop_slice(held);
        let before = self.held.len();
        let spread = self.runtime.for_each_item(list, |item| self.held.push(item));
        self.or_trap(spread.map_err(|fault| fault.blame("apply")), span).map(|()| self.held.len() - before)
    }

    /// The same for `%apply-values`.
    #[inline(never)]
    fn spread_values(&mut self) -> (Value, usize) {
        let (produced, operator) = (self.take_held(), self.take_held());
        let values =
            self.runtime.heap.fields(Tag::Values, produced).unwrap_or(std::slice::from_ref(&produced));
        values.iter().for_each(|value| self.held.push(*value));
        (operator, values.len())
    }
}
