//! The sentences that explain a pick.

use super::{Goal, Pick, peak};
use crate::analysis::{Entry, Share, dominant, ratios, shares};
use crate::env::Growth;
use crate::env::strategy::Capture;
use crate::report::text::{bytes, duration};
use crate::results::{Op, Shape};
use crate::syntax::Globals;
use crate::trace::Values;

/// "Far more" memory is both this many times and this many bytes more.
const RETENTION_FACTOR: u64 = 2;
const RETENTION_BYTES: u64 = 64 << 10;

impl<'r> Pick<'r> {
    pub(super) fn reasons(&self) -> Vec<String> {
        let best = self.best();
        let summary = self.results.representation_of(best.strategy).map(|info| {
            let closures = if self.restricts(best) {
                "keep only their free variables"
            } else {
                "keep the whole environment"
            };
            format!("{}: {}; closures {closures}.", best.strategy, info.summary.trim_end_matches('.'))
        });
        let rival = self.ranking.entries.iter().find(|entry| entry.rank > 1);
        let lead = rival.map(|rival| {
            format!(
                "The best of the rest is {}.{}",
                self.versus(rival),
                self.deficit(rival).unwrap_or_default()
            )
        });
        let memory = best.peak_live_bytes.filter(|_| self.question.goal == Goal::Memory);
        let memory =
            memory.map(|peak| format!("No strategy keeps fewer bytes alive: {} at the peak.", bytes(peak)));
        [summary, memory, self.dominant_operation(), self.sizes(), lead].into_iter().flatten().collect()
    }

    pub(super) fn alternatives(&self) -> Vec<String> {
        let needs_no_slots = |entry: &Entry| {
            self.results.representation_of(entry.strategy).is_some_and(|info| !info.slot_indexed)
        };
        let other_goal = match self.question.goal {
            Goal::Time => self.leanest().map(|entry| ("If memory matters most (--optimize memory)", entry)),
            Goal::Memory => self.fastest().map(|entry| ("If time matters most (--optimize time)", entry)),
        };
        let first = |condition, allowed: &dyn Fn(&Entry) -> bool| {
            Some((condition, self.ranking.entries.iter().find(|e| allowed(e))?))
        };
        let measured = [
            other_goal,
            first("With no resolver pass (--by-name)", &needs_no_slots),
            first("With no analysis of free variables", &|entry| !self.restricts(entry)),
        ];
        (measured.into_iter().flatten())
            .filter(|(_, entry)| entry.strategy != self.best().strategy)
            .map(|(condition, entry)| format!("{condition}: {}.", self.versus(entry)))
            .chain([self.other_winners(), self.break_even(), self.larger_n()].into_iter().flatten())
            .chain(self.unmeasured())
            .collect()
    }

    /// The workload on which the fastest strategy keeps most more than a restricting one, if that is far more.
    pub(super) fn retention(&self) -> Option<String> {
        let fastest = self.fastest()?;
        let gaps = self.ranking.workloads.iter().filter_map(|workload| {
            let peak = |entry: &Entry| Some(workload.cell(entry.strategy)?.stats?.peak_live_bytes);
            let restricting = self.ranking.entries.iter().filter(|entry| self.restricts(entry));
            let (least, lean) =
                restricting.filter_map(|entry| Some((peak(entry)?, entry))).min_by_key(|pair| pair.0)?;
            let own = peak(fastest)?;
            (own / RETENTION_FACTOR >= least && own - least >= RETENTION_BYTES)
                .then_some((own, least, lean, workload))
        });
        let (own, least, lean, workload) = gaps.max_by_key(|(own, least, ..)| own - least)?;
        let cause = if self.restricts(fastest) {
            ""
        } else {
            " Its closures keep bindings alive that they never use."
        };
        Some(format!(
            "The fastest strategy, {}, retains far more memory on {} than {}: {} against {}.{cause}",
            fastest.strategy,
            workload.name,
            lean.strategy,
            bytes(own as f64),
            bytes(least as f64)
        ))
    }

    fn capture(&self, entry: &Entry) -> Option<Capture> {
        self.results.strategy(entry.strategy).map(|strategy| strategy.capture)
    }

    fn restricts(&self, entry: &Entry) -> bool {
        self.capture(entry) == Some(Capture::Restrict)
    }

    pub(super) fn fastest(&self) -> Option<&Entry<'r>> {
        let finished = self.ranking.entries.iter().filter(|entry| entry.unfinished.is_empty());
        finished.min_by(|a, b| a.ratio.value.total_cmp(&b.ratio.value))
    }

    fn leanest(&self) -> Option<&Entry<'r>> {
        self.ranking.entries.iter().filter(|entry| peak(entry).is_some()).min_by_key(|entry| peak(entry))
    }

    /// Names a strategy with its time and memory against the recommended one's.
    fn versus(&self, entry: &Entry) -> String {
        let best = self.best();
        let bound = if entry.unfinished.is_empty() { "" } else { "at least " };
        let memory = entry
            .peak_live_bytes
            .zip(best.peak_live_bytes)
            .map(|(own, other)| format!(" and {:.2} times the memory", own / other));
        format!(
            "{}, at {bound}{:.2} times the time{}",
            entry.strategy,
            entry.ratio.value / best.ratio.value,
            memory.unwrap_or_default()
        )
    }

    /// Empty unless a single workload was measured.
    fn shares(&self, entry: &Entry) -> Vec<Share> {
        let [workload] = self.ranking.workloads[..] else { return Vec::new() };
        workload.cell(entry.strategy).map(shares).unwrap_or_default()
    }

    fn dominant_operation(&self) -> Option<String> {
        let dominants: Vec<_> =
            self.ranking.workloads.iter().filter_map(|w| dominant(w.cell(self.best().strategy)?)).collect();
        let wins = |op| dominants.iter().filter(|share| share.op == op).count();
        let Share { op, count, ns_per_call, share } = *dominants.iter().max_by_key(|share| wins(share.op))?;
        let detail = match self.ranking.workloads.len() {
            1 => format!(
                ": {count} calls at {} each, {:.0}% of the time",
                duration(ns_per_call),
                100.0 * share
            ),
            total => format!(" on {} of {total} workloads", wins(op)),
        };
        Some(format!("Among its environment operations, {} dominates{detail}.", op.name()))
    }

    /// With several workloads, the middle one of their medians.
    fn sizes(&self) -> Option<String> {
        let all = self.ranking.workloads.iter().flat_map(|workload| &workload.shapes);
        let shapes: Vec<&Shape> =
            all.filter(|shape| Some(shape.capture) == self.capture(self.best())).collect();
        let describe = |spreads: Vec<(u32, u32)>| {
            let mut medians: Vec<_> = spreads.iter().map(|spread| spread.0).collect();
            medians.sort_unstable();
            Some(format!(
                "{} (at most {})",
                medians.get(medians.len() / 2)?,
                spreads.iter().map(|spread| spread.1).max()?
            ))
        };
        Some(format!(
            "In its environments the median n = {}, and in its closures the median m = {}.",
            describe(shapes.iter().map(|shape| (shape.n.median, shape.n.max)).collect())?,
            describe(shapes.iter().map(|shape| (shape.m.median, shape.m.max)).collect())?
        ))
    }

    /// The operation on which a slower rival loses the most.
    fn deficit(&self, rival: &Entry) -> Option<String> {
        let pairs = self.shares(rival).into_iter().zip(self.shares(self.best()));
        let (theirs, ours) = pairs.max_by(|a, b| (a.0.ns() - a.1.ns()).total_cmp(&(b.0.ns() - b.1.ns())))?;
        (self.question.goal == Goal::Time && theirs.ns() > ours.ns()).then(|| {
            format!(
                " It loses most on {}: {} in all, against {}.",
                theirs.op.name(),
                duration(theirs.ns()),
                duration(ours.ns())
            )
        })
    }

    /// The smallest growth in the count of one operation at which count × cost favours another strategy.
    fn break_even(&self) -> Option<String> {
        let best = self.best();
        let best_ns = self.ns(best).filter(|_| self.question.goal == Goal::Time)?.value;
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
        let (factor, op, rival) =
            crossings.filter(|crossing| crossing.0 < 100.0).min_by(|a, b| a.0.total_cmp(&b.0))?;
        Some(format!(
            "With about {factor:.1} times as many {} calls, count × cost predicts that {rival} would be as fast.",
            op.name()
        ))
    }

    fn other_winners(&self) -> Option<String> {
        let upsets: Vec<_> = (self.ranking.workloads.iter())
            .filter_map(|workload| {
                let ratios = ratios(workload, self.results.run.driver);
                let own = ratios.iter().find(|ratio| ratio.strategy == self.best().strategy)?.ratio;
                let winner = ratios
                    .iter()
                    .filter(|ratio| !ratio.at_least)
                    .min_by(|a, b| a.ratio.value.total_cmp(&b.ratio.value))?;
                let gap = own.value / winner.ratio.value;
                (gap > 1.1 && !own.overlaps(winner.ratio))
                    .then(|| format!("{} ({}, {gap:.2} times as fast)", workload.name, winner.strategy))
            })
            .collect();
        (self.ranking.workloads.len() > 1 && !upsets.is_empty())
            .then(|| format!("Programs like these favour another: {}.", upsets.join("; ")))
    }

    fn larger_n(&self) -> Option<String> {
        let info = self.results.representation_of(self.best().strategy)?;
        let is_used = |op| op != Op::Restrict || self.restricts(self.best());
        let linear = info.textbook.iter().filter(|(op, growth)| **growth == Growth::Linear && is_used(**op));
        let names: Vec<_> = linear.map(|(op, _)| op.name()).collect();
        (!names.is_empty()).then(|| {
            format!(
                "Larger environments count against {}: the cost of {} grows with n.",
                info.name,
                names.join(" and ")
            )
        })
    }

    /// Settings that this run did not try.
    fn unmeasured(&self) -> impl Iterator<Item = String> {
        let setting = match (self.question.values, self.ranking.globals) {
            (Some(Values::Word), _) => "Reference-counted values make copying dearer: try --values rc.",
            (Some(_), _) => {
                "Word-sized values under a tracing collector make copying cheaper: try --values word."
            }
            (None, Globals::Table) => {
                "Top-level definitions in the environment make n larger: try --globals env."
            }
            (None, Globals::Env) => {
                "Top-level definitions in a table of their own keep n small: try --globals table."
            }
        };
        let resolver = self
            .question
            .by_name
            .then_some("A resolver pass allows the slot-indexed representations: try without --by-name.");
        let own = (self.ranking.workloads.len() > 1)
            .then_some("Your own program or trace is better evidence: envbench pick FILE.");
        [resolver, Some(setting), own].into_iter().flatten().map(str::to_owned)
    }
}
