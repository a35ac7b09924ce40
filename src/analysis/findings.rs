//! The conclusions that several pages and plots share, drawn once.

use super::ladder::Ladder;
use super::ranking::{Ranking, rankings};
use super::situations::{Answer, answers};
use crate::results::Results;

pub(crate) struct Findings<'r> {
    pub results: &'r Results,
    pub rankings: Vec<Ranking<'r>>,
    /// From the replays with large values.
    pub large_rankings: Vec<Ranking<'r>>,
    pub answers: Vec<Answer<'r>>,
    pub ladder: Option<Ladder>,
}

impl<'r> Findings<'r> {
    /// `large` is [`with_large_values`](super::with_large_values) of `results`.
    pub(crate) fn of(results: &'r Results, large: &'r Results) -> Self {
        Self {
            results,
            rankings: rankings(results),
            large_rankings: rankings(large),
            answers: answers(results, large),
            ladder: Ladder::of(results, large),
        }
    }
}
