//! What to use in each situation that an author can be in.

use super::cause::{Cause, cause};
use super::ranking::{Entry, Group, Ranking, rank, rank_in_either_mode};
use crate::results::Results;
use crate::syntax::Globals;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Situation {
    NoResolver,
    LargeValues,
    WordValues,
    Lazy,
    TopLevelInEnvironment,
    LongLivedClosures,
}

pub(crate) struct Answer<'r> {
    pub situation: Situation,
    /// Of the strategies that suit it.
    pub ranking: Ranking<'r>,
    /// The simplest of those tied for first.
    pub choice: Entry<'r>,
    /// The best of another representation that is slower beyond doubt.
    pub rival: Option<Entry<'r>>,
    /// Why the choice beats the rival.
    pub cause: Option<Cause>,
    pub leanest: Option<Entry<'r>>,
}

/// For the situations that were measured. `large` is [`with_large_values`](super::with_large_values) of `results`.
pub(super) fn answers<'r>(results: &'r Results, large: &'r Results) -> Vec<Answer<'r>> {
    let restricts = |name: &str| results.restricts(name);
    // Restricting needs each lambda's free variables, and so a pass over the program too.
    let needs_no_pass = |name: &str| !restricts(name) && !results.needs_slots(name);
    // With no large heap measured, the space study speaks for the strategies that are safe for space.
    let safe_for_space =
        || rank_in_either_mode(results, Group::Overall, restricts).filter(|_| !results.space.is_empty());
    let rankings = [
        (Situation::NoResolver, rank_in_either_mode(results, Group::Overall, needs_no_pass)),
        (Situation::LargeValues, rank_in_either_mode(large, Group::Overall, |_| true)),
        (Situation::WordValues, rank(results, Group::Overall, Globals::Table, |_| true)),
        (Situation::Lazy, rank_in_either_mode(results, Group::Lazy, |_| true)),
        (Situation::TopLevelInEnvironment, rank(results, Group::Overall, Globals::Env, |_| true)),
        (
            Situation::LongLivedClosures,
            rank_in_either_mode(results, Group::Large, |_| true).or_else(safe_for_space),
        ),
    ];
    rankings.into_iter().filter_map(|(situation, ranking)| answer(results, situation, ranking?)).collect()
}

fn answer<'r>(results: &Results, situation: Situation, ranking: Ranking<'r>) -> Option<Answer<'r>> {
    // One strategy alone is no choice.
    ranking.entries.get(1)?;
    let finished = || ranking.entries.iter().filter(|entry| entry.unfinished.is_empty());
    let choice = ranking.advised(None, false).into_iter().find(|entry| entry.unfinished.is_empty())?;
    let family = |entry: &Entry| results.strategy(entry.strategy).map(|strategy| &strategy.representation);
    let is_slower =
        |entry: &Entry| ranking.versus(entry.strategy, choice.strategy).is_some_and(|ratio| ratio.low > 1.0);
    let rival =
        ranking.entries.iter().find(|entry| family(entry) != family(&choice) && is_slower(entry)).cloned();
    let leanest = finished()
        .filter_map(|entry| Some((entry.peak_live_bytes?, entry)))
        .min_by(|a, b| a.0.total_cmp(&b.0));
    Some(Answer {
        situation,
        cause: rival
            .as_ref()
            .and_then(|rival| cause(results, &ranking.workloads, choice.strategy, rival.strategy)),
        leanest: leanest.map(|(_, entry)| entry.clone()),
        choice,
        rival,
        ranking,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::fixture::results;
    use crate::workload::Kind;

    fn choices(results: &Results) -> Vec<(Situation, String)> {
        let none = Results::default();
        answers(results, &none)
            .iter()
            .map(|answer| (answer.situation, answer.choice.strategy.to_string()))
            .collect()
    }

    #[test]
    fn each_situation_gets_the_simplest_of_its_best() {
        let times = [("frames", 100.0), ("list+restrict", 150.0), ("chained-hash", 200.0), ("list", 202.0)];
        let mut results = results(&[&times, &[("frames", 9.0), ("list", 1.0)]]);
        results.representations[0].slot_indexed = true;
        results.workloads[1].kind = Kind::Lazy;
        let expected =
            [(Situation::NoResolver, "list"), (Situation::WordValues, "frames"), (Situation::Lazy, "list")];
        assert_eq!(choices(&results), expected.map(|(situation, name)| (situation, name.to_owned())));
    }

    #[test]
    fn a_cause_is_one_that_the_run_bears_out() {
        let (mut results, none) = (results(&[&[("flat", 100.0), ("list", 300.0)]]), Results::default());
        assert_eq!(answers(&results, &none)[0].cause, None);
        for (cell, allocations) in results.workloads[0].cells.iter_mut().zip([5, 20]) {
            let stats = cell.stats.as_mut().unwrap();
            (stats.counts.add, stats.env_allocations) = (10, allocations);
        }
        assert_eq!(answers(&results, &none)[0].cause, Some(Cause::Allocations(0.5, 2.0)));
    }

    #[test]
    fn one_strategy_is_no_advice() {
        assert_eq!(choices(&results(&[&[("list", 1.0)]])), []);
    }
}
