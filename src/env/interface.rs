//! The operations of an environment.

use super::var::Var;

pub(super) const BOUND: &str = "restrict keeps only bound variables";

/// An environment that maps variables to values of type `V`.
///
/// The caller keeps names and slots in step. An added variable has the next free slot, and a variable that
/// is looked up or kept has the slot of the newest binding of its name.
pub trait Env<V: Clone>: Sized {
    /// An environment with no bindings.
    fn empty() -> Self;

    /// An environment with the same bindings, independent of `self` from here on.
    #[must_use]
    fn copy(&self) -> Self;

    /// Binds `var`, hiding any earlier binding of its name.
    fn add(&mut self, var: Var, value: V);

    /// Adds the bindings of one call or `let`, in order. The slices have the same length.
    #[inline]
    fn add_frame(&mut self, vars: &[Var], values: &[V]) {
        for (var, value) in vars.iter().zip(values) {
            self.add(*var, value.clone());
        }
    }

    /// A copy followed by [`add_frame`](Env::add_frame), as every call of a closure needs.
    /// Override it if doing both at once saves an allocation.
    #[inline]
    #[must_use]
    fn extended(&self, vars: &[Var], values: &[V]) -> Self {
        let mut env = self.copy();
        env.add_frame(vars, values);
        env
    }

    /// The value of `var`, or `None` if neither its name nor its slot is bound.
    fn lookup(&self, var: Var) -> Option<V>;

    /// An environment of only `keep`, which are bound and have distinct names. `keep[i]` lands in slot `i`.
    #[must_use]
    fn restrict(&self, keep: &[Var]) -> Self;

    /// Calls `f` on every value that a lookup could return, and perhaps on hidden ones.
    fn for_each_value(&self, f: impl FnMut(&V));

    /// Shows a garbage collector the values. Override it to skip shared parts that the collector has already
    /// seen, as [`Tracer::first_visit`] tells.
    fn trace(&self, tracer: &mut impl Tracer<V>) {
        self.for_each_value(|value| tracer.visit(value));
    }
}

/// One pass of a garbage collector over many environments.
pub trait Tracer<V> {
    /// Keeps `value` alive.
    fn visit(&mut self, value: &V);

    /// Whether this pass meets the shared part at this address for the first time.
    fn first_visit(&mut self, part: *const ()) -> bool;
}
