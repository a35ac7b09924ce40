//! The plots of a report, and the data that each one shows.

mod axis;
mod canvas;
mod ladder;
mod rows;
mod xy;

use axis::Unit;
pub(super) use canvas::without_hover;
use rows::{Bar, Heat, HeatRow, Interval};
use xy::{Chart, Datum, Series};

use super::style::Look;
use super::text::duration;
use super::words::{counted, top_level};
use super::workloads::with_margin;
use crate::analysis::{Estimate, Findings, Group, RUNGS, growth, mean_shares, model_check, ratios, shares};
use crate::results::{Cell, Results, Samples, SubstitutionPoint, Sweep, Time, WorkloadResults};
use crate::syntax::Globals;

const MODES: [Globals; 2] = [Globals::Table, Globals::Env];
/// Plots are numbered, not named after their programs, and a folder is searched for this many.
const SPACE_PLOTS: usize = 8;

pub(super) struct Plot {
    pub subject: Subject,
    pub file: String,
    pub title: String,
    pub svg: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Subject {
    Scaling(Sweep),
    HeatMap(Globals),
    Ranking(Group, Globals),
    Shares(Globals),
    Operations,
    Ladder,
    Growth,
    Model,
    Space(usize),
    Substitution,
}

/// Those that the results have data for.
pub(super) fn all(findings: &Findings) -> Vec<Plot> {
    let plot = |subject: Subject| {
        let title = subject.title(findings.results)?;
        Some(Plot { subject, file: subject.file(), svg: subject.draw(findings, &title)?, title })
    };
    Subject::all().filter_map(plot).collect()
}

/// Every name that a plot can have.
pub(super) fn file_names() -> impl Iterator<Item = String> {
    Subject::all().map(Subject::file)
}

impl Subject {
    fn all() -> impl Iterator<Item = Self> {
        let by_mode = |globals| {
            let ranking = |group| Self::Ranking(group, globals);
            [
                Self::HeatMap(globals),
                ranking(Group::Overall),
                ranking(Group::Lazy),
                ranking(Group::Large),
                Self::Shares(globals),
            ]
        };
        (Sweep::ALL.into_iter().map(Self::Scaling))
            .chain(MODES.into_iter().flat_map(by_mode))
            .chain((0..SPACE_PLOTS).map(Self::Space))
            .chain([Self::Operations, Self::Ladder, Self::Growth, Self::Model, Self::Substitution])
    }

    fn file(self) -> String {
        match self {
            Self::Scaling(sweep) => format!("{}.svg", sweep.name()),
            Self::HeatMap(globals) => format!("heat-map-{globals}.svg"),
            Self::Ranking(Group::Lazy, globals) => format!("ranking-lazy-{globals}.svg"),
            Self::Ranking(Group::Large, globals) => format!("ranking-large-{globals}.svg"),
            Self::Operations => "operations.svg".to_owned(),
            Self::Ladder => "ladder.svg".to_owned(),
            Self::Growth => "growth.svg".to_owned(),
            Self::Ranking(_, globals) => format!("ranking-{globals}.svg"),
            Self::Shares(globals) => format!("shares-{globals}.svg"),
            Self::Model => "model.svg".to_owned(),
            Self::Space(index) => format!("space-{}.svg", index + 1),
            Self::Substitution => "substitution.svg".to_owned(),
        }
    }

    fn title(self, results: &Results) -> Option<String> {
        Some(match self {
            Self::Scaling(sweep) => sweep_title(sweep).to_owned(),
            Self::HeatMap(globals) => format!("Whole-program time, {}", top_level(globals)),
            Self::Ranking(Group::Lazy, globals) => format!("Call-by-need ranking, {}", top_level(globals)),
            Self::Ranking(Group::Large, globals) => format!("Large heaps, {}", top_level(globals)),
            Self::Operations => "Where each representation's time goes".to_owned(),
            Self::Ladder => "What each step buys".to_owned(),
            Self::Growth => "Time against live size".to_owned(),
            Self::Ranking(_, globals) => format!("Overall ranking, {}", top_level(globals)),
            Self::Shares(globals) => format!("Where the time goes, {}", top_level(globals)),
            Self::Model => "Predicted against measured time".to_owned(),
            Self::Space(index) => format!("Space safety: {}", canvas::label(&results.space.get(index)?.name)),
            Self::Substitution => "What environments buy: ck against cek".to_owned(),
        })
    }

    fn draw(self, findings @ Findings { results, .. }: &Findings, title: &str) -> Option<String> {
        match self {
            Self::Scaling(sweep) => scaling(results, title, sweep),
            Self::HeatMap(globals) => heat_map(results, title, globals),
            Self::Ranking(group, globals) => ranking(findings, title, group, globals),
            Self::Shares(globals) => where_time_goes(results, title, globals),
            Self::Operations => operations(findings, title),
            Self::Ladder => ladder::draw(findings, title),
            Self::Growth => against_live_size(results, title),
            Self::Model => model(results, title),
            Self::Space(index) => space(results, title, index),
            Self::Substitution => substitution(results, title),
        }
    }
}

fn sweep_title(sweep: Sweep) -> &'static str {
    match sweep {
        Sweep::Copy => "Copy",
        Sweep::CopyLocals => "Copy of a call's own variables",
        Sweep::LookupChanges => "Lookups in two versions by turns",
        Sweep::AddUnshared => "Add to an unshared environment",
        Sweep::AddShared => "Copy, then add to the copy",
        Sweep::LookupNewest => "Lookup of the newest binding",
        Sweep::LookupOldest => "Lookup of the oldest binding",
        Sweep::LookupRandom => "Lookup of a random binding",
        Sweep::LookupHot => "Lookup of a few hot names",
        Sweep::RestrictHot => "Restrict to a few hot names",
        Sweep::RestrictN => "Restrict, as the environment grows",
        Sweep::RestrictM => "Restrict, as more is kept",
    }
}

fn timed(variable: &str, x: u32, samples: &Samples) -> Datum {
    let shown = format!("{variable} = {x}: {}", with_margin(Estimate::of(samples)));
    Datum { x: f64::from(x), y: Estimate::of(samples).value, value: shown }
}

fn scaling(results: &Results, title: &str, sweep: Sweep) -> Option<String> {
    let curves = || results.scaling.iter().filter(|curve| curve.sweep == sweep);
    let largest = curves().flat_map(|curve| &curve.points).max_by_key(|point| point.n)?;
    let (axis, fixed) = match (sweep, largest.m) {
        (Sweep::RestrictM, _) => ("m, bindings kept", format!(" n = {}.", largest.n)),
        (_, m) => {
            ("n, bindings in the environment", m.map(|m| format!(" m is at most {m}.")).unwrap_or_default())
        }
    };
    let series = curves().map(|curve| Series {
        look: Look::of(results, &curve.representation),
        points: (curve.points.iter())
            .map(|point| match point.m.filter(|_| sweep == Sweep::RestrictM) {
                Some(m) => timed("m", m, &point.cost.ns),
                None => timed("n", point.n, &point.cost.ns),
            })
            .collect(),
    });
    Chart {
        title,
        subtitle: &format!(
            "Synthetic environments, log-log. A call pays for dropping what it allocates.{fixed}"
        ),
        x: (axis, Unit::Count),
        y: ("time for one call", Unit::Nanoseconds),
        series: series.collect(),
    }
    .curves()
}

fn heat_map(results: &Results, title: &str, globals: Globals) -> Option<String> {
    let workloads = || results.workloads.iter().filter(|w| w.globals == globals && !w.cells.is_empty());
    let names = results.strategies.iter().map(|strategy| &strategy.name);
    let measured =
        names.filter(|name| workloads().flat_map(|w| &w.cells).any(|cell| cell.strategy == **name));
    let columns: Vec<_> = measured.map(|name| Look::of(results, name)).collect();
    let groups = [
        (Group::Overall, None),
        (Group::Stress, Some("Stress shapes")),
        (Group::Lazy, Some("Call by need")),
        (Group::Large, Some("Large heaps")),
    ];
    let mut rows = Vec::new();
    for (group, mut heading) in groups {
        for workload in workloads().filter(|workload| Group::of(workload.kind) == group) {
            let cells = heat_cells(results, workload, &columns);
            rows.push(HeatRow { workload: &workload.name, starts: heading.take(), cells });
        }
    }
    rows::heat_map(
        title,
        "Each cell against the fastest strategy in its row. Paler is better.",
        &columns,
        &rows,
    )
}

fn heat_cells(
    results: &Results,
    workload: &WorkloadResults,
    columns: &[Look],
) -> Vec<Option<(Heat, String)>> {
    let ratios = ratios(workload, results.run.driver);
    let best = ratios.iter().filter(|r| !r.at_least).map(|r| r.ratio.value).fold(f64::INFINITY, f64::min);
    let heat = |look: &Look| {
        let (cell, ratio) =
            workload.cells.iter().zip(&ratios).find(|(cell, _)| cell.strategy == *look.name)?;
        let ratio = ratio.ratio.over(best).value;
        Some(match &cell.time {
            Time::Measured { ns, .. } => {
                (Heat::Ratio(ratio), format!("{ratio:.2}×, {}", duration(Estimate::of(ns).value)))
            }
            Time::OverBudget { ns } => (Heat::Stopped("time"), format!("stopped after {}", duration(*ns))),
            Time::OverMemory => (Heat::Stopped("mem"), "over the memory limit".to_owned()),
        })
    };
    columns.iter().map(heat).collect()
}

fn ranking(
    Findings { results, rankings, .. }: &Findings,
    title: &str,
    group: Group,
    globals: Globals,
) -> Option<String> {
    let ranking = rankings.iter().find(|r| r.group == group && r.globals == globals)?;
    let rows = ranking.entries.iter().map(|entry| {
        let Estimate { value, low, high } = entry.ratio;
        let note = match entry.unfinished.len() {
            0 if ranking.is_tied(entry) => format!("{value:.2}×, tied at rank {}", entry.rank),
            0 => format!("{value:.2}×"),
            stopped => format!("at least {value:.2}×, stopped on {stopped}"),
        };
        Interval { look: Look::of(results, entry.strategy), low, value, high, note }
    });
    let subtitle = format!(
        "Geometric mean over {}, with intervals. Hollow: +restrict.",
        counted(ranking.workloads.len(), "workload")
    );
    rows::intervals(title, &subtitle, &rows.collect::<Vec<_>>())
}

fn operations(Findings { results, rankings, .. }: &Findings, title: &str) -> Option<String> {
    let ranking = rankings.iter().find(|ranking| ranking.group == Group::Overall)?;
    let rows = results.strategies.iter().filter(|strategy| strategy.name.is_table_row());
    let finished =
        rows.filter_map(|row| ranking.entry(&row.name)).filter(|entry| entry.unfinished.is_empty());
    let bars = finished.filter_map(|entry| {
        let shares = mean_shares(&ranking.workloads, entry.strategy)?;
        Some(Bar { name: entry.strategy.to_string(), shares, time: Some(entry.ratio.value) })
    });
    let subtitle = format!(
        "A bar is the time of whole programs on {}. Its parts are count × cost of each operation.",
        canvas::label(&ranking.workload_names())
    );
    rows::stacked(title, &subtitle, &bars.collect::<Vec<_>>())
}

fn where_time_goes(results: &Results, title: &str, globals: Globals) -> Option<String> {
    // Bars are comparable only if they are means over the same workloads.
    let complete = |cell: &Cell| matches!(cell.time, Time::Measured { .. }) && !shares(cell).is_empty();
    let workloads: Vec<_> = (results.workloads.iter())
        .filter(|w| {
            w.globals == globals && Group::of(w.kind) == Group::Overall && w.cells.iter().all(complete)
        })
        .collect();
    let bar =
        |name: &str| Some(Bar { name: name.into(), shares: mean_shares(&workloads, name)?, time: None });
    let bars: Vec<_> = results.strategies.iter().filter_map(|strategy| bar(&strategy.name)).collect();
    let subtitle = format!(
        "Count × cost as a share of whole-program time: the mean over {} with figures for every strategy.",
        counted(workloads.len(), "workload")
    );
    rows::stacked(title, &subtitle, &bars)
}

fn model(results: &Results, title: &str) -> Option<String> {
    let check = model_check(results)?;
    let series = results.strategies.iter().map(|strategy| Series {
        look: Look::of(results, &strategy.name),
        points: (check.predictions.iter().filter(|cell| strategy.name == cell.strategy))
            .map(|cell| {
                let (name, globals) = (canvas::label(&cell.workload.name), cell.workload.globals);
                let value = format!(
                    "{name} ({globals}): {} vs {}",
                    duration(cell.predicted_ns),
                    duration(cell.measured_ns)
                );
                Datum { x: cell.measured_ns, y: cell.predicted_ns, value }
            })
            .collect(),
    });
    Chart {
        title,
        subtitle: &format!(
            "One point for each workload, globals mode and strategy. The line is a perfect prediction. Median error: {:.1}%.",
            100.0 * check.median_error
        ),
        x: ("measured time", Unit::Nanoseconds),
        y: ("predicted time", Unit::Nanoseconds),
        series: series.collect(),
    }
    .scatter()
}

fn space(results: &Results, title: &str, index: usize) -> Option<String> {
    let program = results.space.get(index)?;
    let datum = |(&size, &bytes): (&u64, &u64)| {
        let (x, y) = (size as f64, bytes as f64);
        Datum { x, y, value: format!("size {size}: {}", Unit::Bytes.show(y)) }
    };
    let series = program.peak_live_bytes.iter().map(|(strategy, peaks)| Series {
        look: Look::of(results, strategy),
        points: program.sizes.iter().zip(peaks).map(datum).collect(),
    });
    Chart {
        title,
        subtitle: "Exact counts from untimed runs, log-log. Dashed: +restrict.",
        x: ("problem size", Unit::Count),
        y: ("peak live bytes", Unit::Bytes),
        series: series.collect(),
    }
    .curves()
}

fn against_live_size(results: &Results, title: &str) -> Option<String> {
    let (sizes, name) = (growth(results), &results.growth.first()?.name);
    let series = results.strategies.iter().map(|strategy| {
        let points = sizes.iter().filter_map(|size| {
            let (x, y) =
                (size.live_bytes as f64, size.times.iter().find(|(name, _)| strategy.name == *name)?.1.value);
            Some(Datum { x, y, value: format!("{} alive: {y:.2}×", Unit::Bytes.show(x)) })
        });
        let look = Look::of(results, &strategy.name);
        Series {
            look: Look { featured: look.featured || RUNGS.contains(&&*strategy.name), ..look },
            points: points.collect(),
        }
    });
    Chart {
        title,
        subtitle: &format!(
            "{} at rising sizes, log-log. Where lines cross, the order changes. Dashed: +restrict.",
            canvas::label(name.split(' ').next()?)
        ),
        x: ("peak live bytes under the leanest strategy", Unit::Bytes),
        y: ("time relative to the fastest", Unit::Ratio),
        series: series.collect(),
    }
    .curves()
}

fn substitution(results: &Results, title: &str) -> Option<String> {
    let series = |name, variant, ns: fn(&SubstitutionPoint) -> &Samples| Series {
        look: Look { variant, ..Look::of(results, name) },
        points: results.substitution.iter().map(|point| timed("size", point.body_size, ns(point))).collect(),
    };
    Chart {
        title,
        subtitle: "One call of a function, most of whose body never runs. Log-log.",
        x: ("size of the function's body", Unit::Count),
        y: ("time for one call", Unit::Nanoseconds),
        series: vec![
            series("ck (substitution)", true, |p| &p.ck_ns),
            series("cek (environments)", false, |p| &p.cek_ns),
        ],
    }
    .curves()
}
