//! Contexts, after V8: a call keeps its bindings off the heap, and copies those that closures capture into a
//! linked frame on the heap. A closure holds only those frames, and a scope with no captured variable makes none.
//!
//! ```text
//! call: [ y: 2 | z: 3 ] ──┐        z is captured, and y is not
//!                         ▼
//! closure ──────────▶ [ z: 3 ] ──▶ [ x: 1 ]
//! ```
//!
//! Copy 1, add 1, lookup n, restrict m·n, where n counts the captured bindings and a lookup passes whole frames
//! at a time. A binding counts as captured unless `add_scope` says that it is not.
//!
//! A call's own bindings are stored exactly as under `flat`, so the two differ only in what a closure holds. That
//! makes it differ from V8 in two ways: a captured variable is stored twice, and the code for a lookup is laid out
//! for the call's own bindings, with the search of the frames out of line.

use super::flat::FlatEnv;
use crate::env::Growth::{Constant, Linear};
use crate::env::facts::{Design, Difficulty, Facts};
use crate::env::{BOUND, Costs, Env, Info, Representation, SharedFrames, Slot, Tracer, Var};

/// A call's own bindings, over the linked frames of the captured ones.
pub struct ContextsEnv<V>(FlatEnv<V>);

impl<V: Clone> Env<V> for ContextsEnv<V> {
    #[inline(always)]
    fn empty() -> Self {
        Self(FlatEnv::empty())
    }

    #[inline(always)]
    fn copy(&self) -> Self {
        self.clone()
    }

    #[inline(always)]
    fn add(&mut self, var: Var, value: V) {
        self.add_frame(&[var], &[value]);
    }

    #[inline(always)]
    fn lookup(&self, var: Var) -> Option<V> {
        self.0.lookup(var)
    }

    #[inline(always)]
    fn restrict(&self, keep: &[Var]) -> Self {
        Self::open(&[], &self.close(Some(keep), &mut []))
    }

    // For speed, and for a garbage collector.

    const PACKS: bool = true;

    #[inline(always)]
    fn add_frame(&mut self, vars: &[Var], values: &[V]) {
        let Some(var) = vars.first() else { return };
        self.0.locals.shared.push(var.slot, values.len(), |i| values[i].clone());
        if self.0.locals.len() == 0 {
            self.0.locals.first = self.0.locals.shared.end();
        } else {
            self.0.add_frame(vars, values);
        }
    }

    #[inline(always)]
    fn add_scope(&mut self, vars: &[Var], values: &[V], captured: &[Slot]) {
        let Some(var) = vars.first() else { return };
        share(&mut self.0.locals.shared, var.slot, values, captured);
        if self.0.locals.len() == 0 {
            if captured.len() == vars.len() {
                self.0.locals.first = self.0.locals.shared.end();
                return;
            }
            self.0.locals.first = var.slot;
        }
        self.0.add_frame(vars, values);
    }

    #[inline(always)]
    fn for_each_value(&self, f: impl FnMut(&V)) {
        self.0.for_each_value(f);
    }

    #[inline(always)]
    fn trace(&self, tracer: &mut impl Tracer<V>) {
        self.0.trace(tracer);
    }

    #[inline(always)]
    fn close(&self, keep: Option<&[Var]>, _: &mut [Option<V>]) -> SharedFrames<V> {
        let Some(keep) = keep else { return self.0.locals.shared.clone() };
        let mut kept = SharedFrames::EMPTY;
        kept.push(Slot(0), keep.len(), |i| self.lookup(keep[i]).expect(BOUND));
        kept
    }

    #[inline(always)]
    fn open(_: &[Option<V>], shared: &SharedFrames<V>) -> Self {
        Self(FlatEnv::open(&[], shared))
    }

    #[inline(always)]
    fn save(&self, own: impl FnMut(&V)) -> (SharedFrames<V>, Slot) {
        self.0.save(own)
    }

    #[inline(always)]
    fn restore(own: &[V], shared: &SharedFrames<V>, first: Slot) -> Self {
        Self(FlatEnv::restore(own, shared, first))
    }
}

/// Links a frame from the first captured slot to the last. A slot between them that is not captured repeats the
/// captured value before it, and so keeps nothing else alive.
#[inline(always)]
fn share<V: Clone>(frames: &mut SharedFrames<V>, first: Slot, values: &[V], captured: &[Slot]) {
    let (Some(start), Some(end)) = (captured.first(), captured.last()) else { return };
    let mut current = 0;
    frames.push(*start, end.index() - start.index() + 1, |i| {
        current +=
            usize::from(captured.get(current + 1).is_some_and(|next| next.index() == start.index() + i));
        values[captured[current].index() - first.index()].clone()
    });
}

impl<V: Clone> Clone for ContextsEnv<V> {
    #[inline(always)]
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

/// The representation whose environment is [`ContextsEnv`].
#[derive(Debug)]
#[non_exhaustive]
pub struct Contexts;

impl Representation for Contexts {
    type Env<V: Clone + 'static> = ContextsEnv<V>;

    const INFO: Info = Info::new(
        "contexts",
        "a call's bindings inline, and the captured ones in linked frames that closures share",
        Costs::new(Constant, Constant, Linear, Linear),
    )
    .slot_indexed()
    .with_facts(Facts {
        structure: "a call's own variables on the stack, and only the captured ones in linked arrays",
        difficulty: Difficulty::ThisCrate,
        type_name: "ContextsEnv",
        nearest_recipe: Design::Frames,
        colour: 0x116622,
    });
}

#[cfg(all(test, feature = "harness"))]
mod tests {
    use std::rc::Rc;

    use super::*;
    use crate::env::Name;
    use crate::meter::Meter;

    fn vars(slots: std::ops::Range<u32>) -> Vec<Var> {
        slots.map(|i| Var::new(Name(i), Slot(i))).collect()
    }

    #[test]
    fn a_call_allocates_only_for_what_is_captured() {
        let closure = ContextsEnv::empty().extended(&vars(0..20), &[0; 20]).close(None, &mut []);
        let parameters = vars(20..28);
        for (captured, allocations) in [(&[][..], 0), (&[Slot(21), Slot(26)], 1)] {
            let meter = Meter::start();
            let mut env = ContextsEnv::open(&[], &closure);
            env.add_scope(&parameters, &[1; 8], captured);
            let _inner = env.close(None, &mut []);
            assert_eq!(meter.read().allocations, allocations);
        }
    }

    #[test]
    fn a_closure_keeps_alive_only_what_is_captured() {
        let (values, mut env) = ([0, 1, 2, 3].map(Rc::new), ContextsEnv::empty());
        env.add_scope(&vars(0..4), &values, &[Slot(0), Slot(2)]);
        let _closure = env.close(None, &mut []);
        drop(env);
        assert_eq!(values.each_ref().map(|value| Rc::strong_count(value) > 1), [true, false, true, false]);
    }
}
