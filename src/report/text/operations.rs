//! The cost table: what one copy, add, lookup and restrict costs in real programs, and how each grows.

use super::table::Column::{Figure, Name};
use super::table::{Table, rough};
use super::tables::growth_table;
use crate::analysis::{Breakdown, Counted, OperationCosts, OperationRow, Ranking};
use crate::report::style::percent;
use crate::report::words::counted;
use crate::results::{Op, Results};
use crate::statistics::median;

/// A table for each of `all`, which have the same rows, and one of their growth. The notes stand under the last.
pub(crate) fn cost_tables(results: &Results, all: &[OperationCosts]) -> Vec<Table> {
    let Some(first) = all.first() else { return Vec::new() };
    let mut growth = growth_table(results, first.rows.iter().map(|row| &**row.strategy));
    let notes =
        [operations_note(first), figures_note(first)].into_iter().chain(growth.notes.drain(..)).collect();
    let mut tables =
        Vec::from_iter(all.iter().map(figures).chain([growth]).filter(|table| !table.rows.is_empty()));
    if let Some(last) = tables.last_mut() {
        last.notes = notes;
    }
    tables
}

fn figures(OperationCosts { counted, rows, .. }: &OperationCosts) -> Table {
    let title = match counted {
        None => "What one operation costs, in nanoseconds",
        Some(Counted::All) => "What one operation costs, in instructions",
        Some(Counted::OutsideAllocator) => "The same without the allocator's instructions",
    };
    let mut table =
        Table::new(title, &[Name("design")], rows.iter().map(|row| vec![row.strategy.to_string()]));
    let digits = |value: f64, decimals: usize| {
        if counted.is_some() { format!("{value:.decimals$}") } else { rough(value) }
    };
    for op in Op::ALL {
        table.push(Figure(op.name()), rows.iter().map(|row| Some(digits(row.costs[op as usize]?.value, 0))));
    }
    table.push(Figure("allocs"), rows.iter().map(|row| row.allocations.map(|count| format!("{count:.2}"))));
    let programs = |row: &OperationRow| {
        format!("{}{}", if row.is_bound { "≥" } else { "" }, digits(row.programs.value, 2))
    };
    table.push(Figure("programs"), rows.iter().map(programs).map(Some));
    table
}

fn operations_note(costs: &OperationCosts) -> String {
    let sizes = [("n", costs.typical_n), ("m", costs.typical_m)];
    let sizes = sizes.into_iter().filter_map(|(name, size)| Some(format!("{name} is {:.0}", size?)));
    let sizes = sizes.reduce(|n, m| format!("{n} and {m}")).map(|sizes| format!(" Typically {sizes}."));
    format!(
        "A call copies an environment and adds its parameters. A closure copies it too, or restricts it to the m \
         variables that it uses.{}",
        sizes.unwrap_or_default()
    )
}

fn figures_note(OperationCosts { counted: meter, workloads, base, rows, .. }: &OperationCosts) -> String {
    let on = match workloads[..] {
        [only] => format!("Measured on {only}."),
        _ => format!("Medians of {}.", counted(workloads.len(), "workload")),
    };
    let allocs =
        rows.iter().any(|row| row.allocations.is_some()).then_some("\"allocs\" is allocations for each add.");
    let margin = median(rows.iter().flat_map(|row| row.costs.iter().flatten()).map(|cost| cost.margin()));
    let rerun = margin
        .filter(|_| meter.is_none())
        .map(|margin| format!("A rerun finds a time within about {}.", percent(margin)));
    let programs = format!("\"programs\" is whole programs against {base}.");
    [Some(on), allocs.map(String::from), Some(programs), rerun]
        .into_iter()
        .flatten()
        .collect::<Vec<_>>()
        .join(" ")
}

/// Whether the costs add up to the time of whole programs, for the `wanted` strategies.
pub(crate) fn breakdown_table(ranking: &Ranking, wanted: &dyn Fn(&str) -> bool) -> Table {
    let rows = Vec::from_iter(Breakdown::all(ranking).filter(|(entry, _)| wanted(entry.strategy)));
    let title =
        format!("Where the time of whole programs goes, as a multiple of that under {}", ranking.base);
    let mut table =
        Table::new(title, &[Name("design")], rows.iter().map(|(entry, _)| vec![entry.strategy.to_string()]));
    for (place, (part, _)) in rows.iter().take(1).flat_map(|(_, first)| first.parts.iter().enumerate()) {
        // Adding 0 turns -0.00 into 0.00.
        let figure = |own: &Breakdown| format!("{:.2}", (100.0 * own.parts[place].1).round() / 100.0 + 0.0);
        table.push(Figure(part.name()), rows.iter().map(|(_, own)| Some(figure(own))));
    }
    table.push(Figure("in all"), rows.iter().map(|(entry, _)| Some(format!("{:.2}", entry.ratio.value))));
    table.push(
        Figure("explained"),
        rows.iter().map(|(entry, own)| (entry.rank > 1).then(|| percent(own.explained))),
    );
    table.notes.push(format!(
        "An operation's part is how often it is called, times its cost. \"explained\" is how much of the gap to {} those \
         and the collector account for, as the median over {}. Nothing is fitted.",
        ranking.entries[0].strategy,
        ranking.workload_names()
    ));
    table
}
