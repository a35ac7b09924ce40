//! Conclusions from results. Each is a deterministic function of them, however partial they are.

pub(crate) mod advice;
mod costs;
mod diff;
mod estimate;
mod findings;
mod fit;
#[cfg(test)]
pub(crate) mod fixture;
mod model;
mod ranking;

pub(crate) use costs::{Agreement, CostCell, cost_cell, cost_table};
pub(crate) use diff::{Change, Diff, diff};
pub(crate) use estimate::Estimate;
pub(crate) use findings::{findings, warnings};
pub(crate) use model::{Share, flat_losses, model_check, shares};
pub(crate) use ranking::{Entry, Group, Ranking, rankings, ratios};
