//! What `envbench diff` prints.

use std::io::{self, Write};

use super::table::Column::{Figure, Name};
use super::table::{Table, duration, write_wrapped};
use super::write_warnings;
use crate::analysis::{Change, Diff, Exact, Family};
use crate::report::style::count;
use crate::report::words::{counted, with_interval};

const MOST_ROWS: usize = 30;

/// Long lists are cut short unless `all` is set.
pub(crate) fn write_diff(out: &mut dyn Write, diff: &Diff, all: bool) -> io::Result<()> {
    ratios(diff).write(out)?;
    write_overview(out, diff, all)?;
    let shows_times = all || diff.ratios.is_none();
    let times = |family, title| {
        let rows = diff.times.iter().filter(|shift| shift.family == family && shows_times).map(|shift| {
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
    let counts =
        diff.instructions.iter().filter(|count| count.old != count.new).map(|Change { what, old, new }| {
            vec![
                what.clone(),
                count(*old),
                count(*new),
                format!("{:+.2}%", 100.0 * (*new as f64 / *old as f64 - 1.0)),
            ]
        });
    for mut table in [
        Table::new(
            "Instructions that changed",
            &[Name("case"), Figure("old"), Figure("new"), Figure("change")],
            counts,
        ),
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

/// The times of two machines differ anyway, so what can be compared is each strategy against another.
fn ratios(diff: &Diff) -> Table {
    let Some((ratios, leader)) = diff.ratios.as_ref().and_then(|ratios| Some((ratios, ratios.rows.first()?)))
    else {
        return Table::default();
    };
    let rows = ratios.rows[1..].iter().map(|Change { what, old, new }| {
        let change = if old.overlaps(*new) {
            "within the intervals".into()
        } else {
            format!("{:.2}×", new.value / old.value)
        };
        vec![what.clone(), with_interval(*old), with_interval(*new), change]
    });
    let title = format!(
        "The machines differ. Whole programs against {}, on the {} of both",
        leader.what,
        counted(ratios.workloads, "workload")
    );
    Table::new(title, &[Name("strategy"), Figure("old"), Figure("new"), Figure("change")], rows)
}

fn exact(figure: Exact) -> String {
    match figure {
        Exact::Finished => "finished".into(),
        Exact::OverBudget => "over budget".into(),
        Exact::OverMemory => "over memory".into(),
        Exact::Failed => "failed".into(),
        Exact::Count(count) => count.to_string(),
        Exact::Hundredths(count) => format!("{:.2}", count as f64 / 100.0),
    }
}

fn write_overview(out: &mut dyn Write, diff: &Diff, all: bool) -> io::Result<()> {
    if !diff.instructions.is_empty() {
        let same = diff.instructions.iter().filter(|count| count.old == count.new).count();
        writeln!(
            out,
            "{same} of {} whole programs take exactly the same instructions.",
            diff.instructions.len()
        )?;
    }
    let programs = diff.times.iter().filter(|shift| shift.family == Family::Programs).count();
    match (diff.times.len(), diff.times_compared) {
        (_, 0) => writeln!(out, "The two results have no times in common.")?,
        _ if diff.ratios.is_some() && !all => {
            writeln!(out, "Times on two machines differ anyway, so they are not listed (--all lists them).")?;
        }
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
