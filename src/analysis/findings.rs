//! The conclusions that several pages and plots share, drawn once.

use super::breakdown::largest_share;
use super::ladder::Ladder;
use super::operations::OperationCosts;
use super::ranking::{Group, Ranking, Values};
use super::situations::{Answer, answers};
use crate::results::Results;

/// If environments take less of the time under every strategy, no choice of one can matter.
const NEXT_TO_NONE: f64 = 0.05;

pub(crate) struct Findings<'r> {
    pub results: &'r Results,
    pub rankings: Vec<Ranking<'r>>,
    /// From the replays with large values.
    pub large_rankings: Vec<Ranking<'r>>,
    /// The share of the time that environments take at most, if that is next to none. Nothing is then advised.
    pub negligible: Option<f64>,
    pub answers: Vec<Answer<'r>>,
    pub ladder: Option<Ladder>,
}

impl<'r> Findings<'r> {
    pub(crate) fn of(results: &'r Results) -> Self {
        let [rankings, large_rankings] =
            [Values::Words, Values::Large].map(|values| Ranking::all(results, values));
        let shares: Option<Vec<f64>> = results.workloads.iter().map(largest_share).collect();
        let negligible = shares
            .and_then(|shares| shares.into_iter().reduce(f64::max))
            .filter(|share| *share < NEXT_TO_NONE);
        let (answers, ladder) = match negligible {
            Some(_) => (Vec::new(), None),
            None => (
                answers(results, &rankings, &large_rankings),
                Ladder::of(results, overall(&rankings), overall(&large_rankings)),
            ),
        };
        Self { results, rankings, large_rankings, negligible, answers, ladder }
    }

    /// The cost table in times, with every row.
    pub(crate) fn costs(&self) -> Option<OperationCosts<'r>> {
        OperationCosts::timed(self.results, self.overall()?)
    }

    /// That of the ordinary workloads, with globals in a table if that was measured.
    pub(crate) fn overall(&self) -> Option<&Ranking<'r>> {
        overall(&self.rankings)
    }
}

fn overall<'a, 'r>(rankings: &'a [Ranking<'r>]) -> Option<&'a Ranking<'r>> {
    rankings.iter().find(|ranking| ranking.group == Group::Overall)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::fixture::{results, with_lookups};

    #[test]
    fn nothing_is_advised_where_environments_take_next_to_none_of_the_time() {
        let mut results = results(&[&[("list", 1000.0), ("mut-hash", 1010.0)]]);
        for (ns, negligible) in [(2.0, Some(0.02)), (20.0, None)] {
            with_lookups(&mut results, &[ns, 1.0]);
            let findings = Findings::of(&results);
            assert_eq!(
                (findings.negligible, findings.answers.is_empty()),
                (negligible, negligible.is_some())
            );
        }
    }
}
