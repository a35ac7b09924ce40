//! Why a strategy leads, and where that would end.

use super::standing::{CLEARLY, Standing};
use crate::analysis::model::{Share, dominant, shares, worst_loss};
use crate::analysis::ranking::Entry;
use crate::analysis::ratios::ratios;
use crate::env::Growth;
use crate::env::strategy::StrategyName;
use crate::results::{Op, Shape, Spread, WorkloadResults};

/// "Far more" memory is both this many times and this many bytes more.
const RETENTION_FACTOR: u64 = 2;
const RETENTION_BYTES: u64 = 64 << 10;

/// Batches cannot tell a shorter call from none.
const LEAST_NS: f64 = 0.1;

/// A program with more than this many times the calls of one operation is another program.
const FARTHEST_BREAK_EVEN: f64 = 4.0;

pub(super) fn is_far_less(bytes: u64, than: u64) -> bool {
    than / RETENTION_FACTOR >= bytes && than - bytes >= RETENTION_BYTES
}

/// The fastest strategy keeps far more alive than the leanest.
pub(crate) struct Retention<'r> {
    pub workload: &'r str,
    /// Each with its peak.
    pub fastest: (&'r StrategyName, u64),
    pub leanest: (&'r StrategyName, u64),
    pub cause: Option<Retained<'r>>,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Retained<'r> {
    /// Restricting alone, as this strategy does, closes most of the gap.
    UnusedBindings(&'r StrategyName, u64),
    /// Its closures restrict, and the leanest's share their scopes.
    Copies,
    /// The gap stays where both keep the same bindings.
    Storage,
}

impl<'r> Standing<'r> {
    /// On the workload with the largest gap.
    pub(crate) fn retention(&self) -> Option<Retention<'r>> {
        let fastest = self.fastest()?;
        let gap = |workload: &&'r WorkloadResults| {
            let peak = |entry: &Entry| Some(workload.cell(entry.strategy)?.stats?.peak_live_bytes);
            let known = self.ranking.entries.iter().filter(|entry| self.is_whole_peak(entry));
            let (least, lean) =
                known.filter_map(|entry| Some((peak(entry)?, entry))).min_by_key(|pair| pair.0)?;
            let own = peak(fastest).filter(|own| is_far_less(least, *own))?;
            let control = self.entry(&StrategyName::restricting(fastest.strategy));
            let control = control.filter(|entry| self.is_whole_peak(entry));
            let cause = match control.and_then(|entry| Some((entry.strategy, peak(entry)?))) {
                _ if self.restricts(fastest) == self.restricts(lean) => Some(Retained::Storage),
                _ if self.restricts(fastest) => Some(Retained::Copies),
                Some((strategy, bytes)) if 2 * bytes <= own + least => {
                    Some(Retained::UnusedBindings(strategy, bytes))
                }
                control => control.map(|_| Retained::Storage),
            };
            let (fastest, leanest) = ((fastest.strategy, own), (lean.strategy, least));
            Some(Retention { workload: &workload.name, fastest, leanest, cause })
        };
        self.ranking.workloads.iter().filter_map(gap).max_by_key(|gap| gap.fastest.1 - gap.leanest.1)
    }

    /// Empty unless a single workload was measured.
    fn shares(&self, entry: &Entry) -> Vec<Share> {
        self.workload().and_then(|workload| workload.cell(entry.strategy)).map(shares).unwrap_or_default()
    }

    /// The operation that takes most of the best strategy's time, and on how many workloads.
    pub(crate) fn dominant_operation(&self) -> Option<(Share, usize)> {
        let cells = self.ranking.workloads.iter().filter_map(|workload| workload.cell(self.best().strategy));
        let dominants: Vec<_> =
            cells.filter_map(dominant).filter(|share| share.ns_per_call >= LEAST_NS).collect();
        let wins = |op| dominants.iter().filter(|share| share.op == op).count();
        dominants.iter().map(|share| (*share, wins(share.op))).max_by_key(|(_, wins)| *wins)
    }

    /// The median and the largest of a size under `entry`, unless it is always 0. Of several workloads, the middle
    /// one of their medians.
    pub(crate) fn size(&self, entry: &Entry, size: fn(&Shape) -> Spread) -> Option<(u32, u32)> {
        let capture = self.results.strategy(entry.strategy)?.capture;
        let shapes = self.ranking.workloads.iter().flat_map(|workload| &workload.shapes);
        let mut spreads: Vec<_> = shapes.filter(|shape| shape.capture == capture).map(size).collect();
        spreads.sort_by_key(|spread| spread.median);
        let max = spreads.iter().map(|spread| spread.max).max().filter(|max| *max > 0)?;
        Some((spreads[spreads.len() / 2].median, max))
    }

    /// The operation on which a slower rival loses most to the best, and the nanoseconds that it loses there.
    pub(crate) fn deficit(&self, rival: &Entry) -> Option<(Op, f64)> {
        worst_loss(&[self.workload()?], self.best().strategy, rival.strategy)
    }

    /// The smallest growth in the count of one operation at which count × cost favours another strategy.
    pub(crate) fn break_even(&self) -> Option<(f64, Op, &'r StrategyName)> {
        let best = self.best();
        let best_ns = self.ns(best)?.value;
        let rivals =
            self.ranking.entries.iter().filter(|entry| entry.rank > 1 && entry.unfinished.is_empty());
        let crossings = rivals.flat_map(|rival| {
            let gap = best_ns * (rival.ratio.value / best.ratio.value - 1.0);
            let pairs = self.shares(best).into_iter().zip(self.shares(rival));
            // A saving of under a nanosecond a call, or of under a fifth, may be noise.
            let cheaper = pairs.filter(|(ours, theirs)| {
                theirs.ns() < 0.8 * ours.ns() && ours.ns() - theirs.ns() > ours.count as f64
            });
            cheaper
                .map(move |(ours, theirs)| (1.0 + gap / (ours.ns() - theirs.ns()), ours.op, rival.strategy))
        });
        let near = crossings.filter(|crossing| (CLEARLY..FARTHEST_BREAK_EVEN).contains(&crossing.0));
        near.min_by(|a, b| a.0.total_cmp(&b.0))
    }

    /// Among several workloads, each that another strategy wins: its name, the winner, and how many times as fast.
    pub(crate) fn other_winners(&self) -> Vec<(&'r str, &'r StrategyName, f64)> {
        let upset = |workload: &&'r WorkloadResults| {
            let ratios = ratios(workload, self.results.run.driver);
            let own = ratios.iter().find(|ratio| ratio.strategy == self.best().strategy)?.ratio;
            let finished = ratios.iter().filter(|ratio| !ratio.at_least);
            let winner = finished.min_by(|a, b| a.ratio.value.total_cmp(&b.ratio.value))?;
            let gap = own.value / winner.ratio.value;
            (gap > CLEARLY && !own.overlaps(winner.ratio)).then_some((&*workload.name, winner.strategy, gap))
        };
        self.ranking.workloads.iter().filter(|_| self.workload().is_none()).filter_map(upset).collect()
    }

    /// The operations that `entry` uses whose textbook cost is linear.
    pub(crate) fn linear_operations(&self, entry: &Entry) -> Vec<Op> {
        let textbook =
            self.results.representation_of(entry.strategy).into_iter().flat_map(|info| &info.textbook);
        let linear = textbook.filter(|(_, growth)| **growth == Growth::Linear).map(|(op, _)| *op);
        linear.filter(|op| *op != Op::Restrict || self.restricts(entry)).collect()
    }
}
