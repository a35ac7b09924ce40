//! The operations of an environment.

use super::parts::shared_frames::SharedFrames;
use super::tracer::Tracer;
use super::var::{Slot, Var};

pub(super) const BOUND: &str = "restrict keeps only bound variables";

const PACKED: &str = "only an environment that PACKS has a packed form, and it must implement this method";

/// An environment, which maps variables to values of type `V`.
///
/// # The four operations
///
/// | | when an interpreter does it |
/// |---|---|
/// | [`copy`](Env::copy) | a closure is made or called, and the original must stay as it is |
/// | [`add`](Env::add) | a call or a `let` binds a variable |
/// | [`lookup`](Env::lookup) | a variable is read |
/// | [`restrict`](Env::restrict) | a closure is made that keeps only the variables that it uses |
///
/// ```
/// use envbench::env::ListEnv;
/// use envbench::{Env, Name, Slot, Var};
///
/// let x = Var::new(Name(0), Slot(0));
/// let y = Var::new(Name(1), Slot(1));
///
/// let mut outer = ListEnv::empty();
/// outer.add(x, "one");
///
/// let mut inner = outer.copy();
/// inner.add(y, "two");
/// assert_eq!(inner.lookup(x), Some("one"));
/// assert_eq!(outer.lookup(y), None);
///
/// let closure = inner.restrict(&[x]);
/// assert_eq!(closure.lookup(x), Some("one"));
/// assert_eq!(closure.lookup(y), None);
/// ```
///
/// A [`Var`] has both a name and a slot, and each representation uses one of them. The caller keeps the two in step.
/// An added variable has the next free slot, and a variable that is looked up or kept has the slot of the newest
/// binding of its name.
///
/// # For a garbage collector
///
/// [`for_each_value`](Env::for_each_value) shows a collector what an environment keeps alive. It is the only other
/// method without a default. [`trace`](Env::trace) does the same, but can skip the parts that environments share.
///
/// # For speed
///
/// [`add_frame`](Env::add_frame), [`extended`](Env::extended) and [`add_scope`](Env::add_scope) do several of the
/// four operations in one step, which can save an allocation.
///
/// ## Packed forms
///
/// An environment that keeps its bindings inside itself is too large to store in every closure and saved frame. It
/// can set [`PACKS`](Env::PACKS) and implement [`close`](Env::close), [`open`](Env::open), [`save`](Env::save) and
/// [`restore`](Env::restore). An interpreter then stores the smaller form that those give.
///
/// ```
/// use envbench::env::{FlatEnv, SharedFrames};
/// use envbench::{Env, Name, Slot, Var};
///
/// #[derive(Clone)]
/// enum Value {
///     Number(i64),
///     Closure(SharedFrames<Value>),
/// }
///
/// let [x, y] = [0, 1].map(|i| Var::new(Name(i), Slot(i)));
/// let env = FlatEnv::empty().extended(&[x], &[Value::Number(7)]);
/// let closure = Value::Closure(env.close(Some(&[x]), &mut []));
///
/// let Value::Closure(captures) = &closure else { unreachable!() };
/// let mut call = FlatEnv::open(&[], captures);
/// call.add_scope(&[y], &[Value::Number(8)], &[]);
/// assert!(matches!(call.lookup(x), Some(Value::Number(7))));
/// ```
pub trait Env<V: Clone>: Sized {
    /// An environment with no bindings.
    fn empty() -> Self;

    /// An environment with the same bindings, independent of `self` from here on.
    #[must_use]
    fn copy(&self) -> Self;

    /// Binds `var`, hiding any earlier binding of its name.
    fn add(&mut self, var: Var, value: V);

    /// The value of `var`, or `None` if neither its name nor its slot is bound.
    fn lookup(&self, var: Var) -> Option<V>;

    /// An environment of only `keep`, which are bound and have distinct names. `keep[i]` lands in slot `i`.
    #[must_use]
    fn restrict(&self, keep: &[Var]) -> Self;

    // For a garbage collector.

    /// Calls `f` on every value that a lookup could return, and perhaps on hidden ones.
    fn for_each_value(&self, f: impl FnMut(&V));

    /// Shows a garbage collector the values. Override it to skip shared parts that the collector has already
    /// seen, as [`Tracer::first_visit`] tells.
    #[inline(always)]
    fn trace(&self, tracer: &mut impl Tracer<V>) {
        self.for_each_value(|value| tracer.visit(value));
    }

    // For speed: several operations in one step.

    /// Adds the bindings of one call or `let`, in order. The slices have the same length.
    #[inline(always)]
    fn add_frame(&mut self, vars: &[Var], values: &[V]) {
        for (var, value) in vars.iter().zip(values) {
            self.add(*var, value.clone());
        }
    }

    /// A copy followed by [`add_frame`](Env::add_frame), as every call of a closure needs.
    /// Override it if doing both at once saves an allocation.
    #[inline(always)]
    #[must_use]
    fn extended(&self, vars: &[Var], values: &[V]) -> Self {
        let mut env = self.copy();
        env.add_frame(vars, values);
        env
    }

    /// [`add_frame`](Env::add_frame), with the promise that a closure made by `close(None, …)` reaches only those
    /// of `vars` whose slots are in `captured`, which ascends. The other ways to add promise nothing.
    #[inline(always)]
    fn add_scope(&mut self, vars: &[Var], values: &[V], captured: &[Slot]) {
        let _ = captured;
        self.add_frame(vars, values);
    }

    // For speed: packed forms.

    /// Whether it has packed forms.
    const PACKS: bool = false;

    /// The most room that [`close`](Env::close) may be given.
    const ROOM: usize = 0;

    /// The packed form of `restrict(keep)`, or of `copy()` if there is no `keep`, for a closure to hold.
    ///
    /// `room` is the closure's own space for values: at most [`ROOM`](Env::ROOM) places, all vacant, and none if
    /// closures lie inside values. What does not go there goes in the frames returned.
    ///
    /// # Panics
    ///
    /// Unless the environment [`PACKS`](Env::PACKS). So do the next three.
    #[must_use]
    fn close(&self, keep: Option<&[Var]>, room: &mut [Option<V>]) -> SharedFrames<V> {
        let _ = (keep, room);
        panic!("{PACKED}")
    }

    /// A copy of the environment that [`close`](Env::close) packed, for a call to add its parameters to.
    #[must_use]
    fn open(room: &[Option<V>], shared: &SharedFrames<V>) -> Self {
        let _ = (room, shared);
        panic!("{PACKED}")
    }

    /// Packs all of it for a continuation frame. Gives `own` the values of the newest slots, in order, and returns
    /// the frames that hold the rest, and the slot of the first value given.
    #[must_use]
    fn save(&self, own: impl FnMut(&V)) -> (SharedFrames<V>, Slot) {
        let _ = own;
        panic!("{PACKED}")
    }

    /// The environment that [`save`](Env::save) packed.
    #[must_use]
    fn restore(own: &[V], shared: &SharedFrames<V>, first: Slot) -> Self {
        let _ = (own, shared, first);
        panic!("{PACKED}")
    }
}
