//! What to use in each situation that an author can be in.

use super::cause::{Cause, cause};
use super::ranking::{Entry, Group, Ranking, rank, rank_in_either_mode};
use super::ratios::ratios;
use crate::results::{Results, WorkloadResults};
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
    /// The workload on which the choice does worst, if it does badly there.
    pub loss: Option<Loss<'r>>,
}

#[derive(Debug, PartialEq)]
pub(crate) struct Loss<'r> {
    pub workload: &'r str,
    pub winner: &'r str,
    pub ratio: f64,
}

/// A mean can hide that the winner takes this many times as long on one workload.
const BAD_LOSS: f64 = 2.0;

fn loss<'r>(results: &Results, ranking: &Ranking<'r>, choice: &str) -> Option<Loss<'r>> {
    let on = |workload: &&'r WorkloadResults| {
        let all = ratios(workload, results.run.driver);
        let rivals = all.iter().filter(|other| !other.at_least && ranking.entry(other.strategy).is_some());
        let best = rivals.min_by(|a, b| a.ratio.value.total_cmp(&b.ratio.value))?;
        let own =
            all.iter().find(|own| own.strategy == choice).filter(|own| !own.ratio.overlaps(best.ratio))?;
        Some(Loss {
            workload: &workload.name,
            winner: best.strategy,
            ratio: own.ratio.value / best.ratio.value,
        })
    };
    ranking
        .workloads
        .iter()
        .filter_map(on)
        .filter(|loss| loss.ratio >= BAD_LOSS)
        .max_by(|a, b| a.ratio.total_cmp(&b.ratio))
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
        loss: loss(results, &ranking, choice.strategy),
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
    fn a_winner_that_loses_badly_on_one_workload_says_so() {
        let (none, one) = (Results::default(), [("list", 1.0), ("mut-hash", 100.0)]);
        let loss = |ns| {
            let results = results(&[&one, &[("list", ns), ("mut-hash", 1.0)]]);
            answers(&results, &none)[0]
                .loss
                .as_ref()
                .map(|loss| (loss.workload.to_owned(), loss.ratio.round()))
        };
        assert_eq!([loss(27.0), loss(1.5)], [Some(("w1".into(), 27.0)), None]);
    }

    #[test]
    fn one_strategy_is_no_advice() {
        assert_eq!(choices(&results(&[&[("list", 1.0)]])), []);
    }
}
