//! What stored results claim, and whether a new run bears each claim out.
//!
//! A claim holds if the whole interval of the new figure is within its tolerance, and fails if none of it is. So noise,
//! which widens the interval, can only leave it undecided.

use serde::Serialize;

use super::costs::{Agreement, CostCell, Found, Meter, cost_cell, cost_table};
use super::estimate::{Estimate, ln};
use super::findings::Findings;
use super::fit::Fit;
use super::ranking::Ranking;
use super::situations::{Answer, Situation};
use crate::env::Growth;
use crate::env::strategy::{BLACKBOARD_FLAT, CLASSIC};
use crate::results::{Op, Results, WorkloadResults};

/// On another processor, a ratio or the rise of a curve may be this many times more or less.
pub(crate) const TOLERANCE: f64 = 1.5;

/// An order fails only if the slower is now faster by this factor.
pub(crate) const ORDER_TOLERANCE: f64 = 1.1;

/// Advice holds if nothing is faster by more than this factor.
pub(crate) const ADVICE_TOLERANCE: f64 = 1.15;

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
        differs: Option<&'r str>,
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

/// `stored` must have just the strategies and workloads of `rerun`.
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
    counts(stored.results, rerun.results).into_iter().chain(timed).collect()
}

fn verdict(holds: bool, fails: bool) -> Verdict {
    match (holds, fails) {
        (true, _) => Verdict::Held,
        (false, true) => Verdict::Failed,
        (false, false) => Verdict::Undecided,
    }
}

fn counts<'r>(stored: &'r Results, rerun: &'r Results) -> Vec<Judged<'r>> {
    // Another version of a map's crate may allocate otherwise. So may one whose nodes are shared with garbage for
    // longer, as they were in the counted runs of earlier formats.
    let is_same =
        |(name, version): (&String, &String)| rerun.host.crates.get(name).is_none_or(|own| own == version);
    let is_same_build = stored.host.crates.iter().all(is_same) && stored.version == rerun.version;
    let judged = |strategy: &'r str| {
        let stats = |workload: &WorkloadResults| workload.cell(strategy)?.stats;
        let both = |before: &'r WorkloadResults| {
            let after =
                rerun.workloads.iter().find(|w| w.name == before.name && w.globals == before.globals)?;
            Some((&*before.name, stats(before)?, stats(after)?))
        };
        let all: Vec<_> = stored.workloads.iter().filter_map(both).collect();
        let calls = all.iter().find(|(_, before, after)| before.counts != after.counts);
        let differs =
            calls.or(all.iter().find(|(_, before, after)| before.env_allocations != after.env_allocations));
        (!all.is_empty()).then(|| Judged {
            claim: Claim::Counts { strategy, differs: differs.map(|(name, ..)| *name) },
            verdict: verdict(differs.is_none(), calls.is_some() || is_same_build),
        })
    };
    CLASSIC.into_iter().filter_map(judged).collect()
}

fn classes<'r>(stored: &'r Results, rerun: &'r Results) -> Vec<Judged<'r>> {
    let judged = |claimed: CostCell<'r>| {
        let (representation, op) = (claimed.representation, claimed.sweep.op());
        let [before, after] = [stored, rerun]
            .map(|results| results.representations.iter().find(|info| info.name == representation));
        let found = cost_cell(rerun, Meter::Time, after?, claimed.sweep)?;
        let again = |own: &Found| {
            found.fits.iter().find(|other| other.sweep == own.sweep).map(|other| class(*own, *other))
        };
        let measured = claimed.fits.iter().filter_map(again).max()?;
        // The table also prints the textbook's class, which the stored results may give otherwise than this build.
        let (claimed, verdict) = match before?.textbook.get(&op) == after?.textbook.get(&op) {
            true => (claimed.fitted, measured),
            false => (
                claimed.textbook,
                verdict(false, matches!(found.agreement, Agreement::Agrees | Agreement::Inferred)),
            ),
        };
        Some(Judged { claim: Claim::Class { representation, op, claimed, found: found.fitted }, verdict })
    };
    cost_table(stored, Meter::Time)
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
        let is_clear =
            |slower: &&&str| before.versus(slower, faster).is_some_and(|ratio| ratio.low > ORDER_TOLERANCE);
        let slower = *rows[place + 1..].iter().find(is_clear)?;
        let (claimed, found) = (before.versus(slower, faster)?.value, after.versus_here(slower, faster)?);
        let verdict = verdict(found.low > 1.0, found.high < ORDER_TOLERANCE.recip());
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
        let (claimed, found) = (before.versus(strategy, base)?.value, after.versus_here(strategy, base)?);
        let (least, most) = (claimed / TOLERANCE, claimed * TOLERANCE);
        let verdict =
            verdict(least <= found.low && found.high <= most, found.high < least || most < found.low);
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
        (ranking.versus(choice, rival(ranking)?)?.value, again.versus_here(choice, rival(again)?)?);
    let verdict = verdict(found.high <= ADVICE_TOLERANCE, found.low > ADVICE_TOLERANCE);
    Some(Judged { claim: Claim::Advice { situation: *situation, choice, claimed, found }, verdict })
}

#[cfg(test)]
mod tests;
