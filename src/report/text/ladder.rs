//! The ladder, as tables and sentences.

use super::table::Column::{Figure, Prose, Text};
use super::table::{Table, bytes};
use crate::analysis::{Climb, Estimate, Ladder, PEAK_TIE, RUNGS, retention};
use crate::env::strategy::StrategyName;
use crate::report::words::{counted, with_interval};
use crate::results::Results;

/// For each rung, the decision that leads to it and what the author must build for that.
pub(crate) const STEPS: [(&str, &str); 7] = [
    ("strings and SipHash", "-"),
    ("intern, hash fast", "symbol table"),
    ("scan small scopes", "inline array"),
    ("resolve to slots", "resolver"),
    ("locals off the heap", "capture analysis"),
    ("copy the captures", "free variables"),
    ("store them inline", "own collector"),
];

const IN_FULL: [(&str, &str); 6] = [
    ("intern names and hash them fast", "a symbol table"),
    ("scan small scopes, held in the scope's own allocation", "an array inside the scope"),
    ("resolve names to slots", "a resolver"),
    ("keep uncaptured locals off the heap", "an analysis of which variables closures capture"),
    ("give each closure a copy of the variables that it uses", "free variables, and cells for assigned ones"),
    ("store those copies in the closure itself", "closures of several sizes, in the collector's own arena"),
];

/// The first two rungs are one strategy with different keys.
pub(crate) fn rung_strategy(rung: usize) -> &'static str {
    RUNGS[rung.max(1)]
}

impl Ladder {
    /// Those that were measured, each with the size of its values and its method.
    pub(crate) fn climbs(&self) -> impl Iterator<Item = (&'static str, &'static str, &Climb)> {
        let all = [("word-sized", "whole programs", &self.words), ("40-byte", "replays", &self.large)];
        all.into_iter().filter_map(|(values, method, climb)| Some((values, method, climb.as_ref()?)))
    }
}

fn memory(peak: Option<f64>) -> String {
    peak.map_or("-".into(), bytes)
}

fn memory_change(before: Option<f64>, after: Option<f64>) -> String {
    let is_tie = before.zip(after).is_some_and(|(a, b)| a.max(b) <= PEAK_TIE * a.min(b));
    format!("{} → {}{}", memory(before), memory(after), if is_tie { ", a tie" } else { "" })
}

/// A row for each rung.
pub(super) fn brief(ladder: &Ladder) -> Table {
    let row = |rung: usize| {
        let figures = ladder.climbs().flat_map(|(_, _, climb)| match climb.rungs[rung] {
            Some(found) => {
                let Estimate { value, high, .. } = found.time;
                [format!("{value:.2} ±{:.0}%", 100.0 * (high / value - 1.0)), memory(found.peak_live_bytes)]
            }
            None => ["-".into(), "-".into()],
        });
        [STEPS[rung].0, STEPS[rung].1, rung_strategy(rung)]
            .map(String::from)
            .into_iter()
            .chain(figures)
            .collect()
    };
    let measured =
        (0..RUNGS.len()).filter(|rung| ladder.climbs().any(|(_, _, climb)| climb.rungs[*rung].is_some()));
    let figures = ladder.climbs().flat_map(|(values, ..)| [values, "memory"].map(Figure));
    let header: Vec<_> = ["decision", "you build", "you get"].map(Text).into_iter().chain(figures).collect();
    Table::new(
        "What each step buys: time against the best step, and peak memory, by the size of a value",
        &header,
        measured.map(row),
    )
}

/// A row for each step.
pub(crate) fn steps(values: &str, method: &str, climb: &Climb) -> Table {
    let row = |step: usize| {
        let (before, after, change) = (climb.rungs[step]?, climb.rungs[step + 1]?, climb.steps[step]?);
        let from = if step == 0 { "chained-hash with string keys and SipHash" } else { RUNGS[step] };
        let verdict = if (change.low..=change.high).contains(&1.0) { ", a tie" } else { "" };
        Some(vec![
            format!("{}: {from} → {}", IN_FULL[step].0, RUNGS[step + 1]),
            IN_FULL[step].1.into(),
            with_interval(before.time),
            with_interval(after.time),
            with_interval(change) + verdict,
            memory_change(before.peak_live_bytes, after.peak_live_bytes),
        ])
    };
    let title = format!("With {values} values: {method}, {}", counted(climb.workloads, "workload"));
    let header = [
        Prose("step"),
        Prose("you build"),
        Figure("time before"),
        Figure("time after"),
        Figure("after / before"),
        Figure("peak memory"),
    ];
    Table::new(title, &header, (0..IN_FULL.len()).filter_map(row))
}

/// What restricting alone does, in time and in retained memory.
pub(crate) fn restricting(results: &Results, ladder: &Ladder) -> Option<String> {
    let name = ladder.climbs().find_map(|(_, _, climb)| climb.restricting)?.representation;
    let effects = ladder.climbs().filter_map(|(values, _, climb)| {
        let found = climb.restricting?;
        let [before, after] = found.rungs.map(|rung| rung.peak_live_bytes);
        Some(format!(
            " With {values} values it takes {} times as long, and the peak is {}.",
            with_interval(found.time),
            memory_change(before, after)
        ))
    });
    let restricts = StrategyName::restricting(name);
    let space = [(name, &*restricts, "cuts"), (&restricts, name, "raises")].into_iter().filter_map(
        |(more, less, verb)| {
            let found = retention(results, more, less)?;
            let [from, to] = if more == name {
                [found.bytes, found.other_bytes]
            } else {
                [found.other_bytes, found.bytes]
            };
            Some(format!(
                " On {} it {verb} what is retained from {} to {}.",
                found.program,
                bytes(from as f64),
                bytes(to as f64)
            ))
        },
    );
    Some(format!(
        "Restricting alone, with the storage held equal, is {name} → {restricts}.{}",
        effects.chain(space).collect::<String>()
    ))
}
