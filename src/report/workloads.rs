//! The page of single workloads.

use super::document::Block;
use super::plot::Kind;
use super::style::{count, figure, percent};
use super::text::Column::{Design, Figure, Name, Text};
use super::text::{Table, bytes, duration};
use super::words::top_level;
use crate::analysis::parts;
use crate::env::strategy::Capture;
use crate::results::{Cell, Op, Results, Shape, Spread, Time, WorkloadResults};
use crate::syntax::Globals;

const MODES: [Globals; 2] = [Globals::Table, Globals::Env];

const MIX: &str = "How often each program calls each operation. Its sizes are given as median / 99th percentile / maximum: n \
    is the variables in an environment, m those that a closure uses, and depth the newer variables that a lookup passes.";
const COSTS: &str = "Each table has the time of the whole program. For each operation it has the nanoseconds of one call, and \
    the share of the time that all the calls take.";

pub(super) fn page(results: &Results) -> Vec<Block> {
    let mixes = MODES.into_iter().filter_map(|globals| {
        Block::folded(format!("With {}", top_level(globals)), Block::table(mix(results, globals)))
    });
    let each = MODES.into_iter().flat_map(|globals| {
        let folds = Vec::from_iter(results.in_order(globals).into_iter().map(costs));
        (!folds.is_empty())
            .then(|| Block::Caption(format!("With {}", top_level(globals))))
            .into_iter()
            .chain(folds)
    });
    Block::sections([
        ("All at a glance", "", Block::plots(results, Kind::Workloads)),
        ("What the programs do", MIX, mixes.collect()),
        ("One by one", COSTS, each.collect()),
    ])
}

fn or_dash(text: Option<String>) -> String {
    text.unwrap_or_else(|| "-".to_owned())
}

/// What each workload asks of its environments.
fn mix(results: &Results, globals: Globals) -> Table {
    let rows = (results.in_order(globals).into_iter())
        .flat_map(|workload| workload.shapes.iter().map(move |shape| mix_row(results, workload, shape)));
    let header = [
        Name("program"),
        Text("closures keep"),
        Figure("copy"),
        Figure("add"),
        Figure("lookup"),
        Figure("restrict"),
        Figure("n"),
        Figure("m"),
        Figure("depth"),
    ];
    Table::new("", &header, rows)
}

fn mix_row(results: &Results, workload: &WorkloadResults, shape: &Shape) -> Vec<String> {
    // Strategies with one capture policy all receive the same calls.
    let alike = |cell: &&Cell| {
        results.strategies.iter().any(|s| s.name == cell.strategy && s.capture == shape.capture)
    };
    let stats = workload.cells.iter().filter(alike).find_map(|cell| cell.stats);
    let closures = if shape.capture == Capture::Linked { "everything" } else { "what they use" };
    let spread = |Spread { median, p99, max }| format!("{median} / {p99} / {max}");
    ([workload.name.clone(), closures.to_owned()].into_iter())
        .chain(Op::ALL.map(|op| or_dash(stats.map(|stats| count(op.calls(stats))))))
        .chain([shape.n, shape.m, shape.depth].map(spread))
        .collect()
}

/// One workload under every strategy.
fn costs(workload: &WorkloadResults) -> Block {
    let header = [
        Design("design"),
        Figure("time"),
        Figure("copy"),
        Figure("add"),
        Figure("lookup"),
        Figure("restrict"),
        Figure("collector"),
        Figure("peak memory"),
    ];
    let summary = (!workload.summary.is_empty()).then(|| Block::Paragraph(workload.summary.clone()));
    let table = Block::table(Table::new("", &header, workload.cells.iter().map(cost_row)));
    Block::Folded(workload.name.clone(), summary.into_iter().chain(table).collect())
}

fn cost_row(cell: &Cell) -> Vec<String> {
    let (time, collector) = match &cell.time {
        Time::Measured { ns, collector_ns } => (
            format!("{} ±{}", duration(ns.time()), percent(ns.estimate().margin())),
            Some(duration(collector_ns.time())),
        ),
        Time::OverBudget { ns } => (format!("≥{}, stopped", duration(*ns)), None),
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
