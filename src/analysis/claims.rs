//! What stored results claim, and whether a new run bears each claim out.
//!
//! A claim holds if the whole interval of the new figure is within its tolerance, and fails if none of it is. So noise,
//! which widens the interval, can only leave it undecided.

use std::cmp::Ordering::{Greater, Less};

use serde::Serialize;

use super::costs::{CostCell, Found, Meter, cost_cell, cost_table};
use super::diff;
use super::findings::Findings;
use super::fit::Fit;
use super::ranking::Ranking;
use super::situations::{Answer, Situation};
use super::walk::{Pair, Walk};
use crate::env::Growth;
use crate::env::strategy::{BLACKBOARD_FLAT, CLASSIC};
use crate::results::{Op, Results};
use crate::statistics::{Estimate, ln};

/// On another processor, a ratio or the rise of a curve may be this many times more or less.
pub(crate) const TOLERANCE: f64 = 1.5;

/// An order or advice fails only if what was slower is now faster by this factor.
pub(crate) const SLACK: f64 = 1.15;

/// The situations that the advice is checked for, each against so many of its leaders.
const SITUATIONS: [Situation; 3] = [Situation::NoResolver, Situation::LargeValues, Situation::WordValues];
const LEADERS: usize = 4;

/// Where most interpreters start, and the changes from there that the README lists.
const START: &str = "chained-hash";
const CHANGES: [&str; 4] = ["list", "chained-vector", "frames", "flat"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Verdict {
    Held,
    Undecided,
    Failed,
}

#[derive(Clone, Debug)]
pub(crate) enum Claim<'r> {
    /// It does the same operations and allocations on every workload. `differs` names one on which it did not.
    Counts {
        strategy: &'r str,
        differs: Option<String>,
    },
    Class {
        representation: &'r str,
        op: Op,
        claimed: String,
        found: String,
    },
    /// The time of whole programs, as a multiple of that under `base`.
    Ratio {
        strategy: &'r str,
        base: &'r str,
        claimed: f64,
        found: Estimate,
    },
    /// The figures are the slower's time over the faster's.
    Order {
        faster: &'r str,
        slower: &'r str,
        claimed: f64,
        found: Estimate,
    },
    /// The figures are the time of the choice over that of the best other strategy.
    Advice {
        situation: Situation,
        choice: &'r str,
        claimed: f64,
        found: Estimate,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct Judged<'r> {
    pub claim: Claim<'r>,
    pub verdict: Verdict,
}

fn checked<'a, 'r>(findings: &'a Findings<'r>) -> impl Iterator<Item = &'a Answer<'r>> {
    findings.answers.iter().filter(|answer| SITUATIONS.contains(&answer.situation))
}

/// The strategies that the claims of `stored` are about.
pub(crate) fn to_measure_again<'r>(stored: &Findings<'r>) -> Vec<&'r str> {
    let advised = checked(stored)
        .flat_map(|answer| answer.ranking.entries.iter().take(LEADERS).chain([&answer.choice]));
    let named = CLASSIC.into_iter().chain([BLACKBOARD_FLAT, START]).chain(CHANGES);
    named.chain(advised.map(|entry| &**entry.strategy)).collect()
}

/// `stored` must have just the strategies and workloads of `rerun`, and be [`on_allocator_of`](super::on_allocator_of) it.
pub(crate) fn judge<'r>(stored: &Findings<'r>, rerun: &Findings<'r>) -> Vec<Judged<'r>> {
    let mut timed = classes(stored.results, rerun.results);
    if let Some((before, after)) = stored.rankings.first().zip(rerun.rankings.first()) {
        timed.extend(order(before, after).into_iter().chain(ratios(before, after)));
    }
    timed.extend(checked(stored).filter_map(|answer| advice(answer, rerun)));
    // The times of a debug build say nothing of a release build's.
    if stored.results.host.debug_build || rerun.results.host.debug_build {
        timed.iter_mut().for_each(|judged| judged.verdict = Verdict::Undecided);
    }
    counts(&Walk::of(stored.results, rerun.results)).into_iter().chain(timed).collect()
}

fn verdict(holds: bool, fails: bool) -> Verdict {
    match (holds, fails) {
        (true, _) => Verdict::Held,
        (false, true) => Verdict::Failed,
        (false, false) => Verdict::Undecided,
    }
}

fn counts<'r>(walk: &Walk) -> Vec<Judged<'r>> {
    // Another version of a map's crate may allocate otherwise.
    let [stored, rerun] = walk.results.map(|results| &results.host.crates);
    let is_same_build = walk.has_one_census()
        && stored.iter().all(|(name, version)| rerun.get(name).is_none_or(|own| own == version));
    let judged = |strategy: &'r str| {
        let is_counted = |case: &&Pair| case.strategy == strategy && case.both(|side| side.stats).is_some();
        let cases = Vec::from_iter(walk.cases.iter().filter(is_counted));
        let allocates_otherwise = |case: &&&Pair| {
            case.both(|side| Some(side.stats?.env_allocations)).is_some_and(|(old, new)| old != new)
        };
        let calls = cases.iter().find(|case| !diff::counts(case, false).is_empty());
        let differs = calls.or(cases.iter().find(allocates_otherwise)).map(|case| case.program.clone());
        let verdict = verdict(differs.is_none(), calls.is_some() || is_same_build);
        (!cases.is_empty()).then_some(Judged { claim: Claim::Counts { strategy, differs }, verdict })
    };
    CLASSIC.into_iter().filter_map(judged).collect()
}

fn classes<'r>(stored: &'r Results, rerun: &'r Results) -> Vec<Judged<'r>> {
    let judged = |claimed: CostCell<'r>| {
        let (representation, op) = (claimed.representation, claimed.sweep.op());
        let [(before, timed), (after, found)] = [stored, rerun].map(|results| {
            let info = results.representations.iter().find(|info| info.name == representation);
            (
                info.and_then(|info| info.textbook.get(&op)),
                info.and_then(|info| cost_cell(results, Meter::Time, info, claimed.sweep)),
            )
        });
        let found = found?;
        // A class that instructions gave may be too fine for times. It holds if these are as they were beside it, unless
        // one of the two is linear and the other is not.
        let again = |own: &Found| {
            let [timed, found] =
                [timed.as_ref()?, &found].map(|cell| cell.fits.iter().find(|fit| fit.sweep == own.sweep));
            let is_linear = |found: &Found| found.fit == Fit::Class(Growth::Linear);
            Some(class(if is_linear(own) == is_linear(found?) { *timed? } else { *own }, *found?))
        };
        // The table also prints the textbook's class, which the stored results may give otherwise than this build.
        let (claimed, verdict) = match before == after {
            true => (claimed.fitted.clone(), claimed.fits.iter().filter_map(again).max()?),
            false => (claimed.textbook, verdict(false, !found.disagrees)),
        };
        Some(Judged { claim: Claim::Class { representation, op, claimed, found: found.fitted }, verdict })
    };
    cost_table(stored, Meter::of_classes(stored))
        .into_iter()
        .filter(|cell| CLASSIC.contains(&cell.representation))
        .filter_map(judged)
        .collect()
}

/// Two curves of about the same shape can fall on either side of the line between two classes.
fn class(claimed: Found, found: Found) -> Verdict {
    match (claimed.fit, found.fit) {
        (Fit::TooFewPoints, _) | (_, Fit::TooFewPoints) => Verdict::Undecided,
        (Fit::ConstantOrLogarithmic, fit) => verdict(fit != Fit::Class(Growth::Linear), true),
        (Fit::Class(Growth::Constant | Growth::Logarithmic), Fit::ConstantOrLogarithmic) => {
            Verdict::Undecided
        }
        (own, other) => verdict(own == other, (ln(claimed.factor) - ln(found.factor)).abs() > TOLERANCE.ln()),
    }
}

/// The classic rows that finished, the fastest first.
fn classic<'r>(ranking: &Ranking<'r>) -> Vec<&'r str> {
    let finished = ranking.entries.iter().filter(|entry| entry.unfinished.is_empty());
    finished.map(|entry| &**entry.strategy).filter(|name| CLASSIC.contains(name)).collect()
}

/// Each row against the next that was clearly slower.
fn order<'r>(before: &Ranking<'r>, after: &Ranking<'r>) -> Vec<Judged<'r>> {
    let rows = classic(before);
    let judged = |(place, faster): (usize, &&'r str)| {
        let is_clear = |slower: &&&str| {
            before.versus(slower, faster).is_some_and(|ratio| ratio.against(SLACK) == Some(Greater))
        };
        let slower = *rows[place + 1..].iter().find(is_clear)?;
        let (claimed, found) = (before.versus(slower, faster)?.value, after.versus(slower, faster)?);
        let verdict =
            verdict(found.against(1.0) == Some(Greater), found.against(SLACK.recip()) == Some(Less));
        Some(Judged { claim: Claim::Order { faster, slower, claimed, found }, verdict })
    };
    rows.iter().enumerate().filter_map(judged).collect()
}

fn ratios<'r>(before: &Ranking<'r>, after: &Ranking<'r>) -> Vec<Judged<'r>> {
    let rows = classic(before);
    let table = rows
        .first()
        .into_iter()
        .flat_map(|base| rows[1..].iter().chain(&[BLACKBOARD_FLAT]).map(|row| (*row, *base)));
    let judged = |(strategy, base): (&'r str, &'r str)| {
        let (claimed, found) = (before.versus(strategy, base)?.value, after.versus(strategy, base)?);
        let (above, below) = (found.against(claimed / TOLERANCE), found.against(claimed * TOLERANCE));
        let verdict = verdict(
            above == Some(Greater) && below == Some(Less),
            above == Some(Less) || below == Some(Greater),
        );
        Some(Judged { claim: Claim::Ratio { strategy, base, claimed, found }, verdict })
    };
    table.chain(CHANGES.map(|change| (change, START))).filter_map(judged).collect()
}

fn advice<'r>(
    Answer { situation, choice, ranking, .. }: &Answer<'r>,
    rerun: &Findings<'r>,
) -> Option<Judged<'r>> {
    let (choice, again) =
        (&**choice.strategy, &rerun.answers.iter().find(|again| again.situation == *situation)?.ranking);
    let rival = |ranking: &Ranking<'r>| {
        ranking.entries.iter().map(|entry| &**entry.strategy).find(|name| *name != choice)
    };
    let (claimed, found) =
        (ranking.versus(choice, rival(ranking)?)?.value, again.versus(choice, rival(again)?)?);
    let verdict = verdict(found.against(SLACK) == Some(Less), found.against(SLACK) == Some(Greater));
    Some(Judged { claim: Claim::Advice { situation: *situation, choice, claimed, found }, verdict })
}

#[cfg(test)]
mod tests;
