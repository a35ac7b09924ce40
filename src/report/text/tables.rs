//! The cost table and the rankings, as rows of text.

use super::table::Column::{Figure, Name, Text};
use super::table::{Table, bytes, figure};
use crate::analysis::{
    Agreement, CostCell, Entry, Estimate, Fit, Found, Meter, Ranking, cost_cell, cost_table,
};
use crate::env::Growth;
use crate::report::words::with_interval;
use crate::results::{Op, Point, RepresentationInfo, Results, Sweep};

/// The blackboard's table, then the figures behind it.
pub(crate) fn cost_tables(results: &Results, wanted: &dyn Fn(&str) -> bool) -> [Table; 2] {
    let cells = Vec::from_iter(
        cost_table(results, Meter::Time).into_iter().filter(|cell| wanted(cell.representation)),
    );
    [classes(results, &cells), figures(results, "The cost of one call", &cells)]
}

/// The sweeps that the headline table leaves out.
pub(crate) fn detail_table(results: &Results) -> Table {
    let headline = cost_table(results, Meter::Time);
    let all = results
        .representations
        .iter()
        .flat_map(|info| Sweep::ALL.map(|sweep| cost_cell(results, Meter::Time, info, sweep)));
    let is_headline = |cell: &CostCell| {
        headline.iter().any(|h| h.representation == cell.representation && h.sweep == cell.sweep)
    };
    figures(results, "Other sweeps", &all.flatten().filter(|cell| !is_headline(cell)).collect::<Vec<_>>())
}

fn fitted(cell: &CostCell) -> String {
    format!("{}{}", cell.fitted, mark(cell))
}

pub(super) fn mark(cell: &CostCell) -> &'static str {
    match cell.agreement {
        Agreement::Disagrees => " !",
        Agreement::Inferred => "*",
        Agreement::InInstructions => "†",
        _ => "",
    }
}

/// What the marks and words in `cells` mean.
pub(super) fn legend(cells: &[CostCell]) -> Vec<String> {
    let has_fit = |fit| cells.iter().any(|cell| cell.fits.iter().any(|found| found.fit == fit));
    let is_linear = |found: &Found| found.fit == Fit::Class(Growth::Linear);
    let grows_in = |sweep| {
        cells.iter().any(|cell| matches!(&cell.fits[..], [own, other] if other.sweep == sweep && is_linear(other) && !is_linear(own)))
    };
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
            has(Agreement::InInstructions),
            "†: its instructions have the textbook's class, so the rest is the processor's doing.",
        ),
        (
            grows_in(Sweep::CopyLocals),
            "locals: the call's own variables. Those that its closure captured do not count.",
        ),
        (
            grows_in(Sweep::LookupChanges),
            "changes: the bindings that differ from the environment that was used last.",
        ),
    ];
    notes.into_iter().filter(|(applies, _)| *applies).map(|(_, note)| note.into()).collect()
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
    let cells = cost_table(results, Meter::Time);
    let rows = class_rows(results, &cells).map(|(info, row)| {
        let textbook = row.map(|cell| cell.map_or("-", |cell| &cell.textbook).to_owned());
        let measured = row.map(|cell| cell.map_or("-".to_owned(), fitted));
        [info.name.clone()].into_iter().chain(textbook).chain(measured).collect()
    });
    let header =
        ["", "textbook copy", "add", "lookup", "restrict", "measured copy", "add", "lookup", "restrict"];
    let title = "Growth with n bindings, of which restrict keeps m";
    Table { notes: legend(&cells), ..Table::new(title, &header.map(Text), rows) }
}

fn figures(results: &Results, title: &str, cells: &[CostCell]) -> Table {
    let ends = || cells.iter().filter_map(|cell| Some((cell, cell.ends(results)?)));
    let rows = ends().map(|(cell, [small, large])| {
        vec![
            cell.representation.to_owned(),
            cell.sweep.name().to_owned(),
            cell.textbook.to_owned(),
            fitted(cell),
            format!("{}..{}", small.size(cell.sweep), large.size(cell.sweep)),
            time(small),
            time(large),
            figure(large.cost.allocations),
            format!("{:.0}", large.cost.bytes),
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
    let counted = |cell: &CostCell| {
        let info = results.representations.iter().find(|info| info.name == cell.representation)?;
        cost_cell(results, Meter::Instructions, info, cell.sweep).as_ref().map(fitted)
    };
    table.push(Text("instructions"), ends().map(|(cell, _)| counted(cell)));
    let key = "Sizes are n, but m for restrict-m. Allocations and bytes are for one call at the large size.";
    table.notes = [vec![key.into()], legend(cells)].concat();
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
    if entries.len() == ranking.entries.len() && entries.len() > 2 {
        table.push(Figure("against"), entries.iter().map(|entry| against_leader(ranking, entry)));
        table.notes.push(TWO_INTERVALS.into());
    }
    table.push(Figure("peak live"), entries.iter().map(|entry| entry.peak_live_bytes.map(bytes)));
    if entries.iter().any(|entry| entry.peak_live_bytes.is_some()) {
        table.notes.push("Peaks that are within 10% of each other are a tie.".into());
    }
    let unfinished = |entry: &&Entry| (!entry.unfinished.is_empty()).then(|| entry.unfinished.join(", "));
    table.push(Name("over budget on"), entries.iter().map(unfinished));
    table
}

const TWO_INTERVALS: &str = "The first interval is of the ratio to the best. A busy machine stretches the ratios of two \
    neighbours alike, so theirs can overlap without a tie. \"against\" is the ratio that decides the tie, with its own interval.";

/// Against the first of its own group if it is tied with that, and otherwise against the first of the group before.
fn against_leader(ranking: &Ranking, entry: &Entry) -> Option<String> {
    let place = ranking.entries.iter().position(|other| other.strategy == entry.strategy)?;
    let leader = &ranking.entries[ranking.entries[place.checked_sub(1)?].rank - 1];
    let ratio = ranking.versus(entry.strategy, leader.strategy).filter(|_| entry.unfinished.is_empty())?;
    Some(format!("rank {}: {}", leader.rank, with_interval(ratio)))
}

/// The columns that every ranking starts with.
pub(crate) fn ratios_table(title: String, ranking: &Ranking, entries: &[&Entry]) -> Table {
    let rows = entries.iter().map(|entry| {
        let (Estimate { value, low, high }, finished) = (entry.ratio, entry.unfinished.is_empty());
        vec![
            format!("{}{}", entry.rank, if ranking.is_tied(entry) { "=" } else { " " }),
            entry.strategy.to_string(),
            format!("{}{value:.2}", if finished { "" } else { "≥" }),
            // The fastest is the yardstick, so its own ratio is exact.
            if finished && value != 1.0 { format!("{low:.2}..{high:.2}") } else { "-".to_owned() },
        ]
    });
    let header = [Figure("rank"), Name("strategy"), Figure("time/best"), Figure("interval")];
    Table { notes: ranking.notes(entries.iter().copied()), ..Table::new(title, &header, rows) }
}
