//! An [`Env`] that records a trace. It needs a program whose closures restrict, to learn their free variables.

use std::cell::RefCell;

use smallvec::SmallVec;

use super::event::{EnvId, Event, ListId, Trace};
use crate::env::{Env, FlatEnv, Name, Tracer, Var};

#[derive(Default)]
struct Recording {
    trace: Trace,
    limit: usize,
    cut: bool,
}

thread_local! {
    static RECORDING: RefCell<Recording> = RefCell::default();
}

/// Records the first `limit` operations on [`Recorder`]s during `run`, which is given a test for having passed
/// that many. Also tells whether it did.
pub(crate) fn record<T>(limit: usize, run: impl FnOnce(&dyn Fn(u64) -> bool) -> T) -> (T, Trace, bool) {
    RECORDING.set(Recording { limit, ..Recording::default() });
    let result = run(&|_| RECORDING.with_borrow(|recording| recording.cut));
    let Recording { trace, cut, .. } = RECORDING.take();
    (result, trace, cut)
}

/// `None` past the limit.
fn log(event: impl FnOnce(&mut Trace) -> Option<Event>) -> Option<EnvId> {
    RECORDING.with_borrow_mut(|recording| {
        recording.cut |= recording.trace.len() >= recording.limit;
        let event = if recording.cut { None } else { event(&mut recording.trace) }?;
        recording.trace.events.push(event);
        event.envs().0
    })
}

fn names(trace: &mut Trace, vars: &[Var]) -> ListId {
    trace.lists.intern(&vars.iter().map(|var| var.name).collect::<SmallVec<[Name; 8]>>())
}

pub(crate) struct Recorder<V> {
    env: FlatEnv<V>,
    /// `None` if it was made past the limit.
    id: Option<EnvId>,
}

impl<V: Clone> Env<V> for Recorder<V> {
    fn empty() -> Self {
        Self { env: FlatEnv::empty(), id: log(|trace| Some(Event::New(trace.ids.take()))) }
    }

    fn copy(&self) -> Self {
        Self {
            env: self.env.copy(),
            id: log(|trace| Some(Event::Copy { from: self.id?, to: trace.ids.take() })),
        }
    }

    fn add(&mut self, var: Var, value: V) {
        self.add_frame(&[var], &[value]);
    }

    fn add_frame(&mut self, vars: &[Var], values: &[V]) {
        log(|trace| Some(Event::Add(self.id?, names(trace, vars))));
        self.env.add_frame(vars, values);
    }

    fn lookup(&self, var: Var) -> Option<V> {
        log(|_| Some(Event::Lookup(self.id?, var.name)));
        self.env.lookup(var)
    }

    fn restrict(&self, keep: &[Var]) -> Self {
        let id = log(|trace| {
            Some(Event::Capture { from: self.id?, to: trace.ids.take(), free: names(trace, keep) })
        });
        Self { env: self.env.restrict(keep), id }
    }

    fn for_each_value(&self, f: impl FnMut(&V)) {
        self.env.for_each_value(f);
    }

    fn trace(&self, tracer: &mut impl Tracer<V>) {
        self.env.trace(tracer);
    }
}

/// Recorded even past the limit, so that a trace drops all that it makes.
impl<V> Drop for Recorder<V> {
    fn drop(&mut self) {
        if let Some(id) = self.id {
            RECORDING.with_borrow_mut(|Recording { trace, .. }| {
                trace.events.push(Event::Drop(id));
                trace.ids.release(id);
            });
        }
    }
}
