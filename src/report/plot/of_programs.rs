//! The figures that compare strategies on the workloads.

use super::bars::{Bar, Bars};
use super::heat_map::{Heat, HeatMap, Row};
use super::paper::{Figure, label};
use super::scale::Unit;
use crate::analysis::{
    Climb, Entry, Estimate, Findings, Group, PEAK_TIE, RUNGS, Ranking, mean_shares, ratios, shares,
};
use crate::env::strategy::StrategyName;
use crate::report::style::Look;
use crate::report::text::ladder::{STEPS, rung_strategy};
use crate::report::text::{bytes, duration, rough};
use crate::report::words::{counted, top_level};
use crate::results::{Cell, Results, Time, WorkloadResults};
use crate::syntax::Globals;

const AGAINST_FASTEST: (&str, Unit) = ("time against the fastest", Unit::Ratio);

/// `None` if there are no bars.
fn one_panel(title: String, key: String, x: (&'static str, Unit), bars: Vec<Bar>) -> Option<Figure> {
    bars.first()?;
    let rows = bars.iter().map(|bar| bar.look.name.clone()).collect();
    let panels = vec![(String::new(), bars.into_iter().map(Some).collect())];
    Some(Figure { title, key, body: Box::new(Bars { x, rows, panels }) })
}

/// What was ranked, short enough for a heading.
fn subject(ranking: &Ranking) -> String {
    format!("{}, with {}", label(&ranking.workload_names()), top_level(ranking.globals))
}

/// The fastest is the yardstick, so its own ratio is exact.
fn against_fastest(ratio: Estimate) -> Estimate {
    if ratio.value == 1.0 { Estimate::exact(1.0) } else { ratio }
}

pub(super) fn ranking(results: &Results, ranking: &Ranking) -> Figure {
    let bar = |entry: &Entry| {
        let ratio = rough(entry.ratio.value);
        let note = match entry.unfinished.len() {
            0 if ranking.is_tied(entry) => format!("{ratio}×, tied at {}", entry.rank),
            0 => format!("{ratio}×"),
            stopped => format!("≥{ratio}×, stopped on {stopped}"),
        };
        Bar {
            look: Look::of(results, entry.strategy),
            length: against_fastest(entry.ratio),
            note,
            shares: None,
        }
    };
    let key = format!(
        "On {}. A whisker is where a rerun should find the ratio to the fastest. A busy machine stretches neighbours \
         alike, so two can overlap and yet not tie.",
        subject(ranking)
    );
    one_panel(
        "The time of whole programs".into(),
        key,
        AGAINST_FASTEST,
        ranking.entries.iter().map(bar).collect(),
    )
    .expect("a ranking is never empty")
}

pub(super) fn memory(results: &Results, ranking: &Ranking) -> Option<Figure> {
    let bar = |entry: &Entry| {
        let peak = entry.peak_live_bytes?;
        let length = Estimate { high: PEAK_TIE * peak, ..Estimate::exact(peak) };
        Some(Bar { look: Look::of(results, entry.strategy), length, note: bytes(peak), shares: None })
    };
    let mut bars: Vec<Bar> = ranking.entries.iter().filter_map(bar).collect();
    bars.sort_by(|a, b| a.length.value.total_cmp(&b.length.value));
    let key =
        format!("On {}. A true peak may be a tenth higher, so closer ones are a tie.", subject(ranking));
    one_panel("The most memory that is alive at once".into(), key, ("peak live bytes", Unit::Bytes), bars)
}

pub(super) fn operations(
    results: &Results,
    ranking: &Ranking,
    is_wanted: fn(&StrategyName) -> bool,
) -> Option<Figure> {
    let finished =
        ranking.entries.iter().filter(|entry| entry.unfinished.is_empty() && is_wanted(entry.strategy));
    let bars = finished.filter_map(|entry| {
        let (shares, time) = (Some(mean_shares(&ranking.workloads, entry.strategy)?), entry.ratio.value);
        let (look, note) = (Look::of(results, entry.strategy), format!("{}×", rough(time)));
        Some(Bar { look, length: Estimate::exact(time), note, shares })
    });
    let key = format!(
        "A bar is the time of whole programs on {}. Each part is how often an operation is called, times its cost.",
        label(&ranking.workload_names())
    );
    one_panel("Where the time goes".into(), key, AGAINST_FASTEST, bars.collect())
}

pub(super) fn shares_of_time(results: &Results, globals: Globals) -> Option<Figure> {
    // Bars are comparable only if they are means over the same workloads.
    let complete = |cell: &Cell| matches!(cell.time, Time::Measured { .. }) && !shares(cell).is_empty();
    let workloads: Vec<_> = (results.workloads.iter())
        .filter(|w| {
            w.globals == globals && Group::of(w.kind) == Group::Overall && w.cells.iter().all(complete)
        })
        .collect();
    let bar = |name: &str| {
        let shares = Some(mean_shares(&workloads, name)?);
        Some(Bar { look: Look::of(results, name), length: Estimate::exact(1.0), note: String::new(), shares })
    };
    let key = format!(
        "How often an operation is called, times its cost: the mean over {} with figures for every strategy.",
        counted(workloads.len(), "workload")
    );
    let bars = results.strategies.iter().filter_map(|strategy| bar(&strategy.name)).collect();
    one_panel(
        format!("Shares of the time, {}", top_level(globals)),
        key,
        ("share of the time", Unit::Share),
        bars,
    )
}

/// A bar for each rung, and a panel for each kind of value.
pub(super) fn ladder(Findings { results, ladder, .. }: &Findings) -> Option<Figure> {
    let climbs: Vec<_> = ladder.as_ref()?.climbs().collect();
    // The row after the rungs is the strategy that only restricts.
    let found = |climb: &Climb, row: usize| {
        climb.rungs.get(row).copied().unwrap_or(climb.restricting.map(|found| found.rungs[1]))
    };
    let rows = Vec::from_iter(
        (0..=RUNGS.len()).filter(|row| climbs.iter().any(|(.., climb)| found(climb, *row).is_some())),
    );
    let restricting = climbs.iter().find_map(|(.., climb)| climb.restricting);
    let strategy = |row: usize| match restricting.filter(|_| row == RUNGS.len()) {
        Some(found) => StrategyName::restricting(found.representation),
        None => rung_strategy(row).into(),
    };
    let panel = |(values, method, climb): &(&str, &str, &Climb)| {
        let bar = |row: &usize| {
            let (look, time) = (Look::of(results, &strategy(*row)), found(climb, *row)?.time);
            Some(Bar {
                look,
                length: against_fastest(time),
                note: format!("{}×", rough(time.value)),
                shares: None,
            })
        };
        (format!("{values} values ({method})"), rows.iter().map(bar).collect())
    };
    let name = |row: &usize| {
        STEPS.get(*row).map_or("aside: restricting alone".into(), |step| format!("{row}. {}", step.0))
    };
    let x = ("time against the fastest step", Unit::Ratio);
    Some(Figure {
        title: "What each step buys".into(),
        key: "Each step keeps those before it. Whiskers are 95% intervals.".into(),
        body: Box::new(Bars {
            x,
            rows: rows.iter().map(name).collect(),
            panels: climbs.iter().map(panel).collect(),
        }),
    })
}

pub(super) fn heat_map(results: &Results, globals: Globals) -> Option<Figure> {
    let workloads = results.in_order(globals);
    let names = results.strategies.iter().map(|strategy| &strategy.name);
    let measured = names.filter(|name| workloads.iter().any(|workload| workload.cell(name).is_some()));
    let columns: Vec<_> = measured.map(|name| Look::of(results, name)).collect();
    columns.first()?;
    let groups = [
        (Group::Overall, None),
        (Group::Stress, Some("Stress shapes")),
        (Group::Lazy, Some("Call by need")),
        (Group::Large, Some("Large heaps")),
    ];
    let mut rows = Vec::new();
    for (group, mut heading) in groups {
        for workload in workloads.iter().filter(|workload| Group::of(workload.kind) == group) {
            rows.extend(heading.take().map(|heading| Row { workload: heading.into(), cells: Vec::new() }));
            rows.push(Row {
                workload: workload.name.clone(),
                cells: heat_cells(results, workload, &columns),
            });
        }
    }
    let is_stopped =
        workloads.iter().flat_map(|workload| &workload.cells).any(|cell| cell.samples().is_none());
    let stopped =
        if is_stopped { " “time” or “mem” is a run that was stopped at that limit." } else { "" };
    Some(Figure {
        title: "The time of each workload".into(),
        key: format!(
            "Against the fastest in its row, with {}. Darker is slower.{stopped}",
            top_level(globals)
        ),
        body: Box::new(HeatMap { columns, rows }),
    })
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
