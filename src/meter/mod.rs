//! Counts allocations and environment operations, for untimed runs.

mod allocator;
mod counted;
mod totals;

pub(crate) use allocator::{ALLOCATOR_NAME, Gauge, Meter};
pub(crate) use counted::{AsCounted, Counted, Counts, Sizes, Tally};
