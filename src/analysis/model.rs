//! Count × cost: where a program's time goes, and how well that predicts it.

use super::estimate::{Estimate, TINY_NS, median, ratio};
use crate::env::strategy::Capture;
use crate::results::{Cell, Op, Results, WorkloadResults};

/// With fewer cells, fitting the machine's share would fit away most of the error.
const LEAST_GROUP: usize = 3;

/// As a share of all calls.
const RARE: f64 = 0.001;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Share {
    pub op: Op,
    pub count: u64,
    pub ns_per_call: f64,
    /// Of the whole time, or of all operations if those add up to more.
    pub share: f64,
}

impl Share {
    pub(crate) fn ns(&self) -> f64 {
        self.count as f64 * self.ns_per_call
    }
}

pub(super) fn time(cell: &Cell) -> Option<f64> {
    cell.samples().map(|ns| Estimate::of(ns).value.max(TINY_NS))
}

/// One for each operation. Empty unless every operation that the cell used, rare ones aside, was counted and timed.
pub(crate) fn shares(cell: &Cell) -> Vec<Share> {
    let share = |op: Op| {
        let (stats, count) = (cell.stats?, op.calls(cell.stats?));
        let ns_per_call = cell.operations.get(&op).map(|cost| Estimate::of(&cost.ns).value);
        // Sampling can miss an operation that is this rare, and it weighs next to nothing.
        let is_rare = count as f64 <= RARE * stats.counts.total() as f64;
        Some(Share { op, count, ns_per_call: ns_per_call.or(is_rare.then_some(0.0))?, share: 0.0 })
    };
    let shares = Op::ALL.into_iter().map(share).collect::<Option<Vec<_>>>().unwrap_or_default();
    let whole = time(cell).unwrap_or(TINY_NS).max(shares.iter().map(Share::ns).sum());
    shares.into_iter().map(|share| Share { share: share.ns() / whole, ..share }).collect()
}

/// The operation that takes the most time.
pub(crate) fn dominant(cell: &Cell) -> Option<Share> {
    shares(cell).into_iter().filter(|share| share.share > 0.0).max_by(|a, b| a.share.total_cmp(&b.share))
}

/// The operation in which `loser` loses most time to `winner`, and the nanoseconds lost on all the workloads. In the
/// choice, each workload counts the same however long it is.
pub(super) fn worst_loss(workloads: &[&WorkloadResults], winner: &str, loser: &str) -> Option<(Op, f64)> {
    let mut losses = Op::ALL.map(|op| (0.0, op, 0.0));
    for (own, other) in workloads.iter().filter_map(|w| w.cell(winner).zip(w.cell(loser))) {
        let whole = time(other).or(time(own)).unwrap_or(f64::INFINITY);
        for ((own, other), (share, _, ns)) in shares(own).iter().zip(shares(other)).zip(&mut losses) {
            (*share, *ns) = (*share + (other.ns() - own.ns()) / whole, *ns + other.ns() - own.ns());
        }
    }
    let worst = losses.into_iter().max_by(|a, b| f64::total_cmp(&a.0, &b.0));
    worst.filter(|(share, ..)| *share > 0.0).map(|(_, op, ns)| (op, ns))
}

/// The mean share of each operation under `strategy`, if all of `workloads` have shares.
pub(crate) fn mean_shares(workloads: &[&WorkloadResults], strategy: &str) -> Option<[f64; 4]> {
    let all = workloads.iter().map(|w| Some(shares(w.cell(strategy)?)).filter(|shares| !shares.is_empty()));
    let all = all.collect::<Option<Vec<_>>>().filter(|all| !all.is_empty())?;
    Some(std::array::from_fn(|op| all.iter().map(|shares| shares[op].share).sum::<f64>() / all.len() as f64))
}

/// All that environments allocate, over the calls and `let`s: a mean over the workloads. `None` if nothing was counted.
pub(super) fn allocations_per_add(workloads: &[&WorkloadResults], strategy: &str) -> Option<f64> {
    let each = |workload: &&WorkloadResults| {
        let stats = workload.cell(strategy)?.stats.filter(|stats| stats.counts.add > 0)?;
        Some(stats.env_allocations as f64 / stats.counts.add as f64)
    };
    Some(workloads.iter().map(each).sum::<Option<f64>>()? / workloads.len() as f64)
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Prediction<'r> {
    pub workload: &'r WorkloadResults,
    pub strategy: &'r str,
    pub predicted_ns: f64,
    pub measured_ns: f64,
}

impl Prediction<'_> {
    pub(crate) fn error(&self) -> f64 {
        (self.predicted_ns / self.measured_ns - 1.0).abs()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct ModelCheck<'r> {
    pub predictions: Vec<Prediction<'r>>,
    pub median_error: f64,
}

pub(crate) fn model_check(results: &Results) -> Option<ModelCheck<'_>> {
    let groups =
        |workload| [Capture::Linked, Capture::Restrict].map(|capture| predict(results, workload, capture));
    let predictions: Vec<_> = results.workloads.iter().flat_map(groups).flatten().collect();
    Some(ModelCheck { median_error: median(predictions.iter().map(Prediction::error))?, predictions })
}

fn predict<'r>(results: &Results, workload: &'r WorkloadResults, capture: Capture) -> Vec<Prediction<'r>> {
    let operations_alone = |cell: &'r Cell| {
        let predicted_ns = shares(cell).iter().map(Share::ns).reduce(|a, b| a + b)?;
        Some(Prediction { workload, strategy: &cell.strategy, predicted_ns, measured_ns: time(cell)? })
    };
    let strategies = results.strategies.iter().filter(|strategy| strategy.capture == capture);
    let group: Vec<_> =
        strategies.filter_map(|strategy| operations_alone(workload.cell(&strategy.name)?)).collect();
    if group.len() < LEAST_GROUP {
        return Vec::new();
    }
    // Least squares on relative error. Unlike a median, it makes no cell exact.
    let weight = |cell: &Prediction| cell.measured_ns.powi(-2);
    let rest: f64 = group.iter().map(|cell| weight(cell) * (cell.measured_ns - cell.predicted_ns)).sum();
    let machine_ns = (rest / group.iter().map(weight).sum::<f64>()).max(0.0);
    group
        .into_iter()
        .map(|cell| Prediction { predicted_ns: cell.predicted_ns + machine_ns, ..cell })
        .collect()
}

pub(super) fn fastest(workload: &WorkloadResults) -> Option<(&Cell, f64)> {
    workload.cells.iter().filter_map(|cell| Some((cell, time(cell)?))).min_by(|a, b| a.1.total_cmp(&b.1))
}

/// A workload on which `flat` takes over 1.25 times as long as the best.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FlatLoss<'r> {
    pub workload: &'r WorkloadResults,
    pub best: &'r str,
    /// Absent if `flat` did not finish.
    pub ratio: Option<f64>,
    /// The operation on which it loses the most time.
    pub op: Option<Op>,
}

/// The worst first.
pub(crate) fn flat_losses<'r>(results: &'r Results) -> Vec<FlatLoss<'r>> {
    let loss = |workload: &'r WorkloadResults| {
        let (flat, (best, best_ns)) = (workload.cell("flat")?, fastest(workload)?);
        let op = worst_loss(&[workload], &best.strategy, "flat").map(|(op, _)| op);
        Some(FlatLoss { workload, best: &best.strategy, ratio: time(flat).map(|ns| ratio(ns, best_ns)), op })
    };
    let size = |loss: &FlatLoss| loss.ratio.unwrap_or(f64::INFINITY);
    let mut losses: Vec<_> =
        results.workloads.iter().filter_map(loss).filter(|loss| size(loss) > 1.25).collect();
    losses.sort_by(|a, b| size(b).total_cmp(&size(a)));
    losses
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::fixture::{results, with_lookups};

    #[test]
    fn one_machine_share_serves_a_whole_group() {
        let mut results = results(&[&[("a", 110.0), ("b", 150.0), ("c", 400.0)]]);
        with_lookups(&mut results, &[1.0, 5.0, 30.0]);
        assert!(model_check(&results).unwrap().median_error < 1e-9);
        assert_eq!(
            dominant(&results.workloads[0].cells[2]).map(|s| (s.op, s.share)),
            Some((Op::Lookup, 0.75))
        );
        with_lookups(&mut results, &[9.0, 1.0, 2.0]);
        assert!(model_check(&results).unwrap().median_error > 0.2);
        results.workloads[0].cells.pop();
        assert!(model_check(&results).is_none());
    }

    #[test]
    fn only_a_rare_operation_may_go_untimed() {
        let mut results = results(&[&[("a", 1e6)]]);
        with_lookups(&mut results, &[1.0]);
        let cell = &mut results.workloads[0].cells[0];
        cell.stats.as_mut().unwrap().counts.restrict = 6;
        assert!(shares(cell).is_empty());
        cell.stats.as_mut().unwrap().counts.lookup = 100_000;
        assert_eq!(shares(cell).iter().map(|share| share.share).collect::<Vec<_>>(), [0.0, 0.0, 0.1, 0.0]);
    }

    #[test]
    fn a_loss_of_flat_names_its_operation() {
        let mut results = results(&[&[("flat", 200.0), ("b", 100.0)], &[("flat", 120.0), ("b", 100.0)]]);
        with_lookups(&mut results, &[11.0, 1.0]);
        let losses: Vec<_> =
            flat_losses(&results).iter().map(|loss| (loss.best, loss.ratio, loss.op)).collect();
        assert_eq!(losses, [("b", Some(2.0), Some(Op::Lookup))]);
    }
}
