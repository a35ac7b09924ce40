//! What `envbench diff` prints.

use std::io::{self, Write};

use super::{Table, duration, write_warnings, write_wrapped};
use crate::analysis::{Change, Diff};

const MOST_ROWS: usize = 30;

/// Long lists are cut short unless `all` is set.
pub(crate) fn write_diff(out: &mut dyn Write, diff: &Diff, all: bool) -> io::Result<()> {
    write_warnings(out, &diff.warnings)?;
    write_overview(out, diff)?;
    let times = diff.times.iter().map(|(Change { what, old, new }, net)| {
        let verdict =
            if *net > 1.0 { format!("{net:.2}× slower") } else { format!("{:.2}× faster", net.recip()) };
        vec![what.clone(), duration(*old), duration(*new), verdict]
    });
    let exact =
        diff.exact.iter().map(|Change { what, old, new }| vec![what.clone(), old.clone(), new.clone()]);
    let only =
        |title, cases: &[String]| Table::new(title, &["case"], cases.iter().map(|case| vec![case.clone()]));
    for mut table in [
        Table::new("Times that changed beyond the noise", &["case", "old", "new", "net of drift"], times),
        Table::new("Counts, bytes and outcomes that changed", &["figure", "old", "new"], exact),
        only("Only in OLD", &diff.only_old),
        only("Only in NEW", &diff.only_new),
    ] {
        if !all && table.rows.len() > MOST_ROWS {
            table.notes.push(format!("… and {} more (--all lists them).", table.rows.len() - MOST_ROWS));
            table.rows.truncate(MOST_ROWS);
        }
        table.write(out)?;
    }
    Ok(())
}

fn write_overview(out: &mut dyn Write, diff: &Diff) -> io::Result<()> {
    match (diff.times.len(), diff.times_compared) {
        (_, 0) => writeln!(out, "The two results have no times in common.")?,
        (0, compared) => {
            writeln!(out, "No time changed beyond the noise and the overall drift ({compared} compared).")?
        }
        (changed, compared) => {
            writeln!(out, "{changed} of {compared} times changed beyond the noise and the overall drift.")?
        }
    }
    if !diff.drifts.is_empty() {
        let drifts: Vec<_> = diff
            .drifts
            .iter()
            .map(|(family, drift)| format!("{family} {:+.1}%", 100.0 * (drift - 1.0)))
            .collect();
        write_wrapped(out, "Overall drift in time: ", &format!("{}.", drifts.join(", ")))?;
    }
    if !diff.agreements.is_empty() {
        let (agreeing, total) =
            (diff.agreements.iter().filter(|agrees| **agrees).count(), diff.agreements.len());
        let percent = 100.0 * agreeing as f64 / total as f64;
        writeln!(out, "{agreeing} of {total} whole-program ratios ({percent:.1}%) agree within 10%.")?;
    }
    writeln!(out)
}
