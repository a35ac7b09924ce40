//! The advice of `envbench pick`, in words and as JSON.

mod json;
mod lead;
mod reasons;
#[cfg(test)]
mod tests;

use std::io::{self, Write};

pub(crate) use json::to_json;

use super::text::{duration, ranking_table, write_warnings, write_wrapped};
use crate::analysis::advice::Advice;
use crate::results::pick::Goal;

pub(crate) fn write(out: &mut dyn Write, advice: &Advice) -> io::Result<()> {
    for paragraph in [lead::large_values(advice), lead::saving(advice)].into_iter().flatten() {
        write_wrapped(out, "", &paragraph)?;
        writeln!(out)?;
    }
    let ties = advice.main.ties();
    let tie = if ties.is_empty() { String::new() } else { format!(" (tied with {})", ties.join(", ")) };
    write_wrapped(out, "Recommendation: ", &format!("{}{tie}", advice.main.best().strategy))?;
    write_warnings(out, lead::doubts(advice))?;
    writeln!(out)?;
    lead::options(advice).write(out)?;
    write_ranking(out, advice)?;
    let sections =
        [("Why", reasons::why(advice)), ("What would change the answer", reasons::alternatives(advice))];
    for (title, sentences) in sections.iter().filter(|(_, sentences)| !sentences.is_empty()) {
        writeln!(out, "{title}")?;
        sentences.iter().try_for_each(|sentence| write_wrapped(out, "- ", sentence))?;
        writeln!(out)?;
    }
    reasons::notes(advice).iter().try_for_each(|note| write_wrapped(out, "note: ", note))?;
    write_warnings(out, reasons::warnings(advice))
}

fn write_ranking(out: &mut dyn Write, advice: &Advice) -> io::Result<()> {
    let (main, mut table) = (&advice.main, ranking_table(&advice.main.ranking));
    let goal = if advice.question.goal == Goal::Time { "time" } else { "peak live bytes" };
    table.title = format!("Ranking by {goal} on {} (= is a tie)", lead::subject(main));
    let peak = table.header.iter().position(|name| name.starts_with("peak"));
    let time = |ns: Option<f64>| ns.map_or("-".to_owned(), duration);
    for (row, entry) in table.rows.iter_mut().zip(&main.ranking.entries) {
        if let Some(peak) = peak.filter(|_| entry.peak_live_bytes.is_some() && !main.is_whole_peak(entry)) {
            row[peak].insert(0, '≥');
        }
        if main.workload().is_some() {
            row.insert(2, time(main.ns(entry).map(|ns| ns.value)));
        }
        row.extend(main.part().map(|part| time(part.whole_ns.get(entry.strategy).copied())));
    }
    if main.workload().is_some() {
        table.header.insert(2, "time".to_owned());
    }
    table.header.extend(main.part().map(|_| "one whole run".to_owned()));
    table.write(out)
}
