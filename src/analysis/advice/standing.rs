//! The strategies of one setting, in the order of a goal.

use crate::analysis::estimate::Estimate;
use crate::analysis::ranking::{Entry, PEAK_TIE, Ranking, rankings};
use crate::results::pick::{Goal, Hosted, Measured, Particulars, Replayed, Start};
use crate::results::{Results, WorkloadResults};

/// A strategy that is not tied with another must also be this many times slower before that changes the advice.
pub(super) const CLEARLY: f64 = 1.1;

pub(crate) struct Standing<'r> {
    pub results: &'r Results,
    pub particulars: &'r Particulars,
    pub ranking: Ranking<'r>,
}

impl<'r> Standing<'r> {
    pub(super) fn new(
        Measured { results, particulars }: &'r Measured,
        goal: Goal,
        current: Option<&str>,
    ) -> Option<Self> {
        let mut standing = Self { results, particulars, ranking: rankings(results).into_iter().next()? };
        let mut entries = standing.ranking.advised(current, standing.hosted().is_some());
        // A lower bound is no ground for advice.
        match goal {
            Goal::Time => {
                reorder(&mut entries, |entry| (!entry.unfinished.is_empty(), entry.rank), |a, b| a == b)
            }
            Goal::Memory => reorder(
                &mut entries,
                |entry| (!standing.is_whole_peak(entry), peak(entry).unwrap_or(u64::MAX)),
                |first, own| first.0 == own.0 && own.1 as f64 <= PEAK_TIE * first.1 as f64,
            ),
        }
        standing.ranking.entries = entries;
        let is_measured = match goal {
            Goal::Time => standing.best().unfinished.len() < standing.ranking.workloads.len(),
            Goal::Memory => standing.best().peak_live_bytes.is_some(),
        };
        is_measured.then_some(standing)
    }

    pub(crate) fn best(&self) -> &Entry<'r> {
        &self.ranking.entries[0]
    }

    pub(crate) fn entry(&self, strategy: &str) -> Option<&Entry<'r>> {
        self.ranking.entries.iter().find(|entry| entry.strategy == strategy)
    }

    pub(crate) fn ties(&self) -> Vec<&'r str> {
        self.ranking.entries[1..]
            .iter()
            .filter(|entry| entry.rank == 1)
            .map(|entry| &**entry.strategy)
            .collect()
    }

    pub(crate) fn workload(&self) -> Option<&'r WorkloadResults> {
        let [workload] = self.ranking.workloads[..] else { return None };
        Some(workload)
    }

    pub(crate) fn replayed(&self) -> Option<&'r Replayed> {
        self.particulars.replayed.as_ref()
    }

    pub(crate) fn hosted(&self) -> Option<&'r Hosted> {
        self.replayed()?.hosted.as_ref()
    }

    pub(crate) fn allocated_bytes(&self, entry: &Entry) -> Option<u64> {
        self.replayed()?.allocated_bytes.get(entry.strategy).copied()
    }

    pub(crate) fn start(&self) -> Option<&'r Start> {
        self.particulars.start.as_ref()
    }

    /// Whether its peak, if it has one, is more than a lower bound.
    pub(crate) fn is_whole_peak(&self, entry: &Entry) -> bool {
        !self.particulars.partial_peaks.contains(entry.strategy)
    }

    /// A time means something only for a single workload. It is scaled from the ratio, in which drift cancels.
    pub(crate) fn ns(&self, entry: &Entry) -> Option<Estimate> {
        self.ns_at_least(entry).filter(|_| entry.unfinished.is_empty())
    }

    pub(crate) fn ns_at_least(&self, entry: &Entry) -> Option<Estimate> {
        let fastest = self.fastest()?;
        let samples = self.workload()?.cell(fastest.strategy)?.samples()?;
        // A replay's savings are set against a time from another run, so a busy spell must not inflate them.
        let ns = if self.replayed().is_some() { samples.least() } else { Estimate::of(samples).value };
        Some(entry.ratio.over(fastest.ratio.value).times(ns))
    }

    pub(crate) fn fastest(&self) -> Option<&Entry<'r>> {
        let finished = self.ranking.entries.iter().filter(|entry| entry.unfinished.is_empty());
        finished.min_by(|a, b| a.ratio.value.total_cmp(&b.ratio.value))
    }

    pub(crate) fn leanest(&self) -> Option<&Entry<'r>> {
        let known =
            self.ranking.entries.iter().filter(|entry| peak(entry).is_some() && self.is_whole_peak(entry));
        known.min_by_key(|entry| peak(entry))
    }

    pub(crate) fn restricts(&self, entry: &Entry) -> bool {
        self.results.restricts(entry.strategy)
    }

    pub(crate) fn needs_captures(&self, entry: &Entry) -> bool {
        self.restricts(entry) || self.particulars.need_captures.contains(entry.strategy)
    }

    pub(crate) fn needs_slots(&self, entry: &Entry) -> bool {
        self.results.needs_slots(entry.strategy)
    }
}

pub(crate) fn peak(entry: &Entry) -> Option<u64> {
    entry.peak_live_bytes.map(|bytes| bytes.round() as u64)
}

/// Ranks again by `key`. Entries with equal keys keep their order, and each may tie with the first of a group.
fn reorder<K: Ord + Copy>(entries: &mut [Entry], key: impl Fn(&Entry) -> K, ties: impl Fn(K, K) -> bool) {
    entries.sort_by_key(&key);
    let mut first = 0;
    for place in 0..entries.len() {
        if !ties(key(&entries[first]), key(&entries[place])) {
            first = place;
        }
        entries[place].rank = first + 1;
    }
}
