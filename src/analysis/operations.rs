//! What one copy, add, lookup and restrict costs in real programs.

use super::estimate::{Estimate, median};
use super::ranking::{Entry, Group, Ranking};
use crate::env::strategy::Capture;
use crate::results::{Op, Results};

pub(crate) struct OperationCosts<'a, 'r> {
    /// Of the ordinary workloads.
    pub ranking: &'a Ranking<'r>,
    pub rows: Vec<OperationRow<'a, 'r>>,
}

pub(crate) struct OperationRow<'a, 'r> {
    pub representation: &'r str,
    /// In the order of [`Op::ALL`]. Each is the median of the workloads that use the operation.
    pub ns: [Option<f64>; 4],
    /// Its first strategy, which restricts only if the representation always does.
    pub whole: &'a Entry<'r>,
}

/// `None` if no operation was timed.
pub(crate) fn operation_costs<'a, 'r>(
    results: &'r Results,
    rankings: &'a [Ranking<'r>],
) -> Option<OperationCosts<'a, 'r>> {
    let ranking = rankings.iter().find(|ranking| ranking.group == Group::Overall)?;
    let row = |representation: &'r str| {
        let own = || results.strategies.iter().filter(|strategy| strategy.representation == representation);
        let whole = own()
            .find_map(|strategy| ranking.entries.iter().find(|entry| *entry.strategy == strategy.name))?;
        // A closure that keeps its whole environment never restricts, so that cost comes from the other strategy.
        let restricting = own().find(|strategy| strategy.capture == Capture::Restrict);
        let ns = Op::ALL.map(|op| {
            let strategy = if op == Op::Restrict { &restricting?.name } else { whole.strategy };
            let costs =
                ranking.workloads.iter().filter_map(|workload| workload.cell(strategy)?.operations.get(&op));
            median(costs.map(|cost| Estimate::of(&cost.ns).value))
        });
        Some(OperationRow { representation, ns, whole })
    };
    let rows: Vec<_> = results.representations.iter().filter_map(|info| row(&info.name)).collect();
    rows.iter().any(|row| row.ns != [None; 4]).then_some(OperationCosts { ranking, rows })
}
