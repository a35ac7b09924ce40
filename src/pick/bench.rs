//! What loading gives, for a program and a trace alike: the candidates, a way to run them, and facts for the reader.

use std::cell::RefCell;
use std::time::Duration;

use serde::Serialize;

use super::field::Field;
use crate::env::parts::naming::{Hasher, Keys};
use crate::error::Result;
use crate::hosts::Host;
use crate::meter::Stopwatch;
use crate::syntax::Globals;
use crate::trace::Form;

/// As a number of steps.
pub(super) const WHOLE: u64 = u64::MAX;

pub(crate) struct Loaded {
    pub(super) field: Field,
    pub(super) bench: Box<dyn Bench>,
    pub(super) subject: Subject,
}

pub(super) trait Bench {
    /// Runs each of `cases` from the start, for so many `steps` and for `limit` at most.
    fn run(&mut self, cases: &[usize], steps: u64, limit: Duration) -> Result<Vec<Lap>>;

    /// The same for one case, untimed, to count its memory.
    fn weigh(&mut self, case: usize, steps: u64, limit: Duration) -> Result<Weight>;

    fn length(&self) -> Length;

    /// Doubts that the runs have raised.
    fn warnings(&self) -> Vec<String> {
        Vec::new()
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Length {
    /// It is known to fit the budget, and is only ever run whole.
    Fitted,
    Steps(u64),
    Unknown,
}

/// One timed run.
#[derive(Clone, Debug, Default)]
pub(super) struct Lap {
    /// For each workload.
    pub ns: Vec<f64>,
    pub end: End,
    /// Steps along the way, each with the nanoseconds until then.
    pub marks: Vec<(u64, f64)>,
    /// By the wall clock, with the start of a process.
    pub cost: Duration,
}

impl Lap {
    pub(super) fn steps(&self) -> u64 {
        self.marks.last().map_or(0, |(steps, _)| *steps)
    }

    /// The nanoseconds of a step in the last third of the first `steps`, which leaves out a program's set-up.
    pub(super) fn late_pace(&self, steps: u64) -> f64 {
        let mark = |step: u64| self.marks.iter().copied().rfind(|mark| mark.0 <= step).unwrap_or_default();
        let (from, to) = (mark(steps / 3 * 2), mark(steps));
        (to.1 - from.1).max(1.0) / (to.0 - from.0).max(1) as f64
    }
}

/// Takes the marks of a [`Lap`]. They fall on the same steps in every run, and so far apart that they cost nothing.
pub(super) struct Marker {
    watch: Stopwatch,
    marks: RefCell<Vec<(u64, f64)>>,
}

impl Marker {
    pub(super) fn start() -> Self {
        Self { watch: Stopwatch::start(), marks: RefCell::default() }
    }

    pub(super) fn pass(&self, steps: u64) {
        let mut marks = self.marks.borrow_mut();
        if marks.last().is_none_or(|(last, _)| steps > last + last / 16) {
            marks.push((steps, self.watch.elapsed().as_nanos() as f64));
        }
    }

    pub(super) fn take(&self) -> Vec<(u64, f64)> {
        self.marks.take()
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum End {
    #[default]
    Whole,
    /// It was stopped, by the steps or the time that it was given.
    Early,
    OverMemory,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Weight {
    /// The most bytes that were alive at once.
    pub peak: Option<u64>,
    pub allocated: Option<u64>,
    /// How far it got, unless that was the end.
    pub steps: Option<u64>,
    pub form: Option<Form>,
}

/// What is measured, under the keys of the JSON.
#[derive(Clone, Debug, Default, Serialize)]
pub(super) struct Subject {
    pub workloads: Vec<String>,
    pub runtime: Option<String>,
    pub values: Option<&'static str>,
    pub value_bytes: Option<usize>,
    pub keys: Option<Keys>,
    pub hasher: Option<Hasher>,
    pub globals: Option<Globals>,
    /// Whether only a part of the run was timed.
    pub partial: bool,
    /// Sentences on what the times are of, and on what was assumed.
    pub measured: Vec<String>,
    /// The first `faults` of them mean that nothing else can be trusted.
    pub warnings: Vec<String>,
    #[serde(skip)]
    pub faults: usize,
    /// What was left out.
    pub notes: Vec<String>,
    /// How the replay was made, which seldom changes the answer.
    pub method: Vec<String>,
    /// Of a trace.
    #[serde(skip)]
    pub host: Option<Host>,
    /// The part of each time that is the replayer's own loop.
    #[serde(skip)]
    pub loop_ns: f64,
}
