//! What `envbench diff` prints.

use std::io::{self, Write};

use super::table::Column::{Figure, Name};
use super::table::{Table, duration, write_wrapped};
use super::write_warnings;
use crate::analysis::{Change, Diff, Exact, Family};
use crate::report::words::counted;

const MOST_ROWS: usize = 30;

/// Long lists are cut short unless `all` is set.
pub(crate) fn write_diff(out: &mut dyn Write, diff: &Diff, all: bool) -> io::Result<()> {
    write_overview(out, diff)?;
    let times = |family, title| {
        let rows = diff.times.iter().filter(|shift| shift.family == family).map(|shift| {
            let (Change { what, old, new }, factor) = (&shift.change, shift.factor);
            let case =
                if shift.count > 1 { format!("{what}, as a mean of {}", shift.count) } else { what.clone() };
            let verdict = if factor > 1.0 {
                format!("{factor:.2}× slower")
            } else {
                format!("{:.2}× faster", factor.recip())
            };
            vec![case, duration(*old), duration(*new), verdict]
        });
        Table::new(
            title,
            &[
                Name("case"),
                Figure("old"),
                Figure("new"),
                Figure(if diff.drift.is_some() { "net of drift" } else { "change" }),
            ],
            rows,
        )
    };
    let figures =
        diff.exact.iter().map(|Change { what, old, new }| vec![what.clone(), exact(*old), exact(*new)]);
    let only = |title, cases: &[String]| {
        Table::new(title, &[Name("case")], cases.iter().map(|case| vec![case.clone()]))
    };
    for mut table in [
        times(Family::Programs, "Whole programs that changed"),
        times(Family::Replays, "Replays that changed"),
        times(Family::Operations, "Operations that changed"),
        times(Family::Sweeps, "Sweeps that changed"),
        Table::new(
            "Counts, bytes and outcomes that changed",
            &[Name("figure"), Figure("old"), Figure("new")],
            figures,
        ),
        only("Only in OLD", &diff.only_old),
        only("Only in NEW", &diff.only_new),
    ] {
        if !all && table.rows.len() > MOST_ROWS {
            table.notes.push(format!("… and {} more (--all lists them).", table.rows.len() - MOST_ROWS));
            table.rows.truncate(MOST_ROWS);
        }
        table.write(out)?;
    }
    let settings = diff
        .settings
        .iter()
        .map(|Change { what, old, new }| format!("The {what} differ: {old} against {new}."));
    let runs = ["OLD", "NEW"].into_iter().zip(&diff.doubts);
    let doubts = runs.flat_map(|(run, doubts)| doubts.iter().map(move |doubt| format!("{run}: {doubt}")));
    write_warnings(out, settings.chain(doubts))
}

fn exact(figure: Exact) -> String {
    match figure {
        Exact::Finished => "finished".into(),
        Exact::OverBudget => "over budget".into(),
        Exact::OverMemory => "over memory".into(),
        Exact::Count(count) => count.to_string(),
        Exact::Hundredths(count) => format!("{:.2}", count as f64 / 100.0),
    }
}

fn write_overview(out: &mut dyn Write, diff: &Diff) -> io::Result<()> {
    let programs = diff.times.iter().filter(|shift| shift.family == Family::Programs).count();
    match (diff.times.len(), diff.times_compared) {
        (_, 0) => writeln!(out, "The two results have no times in common.")?,
        (0, compared) => writeln!(out, "No time changed beyond the noise ({compared} compared).")?,
        (changed, compared) => writeln!(
            out,
            "{} beyond the noise, {programs} in whole programs ({compared} times compared).",
            counted(changed, "change")
        )?,
    }
    let drift = diff.drift.map_or(
        "One of the files has no reference loop, so the changes include any in the machine's speed.".into(),
        |drift| {
            format!(
                "Drift, by the reference loop: {:+.1}%. Each change allows for it.",
                100.0 * (drift - 1.0)
            )
        },
    );
    write_wrapped(out, "", &drift)?;
    for (outcomes, what, claim) in [
        (&diff.agreements, "whole-program ratios", "agree within 10%"),
        (&diff.covered, "ranked ratios", "lie within OLD's intervals"),
    ] {
        let (hits, total) = (outcomes.iter().filter(|hit| **hit).count(), outcomes.len());
        if total > 0 {
            writeln!(out, "{hits} of {total} {what} ({:.1}%) {claim}.", 100.0 * hits as f64 / total as f64)?;
        }
    }
    writeln!(out)
}
