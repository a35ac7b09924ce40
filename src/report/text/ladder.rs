//! The ladder, as tables and sentences.

use super::table::Column::{Design, Figure, Text};
use super::table::{Table, bytes};
use crate::analysis::{Climb, Ladder, RUNGS, retention};
use crate::env::strategy::StrategyName;
use crate::report::words::{counted, with_interval};
use crate::results::Results;

/// For each rung, the decision that leads to it and what the author must build for that.
pub(crate) const STEPS: [(&str, &str); 7] = [
    ("start with string keys", "-"),
    ("intern the names", "a symbol table"),
    ("scan small scopes", "an array in each scope"),
    ("resolve to slots", "a resolver"),
    ("keep locals on a stack", "capture analysis"),
    ("copy the captures", "free-variable analysis"),
    ("store them inline", "a collector"),
];

/// The first two rungs are one strategy with different keys.
pub(crate) fn rung_strategy(rung: usize) -> &'static str {
    RUNGS[rung.max(1)]
}

impl Ladder {
    /// Those that were measured, each with the size of its values and its method.
    pub(crate) fn climbs(&self) -> impl Iterator<Item = (&'static str, &'static str, &Climb)> {
        let all = [("word-sized", "whole runs", &self.words), ("40-byte", "replays", &self.large)];
        all.into_iter().filter_map(|(values, method, climb)| Some((values, method, climb.as_ref()?)))
    }
}

/// A row for each rung.
pub(crate) fn steps_table(ladder: &Ladder) -> Table {
    let row = |rung: usize| {
        let figures = ladder.climbs().flat_map(|(_, _, climb)| match climb.rungs[rung] {
            Some(found) => {
                let is_tie =
                    rung > 0 && climb.steps[rung - 1].is_some_and(|step| step.against(1.0).is_none());
                [
                    format!("{}{:.2}", if is_tie { "= " } else { "" }, found.time.value),
                    found.peak_live_bytes.map_or("-".into(), bytes),
                ]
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
    let header: Vec<_> =
        [Text("step"), Text("you build"), Design("you get")].into_iter().chain(figures).collect();
    let methods = ladder.climbs().map(|(values, method, climb)| {
        format!(" With {values} values they are {method} of {}.", counted(climb.workloads, "program"))
    });
    let note = format!(
        "Times are against the fastest step, and = is a tie with the step before.{}",
        methods.collect::<String>()
    );
    Table {
        notes: vec![note],
        ..Table::new(
            "The time and peak memory after each step, by the size of a value",
            &header,
            measured.map(row),
        )
    }
}

/// What restricting alone does, in time and in retained memory.
pub(crate) fn restricting(results: &Results, ladder: &Ladder) -> Option<String> {
    let name = ladder.climbs().find_map(|(_, _, climb)| climb.restricting)?.representation;
    let effects = ladder.climbs().filter_map(|(values, _, climb)| {
        Some(format!(
            " With {values} values it takes {} times as long.",
            with_interval(climb.restricting?.time)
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
                " On {} it {verb} the memory that stays alive from {} to {}.",
                found.program,
                bytes(from as f64),
                bytes(to as f64)
            ))
        },
    );
    Some(format!(
        "`{restricts}` differs from `{name}` only in that a closure keeps just the variables that it uses.{}",
        effects.chain(space).collect::<String>()
    ))
}
