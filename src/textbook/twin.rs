//! The environment that the machines run on: a real representation, one that can be written down, or both in step.

use std::cell::{Cell, RefCell};

use super::environment::Environment;
use super::shown::Shown;
use super::term::Scope;
use crate::env::erased::Kind;
use crate::env::{Env, Name, Slot, Tracer, Var};
use crate::meter::{Counted, Tally};
use crate::runtime::Value;

/// What a real representation holds in place of a value. It is as large as one, and counts how often it is cloned.
///
/// With a shown twin it is the number of its binding, so that a picture can tell which variable lies where.
pub(crate) struct Stored(Value);

impl Clone for Stored {
    fn clone(&self) -> Self {
        CLONES.set(CLONES.get() + 1);
        Self(self.0)
    }
}

/// Counted from 0, in the order in which variables are bound.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct BindingId(usize);

impl Stored {
    fn new(var: Var, value: Value) -> Self {
        if !HALVES.get().shown {
            return Self(value);
        }
        let number = BindingId::next().0;
        BINDINGS.with_borrow_mut(|bindings| bindings.push((var.name, value)));
        Self(Value::count(number))
    }

    pub(super) fn binding(&self) -> BindingId {
        BindingId(self.0.as_fixnum().unwrap_or_default() as usize)
    }

    fn value(&self) -> Value {
        if HALVES.get().shown { self.binding().get().1 } else { self.0 }
    }
}

impl BindingId {
    pub(super) fn next() -> Self {
        Self(BINDINGS.with_borrow(Vec::len))
    }

    pub(super) fn get(self) -> (Name, Value) {
        BINDINGS.with_borrow(|bindings| bindings[self.0])
    }
}

#[derive(Clone, Copy, Default)]
struct Halves {
    shown: bool,
    real: bool,
    /// Whether the real one has packed forms.
    packs: bool,
}

thread_local! {
    /// `Env::empty` takes no argument, so this is how it learns what to make.
    static HALVES: Cell<Halves> = Cell::default();
    static BINDINGS: RefCell<Vec<(Name, Value)>> = RefCell::default();
    static CLONES: Cell<u64> = const { Cell::new(0) };
    static COPIED: Cell<u64> = const { Cell::new(0) };
}

/// How often this thread's real environments have stored a value again that one of them already held.
pub(crate) fn values_copied() -> u64 {
    COPIED.get()
}

/// Does `operation`, which must clone `new` values to store them for the first time, and counts its other clones.
fn copying<T>(new: usize, operation: impl FnOnce() -> T) -> T {
    let (before, result) = (CLONES.get(), operation());
    COPIED.set(COPIED.get() + (CLONES.get() - before).saturating_sub(new as u64));
    result
}

pub(super) struct Twin {
    pub shown: Option<Shown<Value>>,
    pub real: Option<Counted<Stored>>,
}

impl Twin {
    /// Says which halves this thread's environments have from now on, and starts their counts from zero.
    pub(super) fn choose(shown: bool, real: Option<Kind<Stored>>) {
        HALVES.set(Halves {
            shown,
            real: real.is_some(),
            packs: real.as_ref().is_some_and(|kind| kind.packs),
        });
        real.into_iter().for_each(Counted::choose);
        BINDINGS.take();
        COPIED.take();
        Tally::reset();
    }

    /// A lookup that is neither counted nor noted.
    pub(super) fn peek(&self, var: Var) -> Option<Value> {
        match &self.shown {
            Some(shown) => shown.0.iter().rfind(|(name, _)| *name == var.name).map(|(_, value)| *value),
            None => Tally::aside(|| self.lookup(var)),
        }
    }

    /// The bindings that no later one hides, newest first. There are none without the shown half.
    pub(super) fn visible(&self) -> impl Iterator<Item = (Name, Value)> {
        self.shown.iter().flat_map(Shown::visible).copied()
    }
}

fn stored(vars: &[Var], values: &[Value]) -> Vec<Stored> {
    vars.iter().zip(values).map(|(var, value)| Stored::new(*var, *value)).collect()
}

/// A representation with packed forms is used as the measured machine uses it. The shown half may then list values that
/// the real one has let go, so a state is written down only in a run without a real half.
impl Environment for Twin {
    fn for_closure(&self) -> Self {
        let Some(real) = self.real.as_ref().filter(|_| HALVES.get().packs) else { return self.copy() };
        let packed = copying(0, || real.close(None, &mut []));
        let real = Counted::open(&[], &packed);
        Tally::release(packed);
        Tally::correct(|counts| counts.copy -= 1);
        Self { shown: self.shown.as_ref().map(Shown::copy), real: Some(real) }
    }

    fn for_call(&self, scope: &Scope, values: &[Value]) -> Self {
        if !HALVES.get().packs {
            return self.extended(&scope.vars, values);
        }
        let mut env = self.copy();
        env.add_scope(&scope.vars, values, &scope.captured);
        env
    }
}

impl Env<Value> for Twin {
    fn empty() -> Self {
        let Halves { shown, real, .. } = HALVES.get();
        Self { shown: shown.then(Shown::empty), real: real.then(Counted::empty) }
    }

    fn copy(&self) -> Self {
        let real = copying(0, || self.real.as_ref().map(Counted::copy));
        Self { shown: self.shown.as_ref().map(Shown::copy), real }
    }

    fn add(&mut self, var: Var, value: Value) {
        self.add_scope(&[var], &[value], &[var.slot]);
    }

    fn add_scope(&mut self, vars: &[Var], values: &[Value], captured: &[Slot]) {
        self.shown.iter_mut().for_each(|shown| shown.add_frame(vars, values));
        copying(vars.len(), || {
            self.real.iter_mut().for_each(|real| real.add_scope(vars, &stored(vars, values), captured))
        });
    }

    fn extended(&self, vars: &[Var], values: &[Value]) -> Self {
        let real =
            copying(vars.len(), || self.real.as_ref().map(|real| real.extended(vars, &stored(vars, values))));
        Self { shown: self.shown.as_ref().map(|shown| shown.extended(vars, values)), real }
    }

    fn lookup(&self, var: Var) -> Option<Value> {
        let shown = self.shown.as_ref().and_then(|shown| shown.lookup(var));
        self.real.as_ref().map_or(shown, |real| real.lookup(var).map(|found| found.value()))
    }

    fn restrict(&self, keep: &[Var]) -> Self {
        let real = copying(0, || self.real.as_ref().map(|real| real.restrict(keep)));
        Self { shown: self.shown.as_ref().map(|shown| shown.restrict(keep)), real }
    }

    fn for_each_value(&self, mut f: impl FnMut(&Value)) {
        match &self.real {
            Some(real) => real.for_each_value(|stored| f(&stored.value())),
            None => self.visible().for_each(|(_, value)| f(&value)),
        }
    }

    /// What stays alive is what the real representation keeps.
    fn trace(&self, tracer: &mut impl Tracer<Value>) {
        struct Unwrapping<'a, T>(&'a mut T);

        impl<T: Tracer<Value>> Tracer<Stored> for Unwrapping<'_, T> {
            fn visit(&mut self, stored: &Stored) {
                self.0.visit(&stored.value());
            }

            fn first_visit(&mut self, part: *const ()) -> bool {
                self.0.first_visit(part)
            }
        }

        match &self.real {
            Some(real) => real.trace(&mut Unwrapping(tracer)),
            None => self.for_each_value(|value| tracer.visit(value)),
        }
    }
}
