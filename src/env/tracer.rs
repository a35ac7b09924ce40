//! What an environment shows a garbage collector.

/// One pass of a garbage collector over many environments.
pub trait Tracer<V> {
    /// Keeps `value` alive.
    fn visit(&mut self, value: &V);

    /// Whether this pass meets the shared part at this address for the first time.
    fn first_visit(&mut self, part: *const ()) -> bool;
}
