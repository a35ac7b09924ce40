//! What to measure, as plain data.

use std::fmt::Display;
use std::rc::Rc;
use std::time::Duration;

use super::contender::{Contender, Entry};
use crate::cek;
use crate::error::Result;
use crate::limits::Limits;
use crate::results::{Cell, Sweep, WorkloadResults};
use crate::runtime::Console;
use crate::syntax::{Globals, Source, core};
use crate::workload::Kind;

pub(crate) struct Plan {
    /// Recorded in the results.
    pub command: String,
    pub entries: Vec<Entry>,
    /// How many there were to choose those from.
    pub available_strategies: usize,
    /// One after another.
    pub stages: Vec<Stage>,
    /// If present, the instructions of these programs and of the sweeps are counted afterwards.
    pub counted: Option<Vec<ProgramCase>>,
}

/// Cases that are sampled in the same rounds.
pub(crate) struct Stage {
    pub cases: Vec<Case>,
    pub rounds: Rounds,
}

/// A time budget. Its moments are CPU time, from the start of the plan.
#[derive(Clone, Copy)]
pub(crate) struct Rounds {
    pub least: usize,
    pub most: usize,
    /// By when all but the first `least` must end.
    pub deadline: Duration,
    /// The least time of one sample. A shorter case is repeated, and gives its mean.
    pub sample_time: Duration,
}

pub(crate) enum Case {
    Program(ProgramCase),
    /// One size of the workload whose time is plotted against its live bytes.
    Growth(ProgramCase),
    Sweeps(Vec<SweepCase>),
    Studies(Vec<Entry>),
    Crossover(Vec<Entry>),
}

/// A program to run under each of `entries`.
pub(crate) struct ProgramCase {
    pub name: String,
    pub summary: String,
    pub kind: Kind,
    pub globals: Globals,
    pub entries: Vec<Entry>,
    /// For one run under one strategy.
    pub budget: Duration,
    pub extras: Extras,
    /// If it fails, the others go on without it.
    pub is_optional: bool,
    pub sources: Vec<Source>,
    pub evaluation: Evaluation,
    pub console: Console,
    /// What `console` gives it, unless that is this process's standard input.
    pub input: Option<Vec<u8>>,
    /// Set if it asked for standard input, and that did not come in time.
    pub lacks_input: Rc<std::cell::Cell<bool>>,
    /// What `(command-line)` returns.
    pub command_line: Vec<String>,
    pub limits: Limits,
    pub extent: Extent,
}

/// One of several programs is skipped if its first run takes longer than this, or if it waits this long for input.
pub(super) const SKIPPED_AFTER: Duration = Duration::from_secs(20);

impl ProgramCase {
    pub(super) fn patience(&self) -> Duration {
        if self.is_optional { SKIPPED_AFTER } else { Duration::MAX }
    }

    pub(super) fn results(&self, cells: Vec<Cell>) -> WorkloadResults {
        WorkloadResults::new(&self.name, &self.summary, self.kind, self.globals, cells)
    }
}

/// What is measured beside the whole runs.
#[derive(Clone, Copy, Default)]
pub(crate) struct Extras {
    /// If not 0, so many first operations are recorded, and single operations are timed on their environments.
    pub recorded: usize,
    /// That is done in no more than so many rounds.
    pub rounds: usize,
    /// Also replays those operations with large values.
    pub large_values: bool,
    /// Adds `chained-hash` with string keys, if it is among the entries.
    pub string_keys: bool,
}

/// How much of a program runs, and what it must print.
#[derive(Clone, Copy)]
pub(crate) enum Extent {
    /// All of it, with this output.
    Known(&'static str),
    /// All of it. A first run sets the output, and raises the budget to suit.
    Whole,
    /// As many of its first steps as let one run of every strategy take this long.
    Start(Duration),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Evaluation {
    ByValue,
    ByNeed,
}

impl Evaluation {
    pub(super) fn of(kind: Kind) -> Self {
        if kind == Kind::Lazy { Self::ByNeed } else { Self::ByValue }
    }

    /// The program that the measured machine runs.
    pub(crate) fn load(self, sources: &[Source]) -> Result<core::Program> {
        match self {
            Self::ByValue => cek::load(sources),
            Self::ByNeed => cek::load_lazy(sources),
        }
    }
}

/// One point of a curve. `size` is n, or m where that is swept.
#[derive(Clone, Copy)]
pub(crate) struct SweepCase {
    pub contender: Contender,
    pub sweep: Sweep,
    pub size: u32,
}

impl Plan {
    /// Shows `wanted` the name of each program cell and sweep point, with its case and its place there, and keeps
    /// those that it wants. The studies belong to a run of everything.
    pub(crate) fn retain(&mut self, mut wanted: impl FnMut(&str, &Case, usize) -> bool) {
        let mut whole = true;
        for case in self.stages.iter_mut().flat_map(|stage| &mut stage.cases) {
            let kept: Vec<bool> =
                case.names().iter().zip(0..).map(|(name, i)| wanted(name, case, i)).collect();
            whole &= !kept.contains(&false);
            let mut kept = kept.into_iter();
            match case {
                Case::Program(workload) => workload.entries.retain(|_| kept.next() == Some(true)),
                Case::Sweeps(points) => points.retain(|_| kept.next() == Some(true)),
                Case::Growth(_) | Case::Studies(_) | Case::Crossover(_) => {}
            }
        }
        for Stage { cases, .. } in &mut self.stages {
            cases.retain(|case| whole || !case.names().is_empty());
        }
    }
}

/// A program cell or a sweep point, as criterion names it.
fn case_name(kind: &str, parts: [&dyn Display; 3]) -> String {
    format!("{kind}/{}/{}/{}", parts[0], parts[1], parts[2])
}

impl Case {
    fn names(&self) -> Vec<String> {
        match self {
            Self::Program(ProgramCase { name, globals, entries, .. }) => {
                entries.iter().map(|entry| case_name("program", [name, globals, &entry.strategy])).collect()
            }
            Self::Sweeps(points) => (points.iter())
                .map(|point| {
                    case_name("scaling", [&point.sweep.name(), &point.contender.info.name, &point.size])
                })
                .collect(),
            Self::Growth(_) | Self::Studies(_) | Self::Crossover(_) => Vec::new(),
        }
    }
}
