//! The studies of memory: time against live bytes, and what linked closures retain.

use super::estimate::Estimate;
use super::ratios::ratios;
use crate::results::{Results, SpaceCurves};

/// One size of the growing workload.
pub(crate) struct Size<'r> {
    /// Under the leanest strategy.
    pub live_bytes: u64,
    /// Each strategy that finished, against the fastest.
    pub times: Vec<(&'r str, Estimate)>,
}

pub(crate) fn growth(results: &Results) -> Vec<Size<'_>> {
    let size = |workload| {
        let finished: Vec<_> =
            ratios(workload, results.run.driver).into_iter().filter(|r| !r.at_least).collect();
        let best = finished.iter().map(|ratio| ratio.ratio.value).reduce(f64::min)?;
        let live_bytes = workload.cells.iter().filter_map(|cell| Some(cell.stats?.peak_live_bytes)).min()?;
        Some(Size {
            live_bytes,
            times: finished.iter().map(|ratio| (&**ratio.strategy, ratio.ratio.over(best))).collect(),
        })
    };
    results.growth.iter().filter_map(size).collect()
}

/// A program of the space study at its largest size.
#[derive(Clone, Copy)]
pub(crate) struct Retention<'r> {
    pub program: &'r str,
    pub bytes: u64,
    pub other_bytes: u64,
}

/// The program on which `strategy` keeps the most bytes alive against `other`, if that is twice as many or more.
pub(crate) fn retention<'r>(results: &'r Results, strategy: &str, other: &str) -> Option<Retention<'r>> {
    let compared = |program: &'r SpaceCurves| {
        let peak = |name| program.peak_live_bytes.get(name)?.last().copied();
        Some(Retention { program: &program.name, bytes: peak(strategy)?, other_bytes: peak(other)? })
    };
    let gap = |found: &Retention| found.bytes / found.other_bytes.max(1);
    results.space.iter().filter_map(compared).max_by_key(gap).filter(|found| gap(found) >= 2)
}
