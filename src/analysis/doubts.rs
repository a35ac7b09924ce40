//! What casts doubt on a run.

use super::estimate::{deviation, median};
use crate::results::{Cell, Results, Samples};

/// A typical scatter between rounds above which a run is called noisy.
const NOISY: f64 = 0.05;

fn programs(results: &Results) -> impl Iterator<Item = &Samples> {
    results.workloads.iter().flat_map(|workload| &workload.cells).filter_map(Cell::samples)
}

fn points(results: &Results) -> impl Iterator<Item = &Samples> {
    results.scaling.iter().flat_map(|curve| &curve.points).map(|point| &point.cost.ns)
}

/// How much the rounds of one case typically differ: among whole programs or sweeps, whichever is more.
pub(crate) fn scatter(results: &Results) -> Option<f64> {
    let scatters = [median(programs(results).map(deviation)), median(points(results).map(deviation))];
    scatters.into_iter().flatten().reduce(f64::max)
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Doubt {
    /// The run left this note about itself.
    Noted(String),
    DebugBuild,
    /// With its [`scatter`].
    Noisy(f64),
    FewRounds,
}

pub(crate) fn doubts(results: &Results) -> Vec<Doubt> {
    let rounds = median(programs(results).chain(points(results)).map(|ns| ns.0.len() as f64));
    let found = [
        results.host.debug_build.then_some(Doubt::DebugBuild),
        scatter(results).filter(|scatter| *scatter > NOISY).map(Doubt::Noisy),
        rounds.filter(|rounds| *rounds < 3.0).map(|_| Doubt::FewRounds),
    ];
    results.run.notes.iter().cloned().map(Doubt::Noted).chain(found.into_iter().flatten()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::fixture::{measured, results};

    #[test]
    fn noise_and_debug_builds_are_warned_of() {
        let mut results = results(&[&[("a", 10.0)]]);
        assert!(doubts(&results).is_empty());
        results.host.debug_build = true;
        results.workloads[0].cells[0].time = measured([10.0, 12.0, 14.0, 16.0, 18.0]);
        assert!(matches!(doubts(&results)[..], [Doubt::DebugBuild, Doubt::Noisy(_)]));
    }
}
