//! The tables on single workloads.

use super::style::{count, figure, percent};
use super::text::Column::{Design, Figure, Name, Text};
use super::text::{Table, bytes, duration};
use crate::analysis::parts;
use crate::env::strategy::Capture;
use crate::results::{Cell, Op, Results, Shape, Spread, Time, WorkloadResults};
use crate::statistics::Estimate;
use crate::syntax::Globals;

fn or_dash(text: Option<String>) -> String {
    text.unwrap_or_else(|| "-".to_owned())
}

/// What each workload asks of its environments.
pub(super) fn mix(results: &Results, globals: Globals) -> Table {
    let rows = (results.in_order(globals).into_iter())
        .flat_map(|workload| workload.shapes.iter().map(move |shape| mix_row(results, workload, shape)));
    let header = [
        Name("workload"),
        Text("closures"),
        Figure("copy"),
        Figure("add"),
        Figure("lookup"),
        Figure("restrict"),
        Figure("n"),
        Figure("m"),
        Figure("depth"),
    ];
    let mut table =
        Table::new("Calls of each operation, and sizes as median / 99th percentile / maximum", &header, rows);
    table.notes.push(
        "n is the number of bindings in an environment, m the number of a closure's free variables, and depth the \
         number of newer bindings before the one that a lookup finds."
            .to_owned(),
    );
    table
}

fn mix_row(results: &Results, workload: &WorkloadResults, shape: &Shape) -> Vec<String> {
    // Strategies with one capture policy all receive the same calls.
    let alike = |cell: &&Cell| {
        results.strategies.iter().any(|s| s.name == cell.strategy && s.capture == shape.capture)
    };
    let stats = workload.cells.iter().filter(alike).find_map(|cell| cell.stats);
    let closures = if shape.capture == Capture::Linked { "linked" } else { "restricted" };
    let spread = |Spread { median, p99, max }| format!("{median} / {p99} / {max}");
    ([workload.name.clone(), closures.to_owned()].into_iter())
        .chain(Op::ALL.map(|op| or_dash(stats.map(|stats| count(op.calls(stats))))))
        .chain([shape.n, shape.m, shape.depth].map(spread))
        .collect()
}

/// One workload under every strategy.
pub(super) fn costs(workload: &WorkloadResults) -> Table {
    let header = [
        Design("design"),
        Figure("time"),
        Figure("copy"),
        Figure("add"),
        Figure("lookup"),
        Figure("restrict"),
        Figure("collector"),
        Figure("peak live"),
    ];
    let title = "Time, then each operation's ns for one call and share of the time";
    Table::new(title, &header, workload.cells.iter().map(cost_row))
}

fn cost_row(cell: &Cell) -> Vec<String> {
    let (time, collector) = match &cell.time {
        Time::Measured { ns, collector_ns } => {
            (with_margin(ns.estimate()), Some(duration(collector_ns.time())))
        }
        Time::OverBudget { ns } => (format!("≥{}, over budget", duration(*ns)), None),
        Time::OverMemory => ("over the memory limit".to_owned(), None),
    };
    let cost = |op: Op| {
        let share = parts(cell).map(|(whole, parts)| format!(" ({})", percent(parts[op as usize] / whole)));
        Some(figure(cell.operations.get(&op)?.ns.time()) + &share.unwrap_or_default())
    };
    let peak = cell.stats.map(|stats| bytes(stats.peak_live_bytes as f64));
    let figures = Op::ALL.map(cost).into_iter().chain([collector, peak]).map(or_dash);
    [cell.strategy.to_string(), time].into_iter().chain(figures).collect()
}

pub(super) fn with_margin(ns: Estimate) -> String {
    format!("{} ±{}", duration(ns.value), percent(ns.margin()))
}
