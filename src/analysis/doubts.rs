//! What casts doubt on a run.

use super::estimate::{median, typical_deviation};
use crate::results::{Cell, FEWEST_ROUNDS, Results, Samples};

/// An idle machine's rounds can scatter by 5%. At twice that, the stretch of a ratio is larger than a calm run's interval.
const NOISY: f64 = 0.1;

fn programs(results: &Results) -> impl Iterator<Item = &Samples> {
    results.workloads.iter().flat_map(|workload| &workload.cells).filter_map(Cell::samples)
}

fn points(results: &Results) -> impl Iterator<Item = &Samples> {
    results.scaling.iter().flat_map(|curve| &curve.points).map(|point| &point.cost.ns)
}

/// How much the rounds of one case typically differ: among whole programs, or sweeps if there are none.
pub(crate) fn scatter(results: &Results) -> Option<f64> {
    typical_deviation(programs(results)).or_else(|| typical_deviation(points(results)))
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Doubt {
    /// The run left this note about itself.
    Noted(String),
    DebugBuild,
    /// With its [`scatter`].
    Noisy(f64),
    FewRounds,
    /// These programs failed.
    Skipped(Vec<String>),
    /// Of these programs, only so many first steps were timed.
    Partial(Vec<(String, u64)>),
    /// A program, with the steps of an early run and of a later one.
    Unsteady(String, [u64; 2]),
}

impl Doubt {
    pub(crate) fn is_unsteady(&self) -> bool {
        matches!(self, Self::Unsteady(..))
    }
}

pub(crate) fn doubts(results: &Results) -> Vec<Doubt> {
    let rounds = median(programs(results).chain(points(results)).map(|ns| ns.0.len() as f64));
    // A program comes once for each globals mode.
    let each = || results.workloads.chunk_by(|a, b| a.name == b.name).map(|same| &same[0]);
    let partial: Vec<_> = each().filter_map(|w| Some((w.name.clone(), w.timed_steps?))).collect();
    let unsteady = each().filter_map(|w| Some(Doubt::Unsteady(w.name.clone(), w.unsteady_steps?)));
    let found = [
        (!results.run.skipped.is_empty()).then(|| Doubt::Skipped(results.run.skipped.clone())),
        (!partial.is_empty()).then_some(Doubt::Partial(partial)),
        results.host.debug_build.then_some(Doubt::DebugBuild),
        scatter(results).filter(|scatter| *scatter > NOISY).map(Doubt::Noisy),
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
        let mut results = results(&[&[("a", 10.0)]]);
        assert!(doubts(&results).is_empty());
        results.host.debug_build = true;
        results.workloads[0].cells[0].time = measured([10.0, 12.0, 14.0, 16.0, 18.0]);
        assert!(matches!(doubts(&results)[..], [Doubt::DebugBuild, Doubt::Noisy(_)]));
    }
}
