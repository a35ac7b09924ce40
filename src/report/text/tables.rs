//! The cost table and the rankings, as rows of text.

use super::table::{Table, bytes, figure};
use crate::analysis::{
    Agreement, CostCell, Estimate, Findings, OperationRow, Ranking, cost_cell, cost_table, operation_costs,
};
use crate::results::{Op, Point, Results, Sweep};

/// The blackboard's table, then the figures behind it.
pub(crate) fn cost_tables(results: &Results) -> [Table; 2] {
    let cells = cost_table(results);
    [classes(results, &cells), figures("The cost of one call", &cells)]
}

/// The sweeps that the headline table leaves out.
pub(crate) fn detail_table(results: &Results) -> Table {
    let headline = cost_table(results);
    let all = results
        .representations
        .iter()
        .flat_map(|info| Sweep::ALL.map(|sweep| cost_cell(results, info, sweep)));
    let is_headline = |cell: &CostCell| {
        headline.iter().any(|h| h.representation == cell.representation && h.sweep == cell.sweep)
    };
    figures("Other sweeps", &all.flatten().filter(|cell| !is_headline(cell)).collect::<Vec<_>>())
}

fn fitted(cell: &CostCell) -> String {
    format!("{}{}", cell.fitted, mark(cell))
}

fn mark(cell: &CostCell) -> &'static str {
    match cell.agreement {
        Agreement::Disagrees => " !",
        Agreement::Inferred => "*",
        _ => "",
    }
}

/// What the marks in `table` mean, and what its row for `flat` leaves out.
fn legend(table: &Table) -> Vec<String> {
    let notes = [
        (" or ", "\"or\": the data cannot separate 1 from log n."),
        ("?", "?: too few sizes were measured to fit a class."),
        ("!", "!: differs from the textbook; see docs/method.md."),
        ("*", "*: inferred, since its time rises too little to fit, but in step with that of its lookups."),
    ];
    let has = |mark: &str| table.rows.iter().flat_map(|row| &row[1..]).any(|cell| cell.contains(mark));
    let flat =
        "Only flat is restricted before its growth is measured. Its copy grows with a call's own bindings.";
    let flat = table.rows.iter().any(|row| row[0] == "flat").then_some(flat);
    notes
        .into_iter()
        .filter(|(mark, _)| has(mark))
        .map(|(_, note)| note)
        .chain(flat)
        .map(String::from)
        .collect()
}

/// The four costs on real programs, for the representations that are `wanted`. It has no rows if none were timed.
pub(crate) fn operations_table(
    Findings { results, rankings, .. }: &Findings,
    wanted: &dyn Fn(&str) -> bool,
) -> Table {
    let Some(costs) = operation_costs(results, rankings) else { return Table::default() };
    let classes = cost_table(results);
    let row = |OperationRow { representation, ns, whole }: &OperationRow| {
        let cost = |op: Op| {
            let class =
                classes.iter().find(|cell| cell.representation == *representation && cell.sweep.op() == op);
            let class = class.map(|cell| format!(" O({}){}", cell.fitted, mark(cell))).unwrap_or_default();
            format!("{:>5}{class}", ns[op as usize].map_or("-".into(), |ns| format!("{ns:.1}")))
        };
        let time = format!("{}{:.2}", if whole.unfinished.is_empty() { "" } else { "≥" }, whole.ratio.value);
        [representation.to_string()].into_iter().chain(Op::ALL.map(cost)).chain([time]).collect()
    };
    let title = format!(
        "The ns of one operation on {}, and its growth with n bindings",
        costs.ranking.workload_names()
    );
    let header = ["representation", "copy", "add", "lookup", "restrict", "programs"];
    let table =
        Table::new(title, &header, costs.rows.iter().filter(|row| wanted(row.representation)).map(row));
    let key = "A restrict keeps m bindings. \"programs\" is the time of whole programs against the fastest strategy.";
    Table { notes: [vec![key.into()], legend(&table)].concat(), ..table }
}

fn classes(results: &Results, cells: &[CostCell]) -> Table {
    let rows = results.representations.iter().filter_map(|info| {
        let row = Op::ALL
            .map(|op| cells.iter().find(|cell| cell.representation == info.name && cell.sweep.op() == op));
        let classes = row
            .map(|cell| cell.map_or("-".to_owned(), |cell| format!("{} → {}", cell.textbook, fitted(cell))));
        let texts = [info.name.clone()].into_iter().chain(classes).chain([figure(info.bytes_per_binding)]);
        row.iter().any(Option::is_some).then(|| texts.collect())
    });
    let header = ["representation", "copy", "add", "lookup", "restrict", "B/binding"];
    let mut table =
        Table::new("Growth with n bindings, of which restrict keeps m (textbook → measured)", &header, rows);
    table.notes = legend(&table);
    table
}

/// The textbook's four columns, and then the measured four.
pub(crate) fn classes_side_by_side(results: &Results) -> Table {
    let mut table = classes(results, &cost_table(results));
    for row in &mut table.rows {
        let halves = row[1..5].iter().map(|cell| cell.split_once(" → ").unwrap_or(("-", "-")));
        let (textbook, measured): (Vec<&str>, Vec<&str>) = halves.unzip();
        *row = [&*row[0]].into_iter().chain(textbook).chain(measured).map(String::from).collect();
    }
    let header =
        ["", "textbook copy", "add", "lookup", "restrict", "measured copy", "add", "lookup", "restrict"];
    Table {
        notes: table.notes,
        ..Table::new("Growth with n bindings, of which restrict keeps m", &header, table.rows)
    }
}

fn figures(title: &str, cells: &[CostCell]) -> Table {
    let rows = cells.iter().map(|cell| {
        vec![
            cell.representation.to_owned(),
            cell.sweep.name().to_owned(),
            cell.textbook.to_owned(),
            fitted(cell),
            format!("{}..{}", cell.small.size(cell.sweep), cell.large.size(cell.sweep)),
            time(cell.small),
            time(cell.large),
            figure(cell.large.cost.allocations),
            format!("{:.0}", cell.large.cost.bytes),
        ]
    });
    let header = [
        "representation",
        "sweep",
        "textbook",
        "fitted",
        "sizes",
        "ns, small",
        "ns, large",
        "allocs",
        "bytes",
    ];
    let mut table = Table::new(title, &header, rows);
    table.notes.push(
        "Sizes are n, but m for restrict-m. Allocations and bytes are for one call at the large size."
            .to_owned(),
    );
    table
}

fn time(point: &Point) -> String {
    let ns = Estimate::of(&point.cost.ns);
    let percent = if ns.value > 0.0 { 100.0 * (ns.high / ns.value - 1.0) } else { 0.0 };
    format!("{} {:>4}", figure(ns.value), format!("±{percent:.0}%"))
}

pub(crate) fn ranking_table(ranking: &Ranking) -> Table {
    let any_unfinished = ranking.entries.iter().any(|entry| !entry.unfinished.is_empty());
    let rows = ranking.entries.iter().map(|entry| {
        let (Estimate { value, low, high }, finished) = (entry.ratio, entry.unfinished.is_empty());
        let mut row = vec![
            format!("{}{}", entry.rank, if ranking.is_tied(entry) { "=" } else { " " }),
            entry.strategy.to_owned(),
            format!("{}{value:.2}", if finished { "" } else { "≥" }),
            if finished { format!("{low:.2}..{high:.2}") } else { "-".to_owned() },
            entry.peak_live_bytes.map_or("-".to_owned(), bytes),
        ];
        row.extend(any_unfinished.then(|| entry.unfinished.join(", ")));
        row
    });
    let header = ["rank", "strategy", "time/best", "interval", "peak live", "over budget on"];
    let title = format!("Ranking on {} (geometric means; = is a tie)", ranking.subject());
    Table { notes: ranking.notes(), ..Table::new(title, &header[..5 + usize::from(any_unfinished)], rows) }
}
