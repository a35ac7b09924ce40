//! What casts doubt on a run.

use std::collections::BTreeSet;

use super::ranking::is_fair;
use crate::results::{Cell, Results, Samples};
use crate::statistics::{FEWEST_ROUNDS, compare, median};

/// A run is noisy if it cannot typically tell two strategies apart that differ by this share on one workload.
const NOISY: f64 = 0.1;

/// The cases that are compared with each other: the strategies of each workload, or else the points of each sweep.
fn comparisons(results: &Results) -> Vec<Vec<&Samples>> {
    match results.workloads.is_empty() {
        true => results
            .scaling
            .iter()
            .map(|curve| curve.points.iter().map(|point| &point.cost.ns).collect())
            .collect(),
        false => {
            results.workloads.iter().map(|w| w.cells.iter().filter_map(Cell::samples).collect()).collect()
        }
    }
}

/// How far the interval of the ratio of two such cases typically reaches, as a share of that.
pub(crate) fn noise(results: &Results) -> Option<f64> {
    let all = comparisons(results);
    let pairs =
        all.iter().flat_map(|cases| cases.chunks_exact(2)).filter(|pair| pair[0].0.len() >= FEWEST_ROUNDS);
    median(pairs.map(|pair| compare(&[(&pair[0].0, &pair[1].0)]).margin()))
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Doubt {
    /// The run left this note about itself.
    Noted(String),
    DebugBuild,
    /// With its [`noise`].
    Noisy(f64),
    FewRounds,
    /// These programs failed.
    Skipped(Vec<String>),
    /// These strategies ran on large heaps, where they cannot be ranked fairly.
    Unranked(Vec<String>),
    /// Of these programs, only so many first steps were timed.
    Partial(Vec<(String, u64)>),
    /// A program, with the steps of an early run and of a later one.
    Unsteady(String, [u64; 2]),
}

pub(crate) fn doubts(results: &Results) -> Vec<Doubt> {
    let rounds = median(comparisons(results).iter().flatten().map(|ns| ns.0.len() as f64));
    // A program comes once for each globals mode.
    let each = || results.workloads.chunk_by(|a, b| a.name == b.name).map(|same| &same[0]);
    let partial: Vec<_> = each().filter_map(|w| Some((w.name.clone(), w.timed_steps?))).collect();
    let unsteady = each().filter_map(|w| Some(Doubt::Unsteady(w.name.clone(), w.unsteady_steps?)));
    let unfair = results.workloads.iter().flat_map(|w| w.cells.iter().filter(|cell| !is_fair(w, cell)));
    let unfair = Vec::from_iter(BTreeSet::from_iter(unfair.map(|cell| cell.strategy.to_string())));
    let found = [
        (!unfair.is_empty()).then_some(Doubt::Unranked(unfair)),
        (!results.run.skipped.is_empty()).then(|| Doubt::Skipped(results.run.skipped.clone())),
        (!partial.is_empty()).then_some(Doubt::Partial(partial)),
        results.host.debug_build.then_some(Doubt::DebugBuild),
        noise(results).filter(|noise| *noise > NOISY).map(Doubt::Noisy),
        rounds.filter(|rounds| *rounds < FEWEST_ROUNDS as f64).map(|_| Doubt::FewRounds),
    ];
    results
        .run
        .notes
        .iter()
        .cloned()
        .map(Doubt::Noted)
        .chain(unsteady)
        .chain(found.into_iter().flatten())
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::fixture::{measured, results};

    #[test]
    fn noise_and_debug_builds_are_warned_of() {
        let mut results = results(&[&[("a", 10.0), ("b", 10.0)]]);
        assert!(doubts(&results).is_empty());
        results.host.debug_build = true;
        results.workloads[0].cells[0].time = measured([10.0, 12.0, 14.0, 16.0, 18.0]);
        assert!(matches!(doubts(&results)[..], [Doubt::DebugBuild, Doubt::Noisy(_)]));
    }
}
