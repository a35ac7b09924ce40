//! What leaving the current strategy would save, and what must be built for it.

use super::answer::Advice;
use super::causes::is_far_less;
use super::standing::{CLEARLY, Standing, peak};
use crate::analysis::estimate::Estimate;
use crate::analysis::ranking::Entry;
use crate::env::parts::naming::{Hasher, Keys, Naming};
use crate::env::strategy::StrategyName;
use crate::hosts::{Design, Rule};
use crate::results::Samples;
use crate::trace::Values;

/// A smaller share of a run does not repay rewriting the environments.
const WORTHWHILE: f64 = 0.05;

/// An interpreter does more than use its environments, so their replay cannot take this much of its run.
const IMPOSSIBLE_SHARE: f64 = 0.9;

/// With this many rounds each, chance puts all of one strategy's ahead of all of another's once in 70 times.
const TELLING_ROUNDS: usize = 4;

/// What the interpreter lacks for a strategy. The dearest comes first, so that they order by cost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Needs {
    pub free_variables: bool,
    pub resolver: bool,
    pub interning: bool,
    pub fast_hasher: bool,
    /// A definition gives a new environment, which the statements after it must be passed.
    pub rebinding: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Saving<'r> {
    pub strategy: &'r StrategyName,
    pub naming: Naming,
    pub needs: Needs,
    /// It is in the main ranking, with the names that the question describes and none of what it rules out.
    pub is_as_asked: bool,
    /// How many rounds its time rests on.
    pub rounds: usize,
    time: Estimate,
    /// The current strategy's time less this one's.
    pub ns: f64,
    /// The current strategy's time over this one's.
    speedup: f64,
    /// Of the whole run, if its time is known.
    pub share: Option<f64>,
    /// A rerun could reverse the two. That is not so if every round of this one clearly beat every round of the other,
    /// however wide their intervals: on Java, one process in a slow mode can make an interval a hundred times wide.
    pub is_noise: bool,
    /// The current strategy was stopped, so the saving is larger.
    pub is_stopped: bool,
    /// It spares a collector work that the replay left out, so the saving is larger.
    pub spared: Option<Spared>,
}

/// Bytes under the current strategy, and far fewer under another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Spared {
    KeptAlive(u64, u64),
    Allocated(u64, u64),
}

impl Saving<'_> {
    pub(crate) fn exact(self) -> Option<f64> {
        (!self.is_stopped).then_some(self.ns)
    }

    pub(crate) fn is_lower_bound(&self) -> bool {
        self.is_stopped || self.spared.is_some()
    }

    pub(super) fn is_worthwhile(&self) -> bool {
        // A replay is only a part of the run, so a small gap in it is a smaller one there.
        let is_large = self.share.map_or(self.speedup > CLEARLY, |share| share >= WORTHWHILE);
        !self.is_noise && self.ns > 0.0 && (is_large || self.is_stopped)
    }
}

fn naming(standing: &Standing) -> Naming {
    standing.replayed().map(|replayed| replayed.setting.naming).unwrap_or_default()
}

/// The time of each round, if there are enough of them to compare one by one.
fn times<'a>(standing: &'a Standing, entry: &Entry) -> Option<&'a Samples> {
    standing.workload()?.cell(entry.strategy)?.samples().filter(|samples| samples.0.len() >= TELLING_ROUNDS)
}

/// Whether the intervals leave open which of two times is less. Only two of one ranking have a `ratio`.
fn intervals_tie(ratio: Option<Estimate>, one: Estimate, other: Estimate) -> bool {
    ratio.map_or(one.overlaps(other), |ratio| ratio.overlaps(Estimate::exact(1.0)))
}

impl<'r> Advice<'r> {
    pub(crate) fn current(&self) -> Option<&Entry<'r>> {
        self.main.entry(self.question.current.as_ref()?)
    }

    pub(crate) fn rule(&self) -> Option<Rule> {
        self.question.trace.as_ref()?.rule
    }

    /// Whether the interpreter has the resolver of Crafting Interpreters, which finds depths and no indices.
    pub(crate) fn has_resolver(&self) -> bool {
        self.question.trace.as_ref().is_some_and(|trace| trace.current_design == Some(Design::ResolvedHash))
    }

    fn has_mutable_scopes(&self) -> bool {
        self.rule() == Some(Rule::AsItRuns)
            || self.question.trace.as_ref().is_some_and(|trace| trace.globals.is_some())
    }

    /// Whether changing to it is known to keep the meaning of programs. Where scopes change after they are shared, only
    /// the recipes are: the rest would need a cell for each variable, which no replay has timed.
    pub(crate) fn keeps_meaning(&self, strategy: &str) -> bool {
        let is_own = self.main.results.representation_of(strategy).is_some_and(|info| info.outside);
        !self.has_mutable_scopes()
            || is_own
            || Design::named(strategy).is_some()
            || self.question.current.as_deref() == Some(strategy)
    }

    /// The time of the current strategy's replay and that of the whole run, if the two cannot both be true.
    pub(crate) fn overrun(&self) -> Option<(f64, f64)> {
        let whole = self.main.ns_at_least(self.current()?)?.value;
        let fastest = self.main.fastest().and_then(|entry| self.main.ns(entry)).map_or(whole, |ns| ns.value);
        // A host's own loop is no part of the interpreter's run, and cannot take longer than the fastest replay.
        let replay = whole - self.main.hosted().map_or(0.0, |hosted| hosted.loop_ns.min(fastest));
        let run = self.question.run_time?.as_nanos() as f64;
        (replay >= IMPOSSIBLE_SHARE * run).then_some((replay, run))
    }

    /// The time of the whole run under the current strategy, if it is known and can be believed.
    pub(crate) fn run_ns(&self) -> Option<f64> {
        match self.question.trace {
            Some(_) => {
                self.question.run_time.filter(|_| self.overrun().is_none()).map(|time| time.as_nanos() as f64)
            }
            None => Some(self.main.ns_at_least(self.current()?)?.value),
        }
    }

    /// Unknown without a current strategy, for several workloads, and if `entry` was stopped.
    pub(crate) fn saving(&self, standing: &Standing<'r>, entry: &Entry<'r>) -> Option<Saving<'r>> {
        let current = self.current()?;
        let (before, after) = (self.main.ns_at_least(current)?, standing.ns(entry)?);
        let (now, then, by_slot) = (naming(&self.main), naming(standing), standing.needs_slots(entry));
        let needs = Needs {
            free_variables: standing.needs_captures(entry) && !self.main.needs_captures(current),
            resolver: by_slot && !self.main.needs_slots(current),
            interning: !by_slot && (now.keys, then.keys) == (Keys::String, Keys::Interned),
            fast_hasher: !by_slot && (now.hasher, then.hasher) == (Hasher::Sip, Hasher::Fast),
            rebinding: Design::named(entry.strategy) == Some(Design::List)
                && entry.strategy != current.strategy
                && self.has_mutable_scopes()
                && self.rule() == Some(Rule::AsWritten),
        };
        let (ns, is_stopped) = (before.value - after.value, !current.unfinished.is_empty());
        let is_as_asked = std::ptr::eq(standing, &self.main);
        let ratio = self.main.ranking.versus(current.strategy, entry.strategy).filter(|_| is_as_asked);
        let wins_every_round = times(&self.main, current)
            .zip(times(standing, entry))
            .is_some_and(|(own, other)| other.0.iter().all(|ns| CLEARLY * ns < own.least()));
        Some(Saving {
            strategy: entry.strategy,
            naming: then,
            needs,
            is_as_asked,
            rounds: entry.rounds,
            time: after,
            ns,
            speedup: before.value / after.value,
            share: self.run_ns().map(|run| ns / run),
            is_noise: !is_stopped && intervals_tie(ratio, before, after) && !wins_every_round,
            is_stopped,
            spared: self.spared(current, standing, entry),
        })
    }

    /// A replay in Rust reuses warm memory and runs no collector, while word-sized values mean that the interpreter
    /// has one. A replay on a host runs that host's collector.
    fn spared(&self, current: &Entry, standing: &Standing, entry: &Entry) -> Option<Spared> {
        self.main.replayed().filter(|main| main.setting.values == Values::Word && main.hosted.is_none())?;
        let far_less =
            |before: Option<u64>, after| before.zip(after).filter(|(more, less)| is_far_less(*less, *more));
        let kept =
            far_less(peak(current), peak(entry)).map(|(before, after)| Spared::KeptAlive(before, after));
        let allocated = far_less(self.main.allocated_bytes(current), standing.allocated_bytes(entry));
        kept.or(allocated.map(|(before, after)| Spared::Allocated(before, after)))
    }

    /// Whether the noise leaves open which of two changes saves more.
    pub(super) fn is_tie(&self, one: &Saving, other: &Saving) -> bool {
        let standing = self
            .standings()
            .find(|standing| naming(standing) == one.naming && standing.entry(one.strategy).is_some());
        let ratio = standing
            .filter(|_| one.naming == other.naming)
            .and_then(|standing| standing.ranking.versus(one.strategy, other.strategy));
        intervals_tie(ratio, one.time, other.time)
    }

    /// Those with the question's values.
    fn standings(&self) -> impl Iterator<Item = &Standing<'r>> {
        [&self.main].into_iter().chain(self.others.iter().filter(|other| !self.has_other_values(other)))
    }

    /// Of everything that was measured with the question's values, each ranking in its order.
    pub(super) fn savings(&self) -> impl Iterator<Item = Saving<'r>> {
        self.standings().flat_map(move |standing| {
            standing
                .ranking
                .entries
                .iter()
                .filter(|entry| self.keeps_meaning(entry.strategy))
                .filter_map(move |entry| self.saving(standing, entry))
        })
    }
}
