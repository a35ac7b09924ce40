//! What `envbench diff` prints.

use std::collections::BTreeMap;
use std::fmt;

use super::table::Column::{Figure, Name, Text};
use super::table::{Table, duration, wrapped};
use crate::analysis::{Change, Diff, Fate, Gate, LEAST_BY_TIME, Objection, Shift, doubts};
use crate::report::document::Block;
use crate::report::markdown;
use crate::report::words::{counted, some_of, with_interval};
use crate::text::count;

const MOST_ROWS: usize = 30;

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum DiffFormat {
    #[default]
    Text,
    /// For a comment on a pull request
    Markdown,
}

impl fmt::Display for Fate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Missing => f.write_str("missing"),
            Self::Finished => f.write_str("finished"),
            Self::CutShort(steps) => write!(f, "cut short after {} steps", count(*steps)),
            Self::OverBudget => f.write_str("over its time budget"),
            Self::OverMemory => f.write_str("over the memory limit"),
            Self::Failed => f.write_str("failed"),
        }
    }
}

impl fmt::Display for Objection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let remedy = |fate| if matches!(fate, &Fate::CutShort(_)) { "; measure without --quick" } else { "" };
        match self {
            Self::MoreInstructions(ratio) => write!(f, "{:.1}% more instructions", 100.0 * (ratio - 1.0)),
            Self::Slower(ratio) => write!(f, "{:.0}% slower by time", 100.0 * (ratio - 1.0)),
            Self::TooNoisy(high) => {
                write!(f, "not compared: too noisy, and may be {:.0}% slower", 100.0 * (high - 1.0))
            }
            Self::Became(now) => write!(f, "not compared: {now} in NEW{}", remedy(now)),
            Self::Was(before) => write!(f, "not compared: {before} in OLD{}", remedy(before)),
            Self::Uncounted(reason) => write!(f, "not compared: {reason}; measure with --instructions"),
        }
    }
}

/// Text has ANSI styles. Long lists are cut short unless `all` is set.
pub(crate) fn diff_text(diff: &Diff, gate: Option<&Gate>, format: DiffFormat, all: bool) -> String {
    let shows_times = all || diff.rankings.is_none();
    let is_listed = |shift: &&Shift| shows_times && shift.beyond(1.0 + LEAST_BY_TIME / 100.0).is_some();
    let shifts = Vec::from_iter(diff.times.iter().filter(is_listed));
    let lead = Vec::from_iter(gate.map(verdict).into_iter().chain(overview(diff, shifts.len(), shows_times)));
    let objections = gate
        .iter()
        .flat_map(|gate| &gate.objections)
        .map(|(case, objection)| vec![case.clone(), objection.to_string()]);
    let exact = diff
        .exact
        .iter()
        .map(|Change { what, old, new }| vec![what.clone(), old.to_string(), new.to_string()]);
    let mut tables = [
        Table::new("What fails the gate", &[Name("case"), Text("why")], objections),
        ratios(diff),
        instructions(diff),
        times(&shifts),
        outcomes(diff),
        Table::new("Counts and bytes that changed", &[Name("figure"), Figure("old"), Figure("new")], exact),
    ];
    for table in tables.iter_mut().filter(|table| !all && table.rows.len() > MOST_ROWS) {
        table.notes.push(format!("… and {} more (--all lists them).", table.rows.len() - MOST_ROWS));
        table.rows.truncate(MOST_ROWS);
    }
    let settings = diff
        .settings
        .iter()
        .map(|Change { what, old, new }| format!("The {what} differ: {old} against {new}."));
    let runs = ["OLD", "NEW"].into_iter().zip(diff.walk.results);
    let warnings =
        settings.chain(runs.flat_map(|(run, results)| {
            doubts(results).into_iter().map(move |doubt| format!("{run}: {doubt}"))
        }));
    if format == DiffFormat::Markdown {
        let blocks = lead.into_iter().map(Block::Paragraph).chain(tables.into_iter().flat_map(Block::table));
        return markdown::all(&Vec::from_iter(
            blocks.chain(Block::list(warnings.map(|text| format!("Warning: {text}")))),
        ));
    }
    let lines = lead.iter().flat_map(|text| wrapped("", text)).chain([String::new()]);
    let lines = lines.chain(tables.iter().flat_map(|table| table.styled(usize::MAX)));
    lines.chain(warnings.flat_map(|text| wrapped("warning: ", &text))).map(|line| line + "\n").collect()
}

fn verdict(Gate { percent, by_instructions, by_time, time_percent, objections }: &Gate) -> String {
    let why =
        if time_percent > percent { ", since they have no counts and times can show no less" } else { "" };
    let meters = [
        (by_instructions, format!("by instructions at {percent}%")),
        (by_time, format!("by time at {time_percent}%{why}")),
    ];
    let meters = meters
        .iter()
        .filter(|(cases, _)| **cases > 0)
        .map(|(cases, meter)| format!("{} {meter}", counted(**cases, "case")));
    let judged = meters.reduce(|a, b| format!("{a}, and {b}"));
    let word = if objections.is_empty() && judged.is_some() { "passed" } else { "failed" };
    format!("The gate {word}. It judged {}.", judged.unwrap_or("no case".into()))
}

fn overview(diff: &Diff, changes: usize, shows_times: bool) -> Vec<String> {
    let counts =
        Vec::from_iter(diff.walk.cases.iter().filter_map(|case| case.both(|side| side.instructions)));
    let same = counts.iter().filter(|(old, new)| old == new).count();
    let counts = (!counts.is_empty())
        .then(|| format!("{same} of {} whole programs take exactly the same instructions.", counts.len()));
    let times = match diff.walk.cases.iter().filter_map(|case| case.both(|side| side.ns)).count() {
        0 => "The two results have no times of whole programs in common.".into(),
        _ if !shows_times => {
            "Times on two machines differ anyway, so they are not listed (--all lists them).".into()
        }
        compared if changes == 0 => {
            format!("No time changed by over {LEAST_BY_TIME}% beyond the noise ({compared} compared).")
        }
        compared => format!(
            "{} of over {LEAST_BY_TIME}% beyond the noise ({compared} times compared).",
            counted(changes, "change")
        ),
    };
    counts.into_iter().chain([times]).collect()
}

fn instructions(diff: &Diff) -> Table {
    let mut changed = Vec::from_iter(diff.walk.cases.iter().filter_map(|case| {
        let (old, new) = case.both(|side| side.instructions).filter(|(old, new)| old != new)?;
        Some((100.0 * (new as f64 / old as f64 - 1.0), [case.name(), count(old), count(new)]))
    }));
    changed.sort_by(|a, b| b.0.abs().total_cmp(&a.0.abs()));
    let rows = changed
        .into_iter()
        .map(|(percent, cells)| cells.into_iter().chain([format!("{percent:+.2}%")]).collect());
    Table::new(
        "Instructions that changed",
        &[Name("case"), Figure("old"), Figure("new"), Figure("change")],
        rows,
    )
}

fn times(shifts: &[&Shift]) -> Table {
    let rows = shifts.iter().map(|Shift { change: Change { what, old, new }, count, ratio, .. }| {
        let case = if *count > 1 { format!("{what}, as a mean of {count}") } else { what.clone() };
        let (factor, word) =
            if ratio.value > 1.0 { (ratio.value, "slower") } else { (ratio.value.recip(), "faster") };
        vec![case, duration(*old), duration(*new), format!("{factor:.2}× {word}")]
    });
    Table::new(
        "Whole programs that changed",
        &[Name("case"), Figure("old"), Figure("new"), Figure("change")],
        rows,
    )
}

fn outcomes(diff: &Diff) -> Table {
    let mut groups: BTreeMap<_, Vec<&str>> = BTreeMap::new();
    for case in diff.walk.cases.iter().filter(|case| case.old.fate != case.new.fate) {
        let key = (&case.program, case.old.fate.to_string(), case.new.fate.to_string());
        groups.entry(key).or_default().push(&case.strategy);
    }
    let rows = groups
        .into_iter()
        .map(|((program, old, new), names)| vec![program.clone(), some_of(&names), old, new]);
    Table::new("What ran differently", &[Name("program"), Name("under"), Text("old"), Text("new")], rows)
}

/// The times of two machines differ anyway, so what can be compared is each strategy against another.
fn ratios(diff: &Diff) -> Table {
    let Some([before, after]) = &diff.rankings else { return Table::default() };
    let rows = before.entries[1..].iter().filter_map(|entry| {
        let (old, new) = (entry.ratio, after.entry(entry.strategy)?.ratio);
        let change =
            old.against(new.value).map_or("as a rerun".into(), |_| format!("{:.2}×", new.value / old.value));
        Some(vec![entry.strategy.to_string(), with_interval(old), with_interval(new), change])
    });
    let title = format!(
        "The machines differ. Whole programs against {}, on the {} of both",
        before.base,
        counted(before.workloads.len(), "workload")
    );
    Table::new(title, &[Name("strategy"), Figure("old"), Figure("new"), Figure("change")], rows)
}
