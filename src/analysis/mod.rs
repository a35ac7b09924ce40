//! Conclusions from results. Each is a deterministic function of them, however partial they are.

mod allocator;
mod breakdown;
mod claims;
mod costs;
mod crossings;
mod diff;
mod doubts;
mod findings;
mod fit;
#[cfg(test)]
pub(crate) mod fixture;
mod gate;

mod ladder;
mod operations;
mod ranking;
mod retention;
mod situations;
mod walk;

pub(crate) use allocator::on_allocator_of;
pub(crate) use breakdown::{Breakdown, Part, parts};
pub(crate) use claims::{Claim, Judged, SLACK, TOLERANCE, Verdict, judge, to_measure_again};
pub(crate) use costs::{CostCell, Meter, cost_cell, cost_table};
pub(crate) use crossings::{Stretch, stretches};
pub(crate) use diff::{Diff, Shift, diff};
pub(crate) use doubts::{Doubt, doubts, noise};
pub(crate) use findings::Findings;
pub(crate) use fit::Fit;
pub(crate) use gate::{Gate, LEAST_BY_TIME, Objection};
pub(crate) use ladder::{Climb, Ladder, RUNGS};
pub(crate) use operations::{Counted, OperationCosts, OperationRow};
pub(crate) use ranking::{Entry, Group, PEAK_TIE, Ranking, Values};
pub(crate) use retention::retention;
pub(crate) use situations::{Answer, Loss, Situation};
pub(crate) use walk::{Change, Fate};
