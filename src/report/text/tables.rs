//! The growth classes and the rankings, as rows of text.

use super::table::Column::{Figure, Name, Text};
use super::table::{Table, bytes, figure};
use crate::analysis::{CostCell, Entry, Fit, Meter, Ranking, cost_cell, cost_table};
use crate::env::strategy::StrategyName;
use crate::report::style::percent;
use crate::report::words::with_interval;
use crate::results::{Op, Point, Results, Sweep};
use crate::statistics::Estimate;

/// The table that textbooks have, for these strategies.
pub(crate) fn growth_table<'s>(results: &Results, strategies: impl Iterator<Item = &'s str>) -> Table {
    let all = cost_table(results, Meter::of_classes(results));
    let cells = |strategy: &str| {
        let strategy = StrategyName::from(strategy);
        Vec::from_iter(all.iter().filter(|cell| cell.representation == strategy.representation()).cloned())
    };
    let rows =
        Vec::from_iter(strategies.map(|name| (name, cells(name))).filter(|(_, cells)| !cells.is_empty()));
    let title = "How that cost grows with the n variables in scope";
    let mut table = Table::new(title, &[Name("design")], rows.iter().map(|(name, _)| vec![name.to_string()]));
    for op in Op::ALL {
        let class = |cells: &[CostCell]| cells.iter().find(|cell| cell.sweep.op() == op).map(fitted);
        table.push(Text(op.name()), rows.iter().map(|(_, cells)| class(cells)));
    }
    Table { notes: legend(&Vec::from_iter(rows.into_iter().flat_map(|(_, cells)| cells))), ..table }
}

/// The times of the sweeps behind that table, and then of the others.
pub(crate) fn sweep_tables(results: &Results) -> [Table; 2] {
    let headline = cost_table(results, Meter::Time);
    let all = results
        .representations
        .iter()
        .flat_map(|info| Sweep::ALL.map(|sweep| cost_cell(results, Meter::Time, info, sweep)));
    let is_headline = |cell: &CostCell| {
        headline.iter().any(|h| h.representation == cell.representation && h.sweep == cell.sweep)
    };
    let others = Vec::from_iter(all.flatten().filter(|cell| !is_headline(cell)));
    [figures(results, "The cost of one call", &headline), figures(results, "Other sweeps", &others)]
}

fn fitted(cell: &CostCell) -> String {
    format!("{}{}", cell.fitted, if cell.disagrees { " !" } else { "" })
}

/// What the marks and words in `cells` mean, as one note at most.
fn legend(cells: &[CostCell]) -> Vec<String> {
    let has_fit = |fit| cells.iter().any(|cell| cell.fits.iter().any(|found| found.fit == fit));
    let has_word = |word| cells.iter().any(|cell| cell.fitted.contains(word));
    let notes = [
        (has_word("locals"), "locals: the call's own variables, without those that its closure captured."),
        (has_word("changes"), "changes: the variables that differ from the environment used last."),
        (has_fit(Fit::ConstantOrLogarithmic), "or: times cannot tell these apart, as --instructions can."),
        (has_fit(Fit::TooFewPoints), "?: too few sizes were measured."),
    ];
    let notes = notes.into_iter().filter(|(applies, _)| *applies).map(|(_, note)| note.to_owned());
    let expected = |cell: &CostCell| {
        format!("the {} of {} should be {}", cell.sweep.op().name(), cell.representation, cell.textbook)
    };
    let disagreeing = Vec::from_iter(cells.iter().filter(|cell| cell.disagrees));
    let mark = match disagreeing[..] {
        [] => None,
        [only] => Some(format!("!: {}.", expected(only))),
        _ => Some("!: not what the textbook says.".into()),
    };
    notes.chain(mark).reduce(|a, b| format!("{a} {b}")).into_iter().collect()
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
        Name("design"),
        Text("sweep"),
        Text("textbook"),
        Text("in time"),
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
    table.push(Text("in instructions"), ends().map(|(cell, _)| counted(cell)));
    let key = "Sizes are n, but m for restrict-m. Allocations and bytes are for one call at the large size.";
    table.notes = [vec![key.into()], legend(cells)].concat();
    table
}

fn time(point: &Point) -> String {
    let ns = point.cost.ns.estimate();
    format!("{} {:>4}", figure(ns.value), format!("±{}", percent(ns.margin())))
}

pub(crate) fn ranking_table(ranking: &Ranking) -> Table {
    ranking_of(ranking, &Vec::from_iter(&ranking.entries))
}

/// With only these `entries`.
pub(super) fn ranking_of(ranking: &Ranking, entries: &[&Entry]) -> Table {
    let rows = entries.iter().map(|entry| {
        let (Estimate { value, low, high }, finished) = (entry.ratio, entry.unfinished.is_empty());
        vec![
            format!("{}{}", entry.rank, if entry.is_tied { "=" } else { " " }),
            entry.strategy.to_string(),
            format!("{}{value:.2}", if finished { "" } else { "≥" }),
            if finished && low < high { format!("{low:.2}..{high:.2}") } else { "-".to_owned() },
        ]
    });
    let title = format!("Ranking on {} (= is a tie)", ranking.subject());
    let header = [Figure("rank"), Name("design"), Figure("time/best"), Figure("interval")];
    let mut table =
        Table { notes: ranking.notes(entries.iter().copied()), ..Table::new(title, &header, rows) };
    if entries.len() == ranking.entries.len() && entries.len() > 2 {
        table.push(Figure("against"), entries.iter().map(|entry| against_leader(ranking, entry)));
        table.notes.push(TWO_INTERVALS.into());
    }
    table.push(Figure("peak live"), entries.iter().map(|entry| entry.peak_live_bytes.map(bytes)));
    let unfinished = |entry: &&Entry| (!entry.unfinished.is_empty()).then(|| entry.unfinished.join(", "));
    table.push(Name("over budget on"), entries.iter().map(unfinished));
    table
}

const TWO_INTERVALS: &str = "An interval is where a rerun should find a ratio. \"against\" is the ratio to the first of \
    the rank before, or of its own, and a tie is when that could be 1. Peaks within 10% of each other tie too.";

/// Against the first of its own group if it is tied with that, and otherwise against the first of the group before.
fn against_leader(ranking: &Ranking, entry: &Entry) -> Option<String> {
    let place = ranking.entries.iter().position(|other| other.strategy == entry.strategy)?;
    let leader = &ranking.entries[ranking.entries[place.checked_sub(1)?].rank - 1];
    let ratio = ranking.versus(entry.strategy, leader.strategy).filter(|_| entry.unfinished.is_empty())?;
    Some(format!("rank {}: {}", leader.rank, with_interval(ratio)))
}
