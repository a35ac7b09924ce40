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

use super::text::Column::Figure;
use super::text::{bytes, duration, ratios_table, write_warnings, write_wrapped};
use crate::analysis::Entry;
use crate::analysis::advice::Advice;
use crate::results::pick::Goal;

pub(crate) fn write(out: &mut dyn Write, advice: &Advice) -> io::Result<()> {
    for fault in lead::faults(advice) {
        write_warnings(out, [fault])?;
        writeln!(out)?;
    }
    for paragraph in
        [lead::large_values(advice), plan::headline(advice), plan::elsewhere(advice)].into_iter().flatten()
    {
        write_wrapped(out, "", &paragraph)?;
        writeln!(out)?;
    }
    // With a plan, the steps are figures too, so the reader must know whose before them.
    let (runtime, has_plan) = (lead::runtime(advice), !advice.decision.steps.is_empty());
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
    let (main, entries) = (&advice.main, Vec::from_iter(&advice.main.ranking.entries));
    let goal = if advice.question.goal == Goal::Time { "time" } else { "peak live bytes" };
    let title = format!("Ranking by {goal} on {} (= is a tie)", lead::subject(main));
    let mut table = ratios_table(title, &main.ranking, &entries);
    let mut column = |heading, cell: &dyn Fn(&Entry) -> Option<String>| {
        table.push(Figure(heading), entries.iter().map(|entry| cell(entry)));
    };
    column("time", &|entry| main.ns(entry).map(|ns| duration(ns.value)));
    column("rounds", &|entry| Some(entry.rounds.to_string()));
    column("peak live", &|entry| {
        Some(format!("{}{}", if main.is_whole_peak(entry) { "" } else { "≥" }, bytes(entry.peak_live_bytes?)))
    });
    // A host cannot tell what is alive, but may know what it allocated.
    column("allocated", &|entry| {
        main.hosted().and(main.allocated_bytes(entry)).map(|count| bytes(count as f64))
    });
    column("one whole run", &|entry| main.start()?.whole_ns(entry.strategy).map(duration));
    table.notes.extend(main.hosted().map(|hosted| {
        format!(
            "About {} of each time is the replayer's own loop, so trust the differences more than the ratios.",
            duration(hosted.loop_ns)
        )
    }));
    table.notes.extend(advice.decision.options.iter().any(|option| !option.is_as_asked).then(|| {
        "This ranking is for your interpreter as it is. The options above also price what you could add to it.".into()
    }));
    table.write(out)
}
