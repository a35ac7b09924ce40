//! What the twins say of code layout: how far the same code differs from itself.

use super::estimate::{Estimate, geometric_mean, ln, ratio};
use crate::results::{Results, Samples, Twins, WorkloadResults};

/// Assumed where there is no control.
const UNCONTROLLED: f64 = 0.03;

/// Two pairs of twins can agree by luck.
const LEAST: f64 = 0.015;

pub(crate) struct Control<'r> {
    /// For each strategy, its twin's time over its own: a geometric mean over the workloads.
    pub gaps: Vec<(&'r str, f64)>,
}

impl<'r> Control<'r> {
    pub(crate) fn of(workloads: impl IntoIterator<Item = &'r WorkloadResults>) -> Option<Self> {
        let mut all: Vec<&Twins> = workloads.into_iter().flat_map(|workload| &workload.control).collect();
        all.sort_by(|a, b| a.strategy.cmp(&b.strategy));
        let gap = |Twins { original, twin, .. }: &&Twins| {
            Estimate::of(&Samples(twin.0.iter().zip(&original.0).map(|(a, b)| ratio(*a, *b)).collect())).value
        };
        let pairs = all.chunk_by(|a, b| a.strategy == b.strategy);
        let gaps: Vec<_> =
            pairs.map(|same| (&*same[0].strategy, geometric_mean(same.iter().map(gap)))).collect();
        (!gaps.is_empty()).then_some(Self { gaps })
    }

    /// Twice the root mean square of the gaps, and so never less than the wider of two. A natural logarithm.
    pub(crate) fn margin(&self) -> f64 {
        let squares: f64 = self.gaps.iter().map(|(_, gap)| ln(*gap).powi(2)).sum();
        (2.0 * (squares / self.gaps.len() as f64).sqrt()).max(LEAST)
    }
}

/// By the twins on `workloads`, or failing that on any.
pub(super) fn layout_margin(results: &Results, workloads: &[&WorkloadResults]) -> f64 {
    let control = Control::of(workloads.iter().copied()).or_else(|| Control::of(&results.workloads));
    control.map_or(UNCONTROLLED, |control| control.margin())
}

/// The time of a whole program, with an interval no narrower than the workload's twins justify.
pub(crate) fn cell_time(workload: &WorkloadResults, ns: &Samples) -> Estimate {
    let (time, layout) = (Estimate::of(ns), Control::of([workload]).map_or(0.0, |control| control.margin()));
    Estimate::around(time.value, time.margin().max(layout))
}
