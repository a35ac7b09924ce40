//! The times of one workload against each other, with the machine's drift taken out.

use super::estimate::{Estimate, geometric_mean, median, ratio};
use crate::env::strategy::StrategyName;
use crate::results::{Cell, Driver, FEWEST_ROUNDS, Samples, Time, WorkloadResults};

/// One strategy's time on one workload, against the workload's geometric mean.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ratio<'r> {
    pub strategy: &'r StrategyName,
    pub ratio: Estimate,
    /// It did not finish, so the true ratio is higher.
    pub at_least: bool,
}

/// One for each cell, in their order.
pub(crate) fn ratios(workload: &WorkloadResults, driver: Driver) -> Vec<Ratio<'_>> {
    ratios_among(&workload.cells.iter().collect::<Vec<_>>(), driver)
}

pub(super) fn ratios_among<'r>(cells: &[&'r Cell], driver: Driver) -> Vec<Ratio<'r>> {
    let times = steady_times(cells, driver);
    let slowest = times.iter().flatten().map(|time| time.value).fold(0.0, f64::max);
    let times: Vec<_> =
        times.into_iter().map(|time| time.unwrap_or(Estimate::around(slowest, 0.0))).collect();
    let mean = geometric_mean(times.iter().map(|time| time.value));
    (cells.iter().zip(times))
        .map(|(cell, time)| Ratio {
            strategy: &cell.strategy,
            ratio: time.over(mean),
            at_least: cell.samples().is_none(),
        })
        .collect()
}

/// One for each cell. A stopped one has its time so far, unless memory stopped it.
pub(super) fn steady_times(cells: &[&Cell], driver: Driver) -> Vec<Option<Estimate>> {
    let mut measured =
        steady(&Vec::from_iter(cells.iter().filter_map(|cell| cell.samples())), driver).into_iter();
    let time = |cell: &&Cell| match &cell.time {
        Time::Measured { .. } => measured.next(),
        Time::OverBudget { ns } => Some(Estimate::around(*ns, 0.0)),
        Time::OverMemory => None,
    };
    cells.iter().map(time).collect()
}

/// How slow the machine was in each round, judged by the cases that ran in it.
fn drift<'r>(series: impl Iterator<Item = &'r Samples>) -> Vec<f64> {
    // A case that was dropped early has no usual time to be slower than.
    let series = series.filter(|ns| ns.0.len() >= FEWEST_ROUNDS);
    let series: Vec<_> = series.map(|ns| (ns, Estimate::of(ns).value)).collect();
    (0..)
        .map_while(|round| {
            let slowdowns: Vec<_> =
                series.iter().filter_map(|(ns, usual)| Some(ratio(*ns.0.get(round)?, *usual))).collect();
            // With fewer, a cell's own noise would pass for drift.
            if slowdowns.len() < 4 { None } else { median(slowdowns) }
        })
        .collect()
}

/// For cases that ran in the same rounds. Dividing by the drift pairs their samples.
pub(super) fn steady(series: &[&Samples], driver: Driver) -> Vec<Estimate> {
    let drift = drift(series.iter().copied().filter(|_| driver == Driver::Sampler));
    let paired = |ns: &&Samples| {
        Samples(ns.0.iter().enumerate().map(|(round, ns)| ns / drift.get(round).unwrap_or(&1.0)).collect())
    };
    Estimate::of_each(&Vec::from_iter(series.iter().map(paired)))
}
