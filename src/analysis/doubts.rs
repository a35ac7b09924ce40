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

/// The run's own notes, then what its samples and its build give away.
pub(crate) fn warnings(results: &Results) -> Vec<String> {
    let mut warnings = results.run.notes.clone();
    if results.host.debug_build {
        warnings.push("This is a debug build, so the times say little. Build with --release.".to_owned());
    }
    if let Some(scatter) = scatter(results).filter(|scatter| *scatter > NOISY) {
        let percent = 100.0 * scatter;
        warnings.push(format!(
            "This run was noisy: rounds typically differ by {percent:.0}%. Measure again on an idle machine."
        ));
    }
    if median(programs(results).chain(points(results)).map(|ns| ns.0.len() as f64))
        .is_some_and(|rounds| rounds < 3.0)
    {
        warnings.push(
            "Most times come from fewer than three rounds, so their intervals are assumed, not measured."
                .to_owned(),
        );
    }
    warnings
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::fixture::{measured, results};

    #[test]
    fn noise_and_debug_builds_are_warned_of() {
        let mut results = results(&[&[("a", 10.0)]]);
        assert!(warnings(&results).is_empty());
        results.host.debug_build = true;
        results.workloads[0].cells[0].time = measured([10.0, 12.0, 14.0, 16.0, 18.0]);
        let warnings = warnings(&results);
        assert!(warnings[0].contains("debug build") && warnings[1].contains("noisy"), "{warnings:?}");
    }
}
