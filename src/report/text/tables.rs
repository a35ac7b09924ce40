//! The growth classes and the rankings, as rows of text.

use super::table::Column::{Design, Figure, Name, Text};
use super::table::{Table, bytes, figure};
use crate::analysis::{CostCell, Entry, Fit, Meter, Ranking, cost_cell, cost_table};
use crate::env::strategy::StrategyName;
use crate::report::words::with_interval;
use crate::results::{Op, Results, Sweep};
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
    let title = "How each cost grows with the n variables in scope";
    let mut table =
        Table::new(title, &[Design("design")], rows.iter().map(|(name, _)| vec![name.to_string()]));
    for op in Op::ALL {
        let class = |cells: &[CostCell]| cells.iter().find(|cell| cell.sweep.op() == op).map(fitted);
        table.push(Text(op.name()), rows.iter().map(|(_, cells)| class(cells)));
    }
    Table { notes: legend(&Vec::from_iter(rows.into_iter().flat_map(|(_, cells)| cells))), ..table }
}

/// The figures behind that table.
pub(crate) fn sweep_tables(results: &Results) -> impl Iterator<Item = Table> {
    Sweep::ALL.into_iter().map(|sweep| sweep_table(results, sweep))
}

pub(crate) fn sweep_table(results: &Results, sweep: Sweep) -> Table {
    let cells = results.representations.iter().filter_map(|info| {
        [Meter::of_classes(results), Meter::Time]
            .into_iter()
            .find_map(|meter| cost_cell(results, meter, info, sweep))
    });
    let cells = Vec::from_iter(cells);
    let rows = cells.iter().filter_map(|cell| {
        let [small, large] = cell.ends(results)?;
        Some(vec![
            cell.representation.to_owned(),
            fitted(cell),
            format!("{}..{}", small.size(sweep), large.size(sweep)),
            figure(small.cost.ns.time()),
            figure(large.cost.ns.time()),
            figure(large.cost.allocations),
            format!("{:.0}", large.cost.bytes),
        ])
    });
    let (variable, meaning) = sweep.variable();
    let figures = [variable, "ns, first", "ns, last", "allocs", "bytes"].map(Figure);
    let header = [&[Design("design"), Text("growth")], &figures[..]].concat();
    let key = format!(
        "The times are of one call at the first and the last {variable}, the number of {meaning}. The allocations and \
         their bytes are at the last."
    );
    Table { notes: [vec![key], legend(&cells)].concat(), ..Table::new(sweep.title(), &header, rows) }
}

fn fitted(cell: &CostCell) -> String {
    format!("{}{}", cell.fitted, if cell.disagrees { " !" } else { "" })
}

/// What the marks and words in `cells` mean, as one note at most.
fn legend(cells: &[CostCell]) -> Vec<String> {
    let has_fit = |fit| cells.iter().any(|cell| cell.fits.iter().any(|found| found.fit == fit));
    let has_word = |word| cells.iter().any(|cell| cell.fitted.contains(word));
    let notes = [
        (cells.iter().any(|cell| cell.sweep.op() == Op::Restrict), "m: the variables that a closure keeps."),
        (has_word("locals"), "locals: the call's own variables, without those that its closure captured."),
        (has_word("changes"), "changes: the variables that differ from the environment used last."),
        (has_fit(Fit::ConstantOrLogarithmic), "or: these times cannot tell which."),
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
    let header = [Figure("rank"), Design("design"), Figure("time/best"), Figure("interval")];
    let mut table =
        Table { notes: ranking.notes(entries.iter().copied()), ..Table::new(title, &header, rows) };
    if entries.len() == ranking.entries.len() && entries.len() > 2 {
        table.push(Figure("against"), entries.iter().map(|entry| against_leader(ranking, entry)));
        table.notes.push(TWO_INTERVALS.into());
    }
    table.push(Figure("peak memory"), entries.iter().map(|entry| entry.peak_live_bytes.map(bytes)));
    let unfinished = |entry: &&Entry| (!entry.unfinished.is_empty()).then(|| entry.unfinished.join(", "));
    table.push(Name("stopped on"), entries.iter().map(unfinished));
    table
}

const TWO_INTERVALS: &str = "interval: where a rerun should find the ratio. against: the ratio to the first design of \
    that rank, which it ties with if that could be 1. Peaks of memory within 10% of each other tie too.";

/// Against the first of its own group if it is tied with that, and otherwise against the first of the group before.
fn against_leader(ranking: &Ranking, entry: &Entry) -> Option<String> {
    let place = ranking.entries.iter().position(|other| other.strategy == entry.strategy)?;
    let leader = &ranking.entries[ranking.entries[place.checked_sub(1)?].rank - 1];
    let ratio = ranking.versus(entry.strategy, leader.strategy).filter(|_| entry.unfinished.is_empty())?;
    Some(format!("rank {}: {}", leader.rank, with_interval(ratio)))
}
