//! Rankings by the geometric mean of whole-program ratios.

use std::collections::BTreeSet;

use super::control::layout_margin;
use super::estimate::{Estimate, geometric_mean, ln, ratio, typical_deviation};
use super::ratios::{Ratio, ratios_among};
use crate::env::strategy::StrategyName;
use crate::results::{Driver, Results, Samples, WorkloadResults};
use crate::syntax::Globals;
use crate::workload::Kind;

/// A rerun has noise of its own, so it differs from this run by √2 times as much as the truth does.
const RERUN: f64 = std::f64::consts::SQRT_2;

/// With fewer rounds, their ratios alone say too little.
const LEAST_PAIRED: usize = 7;

/// When the machine is busy, all ratios move away from 1, and a run on a quiet machine cannot show by how much.
/// So each interval allows for this share of the ratio's logarithm, and for the scatter of its rounds on top: the
/// more the neighbours disturbed a run, the more they will have stretched it.
const STRETCH: f64 = 0.08;

/// About as wide as a tie is on a quiet machine. Noise must not hand the advice to a strategy that is slower still.
const QUIET_TIE: f64 = 1.05;

/// A design that an author can write alone may be this much slower than a tied one that needs this crate's type.
const NEAR_TIE: f64 = 1.1;

/// A peak is right to within this factor, so closer ones tie.
pub(crate) const PEAK_TIE: f64 = 1.1;

pub(crate) fn stretch(scatter: f64) -> f64 {
    (STRETCH + scatter).min(0.9)
}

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

#[derive(Clone, Debug)]
pub(crate) struct Ranking<'r> {
    pub group: Group,
    pub globals: Globals,
    pub workloads: Vec<&'r WorkloadResults>,
    /// Best first. Never empty.
    pub entries: Vec<Entry<'r>>,
    /// The workloads that only some of the strategies ran.
    pub left_out: Vec<&'r str>,
    /// The strategies that ran only those.
    pub unranked: BTreeSet<&'r str>,
    scores: Vec<Score<'r>>,
    /// How far code layout alone can move a ratio.
    pub(super) layout: f64,
    /// The share of a ratio's logarithm that a busy machine may have added.
    stretch: f64,
}

/// One strategy over all the workloads.
#[derive(Clone, Debug)]
struct Score<'r> {
    strategy: &'r str,
    /// The interval is that of the rounds alone.
    time: Estimate,
    /// The geometric mean of each round that it had on every workload. Empty unless rounds are paired.
    rounds: Vec<f64>,
}

impl Score<'_> {
    fn over(&self, other: &Self, layout: f64, stretch: f64) -> Estimate {
        let value = ratio(self.time.value, other.time.value);
        let apart = self.time.margin().hypot(other.time.margin());
        // If a busy moment slows one strategy, it does so on every workload of that round, and does not average out.
        let paired =
            Samples(self.rounds.iter().zip(&other.rounds).map(|(own, other)| ratio(*own, *other)).collect());
        let together = if paired.0.len() < LEAST_PAIRED { 0.0 } else { Estimate::of(&paired).margin() };
        Estimate::around(value, (RERUN * apart.max(together)).hypot(layout).hypot(stretch * ln(value)))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Entry<'r> {
    pub strategy: &'r StrategyName,
    /// From 1. Tied strategies share it.
    pub rank: usize,
    /// Against the best.
    pub ratio: Estimate,
    /// The workloads that it did not finish. With any, the ratio is a lower bound.
    pub unfinished: Vec<&'r str>,
    /// How many rounds it had, on the workload where it had fewest.
    pub rounds: usize,
    /// The geometric mean over the workloads, if all were counted.
    pub peak_live_bytes: Option<f64>,
}

impl<'r> Ranking<'r> {
    /// The entries in the order in which to advise them. Among ties the `current` strategy comes first, since it
    /// needs no work, and then the simplest to build.
    ///
    /// A host times the recipes themselves, so if it `is_hosted` an author can write all of them alone.
    pub(super) fn advised(&self, current: Option<&str>, is_hosted: bool) -> Vec<Entry<'r>> {
        let mut entries = self.entries.clone();
        let needs_crate = |entry: &Entry| !is_hosted && entry.strategy.needs_this_crate();
        entries.sort_by_key(|entry| {
            let leader = &self.entries[entry.rank - 1];
            let tie = if needs_crate(leader) && !needs_crate(entry) { NEAR_TIE } else { QUIET_TIE };
            let is_behind = entry.ratio.value > tie * leader.ratio.value;
            (entry.rank, is_behind, Some(&**entry.strategy) != current, entry.strategy.simplicity())
        });
        entries
    }

    pub(crate) fn is_tied(&self, entry: &Entry) -> bool {
        self.entries.iter().filter(|other| other.rank == entry.rank).count() > 1
    }

    pub(crate) fn entry(&self, strategy: &str) -> Option<&Entry<'r>> {
        self.entries.iter().find(|entry| entry.strategy == strategy)
    }

    /// The time of one strategy over that of another, with the interval in which a rerun should find it.
    pub(crate) fn versus(&self, strategy: &str, other: &str) -> Option<Estimate> {
        let score = |name| self.scores.iter().find(|score| score.strategy == name);
        Some(score(strategy)?.over(score(other)?, self.layout, self.stretch))
    }

    /// The same with the interval for this machine alone, which allows only for the stretch that its own noise shows.
    pub(super) fn versus_here(&self, strategy: &str, other: &str) -> Option<Estimate> {
        let score = |name| self.scores.iter().find(|score| score.strategy == name);
        Some(score(strategy)?.over(score(other)?, self.layout, self.stretch - STRETCH))
    }
}

/// One for each group and globals mode that was measured, the overall ones first.
pub(crate) fn rankings(results: &Results) -> Vec<Ranking<'_>> {
    Group::ALL
        .into_iter()
        .flat_map(|group| {
            [Globals::Table, Globals::Env].map(|globals| rank(results, group, globals, |_| true))
        })
        .flatten()
        .collect()
}

/// With globals in a table if that was measured, and otherwise with globals in the environment.
pub(super) fn rank_in_either_mode(
    results: &Results,
    group: Group,
    allowed: impl Fn(&str) -> bool,
) -> Option<Ranking<'_>> {
    [Globals::Table, Globals::Env].into_iter().find_map(|globals| rank(results, group, globals, &allowed))
}

/// Among the strategies that are `allowed`.
pub(super) fn rank<'r>(
    results: &'r Results,
    group: Group,
    globals: Globals,
    allowed: impl Fn(&str) -> bool,
) -> Option<Ranking<'r>> {
    let all = results
        .workloads
        .iter()
        .filter(|w| Group::of(w.kind) == group && w.globals == globals && !w.cells.is_empty());
    let fullest = all.clone().rev().max_by_key(|workload| workload.cells.len())?;
    let strategies: Vec<&str> = fullest.cells.iter().map(|cell| &*cell.strategy).collect();
    let (workloads, partial): (Vec<_>, Vec<_>) =
        all.partition(|w| strategies.iter().all(|name| w.cell(name).is_some()));
    let cells = |workload: &'r WorkloadResults| {
        strategies.iter().filter_map(|name| workload.cell(name)).collect::<Vec<_>>()
    };
    let rows: Vec<_> = workloads.iter().map(|w| (*w, ratios_among(&cells(w), results.run.driver))).collect();
    let columns = (0..strategies.len()).filter(|column| allowed(strategies[*column]));
    let (mut entries, scores): (Vec<_>, Vec<_>) =
        columns.map(|column| entry(&rows, column, results.run.driver)).unzip();
    entries.sort_by(|a, b| {
        a.ratio.value.total_cmp(&b.ratio.value).then(a.unfinished.len().cmp(&b.unfinished.len()))
    });
    let left_out = partial.iter().map(|workload| &*workload.name).collect();
    let others = partial.iter().flat_map(|workload| &workload.cells).map(|cell| &*cell.strategy);
    let unranked = others.filter(|name| allowed(name) && !strategies.contains(name)).collect();
    let layout = layout_margin(results, &workloads);
    let samples = workloads.iter().flat_map(|workload| &workload.cells).filter_map(|cell| cell.samples());
    let stretch = stretch(typical_deviation(samples).unwrap_or(0.0));
    let mut ranking =
        Ranking { group, globals, workloads, entries, left_out, unranked, scores, layout, stretch };
    ranking.place()?;
    Some(ranking)
}

fn entry<'r>(
    rows: &[(&'r WorkloadResults, Vec<Ratio<'r>>)],
    column: usize,
    driver: Driver,
) -> (Entry<'r>, Score<'r>) {
    let strategy = rows[0].1[column].strategy;
    let ratios = || rows.iter().map(|(_, row)| row[column].ratio);
    let margin = ratios().map(|ratio| ratio.margin().powi(2)).sum::<f64>().sqrt() / rows.len() as f64;
    let time = Estimate::around(geometric_mean(ratios().map(|ratio| ratio.value)), margin);
    let round = |round: usize| {
        let times = rows.iter().map(|(w, _)| w.cell(strategy)?.samples()?.0.get(round).copied());
        times.collect::<Option<Vec<_>>>().filter(|_| driver == Driver::Sampler).map(geometric_mean)
    };
    let peaks: Option<Vec<_>> =
        rows.iter().map(|(w, _)| Some(w.cell(strategy)?.stats?.peak_live_bytes as f64)).collect();
    let unfinished = rows.iter().filter(|(_, row)| row[column].at_least).map(|(w, _)| &*w.name).collect();
    let rounds =
        rows.iter().filter_map(|(w, _)| Some(w.cell(strategy)?.samples()?.0.len())).min().unwrap_or(1);
    let entry = Entry {
        strategy,
        rank: 0,
        ratio: time,
        unfinished,
        rounds,
        peak_live_bytes: peaks.map(geometric_mean),
    };
    (entry, Score { strategy, time, rounds: (0..).map_while(round).collect() })
}

impl Ranking<'_> {
    /// Numbers the sorted entries. Each is tied with the first of a group or with none, so that ties do not chain.
    fn place(&mut self) -> Option<()> {
        let (best, mut leader) = (self.entries.first()?.strategy, 0);
        for i in 0..self.entries.len() {
            let (own, first) = (&self.entries[i], &self.entries[leader]);
            let finished = own.unfinished.is_empty() && first.unfinished.is_empty();
            if !(finished && self.versus(own.strategy, first.strategy)?.low <= 1.0) {
                leader = i;
            }
            (self.entries[i].ratio, self.entries[i].rank) = (self.versus(own.strategy, best)?, leader + 1);
        }
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::fixture::{measured, results};
    use crate::results::{Time, Twins};

    fn order(results: &Results) -> Vec<(usize, &str)> {
        rankings(results)[0].entries.iter().map(|entry| (entry.rank, &**entry.strategy)).collect()
    }

    #[test]
    fn a_long_workload_counts_no_more_than_a_short_one() {
        let results = results(&[&[("a", 1000.0), ("b", 2000.0)], &[("a", 8.0), ("b", 1.0)]]);
        assert_eq!(order(&results), [(1, "b"), (2, "a")]);
        assert!((rankings(&results)[0].entries[1].ratio.value - 2.0).abs() < 1e-9);
    }

    #[test]
    fn a_ratio_carries_the_noise_of_the_best() {
        let mut results = results(&[&[("a", 100.0), ("b", 200.0)]]);
        let margin = |results: &Results| rankings(results)[0].entries[1].ratio.margin();
        assert!(margin(&results) < 0.1);
        results.workloads[0].cells[0].time = measured([70.0, 85.0, 100.0, 115.0, 130.0]);
        assert!(margin(&results) > 0.3);
    }

    #[test]
    fn no_tie_is_narrower_than_the_gap_between_twins() {
        let mut results = results(&[&[("a", 100.0), ("b", 108.0)]]);
        for (twin, rank) in [(101.0, 2), (109.0, 1), (92.0, 1)] {
            let [original, twin] = [100.0, twin].map(|ns| Samples(vec![ns; 5]));
            results.workloads[0].control = vec![Twins { strategy: "a".into(), original, twin }];
            assert_eq!(order(&results)[1], (rank, "b"));
        }
    }

    #[test]
    fn noise_that_cancels_in_a_ratio_still_widens_its_interval() {
        let mut results = results(&[&[("a", 10.0), ("b", 30.0), ("c", 30.0), ("d", 30.0)]]);
        let low = |results: &Results| rankings(results)[0].entries[1].ratio.low;
        assert!(low(&results) > 2.7);
        for (cell, ns) in results.workloads[0].cells.iter_mut().zip([10.0, 30.0, 30.0, 30.0]) {
            cell.time = measured([0.7, 0.85, 1.0, 1.15, 1.3].map(|drift| ns * drift));
        }
        assert!(low(&results) < 2.3);
    }

    #[test]
    fn ties_do_not_chain() {
        let results = results(&[&[("a", 100.0), ("b", 103.0), ("c", 106.0)]]);
        assert_eq!(order(&results), [(1, "a"), (1, "b"), (3, "c")]);
    }

    #[test]
    fn drift_cancels_only_between_interleaved_samples() {
        let mut results = results(&[&[("a", 0.0), ("b", 0.0), ("c", 0.0), ("d", 0.0)]]);
        for (cell, ns) in results.workloads[0].cells.iter_mut().zip([10.0, 11.0, 12.0, 13.0]) {
            cell.time = measured([1.0, 1.3, 1.6, 1.9, 2.2].map(|drift| ns * drift));
        }
        assert_eq!(order(&results)[1], (2, "b"));
        results.run.driver = Driver::Criterion;
        assert_eq!(order(&results)[1], (1, "b"));
    }

    #[test]
    fn unfinished_cells_are_lower_bounds() {
        let mut results = results(&[&[("a", 1.0), ("b", 1.0), ("c", 10.0)]]);
        results.workloads[0].cells[0].time = Time::OverBudget { ns: 50.0 };
        results.workloads[0].cells[1].time = Time::OverMemory;
        assert_eq!(order(&results), [(1, "c"), (2, "a"), (3, "b")]);
        assert_eq!(rankings(&results)[0].entries[1].unfinished, ["w0"]);
    }

    #[test]
    fn stress_shapes_and_unshared_workloads_stay_out() {
        let mut results = results(&[&[("a", 1.0), ("b", 2.0)], &[("a", 99.0), ("b", 1.0)], &[("a", 99.0)]]);
        results.workloads[1].kind = Kind::Stress;
        assert_eq!(order(&results), [(1, "a"), (2, "b")]);
        assert_eq!(rankings(&results)[0].left_out, ["w2"]);
    }
}
