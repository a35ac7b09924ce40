//! Counts allocations and environment operations, for untimed runs.

mod allocator;
mod metered;
mod totals;

pub(crate) use allocator::{ALLOCATOR_NAME, Gauge, Meter};
pub(crate) use metered::{Counts, Metered, Tally};
