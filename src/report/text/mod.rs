//! What the commands print. Tables are data, so that pages can show the same ones.

mod claims;
mod crossover;
mod diff;
pub(super) mod ladder;
mod operations;
mod summary;
mod table;
mod tables;

use std::io::{self, Write};

pub(crate) use claims::{claims_json, write_claims};
pub(crate) use crossover::crossover_table;
pub(crate) use diff::{DiffFormat, diff_text};
pub(crate) use operations::{breakdown_table, cost_figures, cost_tables};
pub(crate) use summary::{Detail, write_summary};
pub(crate) use table::{Column, Table, bytes, duration, figure, rough, wrapped, write_wrapped};
pub(crate) use tables::{growth_table, ranking_table, sweep_table, sweep_tables};

pub(crate) use crate::text::clean;

pub(crate) fn write_warnings(
    out: &mut dyn Write,
    warnings: impl IntoIterator<Item: ToString>,
) -> io::Result<()> {
    warnings.into_iter().try_for_each(|warning| write_wrapped(out, "warning: ", &warning.to_string()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::fixture::{curve, results};
    use crate::analysis::{Gate, diff};
    use crate::report::cost_table::{Request, write_table};
    use crate::results::{Results, Samples, Sweep, Time};

    fn printed(results: &Results) -> String {
        let mut out = Vec::new();
        let request = Request { is_verbose: true, ..Request::default() };
        let _ = write_table(&mut out, results, &request);
        write_summary(&mut out, results, Detail::Screen).unwrap();
        write_summary(&mut out, results, Detail::Everything).unwrap();
        for new in [&Results::default(), results] {
            let diff = diff(results, new);
            out.extend(diff_text(&diff, Some(&Gate::of(&diff.walk, 25.0)), DiffFormat::Text, false).bytes());
        }
        anstream::adapter::strip_str(&String::from_utf8(out).unwrap()).to_string()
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
    fn the_summary_of_a_whole_run_fits_one_screen_and_leads_with_the_answer() {
        for (version, stored) in [
            ("v1", include_str!("../../../tests/fixtures/results-v1-whole.json")),
            ("v2", include_str!("../../../tests/fixtures/results-v2.json")),
        ] {
            let mut out = anstream::StripStream::new(Vec::new());
            write_summary(&mut out, &Results::parse(stored).unwrap(), Detail::Screen).unwrap();
            let text = String::from_utf8(out.into_inner()).unwrap();
            assert!(text.starts_with("If your values fit in a word and you resolve"), "{text}");
            assert!(
                text.lines().count() < 50 && text.lines().all(|line| line.chars().count() <= 100),
                "{text}"
            );
            insta::assert_snapshot!(format!("summary-{version}"), text);
        }
    }

    #[test]
    fn a_disagreement_shows_both_classes() {
        let mut results = results(&[&[("a", 1.0)]]);
        results.scaling = vec![curve("a", Sweep::Copy, |n| n)];
        let text = printed(&results);
        assert!(text.contains("a       n !") && text.contains("!: the copy of a should be 1."), "{text}");
    }
}
