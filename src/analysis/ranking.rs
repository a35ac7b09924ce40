//! Whole-program ratios, and rankings by their geometric mean.

use super::estimate::Estimate;
use super::estimate::{geometric_mean, median, ratio};
use crate::results::{Cell, Driver, Results, Samples, Time, WorkloadResults};
use crate::syntax::Globals;
use crate::workload::Kind;

/// One strategy's time on one workload, against the workload's geometric mean.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ratio<'r> {
    pub strategy: &'r str,
    pub ratio: Estimate,
    /// It did not finish, so the true ratio is higher.
    pub at_least: bool,
}

/// One for each cell, in their order.
pub(crate) fn ratios(workload: &WorkloadResults, driver: Driver) -> Vec<Ratio<'_>> {
    ratios_among(&workload.cells.iter().collect::<Vec<_>>(), driver)
}

pub(super) fn ratios_among<'r>(cells: &[&'r Cell], driver: Driver) -> Vec<Ratio<'r>> {
    let drift = if driver == Driver::Sampler { drift(cells) } else { Vec::new() };
    let time = |cell: &&Cell| match &cell.time {
        Time::Measured { ns, .. } => {
            let steady = ns.0.iter().enumerate().map(|(round, ns)| ns / drift.get(round).unwrap_or(&1.0));
            Some(Estimate::of(&Samples(steady.collect())))
        }
        Time::OverBudget { ns } => Some(Estimate::around(*ns, 0.0)),
        Time::OverMemory => None,
    };
    let slowest = cells.iter().filter_map(time).map(|time| time.value).fold(0.0, f64::max);
    let times: Vec<_> =
        cells.iter().map(|cell| time(cell).unwrap_or(Estimate::around(slowest, 0.0))).collect();
    let mean = geometric_mean(times.iter().map(|time| time.value));
    (cells.iter().zip(times))
        .map(|(cell, time)| Ratio {
            strategy: &cell.strategy,
            ratio: time.over(mean),
            at_least: cell.samples().is_none(),
        })
        .collect()
}

/// How slow the machine was in each round, judged by the cells that ran in it. Dividing by it pairs the samples.
fn drift(cells: &[&Cell]) -> Vec<f64> {
    let series: Vec<_> =
        cells.iter().filter_map(|cell| cell.samples()).map(|ns| (ns, Estimate::of(ns).value)).collect();
    (0..)
        .map_while(|round| {
            let slowdowns: Vec<_> =
                series.iter().filter_map(|(ns, usual)| Some(ratio(*ns.0.get(round)?, *usual))).collect();
            // With fewer, a cell's own noise would pass for drift.
            if slowdowns.len() < 4 { None } else { median(slowdowns) }
        })
        .collect()
}

/// Workloads that are ranked together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Group {
    Overall,
    Stress,
    Lazy,
}

impl Group {
    pub(crate) fn of(kind: Kind) -> Self {
        match kind {
            Kind::Classic | Kind::Program => Self::Overall,
            Kind::Stress | Kind::Large => Self::Stress,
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
    /// What was left out or bounded.
    pub notes: Vec<String>,
}

#[derive(Clone, Debug)]
pub(crate) struct Entry<'r> {
    pub strategy: &'r str,
    /// From 1. Tied strategies share it.
    pub rank: usize,
    /// Against the best.
    pub ratio: Estimate,
    /// The workloads that it did not finish. With any, the ratio is a lower bound.
    pub unfinished: Vec<&'r str>,
    /// The geometric mean over the workloads, if all were counted.
    pub peak_live_bytes: Option<f64>,
}

impl Ranking<'_> {
    pub(crate) fn is_tied(&self, entry: &Entry) -> bool {
        self.entries.iter().filter(|other| other.rank == entry.rank).count() > 1
    }
}

/// One for each group and globals mode that was measured, the overall ones first.
pub(crate) fn rankings(results: &Results) -> Vec<Ranking<'_>> {
    [Group::Overall, Group::Stress, Group::Lazy]
        .into_iter()
        .flat_map(|group| [Globals::Table, Globals::Env].map(|globals| rank(results, group, globals)))
        .flatten()
        .collect()
}

fn rank<'r>(results: &'r Results, group: Group, globals: Globals) -> Option<Ranking<'r>> {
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
    let mut entries: Vec<_> = (0..strategies.len()).map(|column| entry(&rows, column)).collect();
    place(&mut entries);
    let notes = notes(&entries, &partial);
    Some(Ranking { group, globals, workloads, entries, notes })
}

fn entry<'r>(rows: &[(&'r WorkloadResults, Vec<Ratio<'r>>)], column: usize) -> Entry<'r> {
    let strategy = rows[0].1[column].strategy;
    let ratios = || rows.iter().map(|(_, row)| row[column].ratio);
    let margin = ratios().map(|ratio| ratio.margin().powi(2)).sum::<f64>().sqrt() / rows.len() as f64;
    let peaks: Option<Vec<_>> =
        rows.iter().map(|(w, _)| Some(w.cell(strategy)?.stats?.peak_live_bytes as f64)).collect();
    Entry {
        strategy,
        rank: 0,
        // Layout effects are shared by the workloads, so they do not average out.
        ratio: Estimate::around(geometric_mean(ratios().map(|ratio| ratio.value)), margin.max(0.01)),
        unfinished: rows.iter().filter(|(_, row)| row[column].at_least).map(|(w, _)| &*w.name).collect(),
        peak_live_bytes: peaks.map(geometric_mean),
    }
}

/// Sorts and numbers. A tie is an overlap with the first of the tied, so that ties do not chain down the list.
fn place(entries: &mut [Entry]) {
    entries.sort_by(|a, b| {
        a.ratio.value.total_cmp(&b.ratio.value).then(a.unfinished.len().cmp(&b.unfinished.len()))
    });
    let best = entries[0].ratio.value;
    let mut leader = 0;
    for i in 0..entries.len() {
        entries[i].ratio = entries[i].ratio.over(best);
        let finished = entries[i].unfinished.is_empty() && entries[leader].unfinished.is_empty();
        if !(finished && entries[i].ratio.overlaps(entries[leader].ratio)) {
            leader = i;
        }
        entries[i].rank = leader + 1;
    }
}

fn notes(entries: &[Entry], partial: &[&WorkloadResults]) -> Vec<String> {
    let mut notes = Vec::new();
    if entries.iter().any(|entry| !entry.unfinished.is_empty()) {
        notes.push(
            "≥ marks a lower bound: a run over its time budget counts as that budget, and one over the memory limit as \
             the workload's slowest."
                .to_owned(),
        );
    }
    if !partial.is_empty() {
        let names: Vec<_> = partial.iter().map(|workload| &*workload.name).collect();
        notes.push(format!(
            "Compared only on the workloads that these strategies share. Left out: {}.",
            names.join(", ")
        ));
    }
    let mut others: Vec<_> = partial.iter().flat_map(|w| &w.cells).map(|cell| &*cell.strategy).collect();
    others.retain(|name| entries.iter().all(|entry| entry.strategy != *name));
    others.sort_unstable();
    others.dedup();
    if !others.is_empty() {
        notes.push(format!("Measured only on workloads left out, so not ranked: {}.", others.join(", ")));
    }
    notes
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::fixture::{measured, results};

    fn order(results: &Results) -> Vec<(usize, &str)> {
        rankings(results)[0].entries.iter().map(|entry| (entry.rank, entry.strategy)).collect()
    }

    #[test]
    fn a_long_workload_counts_no_more_than_a_short_one() {
        let results = results(&[&[("a", 1000.0), ("b", 2000.0)], &[("a", 8.0), ("b", 1.0)]]);
        assert_eq!(order(&results), [(1, "b"), (2, "a")]);
        assert!((rankings(&results)[0].entries[1].ratio.value - 2.0).abs() < 1e-9);
    }

    #[test]
    fn ties_do_not_chain() {
        let results = results(&[&[("a", 100.0), ("b", 101.5), ("c", 103.0)]]);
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
        assert!(rankings(&results)[0].notes[0].ends_with("Left out: w2."));
    }
}
