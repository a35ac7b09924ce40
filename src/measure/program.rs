//! A program that is ready to run under any strategy, with its output checked.

use std::collections::HashSet;
use std::time::{Duration, Instant};

use super::contender::Entry;
use super::sampler::nanoseconds;
use crate::cek::{self, End, Options, Outcome};
use crate::env::parts::naming::Spellings;
use crate::env::strategy::Capture;
use crate::error::{Error, ErrorKind, Result};
use crate::limits::Limits;
use crate::results::Time;
use crate::runtime::{Console, Value};
use crate::syntax::{self, Globals, Resolved, core};
use crate::trace::{self, Recorder, Script};

/// The result of a run, or the time at which it was given up.
pub(super) type Attempt<T> = Result<std::result::Result<T, Time>>;

pub(super) struct Program {
    linked: Resolved,
    restricting: Resolved,
    /// For string keys.
    spellings: Spellings,
    pub console: Console,
    limits: Limits,
    /// What every run must print. A user's program sets it by its first run.
    pub expected: Option<Vec<u8>>,
    /// Every run stops after this many steps.
    pub prefix: Option<u64>,
}

impl Program {
    pub(super) fn new(program: &core::Program, globals: Globals, limits: Limits) -> Self {
        let [linked, restricting] =
            [Capture::Linked, Capture::Restrict].map(|capture| syntax::resolve(program, capture, globals));
        // Hygiene can keep two variables of one spelling apart.
        let mut seen = HashSet::new();
        let spellings =
            Spellings::new(linked.spellings().into_iter().enumerate().map(|(name, text)| {
                if seen.insert(text) { text.to_owned() } else { format!("{text}#{name}") }
            }));
        Self {
            linked,
            restricting,
            spellings,
            console: Console::without_input(),
            limits,
            expected: None,
            prefix: None,
        }
    }

    fn options<'a>(&self, interrupt: &'a dyn Fn(u64) -> bool) -> Options<'a> {
        let command_line = vec!["envbench".into()];
        Options {
            limits: self.limits,
            console: self.console.clone(),
            command_line,
            interrupt: Some(interrupt),
            ..Options::default()
        }
    }

    /// One run, with its output checked.
    pub(super) fn run(&mut self, entry: &Entry, counted: bool, budget: Duration) -> Attempt<Outcome> {
        let (runner, _spellings) = (entry.contender.runner, self.spellings.install());
        let program = self.resolved(entry);
        let (start, prefix) = (Instant::now(), self.prefix.unwrap_or(u64::MAX));
        let interrupt = |steps: u64| steps >= prefix || start.elapsed() > budget;
        let outcome =
            match (if counted { runner.profile } else { runner.run })(program, &self.options(&interrupt)) {
                Err(error) if error.kind == ErrorKind::OutOfMemory && self.expected.is_some() => {
                    return Ok(Err(Time::OverMemory));
                }
                outcome => outcome?,
            };
        match outcome.end {
            End::Interrupted if outcome.steps < prefix => {
                return Ok(Err(Time::OverBudget { ns: nanoseconds(outcome.elapsed, 1.0) }));
            }
            End::Exited(status @ 1..) => {
                return Err(Error::input(format!("the program exited with status {status}")));
            }
            _ => {}
        }
        let expected = self.expected.get_or_insert_with(|| outcome.output.clone());
        if *expected != outcome.output {
            return Err(different_output(entry, expected, &outcome.output));
        }
        Ok(Ok(outcome))
    }

    /// The peak of live bytes within `budget`, and whether the run got to its end. `None` if it ran out of memory.
    pub(super) fn census(&self, entry: &Entry, budget: Duration) -> Result<Option<(u64, bool)>> {
        let start = Instant::now();
        let interrupt = |_| start.elapsed() > budget;
        match (entry.contender.runner.profile)(self.resolved(entry), &self.options(&interrupt)) {
            Ok(run) => Ok(run.stats.map(|stats| (stats.peak_live_bytes, run.end != End::Interrupted))),
            Err(error) if error.kind == ErrorKind::OutOfMemory => Ok(None),
            Err(error) => Err(error),
        }
    }

    fn resolved(&self, entry: &Entry) -> &Resolved {
        if entry.strategy.capture == Capture::Linked { &self.linked } else { &self.restricting }
    }

    /// The start of the run, as scripts.
    pub(super) fn record(&self, operations: usize) -> Result<Vec<(Capture, Script)>> {
        let (outcome, mut trace, _) = trace::record(operations, |full| {
            let interrupt = |steps: u64| full(steps) || self.prefix.is_some_and(|prefix| steps >= prefix);
            cek::run::<Recorder<Value>>(&self.restricting, &self.options(&interrupt))
        });
        trace.spell(&self.restricting.spellings());
        outcome.map(|_| {
            [Capture::Linked, Capture::Restrict].map(|capture| (capture, trace.script(capture))).into()
        })
    }
}

fn different_output(entry: &Entry, expected: &[u8], found: &[u8]) -> Error {
    let (expected, found) = (String::from_utf8_lossy(expected), String::from_utf8_lossy(found));
    let same = expected.split('\n').zip(found.split('\n')).take_while(|(a, b)| a == b).count();
    let line =
        |text: &str| text.split('\n').nth(same).unwrap_or_default().chars().take(200).collect::<String>();
    Error::input(format!(
        "the output under {} differs in line {}: {:?} instead of {:?}. A measured program must print the same on every run",
        entry.strategy,
        same + 1,
        line(&found),
        line(&expected)
    ))
}
