//! Any representation behind one type, for code that no clock times.
//!
//! Generic code is compiled again for each representation, which is most of the build's time. The laws, the counting
//! runs and the textbook machines take a [`Kind`] instead, and are compiled once.

use super::{Env, SharedFrames, Slot, Tracer, Var};

pub(crate) type AnyEnv<V> = Box<dyn Operations<V>>;

/// The methods of [`Env`] that use an environment.
pub(crate) trait Operations<V> {
    fn copy(&self) -> AnyEnv<V>;
    fn add(&mut self, var: Var, value: V);
    fn lookup(&self, var: Var) -> Option<V>;
    fn restrict(&self, keep: &[Var]) -> AnyEnv<V>;
    fn add_frame(&mut self, vars: &[Var], values: &[V]);
    fn extended(&self, vars: &[Var], values: &[V]) -> AnyEnv<V>;
    fn add_scope(&mut self, vars: &[Var], values: &[V], captured: &[Slot]);
    fn close(&self, keep: Option<&[Var]>, room: &mut [Option<V>]) -> SharedFrames<V>;
    fn save(&self, own: &mut dyn FnMut(&V)) -> (SharedFrames<V>, Slot);
    fn for_each_value(&self, f: &mut dyn FnMut(&V));
    fn trace(&self, tracer: &mut dyn Tracer<V>);
}

/// The rest of [`Env`]: its constants, and the functions that make an environment.
#[derive(Clone)]
pub(crate) struct Kind<V> {
    pub packs: bool,
    pub room: usize,
    pub empty: fn() -> AnyEnv<V>,
    pub open: fn(&[Option<V>], &SharedFrames<V>) -> AnyEnv<V>,
    pub restore: fn(&[V], &SharedFrames<V>, Slot) -> AnyEnv<V>,
}

impl<V: Clone> Kind<V> {
    pub(crate) fn of<E: Env<V> + 'static>() -> Self {
        Self {
            packs: E::PACKS,
            room: E::ROOM,
            empty: || Box::new(Erased(E::empty())),
            open: |room, shared| Box::new(Erased(E::open(room, shared))),
            restore: |own, shared, first| Box::new(Erased(E::restore(own, shared, first))),
        }
    }
}

struct Erased<E>(E);

impl<V: Clone, E: Env<V> + 'static> Operations<V> for Erased<E> {
    fn copy(&self) -> AnyEnv<V> {
        Box::new(Self(self.0.copy()))
    }

    fn add(&mut self, var: Var, value: V) {
        self.0.add(var, value);
    }

    fn lookup(&self, var: Var) -> Option<V> {
        self.0.lookup(var)
    }

    fn restrict(&self, keep: &[Var]) -> AnyEnv<V> {
        Box::new(Self(self.0.restrict(keep)))
    }

    fn add_frame(&mut self, vars: &[Var], values: &[V]) {
        self.0.add_frame(vars, values);
    }

    fn extended(&self, vars: &[Var], values: &[V]) -> AnyEnv<V> {
        Box::new(Self(self.0.extended(vars, values)))
    }

    fn add_scope(&mut self, vars: &[Var], values: &[V], captured: &[Slot]) {
        self.0.add_scope(vars, values, captured);
    }

    fn close(&self, keep: Option<&[Var]>, room: &mut [Option<V>]) -> SharedFrames<V> {
        self.0.close(keep, room)
    }

    fn save(&self, own: &mut dyn FnMut(&V)) -> (SharedFrames<V>, Slot) {
        self.0.save(own)
    }

    fn for_each_value(&self, f: &mut dyn FnMut(&V)) {
        self.0.for_each_value(f);
    }

    fn trace(&self, tracer: &mut dyn Tracer<V>) {
        self.0.trace(&mut AnyTracer(tracer));
    }
}

struct AnyTracer<'a, V>(&'a mut dyn Tracer<V>);

impl<V> Tracer<V> for AnyTracer<'_, V> {
    fn visit(&mut self, value: &V) {
        self.0.visit(value);
    }

    fn first_visit(&mut self, part: *const ()) -> bool {
        self.0.first_visit(part)
    }

    fn pointer(&mut self, from: *const (), to: *const ()) {
        self.0.pointer(from, to);
    }
}
