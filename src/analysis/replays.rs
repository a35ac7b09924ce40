//! How often the advice that `pick` draws from a replay holds for the whole program.

use super::advice::Advice;
use super::model::{fastest, time};
use crate::results::pick::{Measured, Question};
use crate::results::{Cell, Results, WorkloadResults};

/// On how many workloads the advice is within 10% of the fastest whole program, and of how many.
pub(crate) fn pick_accuracy(results: &Results) -> Option<(usize, usize)> {
    let is_hit = |workload: &WorkloadResults| {
        // Earlier releases did not store the rounds of `pick`, and the plain ones are the nearest to those.
        let is_stored = workload.cells.iter().any(|cell| cell.pick_replay.is_some());
        let replay = |cell: &Cell| {
            Some(Cell::new(&cell.strategy, if is_stored { &cell.pick_replay } else { &cell.replay }.clone()?))
        };
        let cells = Vec::from_iter(workload.cells.iter().filter_map(replay));
        cells.get(1)?;
        let WorkloadResults { name, kind, globals, .. } = workload;
        let workloads = vec![WorkloadResults::new(name, "", *kind, *globals, cells)];
        let settings =
            [Measured { results: Results { workloads, ..Results::default() }, ..Measured::default() }];
        let question = Question::default();
        let choice = workload.cell(Advice::new(&settings, &question)?.decision.choice)?;
        let (_, best) = fastest(workload)?;
        Some(time(choice).is_some_and(|ns| ns <= 1.1 * best))
    };
    let outcomes: Vec<bool> = results.workloads.iter().filter_map(is_hit).collect();
    (!outcomes.is_empty()).then(|| (outcomes.iter().filter(|hit| **hit).count(), outcomes.len()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::fixture::{cost, results};

    #[test]
    fn the_advice_is_scored_and_not_the_fastest_replay() {
        let mut results = results(&[&[("flat", 100.0), ("list", 120.0)]]);
        for (list, hits) in [(200.0, 1), (101.0, 0)] {
            results.workloads[0].cells[0].pick_replay = Some(cost(100.0).ns);
            results.workloads[0].cells[1].pick_replay = Some(cost(list).ns);
            assert_eq!(pick_accuracy(&results), Some((hits, 1)));
        }
    }
}
