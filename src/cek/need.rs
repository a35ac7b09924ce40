//! Forcing, for the programs that [`syntax::lazy`](crate::syntax::lazy) has translated.
//!
//! Those have no `call/cc` and no handlers, so the frames made here are never captured or abandoned.

use super::code::{Expr, Resume};
use super::hints::align;
use super::machine::{Machine, Waiting, push_frame};
use super::packing::Packing;
use super::shared::Step;
use super::site::Site;
use crate::runtime::{Demand, Value, error};
use crate::syntax::Span;

impl<'c, P: Packing> Machine<'c, P> {
    /// Goes on with the value of `value`, which may be a thunk. `resume` is `None` in tail position.
    #[inline(always)]
    pub(super) fn force(
        &mut self,
        value: Value,
        resume: Option<&'c Resume<'c>>,
        span: &Span,
    ) -> Step<&'c Expr<'c>> {
        match (self.store.shared.runtime.heap.forced(value), resume) {
            (Some(value), Some(resume)) => Ok(self.resume(resume, value)),
            (Some(value), None) => Ok(self.pop_frame(value)),
            (None, _) => self.enter_thunk(value, resume, span),
        }
    }

    /// A thunk runs once, so its environment is moved out of it instead of copied.
    #[inline(never)]
    fn enter_thunk(
        &mut self,
        thunk: Value,
        resume: Option<&'c Resume<'c>>,
        span: &Span,
    ) -> Step<&'c Expr<'c>> {
        align();
        self.store.shared.held.push(thunk);
        self.tick(span)?;
        let code = self.store.shared.runtime.heap.cell(thunk).take().unwrap_or_default();
        let entered = self.store.closures.take(
            code,
            #[inline(always)]
            |procedure, room, closed| {
                self.envs.switch(
                    push_frame(&mut self.frames, resume),
                    #[inline(always)]
                    || P::enter_once(room, closed),
                );
                procedure.first.body
            },
        );
        let Some(body) = entered else {
            return Err(self.store.shared.trap(error("this needs its own value", &[]), *span));
        };
        self.frames.push(&Resume { next: &Expr::Update, saves_env: false, holds_value: true, held: 1 });
        Ok(body)
    }

    #[inline(always)]
    pub(super) fn update(&mut self) -> &'c Expr<'c> {
        let shared = &mut self.store.shared;
        let (value, thunk) = (shared.take_held(), shared.take_held());
        *shared.runtime.heap.cell(thunk) = Some(value);
        self.pop_frame(value)
    }

    /// Calls a primitive on the newest `count` held values, once it has what it needs of them.
    #[inline(never)]
    pub(super) fn apply_by_need(
        &mut self,
        site: Site,
        count: usize,
        resume: Option<&'c Resume<'c>>,
    ) -> &'c Expr<'c> {
        self.waiting.push(Waiting { demand: Demand::new(site.name), site, count, resume });
        &Expr::Demand
    }

    /// Forces one more thunk for the newest waiting call, or makes that call.
    #[inline(never)]
    pub(super) fn demand(&mut self) -> Step<&'c Expr<'c>> {
        let mut call = self.waiting.pop().expect("a call is waiting");
        let (shared, span) = (&mut self.store.shared, call.site.span);
        let first = shared.held.len() - call.count;
        let Err(needed) = call.demand.meet(&mut shared.runtime.heap, &mut shared.held[first..]) else {
            let value = shared.call_on_held(call.count, &call.site)?;
            return self.force(value, call.resume, &span);
        };
        let again = match call.resume {
            Some(Resume { saves_env: true, .. }) => {
                &Resume { next: &Expr::Demand, saves_env: true, holds_value: false, held: 0 }
            }
            _ => &Resume { next: &Expr::Demand, saves_env: false, holds_value: false, held: 0 },
        };
        self.waiting.push(call);
        // The limits must also stop an index into a circular list, which enters no thunk.
        self.tick(&span)?;
        self.force(needed, Some(again), &span)
    }
}
