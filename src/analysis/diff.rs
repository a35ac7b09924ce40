//! What changed between two results, beyond their noise.

use std::collections::BTreeMap;

use super::estimate::Estimate;
use super::estimate::{ln, median};
use super::findings::warnings;
use super::ranking::ratios_among;
use crate::results::{Cell, Cost, Results, Samples, Time};

/// Smaller changes come and go with code layout and are not worth a line.
const LEAST_CHANGE: f64 = 0.1;

/// Thousands of cells are compared at once, so a change must stand this many deviations out of the crowd.
const CROWD_DEVIATIONS: f64 = 4.5;

/// Fewer times than this make no crowd, and no drift can be told from them.
const LEAST_CROWD: usize = 8;

/// Cheap operations move by this much with the alignment of their loop.
const LEAST_NS: f64 = 1.0;

/// Kinds of time, each with a drift and a noise of its own.
const FAMILIES: [&str; 4] = ["whole programs", "operations", "replays", "scaling"];

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Change<T> {
    pub what: String,
    pub old: T,
    pub new: T,
}

#[derive(Debug, Default)]
pub(crate) struct Diff {
    pub warnings: Vec<String>,
    /// The median of new over old, for each kind of time.
    pub drifts: Vec<(&'static str, f64)>,
    pub times_compared: usize,
    /// In ns, each with its ratio net of drift. The largest first.
    pub times: Vec<(Change<f64>, f64)>,
    /// Counts, bytes, and whether a run finished.
    pub exact: Vec<Change<String>>,
    pub only_old: Vec<String>,
    pub only_new: Vec<String>,
    /// For each whole-program ratio in both, whether it agrees within 10%.
    pub agreements: Vec<bool>,
}

pub(crate) fn diff(old: &Results, new: &Results) -> Diff {
    let (before, after) = (Figures::of(old), Figures::of(new));
    let mut diff = Diff {
        warnings: differences(old, new),
        exact: in_both(&before.exact, &after.exact).filter(|change| change.old != change.new).collect(),
        only_old: before.cases_missing_from(&after),
        only_new: after.cases_missing_from(&before),
        agreements: agreements(old, new),
        ..Diff::default()
    };
    for (family, (old, new)) in FAMILIES.into_iter().zip(before.times.iter().zip(&after.times)) {
        diff.compare_times(family, in_both(old, new).collect());
    }
    diff.times.sort_by(|a, b| b.1.ln().abs().total_cmp(&a.1.ln().abs()));
    diff
}

impl Diff {
    fn compare_times(&mut self, family: &'static str, pairs: Vec<Change<Estimate>>) {
        let shift = |pair: &Change<Estimate>| ln(pair.new.value) - ln(pair.old.value);
        let (mut drift, mut crowd) = (0.0, 0.0);
        if pairs.len() >= LEAST_CROWD {
            drift = median(pairs.iter().map(shift)).unwrap_or(0.0);
            crowd = 1.4826 * median(pairs.iter().map(|pair| (shift(pair) - drift).abs())).unwrap_or(0.0);
            self.drifts.push((family, drift.exp()));
        }
        self.times_compared += pairs.len();
        for pair in pairs {
            let (net, old, new) = (shift(&pair) - drift, pair.old.value, pair.new.value);
            let noise = (pair.old.margin() + pair.new.margin()).max(CROWD_DEVIATIONS * crowd);
            if net.abs() > noise.max(LEAST_CHANGE.ln_1p()) && (new - old * drift.exp()).abs() > LEAST_NS {
                self.times.push((Change { what: pair.what, old, new }, net.exp()));
            }
        }
    }
}

fn in_both<T: Clone>(
    old: &BTreeMap<String, T>,
    new: &BTreeMap<String, T>,
) -> impl Iterator<Item = Change<T>> {
    old.iter().filter_map(|(what, old)| {
        Some(Change { what: what.clone(), old: old.clone(), new: new.get(what)?.clone() })
    })
}

/// Every figure of a run, by name.
#[derive(Default)]
struct Figures {
    /// In the order of [`FAMILIES`].
    times: [BTreeMap<String, Estimate>; 4],
    exact: BTreeMap<String, String>,
    /// Groups of figures, by kind and strategy, with a part for each cell or point.
    cases: BTreeMap<String, Vec<String>>,
}

impl Figures {
    const PROGRAMS: usize = 0;
    const OPERATIONS: usize = 1;
    const REPLAYS: usize = 2;
    const SCALING: usize = 3;

    fn of(results: &Results) -> Self {
        let mut figures = Self::default();
        for workload in &results.workloads {
            for cell in &workload.cells {
                let name = figures
                    .case(format!("{} (globals {})", workload.name, workload.globals), cell.strategy.clone());
                figures.cell(&name, cell);
            }
        }
        for curve in &results.scaling {
            for point in &curve.points {
                let m = point.m.map(|m| format!(" m={m}")).unwrap_or_default();
                let name = figures.case(
                    format!("{} {}", curve.representation, curve.sweep.name()),
                    format!("n={}{m}", point.n),
                );
                figures.cost(Self::SCALING, &name, &point.cost);
            }
        }
        for info in &results.representations {
            figures
                .exact
                .insert(format!("{} bytes a binding", info.name), format!("{:.2}", info.bytes_per_binding));
        }
        for program in &results.space {
            for (strategy, peaks) in &program.peak_live_bytes {
                let name = figures.case(program.name.clone(), strategy.clone());
                let peaks = program.sizes.iter().zip(peaks);
                figures.exact.extend(
                    peaks.map(|(size, bytes)| (format!("{name} bytes at size {size}"), bytes.to_string())),
                );
            }
        }
        for point in &results.substitution {
            for (machine, ns) in [("ck", &point.ck_ns), ("cek", &point.cek_ns)] {
                let name =
                    figures.case(format!("substitution {machine}"), format!("body={}", point.body_size));
                figures.time(Self::SCALING, &name, ns);
            }
        }
        figures
    }

    fn case(&mut self, group: String, part: String) -> String {
        let name = format!("{group} {part}");
        self.cases.entry(group).or_default().push(part);
        name
    }

    fn time(&mut self, family: usize, name: &str, ns: &Samples) {
        self.times[family].insert(name.to_owned(), Estimate::of(ns));
    }

    fn cost(&mut self, family: usize, name: &str, cost: &Cost) {
        self.time(family, name, &cost.ns);
        self.exact.insert(format!("{name} allocations"), format!("{:.2}", cost.allocations));
        self.exact.insert(format!("{name} bytes"), format!("{:.2}", cost.bytes));
    }

    fn cell(&mut self, name: &str, cell: &Cell) {
        let outcome = match &cell.time {
            Time::Measured { ns, .. } => {
                self.time(Self::PROGRAMS, name, ns);
                "finished"
            }
            Time::OverBudget { .. } => "over budget",
            Time::OverMemory => "over memory",
        };
        self.exact.insert(name.to_owned(), outcome.to_owned());
        for (figure, count) in serde_json::json!(cell.stats).as_object().into_iter().flatten() {
            self.exact.insert(format!("{name} {figure}"), count.to_string());
        }
        for (op, cost) in &cell.operations {
            self.cost(Self::OPERATIONS, &format!("{name} each {}", op.name()), cost);
        }
        if let Some(ns) = &cell.replay {
            self.time(Self::REPLAYS, &format!("{name} replay"), ns);
        }
    }

    fn cases_missing_from(&self, other: &Self) -> Vec<String> {
        let missing = |(group, parts): (&String, &Vec<String>)| {
            let Some(others) = other.cases.get(group) else { return Some(group.clone()) };
            let parts: Vec<_> =
                parts.iter().filter(|part| !others.contains(part)).map(String::as_str).collect();
            (!parts.is_empty()).then(|| format!("{group}: {}", parts.join(", ")))
        };
        self.cases.iter().filter_map(missing).collect()
    }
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

fn differences(old: &Results, new: &Results) -> Vec<String> {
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
    let different = settings.chain(crates).filter(|change| change.old != change.new);
    let own = [("OLD", old), ("NEW", new)]
        .map(|(name, run)| warnings(run).into_iter().map(move |text| format!("{name}: {text}")));
    different
        .map(|Change { what, old, new }| format!("The {what} differ: {old} against {new}."))
        .chain(own.into_iter().flatten())
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::fixture::{Noise, measured, results};

    /// 2,000 cells, each with a bias that lasts the whole run and noise in each round.
    fn run(seed: u64, ns: f64) -> Results {
        let names: Vec<_> = (0..20).map(|i| format!("s{i}")).collect();
        let cells: Vec<_> = names.iter().map(|name| (&**name, ns)).collect();
        let (mut results, mut noise) = (results(&[&cells[..]; 100]), Noise::new(seed));
        for cell in results.workloads.iter_mut().flat_map(|workload| &mut workload.cells) {
            let bias = noise.factor(0.12);
            cell.time = measured([ns; 5].map(|ns| ns * bias * noise.factor(0.08)));
        }
        results
    }

    #[test]
    fn one_change_stands_out_of_noise_and_drift() {
        let (old, mut new) = (run(1, 1000.0), run(2, 1300.0));
        new.workloads[7].cells[3].time = measured([2600.0; 5]);
        let diff = diff(&old, &new);
        assert_eq!(
            diff.times.iter().map(|(change, _)| &*change.what).collect::<Vec<_>>(),
            ["w7 (globals table) s3"]
        );
        assert!((diff.drifts[0].1 - 1.3).abs() < 0.02);
        assert!((1800..2000).contains(&diff.agreements.iter().filter(|agrees| **agrees).count()));
    }

    #[test]
    fn exact_figures_missing_cells_and_settings_are_reported() {
        let (old, mut new) = (results(&[&[("a", 5.0), ("b", 9.0)]]), results(&[&[("a", 5.0), ("c", 9.0)]]));
        new.workloads[0].cells[0].stats.as_mut().unwrap().peak_live_bytes += 1;
        new.host.allocator = "mimalloc".into();
        let diff = diff(&old, &new);
        assert_eq!(
            diff.exact.iter().map(|change| (&*change.old, &*change.new)).collect::<Vec<_>>(),
            [("1000", "1001")]
        );
        assert_eq!([diff.only_old, diff.only_new], [["w0 (globals table): b"], ["w0 (globals table): c"]]);
        assert!(diff.warnings[0].starts_with("The allocators differ"));
    }
}
