//! The cost table: what one copy, add, lookup and restrict costs in real programs, and how each grows.

use super::table::Column::{Figure, Name, Text};
use super::table::{Table, rough};
use super::tables::{legend, mark};
use crate::analysis::{CostCell, Estimate, Meter, OperationCosts, OperationRow};
use crate::env::strategy::BLACKBOARD_FLAT;
use crate::report::words::counted;
use crate::results::Op;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Intervals {
    Shown,
    /// For a screen of 100 columns.
    Hidden,
}

/// With as many decimals in its margin as in its figure.
fn cost(meter: Meter, intervals: Intervals, Estimate { value, high, .. }: Estimate) -> String {
    match (meter, intervals) {
        (Meter::Instructions, _) => format!("{value:.0}"),
        (Meter::Time, Intervals::Hidden) => rough(value),
        (Meter::Time, Intervals::Shown) => {
            let (decimals, least) = if value < 9.95 { (1, 0.1) } else { (0, 1.0) };
            format!("{value:.decimals$}±{:.decimals$}", (high - value).max(least))
        }
    }
}

pub(crate) fn operations_table(costs: &OperationCosts, intervals: Intervals) -> Table {
    let OperationCosts { meter, rows, .. } = costs;
    let unit = if *meter == Meter::Time { "ns" } else { "instructions" };
    let on = if let [only] = costs.workloads[..] {
        only.into()
    } else {
        counted(costs.workloads.len(), "workload")
    };
    let title = format!("The {unit} of one operation on {on}, and its growth with n bindings");
    let mut table =
        Table::new(title, &[Name("representation")], rows.iter().map(|row| vec![row.strategy.to_string()]));
    for op in Op::ALL {
        let figure = |row: &OperationRow| {
            row.costs[op as usize].map_or("-".into(), |own| cost(*meter, intervals, own))
        };
        let width = rows.iter().map(|row| figure(row).chars().count()).max().unwrap_or(0);
        let cell = |row: &OperationRow| {
            let class =
                row.classes[op as usize].as_ref().map(|cell| format!(" O({}){}", cell.fitted, mark(cell)));
            Some(format!("{:>width$}{}", figure(row), class.unwrap_or_default()))
        };
        table.push(Text(op.name()), rows.iter().map(cell));
    }
    table.push(Figure("allocs"), rows.iter().map(|row| row.allocations.map(|count| format!("{count:.2}"))));
    let programs = |row: &OperationRow| {
        let ratio = if *meter == Meter::Time {
            rough(row.programs.value)
        } else {
            format!("{:.2}", row.programs.value)
        };
        Some(format!("{}{ratio}", if row.is_bound { "≥" } else { "" }))
    };
    table.push(Figure("programs"), rows.iter().map(programs));
    let classes: Vec<CostCell> = rows.iter().flat_map(|row| row.classes.iter().flatten()).cloned().collect();
    Table { notes: [vec![key(costs, intervals)], legend(&classes)].concat(), ..table }
}

fn key(costs: &OperationCosts, intervals: Intervals) -> String {
    let is_timed = costs.meter == Meter::Time;
    let sizes =
        costs.typical_n.zip(costs.typical_m).map(|(n, m)| format!("Typically n is {n:.0} and m is {m:.0}."));
    let sentences = [
        Some("A restrict keeps m bindings, and is measured under +restrict, where closures keep only what they use.".into()),
        sizes,
        costs.rows.iter().any(|row| row.costs.contains(&None)).then(|| "- is too rare here to measure.".into()),
        costs.row(BLACKBOARD_FLAT).map(|_| format!("{BLACKBOARD_FLAT} is the blackboard's flat closure.")),
        costs.row("mut-hash").map(|_| "Sharing mut-hash's table would be wrong: see step --mistake shared-table.".into()),
        costs.rows.iter().any(|row| row.allocations.is_some()).then(|| "\"allocs\" is allocations for each add.".into()),
        Some(format!("\"programs\" is the {} of whole programs against {}.", if is_timed { "time" } else { "count" }, costs.fastest)),
        (is_timed && intervals == Intervals::Shown).then(|| "± is a 95% interval.".into()),
    ];
    sentences.into_iter().flatten().collect::<Vec<String>>().join(" ")
}
