//! What an environment shows a garbage collector.

/// One pass of a garbage collector over many environments.
pub trait Tracer<V> {
    /// Keeps `value` alive.
    fn visit(&mut self, value: &V);

    /// Whether this pass meets the shared part at this address for the first time.
    fn first_visit(&mut self, part: *const ()) -> bool;

    /// For the pictures of `envbench step`: a pointer leads from the allocation that `from` is in to the one that `to` is
    /// in. A value in an allocation that no pointer has led to is taken to be in an array that the last `to` owns.
    #[doc(hidden)]
    #[inline(always)]
    fn pointer(&mut self, from: *const (), to: *const ()) {
        let _ = (from, to);
    }
}

/// Tells `tracer` that `from` holds a pointer to `to`, if there is one.
#[inline(always)]
pub(crate) fn point<V, F, T>(tracer: &mut impl Tracer<V>, from: &F, to: Option<&T>) {
    if let Some(to) = to {
        tracer.pointer(std::ptr::from_ref(from).cast(), std::ptr::from_ref(to).cast());
    }
}
