//! Two results side by side: every whole program that either has, under every strategy.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};

use crate::cek::Stats;
use crate::results::{Results, Samples, Time};
use crate::syntax::Globals;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Change<T> {
    pub what: String,
    pub old: T,
    pub new: T,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Fate {
    #[default]
    Missing,
    Finished,
    /// Only so many first steps were run.
    CutShort(u64),
    OverBudget,
    OverMemory,
    Failed,
}

/// What one of the two results has of a case.
#[derive(Clone, Copy, Default)]
pub(crate) struct Side<'r> {
    pub fate: Fate,
    pub ns: Option<&'r Samples>,
    pub instructions: Option<u64>,
    pub stats: Option<Stats>,
}

/// One program under one strategy.
#[derive(Default)]
pub(crate) struct Pair<'r> {
    /// With its globals mode.
    pub program: String,
    pub strategy: String,
    pub old: Side<'r>,
    pub new: Side<'r>,
}

pub(crate) struct Walk<'r> {
    pub results: [&'r Results; 2],
    pub cases: Vec<Pair<'r>>,
}

impl<'r> Pair<'r> {
    pub(crate) fn name(&self) -> String {
        format!("{} {}", self.program, self.strategy)
    }

    /// Old and new, if both ran the same stretch of the program.
    pub(crate) fn both<T>(&self, figure: impl Fn(&Side<'r>) -> Option<T>) -> Option<(T, T)> {
        figure(&self.old).zip(figure(&self.new)).filter(|_| self.old.fate == self.new.fate)
    }
}

impl<'r> Walk<'r> {
    pub(crate) fn of(old: &'r Results, new: &'r Results) -> Self {
        let mut cases: BTreeMap<_, Pair> = BTreeMap::new();
        for (results, is_old) in [(old, true), (new, false)] {
            for (key, side) in sides(results) {
                let case = cases.entry(key).or_default();
                *(if is_old { &mut case.old } else { &mut case.new }) = side;
            }
        }
        let case = |((name, globals, strategy), mut case): (Key, Pair<'r>)| {
            for (side, results) in [(&mut case.old, old), (&mut case.new, new)] {
                if results.run.skipped.iter().any(|skipped| plain_name(skipped) == name) {
                    side.fate = Fate::Failed;
                }
            }
            Pair { program: format!("{name} (globals {globals})"), strategy, ..case }
        };
        Self { results: [old, new], cases: cases.into_iter().map(case).collect() }
    }

    /// Whether the two counted bytes and allocations alike.
    pub(crate) fn has_one_census(&self) -> bool {
        self.results[0].run.census == self.results[1].run.census
    }
}

/// A program's name, its globals mode and a strategy.
type Key = (String, Globals, String);

fn sides(results: &Results) -> BTreeMap<Key, Side<'_>> {
    let (mut sides, ran) =
        (BTreeMap::new(), |steps: Option<u64>| steps.map_or(Fate::Finished, Fate::CutShort));
    for workload in &results.workloads {
        let plain = workload.cells.iter().map(|cell| (cell, ""));
        for (cell, keys) in plain.chain(workload.string_keys.iter().map(|cell| (cell, " with string keys"))) {
            let fate = match cell.time {
                Time::Measured { .. } => ran(workload.timed_steps),
                Time::OverBudget { .. } => Fate::OverBudget,
                Time::OverMemory => Fate::OverMemory,
            };
            let key = (plain_name(&workload.name), workload.globals, format!("{}{keys}", cell.strategy));
            sides.insert(key, Side { fate, ns: cell.samples(), instructions: None, stats: cell.stats });
        }
    }
    for workload in results.instructions.iter().flat_map(|counts| &counts.workloads) {
        for cell in &workload.cells {
            let key = (plain_name(&workload.name), workload.globals, cell.strategy.to_string());
            let side = sides.entry(key).or_insert(Side { fate: ran(workload.steps), ..Side::default() });
            side.instructions = Some(cell.all.program);
        }
    }
    sides
}

/// One spelling for the paths in a workload's name, so that `e.scm` and `./e.scm` are one program.
fn plain_name(name: &str) -> String {
    let plain = |path: &str| {
        let parts = Path::new(path).components().filter(|part| *part != Component::CurDir);
        parts.collect::<PathBuf>().display().to_string()
    };
    name.split(' ').map(plain).collect::<Vec<_>>().join(" ")
}
