//! What to use in each situation that an author can be in.

use std::cmp::Ordering;

use super::breakdown::{Breakdown, Part};
use super::ranking::{Entry, Group, Ranking, Values};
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
    /// Where the rival loses most of that time.
    pub cause: Option<Part>,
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

fn loss<'r>(ranking: &Ranking<'r>, choice: &str) -> Option<Loss<'r>> {
    let on = |workload| {
        let alone = Ranking::of([workload], ranking.values)?.among(|name| ranking.entry(name).is_some())?;
        let ratio = alone.entry(choice).filter(|entry| entry.rank > 1)?.ratio.value;
        Some(Loss { workload: &alone.workloads[0].name, winner: alone.base, ratio })
    };
    let losses = ranking.workloads.iter().copied().filter_map(on);
    losses.filter(|loss| loss.ratio >= BAD_LOSS).max_by(|a, b| a.ratio.total_cmp(&b.ratio))
}

/// For the situations that were measured.
pub(super) fn answers<'r>(
    results: &Results,
    words: &[Ranking<'r>],
    large: &[Ranking<'r>],
) -> Vec<Answer<'r>> {
    let find = |group, globals: Option<Globals>| {
        words.iter().find(|own| own.group == group && globals.is_none_or(|globals| own.globals == globals))
    };
    let among = |allowed: &dyn Fn(&str) -> bool| find(Group::Overall, None)?.among(allowed);
    // Restricting needs each lambda's free variables, and so a pass over the program too.
    let needs_no_pass = |name: &str| !results.restricts(name) && !results.needs_slots(name);
    // With no large heap measured, the space study speaks for the strategies that are safe for space.
    let safe_for_space = || among(&|name| results.restricts(name)).filter(|_| !results.space.is_empty());
    let rankings = [
        (Situation::NoResolver, among(&needs_no_pass)),
        (Situation::LargeValues, large.iter().find(|own| own.group == Group::Overall).cloned()),
        (Situation::WordValues, find(Group::Overall, Some(Globals::Table)).cloned()),
        (Situation::Lazy, find(Group::Lazy, None).cloned()),
        (Situation::TopLevelInEnvironment, find(Group::Overall, Some(Globals::Env)).cloned()),
        (Situation::LongLivedClosures, find(Group::Large, None).cloned().or_else(safe_for_space)),
    ];
    // One strategy alone is no comparison. Of several, one may be all that suits a situation.
    let rankings = rankings.into_iter().filter(|_| words.iter().any(|ranking| ranking.entries.len() > 1));
    rankings.filter_map(|(situation, ranking)| answer(situation, ranking?)).collect()
}

fn answer(situation: Situation, ranking: Ranking) -> Option<Answer> {
    let finished = || ranking.entries.iter().filter(|entry| entry.unfinished.is_empty());
    let choice = finished().min_by_key(|entry| (entry.rank, entry.strategy.simplicity()))?.clone();
    let is_rival = |entry: &&Entry| {
        let ratio = ranking.versus(entry.strategy, choice.strategy);
        entry.strategy.representation() != choice.strategy.representation()
            && entry.rank > choice.rank
            && ratio.is_some_and(|ratio| ratio.against(1.0) == Some(Ordering::Greater))
    };
    let rival = ranking.entries.iter().find(is_rival).cloned();
    let peaks = finished().filter_map(|entry| Some((entry.peak_live_bytes?, entry)));
    let cause = |rival: &Entry| {
        Some(Breakdown::of(&ranking.workloads, rival.strategy, choice.strategy)?.largest_loss)
    };
    Some(Answer {
        situation,
        cause: rival.as_ref().filter(|_| ranking.values == Values::Words).and_then(cause),
        leanest: peaks.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, entry)| entry.clone()),
        loss: loss(&ranking, choice.strategy),
        choice,
        rival,
        ranking,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::Findings;
    use crate::analysis::fixture::{results, with_lookups};
    use crate::results::Op;
    use crate::workload::Kind;

    fn choices(results: &Results) -> Vec<(Situation, String)> {
        let choice = |answer: &Answer| (answer.situation, answer.choice.strategy.to_string());
        Findings::of(results).answers.iter().map(choice).collect()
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
        let mut results = results(&[&[("list", 100.0), ("tree", 300.0)]]);
        assert_eq!(Findings::of(&results).answers[0].cause, None);
        with_lookups(&mut results, &[1.0, 20.0]);
        assert_eq!(Findings::of(&results).answers[0].cause, Some(Part::Op(Op::Lookup)));
    }

    #[test]
    fn the_only_strategy_that_needs_no_resolver_is_advised() {
        let mut results = results(&[&[("frames", 100.0), ("list", 300.0)]]);
        results.representations[0].slot_indexed = true;
        assert_eq!(choices(&results)[0], (Situation::NoResolver, "list".into()));
    }

    #[test]
    fn a_winner_that_loses_badly_on_one_workload_says_so() {
        let one = [("list", 1.0), ("mut-hash", 100.0)];
        let loss = |ns| {
            let results = results(&[&one, &[("list", ns), ("mut-hash", 1.0)]]);
            Findings::of(&results).answers[0]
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
