//! Conclusions from results. Each is a deterministic function of them, however partial they are.

mod cause;
mod claims;
mod contradictions;
mod control;
mod costs;
mod crossings;
mod diff;
mod doubts;
mod estimate;
mod figures;
mod findings;
mod fit;
#[cfg(test)]
pub(crate) mod fixture;
mod growth;
mod ladder;
mod model;
mod operations;
mod ranking;
mod ratios;
mod situations;

pub(crate) use cause::Cause;
pub(crate) use claims::{
    ADVICE_TOLERANCE, Claim, Judged, ORDER_TOLERANCE, TOLERANCE, Verdict, judge, to_measure_again,
};
pub(crate) use contradictions::{contradiction, restricting_tally};
pub(crate) use control::{Control, cell_time};
pub(crate) use costs::{Agreement, CostCell, Found, Meter, cost_cell, cost_table};
pub(crate) use crossings::{Crossings, crossings};
pub(crate) use diff::{Change, Diff, diff};
pub(crate) use doubts::{Doubt, doubts, scatter};
pub(crate) use estimate::Estimate;
pub(crate) use figures::{Exact, Family};
pub(crate) use findings::Findings;
pub(crate) use fit::Fit;
pub(crate) use growth::{growth, retention};
pub(crate) use ladder::{Climb, Ladder, RUNGS, with_large_values};
pub(crate) use model::{Share, flat_losses, mean_shares, model_check, shares};
pub(crate) use operations::{OperationCosts, OperationRow};
pub(crate) use ranking::{Entry, Group, PEAK_TIE, Ranking, stretch};
pub(crate) use ratios::ratios;
pub(crate) use situations::{Answer, Situation};
