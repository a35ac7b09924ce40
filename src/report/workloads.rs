//! The tables on single workloads.

use super::style::{count, figure, percent};
use super::text::Column::{Figure, Name, Text};
use super::text::{Table, bytes, duration};
use crate::analysis::{Estimate, cell_time, flat_losses, shares};
use crate::env::strategy::Capture;
use crate::results::{Cell, Op, Results, Shape, Spread, Time, WorkloadResults};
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
        Name("strategy"),
        Figure("time"),
        Figure("copy"),
        Figure("add"),
        Figure("lookup"),
        Figure("restrict"),
        Figure("collector"),
        Figure("peak live"),
    ];
    let title = "Time, then each operation's ns for one call and share of the time";
    Table::new(title, &header, workload.cells.iter().map(|cell| cost_row(workload, cell)))
}

fn cost_row(workload: &WorkloadResults, cell: &Cell) -> Vec<String> {
    let (time, collector) = match &cell.time {
        Time::Measured { ns, collector_ns } => {
            (with_margin(cell_time(workload, ns)), Some(duration(Estimate::of(collector_ns).value)))
        }
        Time::OverBudget { ns } => (format!("≥{}, over budget", duration(*ns)), None),
        Time::OverMemory => ("over the memory limit".to_owned(), None),
    };
    // Without a whole time there is nothing to be a share of.
    let shares = if collector.is_some() { shares(cell) } else { Vec::new() };
    let cost = |op| {
        let ns = figure(Estimate::of(&cell.operations.get(&op)?.ns).value);
        let share = shares.iter().find(|share| share.op == op);
        Some(ns + &share.map(|share| format!(" ({})", percent(share.share))).unwrap_or_default())
    };
    let peak = cell.stats.map(|stats| bytes(stats.peak_live_bytes as f64));
    let figures = Op::ALL.map(cost).into_iter().chain([collector, peak]).map(or_dash);
    [cell.strategy.to_string(), time].into_iter().chain(figures).collect()
}

pub(super) fn with_margin(ns: Estimate) -> String {
    format!("{} ±{}", duration(ns.value), percent((ns.over(ns.value).high - 1.0).max(0.0)))
}

pub(super) fn where_flat_loses(results: &Results) -> Table {
    let rows = flat_losses(results).into_iter().map(|loss| {
        vec![
            loss.workload.name.clone(),
            if loss.workload.globals == Globals::Table { "a table" } else { "the environment" }.into(),
            loss.best.to_string(),
            loss.ratio.map_or("stopped".to_owned(), |ratio| format!("{ratio:.2}")),
            or_dash(loss.op.map(|op| op.name().to_owned())),
        ]
    });
    let header =
        [Name("workload"), Text("top level in"), Name("best"), Figure("flat/best"), Text("loses most in")];
    Table::new("Where flat takes over 1.25 times as long as the best", &header, rows)
}
