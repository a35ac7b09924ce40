//! The cost table and the rankings, as rows of text.

use super::table::Column::{Figure, Name, Text};
use super::table::{Table, bytes, figure};
use crate::analysis::{
    Agreement, CostCell, Entry, Estimate, Findings, Fit, OperationRow, Ranking, cost_cell, cost_table,
    operation_costs,
};
use crate::results::{Op, Point, RepresentationInfo, Results, Sweep};

fn wanted_cells<'r>(results: &'r Results, wanted: &dyn Fn(&str) -> bool) -> Vec<CostCell<'r>> {
    cost_table(results).into_iter().filter(|cell| wanted(cell.representation)).collect()
}

/// The blackboard's table, then the figures behind it.
pub(crate) fn cost_tables(results: &Results, wanted: &dyn Fn(&str) -> bool) -> [Table; 2] {
    let cells = wanted_cells(results, wanted);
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

/// What the marks on `cells` mean, and what the row for `flat` leaves out.
fn legend(cells: &[CostCell]) -> Vec<String> {
    let has_fit = |fit| cells.iter().any(|cell| cell.fits.contains(&fit));
    let has = |agreement| cells.iter().any(|cell| cell.agreement == agreement);
    let notes = [
        (has_fit(Fit::ConstantOrLogarithmic), "\"or\": the data cannot separate 1 from log n."),
        (has_fit(Fit::TooFewPoints), "?: too few sizes were measured to fit a class."),
        (has(Agreement::Disagrees), "!: differs from the textbook; see docs/method.md."),
        (
            has(Agreement::Inferred),
            "*: inferred, since its time rises too little to fit, but in step with that of its lookups.",
        ),
        (
            cells.iter().any(|cell| cell.representation == "flat"),
            "Only flat is restricted before its growth is measured. Its copy grows with a call's own bindings.",
        ),
    ];
    notes.into_iter().filter(|(applies, _)| *applies).map(|(_, note)| note.into()).collect()
}

/// The four costs on real programs, for the representations that are `wanted`. It has no rows if none were timed.
pub(crate) fn operations_table(
    Findings { results, rankings, .. }: &Findings,
    wanted: &dyn Fn(&str) -> bool,
) -> Table {
    let Some(costs) = operation_costs(results, rankings) else { return Table::default() };
    let classes = wanted_cells(results, wanted);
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
    let header = [
        Name("representation"),
        Text("copy"),
        Text("add"),
        Text("lookup"),
        Text("restrict"),
        Figure("programs"),
    ];
    let table =
        Table::new(title, &header, costs.rows.iter().filter(|row| wanted(row.representation)).map(row));
    let key = "A restrict keeps m bindings. \"programs\" is the time of whole programs against the fastest strategy.";
    Table { notes: [vec![key.into()], legend(&classes)].concat(), ..table }
}

/// Each representation that has any of `cells`, with one for each operation.
fn class_rows<'a>(
    results: &'a Results,
    cells: &'a [CostCell],
) -> impl Iterator<Item = (&'a RepresentationInfo, [Option<&'a CostCell<'a>>; 4])> {
    let row = |info: &'a RepresentationInfo| {
        let cell = |op| cells.iter().find(|cell| cell.representation == info.name && cell.sweep.op() == op);
        (info, Op::ALL.map(cell))
    };
    results.representations.iter().map(row).filter(|(_, row)| row.iter().any(Option::is_some))
}

fn classes(results: &Results, cells: &[CostCell]) -> Table {
    let rows = class_rows(results, cells).map(|(info, row)| {
        let classes = row
            .map(|cell| cell.map_or("-".to_owned(), |cell| format!("{} → {}", cell.textbook, fitted(cell))));
        [info.name.clone()].into_iter().chain(classes).chain([figure(info.bytes_per_binding)]).collect()
    });
    let header = [
        Name("representation"),
        Text("copy"),
        Text("add"),
        Text("lookup"),
        Text("restrict"),
        Figure("B/binding"),
    ];
    let title = "Growth with n bindings, of which restrict keeps m (textbook → measured)";
    Table { notes: legend(cells), ..Table::new(title, &header, rows) }
}

/// The textbook's four columns, and then the measured four.
pub(crate) fn classes_side_by_side(results: &Results) -> Table {
    let cells = cost_table(results);
    let rows = class_rows(results, &cells).map(|(info, row)| {
        let textbook = row.map(|cell| cell.map_or("-", |cell| cell.textbook).to_owned());
        let measured = row.map(|cell| cell.map_or("-".to_owned(), fitted));
        [info.name.clone()].into_iter().chain(textbook).chain(measured).collect()
    });
    let header =
        ["", "textbook copy", "add", "lookup", "restrict", "measured copy", "add", "lookup", "restrict"];
    let title = "Growth with n bindings, of which restrict keeps m";
    Table { notes: legend(&cells), ..Table::new(title, &header.map(Text), rows) }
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
        Name("representation"),
        Text("sweep"),
        Text("textbook"),
        Text("fitted"),
        Figure("sizes"),
        Figure("ns, small"),
        Figure("ns, large"),
        Figure("allocs"),
        Figure("bytes"),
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
    ranking_of(ranking, &Vec::from_iter(&ranking.entries))
}

/// With only these `entries`.
pub(super) fn ranking_of(ranking: &Ranking, entries: &[&Entry]) -> Table {
    let title = format!("Ranking on {} (geometric means; = is a tie)", ranking.subject());
    let mut table = ratios_table(title, ranking, entries);
    table.push(Figure("peak live"), entries.iter().map(|entry| entry.peak_live_bytes.map(bytes)));
    if entries.iter().any(|entry| entry.peak_live_bytes.is_some()) {
        table.notes.push("Peaks that are within 10% of each other are a tie.".into());
    }
    let unfinished = |entry: &&Entry| (!entry.unfinished.is_empty()).then(|| entry.unfinished.join(", "));
    table.push(Name("over budget on"), entries.iter().map(unfinished));
    table
}

/// The columns that every ranking starts with.
pub(crate) fn ratios_table(title: String, ranking: &Ranking, entries: &[&Entry]) -> Table {
    let rows = entries.iter().map(|entry| {
        let (Estimate { value, low, high }, finished) = (entry.ratio, entry.unfinished.is_empty());
        vec![
            format!("{}{}", entry.rank, if ranking.is_tied(entry) { "=" } else { " " }),
            entry.strategy.to_string(),
            format!("{}{value:.2}", if finished { "" } else { "≥" }),
            if finished { format!("{low:.2}..{high:.2}") } else { "-".to_owned() },
        ]
    });
    let header = [Figure("rank"), Name("strategy"), Figure("time/best"), Figure("interval")];
    Table { notes: ranking.notes(entries.iter().copied()), ..Table::new(title, &header, rows) }
}
