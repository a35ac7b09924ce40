//! The clock for timed runs, and the counts of allocations and environment operations for untimed ones.

mod allocator;
pub(crate) mod blocks;
pub(crate) mod callgrind;
mod clock;
mod counted;
mod totals;

pub(crate) use allocator::{ALLOCATOR_NAME, Gauge, Meter};
pub(crate) use clock::{Stopwatch, TimeLimit, has_cpu_clock};
pub(crate) use counted::{Counted, Counts, Sizes, Tally};
