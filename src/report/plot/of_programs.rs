//! The figures that compare strategies on the workloads.

use super::bars::{Bar, Bars};
use super::heat_map::{Heat, HeatMap, Row};
use super::paper::{Figure, label};
use super::scale::Unit;
use crate::analysis::{
    Breakdown, Climb, Counted, Entry, Findings, Group, OperationCosts, OperationRow, PEAK_TIE, RUNGS,
    Ranking, Values,
};
use crate::env::strategy::StrategyName;
use crate::report::style::{Look, percent};
use crate::report::text::ladder::{STEPS, rung_strategy};
use crate::report::text::{bytes, duration, rough};
use crate::report::words::{counted, top_level};
use crate::results::{Results, Time, WorkloadResults};
use crate::statistics::Estimate;
use crate::syntax::Globals;

/// Whether a figure has a strategy's row. Ratios and ties are those of all the rows, so that every figure agrees.
pub(super) type Wanted<'a> = &'a dyn Fn(&str) -> bool;

/// `None` if there are no bars.
fn one_panel(title: &str, key: String, x: (String, Unit), bars: Vec<Bar>) -> Option<Figure> {
    bars.first()?;
    let rows = bars.iter().map(|bar| bar.look.name.clone()).collect();
    let panels = vec![(String::new(), bars.into_iter().map(Some).collect())];
    Some(Figure { title: title.into(), key, body: Box::new(Bars { x, rows, panels }) })
}

/// What was ranked, short enough for a heading.
fn subject(ranking: &Ranking) -> String {
    format!("{}, with {}", label(&ranking.workload_names()), top_level(ranking.globals))
}

fn time_against(ranking: &Ranking) -> (String, Unit) {
    (format!("time against {}", label(ranking.base)), Unit::Ratio)
}

pub(super) fn ranking(results: &Results, ranking: &Ranking, wanted: Wanted) -> Option<Figure> {
    let bar = |entry: &Entry| {
        let ratio = rough(entry.ratio.value);
        let note = match entry.unfinished.len() {
            0 if entry.is_tied => format!("{ratio}×, tied at {}", entry.rank),
            0 => format!("{ratio}×"),
            stopped => format!("≥{ratio}×, stopped on {stopped}"),
        };
        Bar { look: Look::of(results, entry.strategy), length: entry.ratio, note, parts: Vec::new() }
    };
    let key = format!("On {}. A whisker is where a rerun should find the ratio.", subject(ranking));
    let bars = ranking.entries.iter().filter(|entry| wanted(entry.strategy)).map(bar).collect();
    one_panel("The time of whole programs", key, time_against(ranking), bars)
}

pub(super) fn memory(results: &Results, ranking: &Ranking, wanted: Wanted) -> Option<Figure> {
    let bar = |entry: &Entry| {
        let peak = entry.peak_live_bytes.filter(|_| wanted(entry.strategy))?;
        let length = Estimate { high: PEAK_TIE * peak, ..Estimate::exact(peak) };
        Some(Bar { look: Look::of(results, entry.strategy), length, note: bytes(peak), parts: Vec::new() })
    };
    let mut bars: Vec<Bar> = ranking.entries.iter().filter_map(bar).collect();
    bars.sort_by(|a, b| a.length.value.total_cmp(&b.length.value));
    let key =
        format!("On {}. A true peak may be a tenth higher, so closer ones are a tie.", subject(ranking));
    one_panel("The most memory that is alive at once", key, ("peak live bytes".into(), Unit::Bytes), bars)
}

pub(super) fn operations(results: &Results, ranking: &Ranking, wanted: Wanted) -> Option<Figure> {
    let bars = Breakdown::all(ranking).filter(|(entry, _)| wanted(entry.strategy)).map(|(entry, own)| {
        let explained = (entry.rank > 1).then(|| format!(", {} explained", percent(own.explained)));
        Bar {
            look: Look::of(results, entry.strategy),
            length: Estimate::exact(entry.ratio.value),
            note: format!("{}×{}", rough(entry.ratio.value), explained.unwrap_or_default()),
            parts: own.parts.iter().map(|(part, length)| (part.name(), *length)).collect(),
        }
    });
    let key = format!(
        "On {}. An operation's part is how often it is called, times its cost. The line marks the measured time, and \
         the figure says how much of the gap to {} the parts explain.",
        label(&ranking.workload_names()),
        label(ranking.entries[0].strategy)
    );
    one_panel("Where the time goes", key, time_against(ranking), bars.collect())
}

/// A panel with the allocator's instructions, and one without.
pub(super) fn allocator(results: &Results, against: Option<&str>, wanted: Wanted) -> Option<Figure> {
    let mut with = OperationCosts::counted(results, Counted::All, against)?;
    let without = OperationCosts::counted(results, Counted::OutsideAllocator, against)?;
    with.rows.retain(|row| wanted(row.strategy));
    with.rows.sort_by(|a, b| a.programs.value.total_cmp(&b.programs.value));
    with.rows.first()?;
    let bar = |row: &OperationRow| {
        let note = format!("{:.2}×", row.programs.value);
        Bar { look: Look::of(results, row.strategy), length: row.programs, note, parts: Vec::new() }
    };
    let panel =
        |costs: &OperationCosts| with.rows.iter().map(|row| costs.row(row.strategy).map(bar)).collect();
    Some(Figure {
        title: "How much of it is the allocator".into(),
        key: format!(
            "The instructions of whole programs, on {}. An allocator that costs next to nothing would give the right half.",
            counted(with.workloads.len(), "workload")
        ),
        body: Box::new(Bars {
            x: (format!("against {}", label(with.base)), Unit::Ratio),
            rows: with.rows.iter().map(|row| row.strategy.to_string()).collect(),
            panels: vec![("with the allocator".into(), panel(&with)), ("without it".into(), panel(&without))],
        }),
    })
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
            Some(Bar { look, length: time, note: format!("{}×", rough(time.value)), parts: Vec::new() })
        };
        (format!("{values} values ({method})"), rows.iter().map(bar).collect())
    };
    let name = |row: &usize| {
        STEPS.get(*row).map_or("aside: restricting alone".into(), |step| format!("{row}. {}", step.0))
    };
    let x = ("time against the fastest step".into(), Unit::Ratio);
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

pub(super) fn heat_map(
    results: &Results,
    globals: Globals,
    against: Option<&str>,
    wanted: Wanted,
) -> Option<Figure> {
    let workloads = results.in_order(globals);
    let names = results.strategies.iter().map(|strategy| &strategy.name);
    let measured =
        names.filter(|name| wanted(name) && workloads.iter().any(|workload| workload.cell(name).is_some()));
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
                cells: heat_cells(workload, against, &columns),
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
            "Against {}, with {}. Darker is slower.{stopped}",
            against.map_or("the fastest design on that workload".into(), label),
            top_level(globals)
        ),
        body: Box::new(HeatMap { columns, rows }),
    })
}

fn heat_cells(
    workload: &WorkloadResults,
    against: Option<&str>,
    columns: &[Look],
) -> Vec<Option<(Heat, String)>> {
    let ranking = Ranking::of([workload], Values::Words).and_then(|ranking| ranking.based_on(against).ok());
    let heat = |look: &Look| {
        let (cell, ratio) = (workload.cell(&look.name)?, ranking.as_ref()?.entry(&look.name)?.ratio.value);
        Some(match &cell.time {
            Time::Measured { ns, .. } => {
                (Heat::Ratio(ratio), format!("{ratio:.2}×, {}", duration(ns.time())))
            }
            Time::OverBudget { ns } => (Heat::Stopped("time"), format!("stopped after {}", duration(*ns))),
            Time::OverMemory => (Heat::Stopped("mem"), "over the memory limit".to_owned()),
        })
    };
    columns.iter().map(heat).collect()
}
