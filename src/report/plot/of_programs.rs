//! The figures that compare designs on whole programs.

use super::bars::{Bar, Bars};
use super::figure::{Figure, short};
use super::heat_map::{Heat, HeatMap};
use super::scale::Unit;
use crate::analysis::{
    Breakdown, Climb, Counted, Entry, Findings, Group, OperationCosts, RUNGS, Ranking, Values,
};
use crate::report::style::{Look, percent};
use crate::report::text::ladder::{STEPS, rung_strategy};
use crate::report::text::{bytes, duration, rough};
use crate::report::words::{counted, top_level};
use crate::results::{Results, Time, WorkloadResults};
use crate::statistics::Estimate;

const WHISKER: &str = "A whisker shows where a rerun should find the figure.";

fn bar(results: &Results, strategy: &str, length: Estimate, note: String) -> Bar {
    Bar { look: Look::of(results, strategy), length, note, parts: Vec::new() }
}

fn one_panel(title: String, key: String, x: (String, Unit), bars: impl IntoIterator<Item = Bar>) -> Figure {
    let rows = bars.into_iter().map(|bar| (bar.look.name.clone(), vec![Some(bar)])).collect();
    Figure { title, key, body: Box::new(Bars { x, captions: vec![String::new()], rows }) }
}

fn time_against(ranking: &Ranking) -> (String, Unit) {
    (format!("time against {}", short(ranking.base)), Unit::Ratio)
}

/// Near 1, two digits would hide the difference.
fn times(ratio: f64) -> String {
    if ratio < 1.995 { format!("{ratio:.2}×") } else { format!("{}×", rough(ratio)) }
}

pub(super) fn ranking(results: &Results, ranking: &Ranking) -> Figure {
    let bars = ranking.entries.iter().map(|entry: &Entry| {
        let ratio = times(entry.ratio.value);
        let note = match entry.unfinished.len() {
            0 if entry.is_tied => format!("{ratio} (={})", entry.rank),
            0 => ratio,
            stopped => format!("≥{ratio}, stopped on {stopped}"),
        };
        bar(results, entry.strategy, entry.ratio, note)
    });
    let is_tied = ranking.entries.iter().any(|entry| entry.is_tied);
    let ties = if is_tied { " Designs that tie have their rank in brackets." } else { "" };
    let key = format!("Shorter is faster, and {} is 1×. {WHISKER}{ties}", short(ranking.base));
    one_panel(format!("Running time on {}", ranking.subject()), key, time_against(ranking), bars)
}

pub(super) fn memory(results: &Results, ranking: &Ranking) -> Figure {
    let peaks = ranking.entries.iter().filter_map(|entry| Some((entry.strategy, entry.peak_live_bytes?)));
    let mut bars =
        Vec::from_iter(peaks.map(|(name, peak)| bar(results, name, Estimate::exact(peak), bytes(peak))));
    bars.sort_by(|a, b| a.length.value.total_cmp(&b.length.value));
    let key = "The most that is alive at once. A true peak may be a tenth higher, so closer ones are a tie.";
    one_panel(
        format!("Peak memory on {}", ranking.subject()),
        key.into(),
        ("peak memory".into(), Unit::Bytes),
        bars,
    )
}

pub(super) fn operations(results: &Results, ranking: &Ranking) -> Figure {
    let bars = Breakdown::all(ranking).map(|(entry, own)| {
        let explained = (entry.rank > 1).then(|| format!(", {} explained", percent(own.explained)));
        let note = times(entry.ratio.value) + &explained.unwrap_or_default();
        let parts = own.parts.iter().map(|(part, length)| (part.name(), *length)).collect();
        Bar { parts, ..bar(results, entry.strategy, Estimate::exact(entry.ratio.value), note) }
    });
    let key = format!(
        "An operation's part is how often it is called, times its cost. The machine is the rest of the interpreter. A line \
         marks the measured time, and the note says how much of the gap to {} the parts explain.",
        short(ranking.entries[0].strategy)
    );
    one_panel(format!("Where the time goes on {}", ranking.subject()), key, time_against(ranking), bars)
}

/// A panel with the allocator's instructions, and one without.
pub(super) fn allocator(results: &Results, against: Option<&str>) -> Option<Figure> {
    let mut with = OperationCosts::counted(results, Counted::All, against)?;
    let without = OperationCosts::counted(results, Counted::OutsideAllocator, against)?;
    with.rows.sort_by(|a, b| a.programs.value.total_cmp(&b.programs.value));
    let rows = with.rows.iter().map(|row| {
        let ratios = [&with, &without].map(|costs| Some(costs.row(row.strategy)?.programs));
        let bar = |ratio: Estimate| bar(results, row.strategy, ratio, format!("{:.2}×", ratio.value));
        (row.strategy.to_string(), ratios.map(|ratio| ratio.map(bar)).into())
    });
    let (on, base) = (counted(with.workloads.len(), "program"), short(with.base));
    Some(Figure {
        title: format!("The instructions of {on}, with and without the allocator's"),
        key: format!("In each half, {base} is 1×. An allocator that cost nothing would give the right half."),
        body: Box::new(Bars {
            x: (format!("instructions against {base}"), Unit::Ratio),
            captions: vec!["with the allocator".into(), "without it".into()],
            rows: rows.collect(),
        }),
    })
}

/// A bar for each rung, and a panel for each kind of value.
pub(super) fn ladder(results: &Results) -> Option<Figure> {
    let ladder = Findings::of(results).ladder?;
    let row = |rung: usize| {
        let bar = |(.., climb): (_, _, &Climb)| {
            climb.rungs[rung]
                .map(|found| bar(results, rung_strategy(rung), found.time, times(found.time.value)))
        };
        (format!("{rung}. {}", STEPS[rung].0), Vec::from_iter(ladder.climbs().map(bar)))
    };
    Some(Figure {
        title: "The running time after each step".into(),
        key: format!("Each step keeps those before it, and the fastest is 1×. {WHISKER}"),
        body: Box::new(Bars {
            x: ("time against the fastest step".into(), Unit::Ratio),
            captions: ladder
                .climbs()
                .map(|(values, method, _)| format!("{values} values ({method})"))
                .collect(),
            rows: (0..RUNGS.len()).map(row).filter(|(_, bars)| bars.iter().any(Option::is_some)).collect(),
        }),
    })
}

/// All the `workloads` have one globals mode.
pub(super) fn heat_map(
    results: &Results,
    workloads: &[&WorkloadResults],
    against: Option<&str>,
) -> Option<Figure> {
    let globals = workloads.first()?.globals;
    let mut in_order = results.in_order(globals);
    in_order.retain(|own| workloads.iter().any(|workload| workload.name == own.name));
    let (mut rows, mut rankings) = (Vec::new(), Vec::new());
    let headings =
        [(Group::Stress, "Stress tests"), (Group::Lazy, "Lazy programs"), (Group::Large, "Large heaps")];
    for (group, mut heading) in
        [(Group::Overall, None)].into_iter().chain(headings.map(|(group, name)| (group, Some(name))))
    {
        for workload in in_order.iter().filter(|workload| Group::of(workload.kind) == group) {
            if let Some(heading) = heading.take() {
                rows.push((heading.into(), true));
                rankings.push(None);
            }
            rows.push((workload.name.clone(), false));
            rankings.push(Ranking::of([*workload], Values::Words).and_then(|own| own.based_on(against).ok()));
        }
    }
    let columns = results.strategies.iter().map(|info| {
        (info.name.to_string(), Vec::from_iter(rankings.iter().map(|own| heat(own.as_ref()?, &info.name))))
    });
    let columns = columns.filter(|(_, cells)| cells.iter().any(Option::is_some)).collect();
    Some(Figure {
        title: format!("The time of each program, with {}", top_level(globals)),
        key: match against {
            Some(base) => format!("In each row, {} is 1. Red is slower, and blue is faster.", short(base)),
            None => "In each row, the fastest design is 1. Darker is slower.".into(),
        },
        body: Box::new(HeatMap { rows, columns }),
    })
}

/// `ranking` is of one workload.
fn heat(ranking: &Ranking, strategy: &str) -> Option<(Heat, String)> {
    Some(match &ranking.workloads[0].cell(strategy)?.time {
        Time::Measured { ns, .. } => (Heat::Ratio(ranking.entry(strategy)?.ratio.value), duration(ns.time())),
        Time::OverBudget { ns } => (Heat::Stopped("time"), format!("stopped after {}", duration(*ns))),
        Time::OverMemory => (Heat::Stopped("mem"), "over the memory limit".to_owned()),
    })
}
