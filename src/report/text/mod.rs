//! What the commands print. Tables are data, so that pages can show the same ones.

mod diff;
mod table;
mod tables;

use std::io::{self, Write};

pub(crate) use diff::write_diff;
pub(crate) use table::{Table, bytes, clean, duration, figure, write_wrapped};
pub(crate) use tables::{cost_tables, detail_table, ranking_table};

use crate::analysis::{rankings, warnings};
use crate::results::Results;

/// The cost table in full.
pub(crate) fn write_table(out: &mut dyn Write, results: &Results) -> io::Result<()> {
    if results.scaling.is_empty() {
        writeln!(out, "These results hold no scaling measurements, so there is no cost table.")?;
    }
    let [summary, figures] = cost_tables(results);
    [summary, figures, detail_table(results)].iter().try_for_each(|table| table.write(out))?;
    write_warnings(out, &warnings(results))
}

/// The cost table, the rankings and the warnings.
pub(crate) fn write_summary(out: &mut dyn Write, results: &Results) -> io::Result<()> {
    cost_tables(results).iter().try_for_each(|table| table.write(out))?;
    rankings(results).iter().try_for_each(|ranking| ranking_table(ranking).write(out))?;
    write_warnings(out, &warnings(results))
}

pub(crate) fn write_warnings(out: &mut dyn Write, warnings: &[String]) -> io::Result<()> {
    warnings.iter().try_for_each(|warning| write_wrapped(out, "warning: ", warning))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::fixture::{curve, results};
    use crate::analysis::{diff, findings};
    use crate::results::{Samples, Sweep, Time};

    fn printed(results: &Results) -> String {
        let mut out = Vec::new();
        write_table(&mut out, results).unwrap();
        write_summary(&mut out, results).unwrap();
        write_diff(&mut out, &diff(results, &Results::default()), false).unwrap();
        write_diff(&mut out, &diff(results, results), false).unwrap();
        findings(results).iter().for_each(|finding| write_wrapped(&mut out, "", finding).unwrap());
        String::from_utf8(out).unwrap()
    }

    #[test]
    fn degenerate_results_print_cleanly() {
        let mut odd = results(&[&[("a", 0.0), ("b\u{1b}[2J", 0.0), ("c", 1.0), ("d", 1.0)], &[]]);
        odd.workloads[0].name = "long\u{7}".repeat(60);
        odd.workloads[0].cells[2].time = Time::OverMemory;
        odd.workloads[0].cells[3].time =
            Time::Measured { ns: Samples(vec![]), collector_ns: Samples(vec![]) };
        odd.scaling = Sweep::ALL.map(|sweep| curve("a", sweep, |_| 0.0)).into();
        odd.scaling[0].points.clear();
        for results in [Results::default(), results(&[&[("a", 1.0)]]), odd] {
            for line in printed(&results).lines() {
                assert!(line.chars().count() <= 120 && !line.contains(char::is_control), "{line:?}");
                assert!(!line.contains("NaN") && !line.split(' ').any(|word| word == "inf"), "{line}");
            }
        }
    }

    #[test]
    fn a_disagreement_shows_both_classes_and_points_to_the_docs() {
        let mut results = results(&[&[("a", 1.0)]]);
        results.scaling = vec![curve("a", Sweep::Copy, |n| n)];
        let text = printed(&results);
        assert!(text.contains("1 → n !") && text.contains("docs/cost-table.md"), "{text}");
    }
}
