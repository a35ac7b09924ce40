//! What changed between two results, beyond their noise.

use std::collections::BTreeMap;

use super::control::Control;
use super::doubts::{Doubt, doubts};
use super::estimate::{Estimate, geometric_mean, ln, median};
use super::figures::{Exact, Family, Figures, Timed};
use super::ranking::rankings;
use super::ratios::ratios_among;
use crate::env::strategy::StrategyName;
use crate::results::{Results, Selection, WorkloadResults};

/// Cheap operations move by this much with the alignment of their loop.
const LEAST_NS: f64 = 1.0;

/// A shared core slows the reference loop more than it does a program. As shares of the logarithm of the loop's
/// change: what a program's is taken to be, and by how much it may be more or less.
const FOLLOWS: f64 = 0.8;
const STRAYS: f64 = 0.25;

/// However noisy the runs, a strategy that changes this much over all its programs is worth a line.
const ALWAYS: f64 = 1.45;

/// What a change must exceed to be listed.
#[derive(Clone, Copy)]
struct Bar {
    /// Smaller changes come and go between runs.
    factor: f64,
    /// So many 95% margins. The more times are compared at once, the more this must be.
    margins: f64,
}

impl Family {
    fn is_guarded(self) -> bool {
        matches!(self, Self::Programs | Self::Replays)
    }

    /// For one time alone, and for a group.
    fn bars(self) -> [Bar; 2] {
        let [alone, together] = match self {
            Self::Programs => [1.2, 1.15],
            Self::Replays => [1.4, 1.25],
            // An add is a difference of two times, and one point can be unlucky in its addresses.
            Self::Operations | Self::Sweeps => [6.0, 1.4],
        };
        [
            Bar { factor: alone, margins: 2.5 },
            Bar { factor: together, margins: if self == Self::Programs { 1.5 } else { 2.0 } },
        ]
    }

    /// The rounds of a replay or an operation all fall within one second, and so miss most of the noise.
    fn least_margin(self) -> f64 {
        if matches!(self, Self::Replays | Self::Operations) { 0.15 } else { 0.0 }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Change<T> {
    pub what: String,
    pub old: T,
    pub new: T,
}

/// A time, or a group of them, that changed beyond the noise.
#[derive(Debug)]
pub(crate) struct Shift {
    pub family: Family,
    /// In ns. For a group, geometric means.
    pub change: Change<f64>,
    /// How many times it stands for.
    pub count: usize,
    /// New over old, net of drift.
    pub factor: f64,
}

#[derive(Debug, Default)]
pub(crate) struct Ratios {
    pub workloads: usize,
    pub rows: Vec<Change<Estimate>>,
}

#[derive(Debug, Default)]
pub(crate) struct Diff {
    /// What differs between the two machines and builds.
    pub settings: Vec<Change<String>>,
    /// About the old run, and about the new one.
    pub doubts: [Vec<Doubt>; 2],
    /// The median of new over old for the reference loop. `None` if a file lacks it, and then changes are raw.
    pub drift: Option<f64>,
    pub times_compared: usize,
    /// How many whole programs and replays both have.
    pub guarded: usize,
    /// For each whole program whose instructions both have.
    pub instructions: Vec<Change<u64>>,
    /// Only if the processors differ: each strategy's whole programs against the old leader's, on the workloads of both.
    pub ratios: Option<Ratios>,
    /// By family, and then the largest first.
    pub times: Vec<Shift>,
    /// Counts, bytes, and whether a run finished.
    pub exact: Vec<Change<Exact>>,
    pub only_old: Vec<String>,
    pub only_new: Vec<String>,
    /// For each whole-program ratio in both, whether it agrees within 10%.
    pub agreements: Vec<bool>,
    /// For each ranked ratio in both, whether the old interval holds the new figure.
    pub covered: Vec<bool>,
}

/// One time in both runs. The shift and its noise are natural logarithms.
struct Pair {
    times: Change<Timed>,
    drift: Option<f64>,
    shift: f64,
    noise: f64,
}

impl Pair {
    /// `None` if a stopped run leaves the direction open.
    fn new(times: Change<Timed>) -> Option<Self> {
        let Change { old, new, .. } = &times;
        let references = old.reference.zip(new.reference);
        let drift = references.map(|(old, new)| ln(new.value) - ln(old.value));
        let shift = ln(new.ns.value) - ln(old.ns.value) - FOLLOWS * drift.unwrap_or(0.0);
        let noise = old.ns.margin().hypot(new.ns.margin()).max(old.family.least_margin());
        let is_open = (old.at_least && shift >= 0.0) || (new.at_least && shift <= 0.0);
        (!is_open).then_some(Self { times, drift, shift, noise })
    }
}

/// With `fail_above`, a percentage, no guarded change is too small to list if it is that large.
pub(crate) fn diff(old: &Results, new: &Results, fail_above: Option<f64>) -> Diff {
    let (before, after) = (Figures::of(old), Figures::of(new));
    let is_alike = |both: &Change<Timed>| both.old.method == both.new.method;
    let mut pairs: Vec<Pair> =
        in_both(&before.times, &after.times).filter(is_alike).filter_map(Pair::new).collect();
    pairs.sort_by(|a, b| a.times.old.group.cmp(&b.times.old.group));
    let gap =
        |results: &Results| Control::of(&results.workloads).map_or(0.0, |control| control.margin() / 2.0);
    let twins = gap(old).hypot(gap(new));
    let mut times: Vec<Shift> = pairs
        .chunk_by(|a, b| a.times.old.group == b.times.old.group)
        .flat_map(|group| shifts(group, twins, fail_above))
        .collect();
    times.sort_by(|a, b| a.family.cmp(&b.family).then(ln(b.factor).abs().total_cmp(&ln(a.factor).abs())));
    let instructions: Vec<_> = in_both(&before.instructions, &after.instructions).collect();
    let exact =
        in_both(&before.exact, &after.exact).filter(|both| both.old.1 == both.new.1 && both.old != both.new);
    Diff {
        settings: differences(old, new),
        doubts: [old, new].map(doubts),
        drift: median(pairs.iter().filter_map(|pair| pair.drift)).map(f64::exp),
        times_compared: pairs.len(),
        guarded: in_both(&before.times, &after.times).filter(|both| both.old.family.is_guarded()).count()
            + instructions.len(),
        instructions,
        ratios: (old.host.cpu != new.host.cpu).then(|| ratios(old, new).unwrap_or_default()),
        times,
        exact: exact.map(|Change { what, old, new }| Change { what, old: old.0, new: new.0 }).collect(),
        only_old: before.cases_missing_from(&after),
        only_new: after.cases_missing_from(&before),
        agreements: agreements(old, new),
        covered: covered(old, new),
    }
}

/// The change of a group as a whole, in which noise averages out, and those of its single times.
fn shifts(group: &[Pair], twins: f64, fail_above: Option<f64>) -> Vec<Shift> {
    let Timed { family, group: name, .. } = &group[0].times.old;
    let [alone, together] = family.bars();
    let guard =
        fail_above.filter(|_| family.is_guarded()).map_or(f64::INFINITY, |percent| 1.0 + percent / 100.0);
    let listed = |pairs: &[Pair], what: &str, bar: Bar| {
        let count = pairs.len() as f64;
        let shift = pairs.iter().map(|pair| pair.shift).sum::<f64>() / count;
        let mean = |of: fn(&Pair) -> f64| pairs.iter().map(of).sum::<f64>() / count;
        // The points of a curve are taken together, so their noise does not average out.
        let apart = if family.is_guarded() { count.sqrt() } else { 1.0 };
        let scatter = mean(|pair| pair.noise.powi(2)).sqrt() / apart;
        let is_program = *family == Family::Programs;
        let noise = bar.margins * scatter + if is_program { twins } else { 0.0 };
        let least =
            noise.max(bar.factor.min(guard).ln()) + STRAYS * mean(|pair| pair.drift.unwrap_or(0.0)).abs();
        let least = if is_program && pairs.len() > 1 { least.min(ALWAYS.ln()) } else { least };
        let old = geometric_mean(pairs.iter().map(|pair| pair.times.old.ns.value));
        let new = geometric_mean(pairs.iter().map(|pair| pair.times.new.ns.value));
        let change = Change { what: what.to_owned(), old, new };
        (shift.abs() > least && (old * shift.exp_m1()).abs() > LEAST_NS).then_some(Shift {
            family: *family,
            change,
            count: pairs.len(),
            factor: shift.exp(),
        })
    };
    let whole = listed(group, name, together).filter(|_| group.len() > 1);
    // The points of a curve that moved as a whole would only repeat it.
    let parts = if whole.is_some() && !family.is_guarded() { &[] } else { group };
    whole
        .into_iter()
        .chain(parts.chunks(1).filter_map(|one| listed(one, &one[0].times.what, alone)))
        .collect()
}

impl Diff {
    /// The programs that ran before, and now fail or run out of memory.
    pub(crate) fn failures(&self) -> Vec<&str> {
        let fails = |change: &&Change<Exact>| {
            change.old == Exact::Finished && matches!(change.new, Exact::OverMemory | Exact::Failed)
        };
        self.exact.iter().filter(fails).map(|change| &*change.what).collect()
    }

    /// The whole programs and replays that got over `percent` slower. Counts have no noise, so where there are any,
    /// times speak only for a program that was not counted in both.
    pub(crate) fn regressions(&self, percent: f64) -> Vec<&str> {
        let most = 1.0 + percent / 100.0;
        let is_uncounted = |shift: &Shift| {
            let is_one_program = shift.family == Family::Programs && shift.count == 1;
            self.instructions.is_empty()
                || is_one_program && self.instructions.iter().all(|count| count.what != shift.change.what)
        };
        let slower = self
            .times
            .iter()
            .filter(|shift| shift.family.is_guarded() && shift.factor > most && is_uncounted(shift));
        let longer = self.instructions.iter().filter(|count| count.new as f64 > most * count.old as f64);
        longer.map(|count| &*count.what).chain(slower.map(|shift| &*shift.change.what)).collect()
    }
}

fn ratios(old: &Results, new: &Results) -> Option<Ratios> {
    let is_shared = |own: &&WorkloadResults| {
        new.workloads.iter().any(|w| w.name == own.name && w.timed_steps == own.timed_steps)
    };
    let workloads: Vec<_> =
        old.workloads.iter().filter(is_shared).map(|workload| workload.name.clone()).collect();
    workloads.first()?;
    let selection = Selection { workloads, ..Selection::default() };
    let [old, new] = [old, new].map(|results| results.only(&selection));
    let [before, after] = [&old, &new].map(rankings);
    let before = before.first()?;
    let after = after.iter().find(|after| (after.group, after.globals) == (before.group, before.globals))?;
    let shared =
        || before.entries.iter().map(|entry| entry.strategy).filter(|name| after.entry(name).is_some());
    let leader = shared().next()?;
    let row = |name: &StrategyName| {
        Some(Change {
            what: name.to_string(),
            old: before.versus(name, leader)?,
            new: after.versus(name, leader)?,
        })
    };
    Some(Ratios { workloads: before.workloads.len(), rows: shared().filter_map(row).collect() })
}

/// Each strategy against the one that led the old ranking, where both rankings are over the same workloads.
fn covered(old: &Results, new: &Results) -> Vec<bool> {
    let (mut covered, later) = (Vec::new(), rankings(new));
    for before in rankings(old) {
        let names = |workloads: &[&WorkloadResults]| {
            workloads.iter().map(|w| (w.name.clone(), w.globals)).collect::<Vec<_>>()
        };
        let Some(after) = later.iter().find(|after| names(&after.workloads) == names(&before.workloads))
        else {
            continue;
        };
        covered.extend(before.entries[1..].iter().filter(|entry| entry.unfinished.is_empty()).filter_map(
            |entry| {
                let ratio = after.versus(entry.strategy, before.entries[0].strategy)?.value;
                Some((entry.ratio.low..=entry.ratio.high).contains(&ratio))
            },
        ));
    }
    covered
}

fn in_both<T: Clone>(
    old: &BTreeMap<String, T>,
    new: &BTreeMap<String, T>,
) -> impl Iterator<Item = Change<T>> {
    old.iter().filter_map(|(what, old)| {
        Some(Change { what: what.clone(), old: old.clone(), new: new.get(what)?.clone() })
    })
}

/// Ratios are to the geometric mean over the strategies that finished in both.
fn agreements(old: &Results, new: &Results) -> Vec<bool> {
    let mut agreements = Vec::new();
    for before in &old.workloads {
        let Some(after) = new.workloads.iter().find(|w| w.name == before.name && w.globals == before.globals)
        else {
            continue;
        };
        let (olds, news): (Vec<_>, Vec<_>) = (before.cells.iter())
            .filter_map(|old| Some((old, after.cell(&old.strategy)?)))
            .filter(|(old, new)| old.samples().and(new.samples()).is_some())
            .unzip();
        if olds.len() > 1 {
            let pairs =
                ratios_among(&olds, old.run.driver).into_iter().zip(ratios_among(&news, new.run.driver));
            agreements.extend(
                pairs.map(|(old, new)| (ln(new.ratio.value) - ln(old.ratio.value)).abs() <= 1.1_f64.ln()),
            );
        }
    }
    agreements
}

fn differences(old: &Results, new: &Results) -> Vec<Change<String>> {
    let setting = |Results { host, run, .. }: &Results| {
        [
            ("machines", format!("{}, {} cores, {}", host.cpu, host.cores, host.os)),
            ("compilers", host.compiler.clone()),
            ("allocators", host.allocator.clone()),
            ("builds", if host.debug_build { "debug" } else { "release" }.to_owned()),
            ("drivers", format!("{:?}", run.driver).to_lowercase()),
            ("seeds", run.seed.to_string()),
        ]
    };
    let settings = setting(old).into_iter().zip(setting(new)).map(|((what, old), (_, new))| Change {
        what: what.to_owned(),
        old,
        new,
    });
    let crates = in_both(&old.host.crates, &new.host.crates)
        .map(|c| Change { what: format!("versions of {}", c.what), ..c });
    settings.chain(crates).filter(|change| change.old != change.new).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::fixture::{Noise, measured, results};
    use crate::results::{Samples, Time};

    /// 2,000 cells, each with a bias that lasts the whole run and noise in each round.
    fn run(seed: u64, ns: f64) -> Results {
        let names: Vec<_> = (0..20).map(|i| format!("s{i}")).collect();
        let cells: Vec<_> = names.iter().map(|name| (&**name, ns)).collect();
        let (mut results, mut noise) = (results(&[&cells[..]; 100]), Noise::new(seed));
        for cell in results.workloads.iter_mut().flat_map(|workload| &mut workload.cells) {
            let bias = noise.factor(0.12);
            cell.time = measured([ns; 5].map(|ns| ns * bias * noise.factor(0.08)));
        }
        results.workloads.iter_mut().for_each(|workload| workload.reference = Samples(vec![ns; 5]));
        results
    }

    fn listed(diff: &Diff) -> Vec<&str> {
        diff.times.iter().map(|shift| &*shift.change.what).collect()
    }

    #[test]
    fn one_change_stands_out_of_noise_and_drift() {
        let (old, mut new) = (run(1, 1000.0), run(2, 1300.0));
        new.workloads[7].cells[3].time = measured([2600.0; 5]);
        let diff = diff(&old, &new, None);
        assert_eq!(listed(&diff), ["w7 (globals table) s3"]);
        assert!((diff.drift.unwrap() - 1.3).abs() < 0.02);
        assert!((1800..2000).contains(&diff.agreements.iter().filter(|agrees| **agrees).count()));
    }

    #[test]
    fn a_slowdown_of_everything_is_not_drift() {
        let (old, mut new) = (run(1, 1000.0), run(2, 1500.0));
        new.workloads
            .iter_mut()
            .zip(&old.workloads)
            .for_each(|(new, old)| new.reference = old.reference.clone());
        let diff = diff(&old, &new, None);
        assert_eq!(diff.times.iter().filter(|shift| shift.count == 100).count(), 20);
        assert!(diff.regressions(25.0).len() > 1900 && diff.regressions(90.0).is_empty());
    }

    #[test]
    fn a_run_that_no_longer_finishes_is_a_regression() {
        let old = results(&[&[("a", 100.0), ("b", 100.0)]]);
        for time in [Time::OverBudget { ns: 900.0 }, Time::OverMemory] {
            let mut new = old.clone();
            new.workloads[0].cells[1].time = time;
            let found = diff(&old, &new, None);
            assert_eq!([found.regressions(25.0), found.failures()].concat(), ["w0 (globals table) b"]);
            assert!(diff(&new, &old, None).regressions(25.0).is_empty());
        }
    }

    #[test]
    fn exact_figures_missing_cells_and_settings_are_reported() {
        let (old, mut new) = (results(&[&[("a", 5.0), ("b", 9.0)]]), results(&[&[("a", 5.0), ("c", 9.0)]]));
        new.workloads[0].cells[0].stats.as_mut().unwrap().peak_live_bytes += 1;
        new.host.allocator = "mimalloc".into();
        let diff = diff(&old, &new, None);
        assert_eq!(
            diff.exact.iter().map(|change| (change.old, change.new)).collect::<Vec<_>>(),
            [(Exact::Count(1000), Exact::Count(1001))]
        );
        assert_eq!([diff.only_old, diff.only_new], [["w0 (globals table): b"], ["w0 (globals table): c"]]);
        assert_eq!(diff.settings[0].what, "allocators");
    }
}
