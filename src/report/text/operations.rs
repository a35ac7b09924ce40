//! The cost table: what one copy, add, lookup and restrict costs in real programs, and how each grows.

use super::table::Column::{Design, Figure};
use super::table::{Table, rough};
use super::tables::growth_table;
use crate::analysis::{Breakdown, Counted, OperationCosts, OperationRow, Ranking};
use crate::report::style::percent;
use crate::report::words::counted;
use crate::results::{Op, Results};
use crate::statistics::median;

/// A table for each of `all`, which have the same rows, and one of their growth.
pub(crate) fn cost_tables(results: &Results, all: &[OperationCosts]) -> Vec<Table> {
    let Some(first) = all.first() else { return Vec::new() };
    let growth = growth_table(results, first.rows.iter().map(|row| &**row.strategy));
    let mut tables = Vec::from_iter(all.iter().map(cost_figures).chain([growth]));
    tables[0].notes = vec![operations_note(first), columns_note(first)];
    tables.retain(|table| !table.rows.is_empty());
    tables
}

pub(crate) fn cost_figures(OperationCosts { counted: meter, workloads, rows, .. }: &OperationCosts) -> Table {
    let on = match workloads[..] {
        [only] => format!("on {only}"),
        _ => format!("as the median of {}", counted(workloads.len(), "Scheme program")),
    };
    let title = match meter {
        None => format!("What each operation costs, in nanoseconds, {on}"),
        Some(Counted::All) => format!("What each operation costs, in instructions, {on}"),
        Some(Counted::OutsideAllocator) => {
            "What each operation costs, in instructions, without the allocator's".into()
        }
    };
    let mut table =
        Table::new(title, &[Design("design")], rows.iter().map(|row| vec![row.strategy.to_string()]));
    let digits = |cost: f64| if meter.is_some() { format!("{cost:.0}") } else { rough(cost) };
    for op in Op::ALL {
        table.push(Figure(op.name()), rows.iter().map(|row| Some(digits(row.costs[op as usize]?.value))));
    }
    table.push(Figure("allocs"), rows.iter().map(|row| row.allocations.map(|count| format!("{count:.2}"))));
    // Against a slow design, one decimal would leave the fast ones a single digit.
    let is_fine = meter.is_some() || rows.iter().any(|row| row.programs.value < 0.95);
    let programs = |OperationRow { programs: ratio, is_bound, .. }: &OperationRow| {
        let ratio = if is_fine { format!("{:.2}", ratio.value) } else { rough(ratio.value) };
        format!("{}{ratio}", if *is_bound { "≥" } else { "" })
    };
    table.push(Figure("programs"), rows.iter().map(programs).map(Some));
    table
}

fn operations_note(costs: &OperationCosts) -> String {
    let has_restrict = costs.rows.iter().any(|row| row.costs[Op::Restrict as usize].is_some());
    let sizes = match (costs.typical_n, costs.typical_m) {
        (Some(n), Some(m)) => {
            format!(" Typically it uses m = {} of the n = {} in scope.", m.round(), n.round())
        }
        (Some(_), None) if !has_restrict => {
            " Almost no closure here uses any, so restrict was not measured.".into()
        }
        _ => String::new(),
    };
    format!(
        "A call copies an environment and adds its parameters. A closure copies it too, or restricts it to the \
         variables that it uses.{sizes}"
    )
}

fn columns_note(OperationCosts { counted: meter, base, rows, .. }: &OperationCosts) -> String {
    let allocs = rows.iter().any(|row| row.allocations.is_some());
    let allocs = if allocs { "allocs: heap allocations for each add. " } else { "" };
    let margin = median(rows.iter().flat_map(|row| row.costs.iter().flatten()).map(|cost| cost.margin()));
    let rerun = margin
        .filter(|_| meter.is_none())
        .map(|margin| format!(" A rerun should find a cost within about {}.", percent(margin)));
    format!("{allocs}programs: the cost of whole programs, where {base} is 1.{}", rerun.unwrap_or_default())
}

/// Whether the costs add up to the time of whole programs, for the `wanted` strategies.
pub(crate) fn breakdown_table(ranking: &Ranking, wanted: &dyn Fn(&str) -> bool) -> Table {
    let rows = Vec::from_iter(Breakdown::all(ranking).filter(|(entry, _)| wanted(entry.strategy)));
    let title = format!("Where the time of whole programs goes, where all that of {} is 1", ranking.base);
    let mut table = Table::new(
        title,
        &[Design("design")],
        rows.iter().map(|(entry, _)| vec![entry.strategy.to_string()]),
    );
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
        "An operation's part is how often it is called, times its cost. machine: the rest of the interpreter, which is the \
         same in every row. explained: how much of the gap to {} the operations and the collector account for, as the \
         median of {}.",
        ranking.entries[0].strategy,
        ranking.workload_names()
    ));
    table
}
