//! The advice of `envbench pick`, in words and as JSON.

mod build;
mod json;
mod lead;
mod plan;
mod reasons;
#[cfg(test)]
mod tests;

use std::io::{self, Write};

pub(crate) use json::to_json;

use super::text::{Table, bytes, duration, ranking_table, write_warnings, write_wrapped};
use crate::analysis::advice::{Advice, Standing};
use crate::results::pick::Goal;

pub(crate) fn write(out: &mut dyn Write, advice: &Advice) -> io::Result<()> {
    if let Some(overrun) = lead::overrun(advice) {
        write_warnings(out, [overrun])?;
        writeln!(out)?;
    }
    for paragraph in [lead::large_values(advice), plan::headline(advice)].into_iter().flatten() {
        write_wrapped(out, "", &paragraph)?;
        writeln!(out)?;
    }
    // With a plan, the steps are figures too, so the reader must know whose before them.
    let (runtime, has_plan) = (lead::runtime(advice), advice.plan().is_some());
    if let Some(runtime) = runtime.as_ref().filter(|_| has_plan) {
        write_wrapped(out, "", runtime)?;
        writeln!(out)?;
    }
    plan::write(out, advice)?;
    runtime.filter(|_| !has_plan).iter().try_for_each(|runtime| write_wrapped(out, "", runtime))?;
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
    let method = reasons::method(advice).into_iter().filter(|_| advice.question.verbose);
    reasons::notes(advice)
        .into_iter()
        .chain(method)
        .try_for_each(|note| write_wrapped(out, "note: ", &note))?;
    write_warnings(out, reasons::warnings(advice))
}

fn write_ranking(out: &mut dyn Write, advice: &Advice) -> io::Result<()> {
    let (main, mut table) = (&advice.main, ranking_table(&advice.main.ranking));
    let goal = if advice.question.goal == Goal::Time { "time" } else { "peak live bytes" };
    table.title = format!("Ranking by {goal} on {} (= is a tie)", lead::subject(main));
    let peak = table.header.iter().position(|name| name.starts_with("peak"));
    let time = |ns: Option<f64>| ns.map_or("-".to_owned(), duration);
    let whole_runs = main.part().filter(|part| part.further.values().any(|lap| lap.is_whole));
    for (row, entry) in table.rows.iter_mut().zip(&main.ranking.entries) {
        if let Some(peak) = peak.filter(|_| entry.peak_live_bytes.is_some() && !main.is_whole_peak(entry)) {
            row[peak].insert(0, '≥');
        }
        if main.workload().is_some() {
            row.insert(2, time(main.ns(entry).map(|ns| ns.value)));
        }
        row.extend(whole_runs.map(|part| time(part.whole_ns(entry.strategy))));
    }
    if main.workload().is_some() {
        table.header.insert(2, "time".to_owned());
    }
    if let Some(hosted) = main.hosted() {
        show_allocation(&mut table, main);
        table.notes.push(format!(
            "About {} of each time is the replayer's own loop, so trust the differences more than the ratios.",
            duration(hosted.loop_ns)
        ));
    }
    table.header.extend(whole_runs.map(|_| "one whole run".to_owned()));
    table.write(out)
}

/// A host cannot tell what is alive, so the last column has what it allocated, or goes.
fn show_allocation(table: &mut Table, main: &Standing) {
    table.header.pop();
    for (row, entry) in table.rows.iter_mut().zip(&main.ranking.entries) {
        row.pop();
        row.extend(main.allocated_bytes(entry).map(|count| bytes(count as f64)));
    }
    table.header.extend(main.allocated_bytes(main.best()).map(|_| "allocated".into()));
}
