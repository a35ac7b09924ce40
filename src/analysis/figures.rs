//! Every figure of a run by name, so that two runs can be compared.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};

use super::estimate::Estimate;
use super::ratios::steady_times;
use crate::results::{Cell, Cost, Op, Results, Samples, Time, WorkloadResults};
use crate::syntax::Globals;

/// Kinds of time, the most important first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Family {
    Programs,
    Replays,
    Operations,
    Sweeps,
}

#[derive(Clone, Debug)]
pub(super) struct Timed {
    pub family: Family,
    /// What it has in common with other times, such as its strategy or its curve.
    pub group: String,
    pub ns: Estimate,
    /// It was stopped, so the true time is higher.
    pub at_least: bool,
    pub method: Method,
    /// The reference loop, in the same rounds.
    pub reference: Option<Estimate>,
}

/// How a figure was found. Only those that were found alike can be compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Method {
    Plain,
    /// On so many first operations of a workload.
    Recorded(usize),
    /// By a counted run that collected only every 8 KiB, which shows in its peak and can in its allocations.
    CoarseCensus,
}

/// A figure that repeats exactly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Exact {
    Finished,
    OverBudget,
    OverMemory,
    /// It was skipped.
    Failed,
    Count(u64),
    Hundredths(u64),
}

impl Exact {
    fn mean(value: f64) -> Self {
        Self::Hundredths((100.0 * value).round() as u64)
    }
}

#[derive(Default)]
pub(super) struct Figures {
    pub times: BTreeMap<String, Timed>,
    pub exact: BTreeMap<String, (Exact, Method)>,
    /// Of whole programs, under the names that their times have.
    pub instructions: BTreeMap<String, u64>,
    /// Groups of figures, by kind and strategy, with a part for each cell or point.
    cases: BTreeMap<String, Vec<String>>,
}

impl Timed {
    fn new(family: Family, group: String, ns: &Samples, reference: &Samples) -> Self {
        let reference = (!reference.0.is_empty()).then(|| Estimate::of(reference));
        Self { family, group, ns: Estimate::of(ns), at_least: false, method: Method::Plain, reference }
    }
}

/// One spelling for the paths in a workload's name, so that `e.scm` and `./e.scm` are one program.
fn plain_name(name: &str) -> String {
    let plain = |path: &str| {
        let parts = Path::new(path).components().filter(|part| *part != Component::CurDir);
        parts.collect::<PathBuf>().display().to_string()
    };
    name.split(' ').map(plain).collect::<Vec<_>>().join(" ")
}

/// Different stretches of one program cannot be compared.
fn title(name: &str, globals: Globals, steps: Option<u64>) -> String {
    let part = steps.map(|steps| format!(", first {steps} steps")).unwrap_or_default();
    format!("{} (globals {globals}{part})", plain_name(name))
}

impl Figures {
    pub(super) fn of(results: &Results) -> Self {
        let mut figures = Self::default();
        let census = if results.version < 3 { Method::CoarseCensus } else { Method::Plain };
        let counted = || results.instructions.iter().flat_map(|counts| &counts.workloads);
        for workload in counted() {
            let title = title(&workload.name, workload.globals, workload.steps);
            figures.instructions.extend(
                workload.cells.iter().map(|cell| (format!("{title} {}", cell.strategy), cell.program)),
            );
        }
        let ran = results
            .workloads
            .iter()
            .map(|w| &w.name)
            .chain(counted().map(|w| &w.name))
            .map(|name| (name, Exact::Finished));
        let outcomes = ran.chain(results.run.skipped.iter().map(|name| (name, Exact::Failed)));
        figures.exact.extend(outcomes.map(|(name, outcome)| (plain_name(name), (outcome, Method::Plain))));
        for workload in results.workloads.iter().chain(&results.growth) {
            let title = title(&workload.name, workload.globals, workload.timed_steps);
            let cells = Vec::from_iter(workload.cells.iter().chain(&workload.string_keys));
            for (place, (cell, time)) in
                cells.iter().zip(steady_times(&cells, results.run.driver)).enumerate()
            {
                let keys = if place < workload.cells.len() { "" } else { " with string keys" };
                let strategy = format!("{}{keys}", cell.strategy);
                figures.cell(&title, &strategy, workload, cell, time);
                if let Some(stats) = cell.stats {
                    let calls = Op::ALL.map(|op| (op.name(), op.calls(stats), Method::Plain));
                    let memory = [
                        ("env_allocations", stats.env_allocations, census),
                        ("peak_live_bytes", stats.peak_live_bytes, census),
                    ];
                    for (what, count, method) in calls.into_iter().chain(memory) {
                        figures
                            .exact
                            .insert(format!("{title} {strategy} {what}"), (Exact::Count(count), method));
                    }
                }
            }
        }
        for curve in &results.scaling {
            let title = format!("{} {}", curve.representation, curve.sweep.name());
            for point in &curve.points {
                let m = point.m.map(|m| format!(" m={m}")).unwrap_or_default();
                let name = figures.case(title.clone(), format!("n={}{m}", point.n));
                let time =
                    Timed::new(Family::Sweeps, title.clone(), &point.cost.ns, &results.scaling_reference);
                figures.cost(name, time, &point.cost);
            }
        }
        for info in &results.representations {
            figures.exact.insert(
                format!("{} bytes a binding", info.name),
                (Exact::mean(info.bytes_per_binding), Method::Plain),
            );
        }
        for program in &results.space {
            for (strategy, peaks) in &program.peak_live_bytes {
                let name = figures.case(program.name.clone(), strategy.to_string());
                let peaks = program.sizes.iter().zip(peaks);
                figures.exact.extend(peaks.map(|(size, bytes)| {
                    (format!("{name} bytes at size {size}"), (Exact::Count(*bytes), census))
                }));
            }
        }
        for point in &results.substitution {
            for (machine, ns) in [("ck", &point.ck_ns), ("cek", &point.cek_ns)] {
                let title = format!("substitution {machine}");
                let name = figures.case(title.clone(), format!("body={}", point.body_size));
                figures.times.insert(name, Timed::new(Family::Sweeps, title, ns, &results.scaling_reference));
            }
        }
        figures
    }

    fn case(&mut self, group: String, part: String) -> String {
        let name = format!("{group} {part}");
        self.cases.entry(group).or_default().push(part);
        name
    }

    fn cost(&mut self, name: String, time: Timed, cost: &Cost) {
        self.exact.insert(format!("{name} allocations"), (Exact::mean(cost.allocations), time.method));
        self.exact.insert(format!("{name} bytes"), (Exact::mean(cost.bytes), time.method));
        self.times.insert(name, time);
    }

    fn cell(
        &mut self,
        title: &str,
        strategy: &str,
        workload: &WorkloadResults,
        cell: &Cell,
        time: Option<Estimate>,
    ) {
        let name = self.case(title.into(), strategy.into());
        let outcome = match &cell.time {
            Time::Measured { .. } => Exact::Finished,
            Time::OverBudget { .. } => Exact::OverBudget,
            Time::OverMemory => Exact::OverMemory,
        };
        let whole = Timed::new(Family::Programs, strategy.into(), &Samples::default(), &workload.reference);
        self.times
            .extend(time.map(|ns| (name.clone(), Timed { ns, at_least: cell.samples().is_none(), ..whole })));
        self.exact.insert(name.clone(), (outcome, Method::Plain));
        let method = Method::Recorded(workload.replay_limit);
        for (op, cost) in &cell.operations {
            let group = format!("{strategy} each {}", op.name());
            let time = Timed::new(Family::Operations, group, &cost.ns, &workload.operation_reference);
            self.cost(format!("{name} each {}", op.name()), Timed { method, ..time }, cost);
        }
        let large = cell.large_values.as_ref().map(|replay| &replay.ns);
        let kinds = [
            ("replay", cell.replay.as_ref(), &workload.replay_reference),
            ("replay of large values", large, &workload.large_value_reference),
        ];
        for (what, ns, reference) in kinds {
            let time = |ns| Timed {
                method,
                ..Timed::new(Family::Replays, format!("{strategy} {what}"), ns, reference)
            };
            self.times.extend(ns.map(|ns| (format!("{name} {what}"), time(ns))));
        }
    }

    pub(super) fn cases_missing_from(&self, other: &Self) -> Vec<String> {
        let missing = |(group, parts): (&String, &Vec<String>)| {
            let Some(others) = other.cases.get(group) else { return Some(group.clone()) };
            let parts: Vec<_> =
                parts.iter().filter(|part| !others.contains(part)).map(String::as_str).collect();
            (!parts.is_empty()).then(|| format!("{group}: {}", parts.join(", ")))
        };
        self.cases.iter().filter_map(missing).collect()
    }
}
