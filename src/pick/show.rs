//! The advice as text.

use std::fmt;

use super::advice::{Advice, Ranked, Step};
use super::bench::Subject;
use super::question::Goal;
use super::words::{amount, list, those};
use crate::report::text::Column::{Figure, Name, Text};
use crate::report::text::{Table, bytes, duration, figure, wrapped};

/// Without `--verbose`, the ranking has only as many rows as leave the advice this long.
const LINES: usize = 30;

fn paragraphs(prefix: &str, all: &[String]) -> Vec<String> {
    all.iter().flat_map(|text| wrapped(prefix, text)).collect()
}

impl fmt::Display for Advice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Subject { warnings, faults, measured, notes, method, .. } = &self.subject;
        let (faults, warnings) = warnings.split_at(*faults);
        let top = [paragraphs("warning: ", faults), paragraphs("", &[measured.join(" ")])].concat();
        let answer = [self.reasons.join(" "), self.would_change.join(" ")].join(" ");
        let steps = self.plan.iter().zip(1..).flat_map(|(step, number)| self.step(step, number));
        let method = if self.is_verbose { paragraphs("note: ", method) } else { Vec::new() };
        let end = [paragraphs("warning: ", warnings), paragraphs("note: ", notes), method].concat();
        let mut parts = vec![top, wrapped("", &answer), steps.collect(), end];
        parts.retain(|part| !part.is_empty());
        let used: usize = parts.iter().map(|part| part.len() + 1).sum();
        let mut tables = (1..=self.rows.len()).rev().map(|leaders| self.table(leaders));
        parts.extend(tables.find(|table| self.is_verbose || used + table.len() <= LINES));
        writeln!(f, "{}", Vec::from_iter(parts.iter().map(|part| part.join("\n"))).join("\n\n"))
    }
}

impl Advice {
    fn step(&self, step: &Step, number: usize) -> Vec<String> {
        let saved =
            amount(&step.row).filter(|_| self.plan.len() > 1).map(|saved| format!(" Saved so far: {saved}."));
        let mut lines = wrapped(&format!("{number}. "), &(step.build.clone() + &saved.unwrap_or_default()));
        // These are to be copied, so they are not wrapped.
        lines.extend(step.condition.iter().map(|line| format!("   {line}")));
        lines.extend(step.code.iter().map(|code| format!("   Code: {code}")));
        lines
    }

    /// So many `leaders`, and the others that the advice names.
    fn table(&self, leaders: usize) -> Vec<String> {
        let is_shown = |(place, row): &(usize, &Ranked)| *place < leaders || row.is_named;
        let rows = Vec::from_iter(self.rows.iter().enumerate().filter(is_shown).map(|(_, row)| row));
        let marks = those([
            (rows.iter().any(|row| row.tied), "= a tie"),
            (rows.iter().any(|row| row.undecided && !row.tied), "? not certainly slower"),
            (rows.iter().any(|row| row.dropped), "~ from a shorter run"),
            (rows.len() < self.rows.len(), "--verbose has the rest"),
        ]);
        let key = if marks.is_empty() { String::new() } else { format!(" ({})", marks.join("; ")) };
        let goal = if self.optimize == Goal::Time { "time" } else { "peak live bytes" };
        let start = |row: &&Ranked| {
            let marks = those([(row.tied, "="), (row.undecided && !row.tied, "?")]).concat();
            vec![format!("{}{marks:1}", row.rank), row.strategy.clone()]
        };
        let columns = [Figure("rank"), Name("strategy")];
        let mut table = Table::new(format!("Ranking by {goal}{key}"), &columns, rows.iter().map(start));
        let mut push = |column, cell: &dyn Fn(&Ranked) -> Option<String>| {
            table.push(column, rows.iter().map(|row| cell(row)));
        };
        push(Text("with"), &|row| {
            (self.current.is_some() && !row.needs.is_empty()).then(|| list(&row.needs))
        });
        push(Figure("time/best"), &|row| {
            let mark = those([(row.dropped, "~"), (!row.dropped && !row.finished, "≥")]).concat();
            Some(row.ratio.map_or("out of memory".into(), |ratio| format!("{mark}{}", figure(ratio))))
        });
        push(Figure("interval"), &|row| {
            let (low, high) = row.ratio_low.zip(row.ratio_high).filter(|_| row.ratio != Some(1.0))?;
            Some(format!("{}..{}", figure(low), figure(high)))
        });
        push(Figure("time"), &|row| row.ns.map(duration));
        push(Figure("rounds"), &|row| Some(row.rounds.to_string()));
        push(Figure("peak live"), &|row| {
            let mark = if row.peak_is_lower_bound { "≥" } else { "" };
            Some(format!("{mark}{}", bytes(row.peak_live_bytes? as f64)))
        });
        push(Figure("allocated"), &|row| {
            row.allocated_bytes.filter(|_| self.is_verbose).map(|all| bytes(all as f64))
        });
        let mut text = Vec::new();
        table.write(&mut text).expect("writing to memory cannot fail");
        String::from_utf8_lossy(&text).trim_end().lines().map(str::to_owned).collect()
    }
}
