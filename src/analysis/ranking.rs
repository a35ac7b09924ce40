//! Rankings by the geometric mean of whole-program ratios.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use crate::env::facts::Difficulty;
use crate::env::strategy::StrategyName;
use crate::error::{Error, Result};
use crate::results::{Cell, Results, Samples, Time, WorkloadResults};
use crate::statistics::{Estimate, FEWEST_ROUNDS, Resampled, geometric_mean};
use crate::syntax::Globals;
use crate::workload::Kind;

/// A peak is right to within this factor, so closer ones tie.
pub(crate) const PEAK_TIE: f64 = 1.1;

/// Workloads that are ranked together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Group {
    Overall,
    Stress,
    Lazy,
    Large,
}

impl Group {
    pub(crate) const ALL: [Self; 4] = [Self::Overall, Self::Lazy, Self::Large, Self::Stress];

    pub(crate) fn of(kind: Kind) -> Self {
        match kind {
            Kind::Classic | Kind::Program => Self::Overall,
            Kind::Stress => Self::Stress,
            Kind::Large => Self::Large,
            Kind::Lazy => Self::Lazy,
        }
    }
}

/// Which of a cell's two times is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Values {
    /// That of the whole program.
    Words,
    /// That of its replay with 40-byte values.
    Large,
}

impl Values {
    /// `None` if it was stopped, or not timed.
    fn samples(self, cell: &Cell) -> Option<&Samples> {
        if self == Self::Words { cell.samples() } else { Some(&cell.large_values.as_ref()?.ns) }
    }

    fn peak(self, cell: &Cell) -> Option<u64> {
        match self {
            Self::Words => Some(cell.stats?.peak_live_bytes),
            Self::Large => cell.large_values.as_ref()?.peak_live_bytes,
        }
    }

    fn has(self, cell: &Cell) -> bool {
        self == Self::Words || cell.large_values.is_some()
    }

    /// A run that was stopped counts as its time so far, and one that ran out of memory as the workload's slowest.
    fn rounds<'r>(self, workload: &WorkloadResults, cell: &'r Cell) -> Cow<'r, [f64]> {
        let so_far = |cell: &Cell| match cell.time {
            Time::OverBudget { ns } => Some(ns),
            _ => cell.samples().map(Samples::time),
        };
        let slowest = || workload.cells.iter().filter_map(so_far).fold(0.0, f64::max);
        match self.samples(cell) {
            Some(ns) => Cow::Borrowed(&ns.0),
            None => Cow::Owned(vec![so_far(cell).unwrap_or_else(slowest); FEWEST_ROUNDS]),
        }
    }
}

/// The collector cannot see which nodes a library's maps share, and visits each version in full. On a large heap that is
/// up to half of their time, which is our fault and not theirs.
pub(super) fn is_fair(workload: &WorkloadResults, cell: &Cell) -> bool {
    workload.kind != Kind::Large
        || cell.strategy.facts().is_none_or(|facts| facts.difficulty != Difficulty::Library)
}

/// What one strategy did on all the workloads of a ranking.
#[derive(Clone, Debug)]
pub(super) struct Score<'r> {
    pub time: Resampled,
    pub unfinished: Vec<&'r str>,
    pub peak_live_bytes: Option<f64>,
}

impl<'r> Score<'r> {
    /// `None` if a workload lacks its `cell`.
    pub(super) fn of(
        workloads: &[&'r WorkloadResults],
        values: Values,
        cell: impl Fn(&'r WorkloadResults) -> Option<&'r Cell>,
    ) -> Option<Self> {
        let own = |workload: &&'r WorkloadResults| {
            Some((*workload, cell(workload).filter(|cell| values.has(cell))?))
        };
        let cells = workloads.iter().map(own).collect::<Option<Vec<_>>>()?;
        let rounds = Vec::from_iter(cells.iter().map(|(workload, cell)| values.rounds(workload, cell)));
        let peaks: Option<Vec<_>> = cells.iter().map(|(_, cell)| Some(values.peak(cell)? as f64)).collect();
        let stopped = cells.iter().filter(|(_, cell)| values.samples(cell).is_none());
        Some(Self {
            time: Resampled::of(rounds.iter().map(|rounds| &**rounds)),
            unfinished: stopped.map(|(workload, _)| &*workload.name).collect(),
            peak_live_bytes: peaks.map(geometric_mean),
        })
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Ranking<'r> {
    pub group: Group,
    pub globals: Globals,
    pub values: Values,
    pub workloads: Vec<&'r WorkloadResults>,
    /// Best first. Never empty.
    pub entries: Vec<Entry<'r>>,
    /// What the entries' ratios are against: the best, unless another was asked for.
    pub base: &'r StrategyName,
    /// The workloads that only some of the strategies ran.
    pub left_out: Vec<&'r str>,
    /// The strategies that ran only those.
    pub unranked: BTreeSet<&'r str>,
    scores: BTreeMap<&'r StrategyName, Score<'r>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Entry<'r> {
    pub strategy: &'r StrategyName,
    /// From 1. Tied strategies share it.
    pub rank: usize,
    pub is_tied: bool,
    /// Against the ranking's base.
    pub ratio: Estimate,
    /// The workloads that it did not finish. With any, the ratio is a lower bound.
    pub unfinished: Vec<&'r str>,
    /// The geometric mean over the workloads, if all were counted.
    pub peak_live_bytes: Option<f64>,
}

impl<'r> Ranking<'r> {
    /// One for each group and globals mode that was measured, the overall ones first.
    pub(crate) fn all(results: &'r Results, values: Values) -> Vec<Self> {
        let one = |group, globals| {
            let own = results.workloads.iter().filter(|w| (Group::of(w.kind), w.globals) == (group, globals));
            Self::of(own, values)
        };
        let both = |group| [Globals::Table, Globals::Env].map(|globals| one(group, globals));
        Group::ALL.into_iter().flat_map(both).flatten().collect()
    }

    /// Of the strategies of the workload that has most. `None` if no workload has any.
    pub(crate) fn of(
        workloads: impl IntoIterator<Item = &'r WorkloadResults>,
        values: Values,
    ) -> Option<Self> {
        let names = |workload: &'r WorkloadResults| {
            workload
                .cells
                .iter()
                .filter(move |cell| values.has(cell) && is_fair(workload, cell))
                .map(|cell| &cell.strategy)
        };
        let all = Vec::from_iter(workloads.into_iter().filter(|workload| names(workload).next().is_some()));
        let strategies =
            Vec::from_iter(names(all.iter().rev().max_by_key(|workload| names(workload).count())?));
        let (workloads, partial): (Vec<_>, Vec<_>) =
            all.into_iter().partition(|w| strategies.iter().all(|name| names(w).any(|own| own == *name)));
        let score = |name: &&'r StrategyName| Some((*name, Score::of(&workloads, values, |w| w.cell(name))?));
        let others = partial.iter().flat_map(|workload| names(workload));
        let group = Group::of(workloads[0].kind);
        let is_mixed = workloads.iter().any(|workload| Group::of(workload.kind) != group);
        let unplaced = Self {
            group: if is_mixed { Group::Overall } else { group },
            globals: workloads[0].globals,
            values,
            entries: Vec::new(),
            base: strategies[0],
            left_out: partial.iter().map(|workload| &*workload.name).collect(),
            unranked: others.filter(|name| !strategies.contains(name)).map(|name| &**name).collect(),
            scores: strategies.iter().filter_map(score).collect(),
            workloads,
        };
        unplaced.placed(strategies)
    }

    /// The ranking of the strategies that are `allowed`, as if there were no others.
    pub(crate) fn among(&self, allowed: impl Fn(&str) -> bool) -> Option<Self> {
        let unranked = self.unranked.iter().copied().filter(|name| allowed(name)).collect();
        let strategies = self.entries.iter().map(|entry| entry.strategy).filter(|name| allowed(name));
        Self { unranked, ..self.clone() }.placed(strategies.collect())
    }

    /// Each entry is tied with the first of a group or with none, so that ties do not chain.
    fn placed(mut self, mut strategies: Vec<&'r StrategyName>) -> Option<Self> {
        let key = |name: &StrategyName| (self.scores[name].time.value(), self.scores[name].unfinished.len());
        strategies.sort_by(|a, b| key(a).0.total_cmp(&key(b).0).then(key(a).1.cmp(&key(b).1)));
        self.base = strategies.first()?;
        self.entries.clear();
        let mut leader = 0;
        for (place, strategy) in strategies.iter().copied().enumerate() {
            let (own, first) = (&self.scores[strategy], &self.scores[strategies[leader]]);
            let have_finished = own.unfinished.is_empty() && first.unfinished.is_empty();
            let is_tied = place > 0 && have_finished && own.time.over(&first.time).against(1.0).is_none();
            if is_tied {
                self.entries[leader].is_tied = true;
            } else {
                leader = place;
            }
            self.entries.push(Entry {
                strategy,
                rank: leader + 1,
                is_tied,
                ratio: self.versus(strategy, self.base)?,
                unfinished: own.unfinished.clone(),
                peak_live_bytes: own.peak_live_bytes,
            });
        }
        Some(self)
    }

    /// The same with its ratios against `base`. `None` unless that finished every workload.
    pub(crate) fn against(&self, base: &str) -> Option<Self> {
        let base = self.finished(base)?.strategy;
        let entry =
            |entry: &Entry<'r>| Some(Entry { ratio: self.versus(entry.strategy, base)?, ..entry.clone() });
        Some(Self { base, entries: self.entries.iter().map(entry).collect::<Option<_>>()?, ..self.clone() })
    }

    /// [`against`](Self::against) a strategy that a user named, if any.
    pub(crate) fn based_on(&self, base: Option<&str>) -> Result<Self> {
        let Some(base) = base else { return Ok(self.clone()) };
        let message =
            format!("--against needs a strategy that finished all these workloads, and `{base}` did not");
        self.against(base).ok_or_else(|| Error::usage(crate::text::clean(&message)))
    }

    pub(crate) fn entry(&self, strategy: &str) -> Option<&Entry<'r>> {
        self.entries.iter().find(|entry| entry.strategy == strategy)
    }

    pub(crate) fn finished(&self, strategy: &str) -> Option<&Entry<'r>> {
        self.entry(strategy).filter(|entry| entry.unfinished.is_empty())
    }

    /// The time of one strategy over that of another.
    pub(crate) fn versus(&self, strategy: &str, other: &str) -> Option<Estimate> {
        let ratio = self.score(strategy)?.time.over(&self.score(other)?.time);
        Some(if strategy == other { Estimate::exact(1.0) } else { ratio })
    }

    pub(super) fn score(&self, strategy: &str) -> Option<&Score<'r>> {
        self.scores.get(&StrategyName::from(strategy))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::fixture::{measured, results};
    use crate::analysis::{Doubt, doubts};

    fn first(results: &Results) -> Ranking<'_> {
        Ranking::all(results, Values::Words).remove(0)
    }

    fn order(results: &Results) -> Vec<(usize, &str)> {
        first(results).entries.iter().map(|entry| (entry.rank, &**entry.strategy)).collect()
    }

    #[test]
    fn a_ratio_carries_the_noise_of_the_best() {
        let mut results = results(&[&[("a", 100.0), ("b", 200.0)]]);
        assert!(first(&results).entries[1].ratio.margin() < 0.05);
        results.workloads[0].cells[0].time = measured([70.0, 85.0, 100.0, 115.0, 130.0]);
        assert!(first(&results).entries[1].ratio.margin() > 0.3);
    }

    #[test]
    fn ties_do_not_chain() {
        let results = results(&[&[("a", 100.0), ("b", 102.0), ("c", 104.0)]]);
        assert_eq!(order(&results), [(1, "a"), (1, "b"), (3, "c")]);
    }

    #[test]
    fn another_base_changes_the_ratios_and_not_the_ranks() {
        let results = results(&[&[("a", 100.0), ("b", 200.0), ("c", 800.0)]]);
        let entries = first(&results).against("b").unwrap().entries;
        let found =
            Vec::from_iter(entries.iter().map(|entry| (entry.rank, (100.0 * entry.ratio.value).round())));
        assert_eq!(found, [(1, 50.0), (2, 100.0), (3, 400.0)]);
    }

    #[test]
    fn unfinished_cells_are_lower_bounds() {
        let mut results = results(&[&[("a", 1.0), ("b", 1.0), ("c", 10.0)]]);
        results.workloads[0].cells[0].time = Time::OverBudget { ns: 50.0 };
        results.workloads[0].cells[1].time = Time::OverMemory;
        assert_eq!(order(&results), [(1, "c"), (2, "a"), (3, "b")]);
        assert_eq!(first(&results).entries[1].unfinished, ["w0"]);
        assert!(first(&results).against("a").is_none());
    }

    #[test]
    fn a_map_from_a_library_is_not_ranked_on_a_large_heap() {
        let mut results = results(&[&[("list", 1.0), ("im-hash", 9.0)]]);
        assert_eq!(order(&results).len(), 2);
        results.workloads[0].kind = Kind::Large;
        assert_eq!(
            (order(&results), doubts(&results)),
            (vec![(1, "list")], vec![Doubt::Unranked(vec!["im-hash".into()])])
        );
    }

    #[test]
    fn stress_shapes_and_unshared_workloads_stay_out() {
        let mut results = results(&[&[("a", 1.0), ("b", 2.0)], &[("a", 99.0), ("b", 1.0)], &[("a", 99.0)]]);
        results.workloads[1].kind = Kind::Stress;
        assert_eq!(order(&results), [(1, "a"), (2, "b")]);
        assert_eq!(first(&results).left_out, ["w2"]);
    }
}
