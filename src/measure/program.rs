//! A program that is ready to run under any strategy, with its output checked.

use std::collections::HashSet;
use std::time::Duration;

use super::contender::{Contender, Entry};
use super::plan::{Extent, ProgramCase, SKIPPED_AFTER};
use super::sampler::{Attempt, nanoseconds};
use crate::cek::{self, End, Options, Outcome};
use crate::env::Flat;
use crate::env::parts::key::AsIs;
use crate::env::parts::naming::Spellings;
use crate::env::strategy::Capture;
use crate::error::{Error, ErrorKind, Result};
use crate::limits::Limits;
use crate::meter::{TimeLimit, callgrind};
use crate::results::Time;
use crate::runtime::{Console, Value};
use crate::syntax::{self, Globals, Resolved, core};
use crate::trace::{self, Recorder, Script};
use crate::workload::Kind;

/// With fewer environment operations, the order of the strategies is chance.
const FEWEST_OPERATIONS: u64 = 1000;

/// Steps can differ a little between runs, since a hash table may hash addresses. They must differ by one part in this
/// many to count.
const STEADY: u64 = 10;

/// If only the start of a program may be timed, its first run stops here.
const FIRST_RUN_TIME: Duration = Duration::from_millis(50);

/// As a number of steps.
const WHOLE: u64 = u64::MAX;

pub(crate) struct Program {
    name: String,
    linked: Resolved,
    restricting: Resolved,
    /// For string keys.
    spellings: Spellings,
    pub console: Console,
    pub command_line: Vec<String>,
    limits: Limits,
    /// What every run to the end must print. A user's program sets it by its first.
    expected: Option<Vec<u8>>,
    /// What the run that was stopped latest had printed.
    longest_start: Vec<u8>,
    /// Every run stops after this many steps.
    pub prefix: Option<u64>,
    /// Is told the steps that a run has taken, now and then.
    pub observer: Box<dyn Fn(u64)>,
    /// Of the first run to the end.
    whole_steps: Option<u64>,
    /// Of a user's program, under `flat`.
    pub first_time: Duration,
    /// The most steps that any run has taken.
    furthest: u64,
    /// Of an earlier run and a later one, if they did different work.
    pub unsteady_steps: Option<[u64; 2]>,
}

impl Program {
    pub(super) fn new(name: &str, program: &core::Program, globals: Globals, limits: Limits) -> Self {
        let [linked, restricting] =
            [Capture::Linked, Capture::Restrict].map(|capture| syntax::resolve(program, capture, globals));
        // Hygiene can keep two variables of one spelling apart.
        let mut seen = HashSet::new();
        let spellings =
            Spellings::new(linked.spellings().into_iter().enumerate().map(|(name, text)| {
                if seen.insert(text) { text.to_owned() } else { format!("{text}#{name}") }
            }));
        Self {
            name: name.into(),
            first_time: Duration::ZERO,
            linked,
            restricting,
            spellings,
            console: Console::without_input(),
            command_line: vec!["envbench".into()],
            limits,
            expected: None,
            longest_start: Vec::new(),
            prefix: None,
            observer: Box::new(|_| ()),
            whole_steps: None,
            furthest: 0,
            unsteady_steps: None,
        }
    }

    /// A user's program also has its first run, which sets its output. It is refused if it does next to nothing.
    pub(crate) fn load(case: &ProgramCase) -> Result<Self> {
        let mut program =
            Self::new(&case.name, &case.evaluation.load(&case.sources)?, case.globals, case.limits);
        (program.console, program.command_line) = (case.console.clone(), case.command_line.clone());
        let time = match case.extent {
            Extent::Known(output) => return Ok(Self { expected: Some(output.into()), ..program }),
            Extent::Whole => case.patience(),
            Extent::Start(_) => FIRST_RUN_TIME,
        };
        // Running out of memory is here the program's fault, and later the strategy's.
        let flat = Contender::of::<AsIs<Flat>>().first_entry();
        let (run, seconds) = (program.execute(&flat, false, time), SKIPPED_AFTER.as_secs());
        if case.lacks_input.get() {
            return Err(program.named(format!("it waited {seconds} s for standard input, which did not end")));
        }
        let run = run?;
        if run.end == End::Interrupted && matches!(case.extent, Extent::Whole) {
            return Err(program
                .named(format!("it was still running after {seconds} s. With --quick, its start is timed")));
        }
        program.first_time = run.elapsed;
        if case.kind != Kind::Large {
            program.check_work(&flat)?;
        }
        Ok(program)
    }

    /// Stops later runs after as many first steps as let one `round` of `entries` take about that long. Their number is
    /// a power of two, so that a second measurement is likely to time the same steps.
    pub(super) fn shorten(&mut self, entries: &[Entry], round: Duration) -> Result<()> {
        let mut reached = Vec::new();
        for entry in entries {
            let run = self.advance(entry, false, round / entries.len() as u32)?;
            reached.extend(run.map(|run| if run.end == End::Interrupted { run.steps } else { WHOLE }));
        }
        reached.sort_unstable();
        self.prefix = reached
            .get(reached.len() / 2)
            .filter(|steps| **steps != WHOLE)
            .map(|steps| 1 << steps.max(&1).ilog2());
        Ok(())
    }

    /// Says which program an error is about.
    fn named(&self, error: impl std::fmt::Display) -> Error {
        Error::input(format!("{}: {error}", self.name))
    }

    fn options<'a>(&self, interrupt: &'a dyn Fn(u64) -> bool) -> Options<'a> {
        Options {
            limits: self.limits,
            console: self.console.clone(),
            command_line: self.command_line.clone(),
            interrupt: Some(interrupt),
            ..Options::default()
        }
    }

    /// One run, which stops at the prefix or after `time`. It is checked against the runs before it.
    fn execute(&mut self, entry: &Entry, counted: bool, time: Duration) -> Result<Outcome> {
        let (runner, _spellings) = (entry.contender.runner, self.spellings.install());
        let (limit, prefix) = (TimeLimit::start(time), self.prefix.unwrap_or(WHOLE));
        let interrupt = |steps: u64| {
            (self.observer)(steps);
            steps >= prefix || limit.is_reached()
        };
        let machine = if counted { runner.profile } else { runner.run };
        let outcome = machine(self.resolved(entry), &self.options(&interrupt))?;
        match outcome.end {
            End::Exited(0) => {
                let expected = self.expected.get_or_insert_with(|| outcome.output.clone());
                if *expected != outcome.output {
                    return Err(different_output(entry, expected, &outcome.output));
                }
            }
            End::Exited(status) => {
                return Err(Error::input(format!("the program exited with status {status}")));
            }
            End::Interrupted => self.check_start(entry, &outcome.output)?,
        }
        self.compare_work(outcome.steps, outcome.end != End::Interrupted);
        Ok(outcome)
    }

    /// Runs that were stopped at different places must agree as far as both got.
    fn check_start(&mut self, entry: &Entry, output: &[u8]) -> Result<()> {
        let known = self.expected.as_ref().unwrap_or(&self.longest_start);
        if !known.starts_with(output) && !output.starts_with(known) {
            return Err(different_output(entry, known, output));
        } else if output.len() > known.len() {
            self.longest_start = output.into();
        }
        Ok(())
    }

    fn compare_work(&mut self, steps: u64, has_ended: bool) {
        let earlier = self.whole_steps.unwrap_or(self.furthest);
        let is_possible = if steps < earlier { !has_ended } else { self.whole_steps.is_none() };
        if !is_possible && steps.abs_diff(earlier) > earlier / STEADY {
            self.unsteady_steps.get_or_insert([earlier, steps]);
        }
        (self.furthest, self.whole_steps) =
            (self.furthest.max(steps), self.whole_steps.or(has_ended.then_some(steps)));
    }

    /// Runs for `time` at most. `None` if it ran out of memory.
    pub(crate) fn advance(
        &mut self,
        entry: &Entry,
        counted: bool,
        time: Duration,
    ) -> Result<Option<Outcome>> {
        match self.execute(entry, counted, time) {
            Err(error) if error.kind == ErrorKind::OutOfMemory => Ok(None),
            outcome => outcome.map(Some).map_err(|error| self.named(error)),
        }
    }

    /// One run to the prefix or the end.
    pub(super) fn run(&mut self, entry: &Entry, counted: bool, budget: Duration) -> Attempt<Outcome> {
        Ok(match self.advance(entry, counted, budget)? {
            None => Err(Time::OverMemory),
            Some(run) if run.end == End::Interrupted && run.steps < self.prefix.unwrap_or(WHOLE) => {
                Err(Time::OverBudget { ns: nanoseconds(run.elapsed, 1.0) })
            }
            Some(run) => Ok(run),
        })
    }

    /// One run to the prefix or the end, for valgrind to count.
    pub(super) fn run_between_marks(&self, entry: &Entry) -> Result<()> {
        let interrupt = |steps: u64| self.prefix.is_some_and(|prefix| steps >= prefix);
        let options = Options { marks: Some(callgrind::MARKS), ..self.options(&interrupt) };
        (entry.contender.runner.run)(self.resolved(entry), &options).map(drop)
    }

    fn check_work(&mut self, entry: &Entry) -> Result<()> {
        // Every loop makes calls, so a long run has operations enough.
        if self.whole_steps.is_none_or(|steps| steps > 1000 * FEWEST_OPERATIONS) {
            return Ok(());
        }
        let stats = self.advance(entry, true, Duration::MAX)?.and_then(|run| run.stats);
        let operations = stats.map_or(u64::MAX, |stats| stats.counts.total());
        if operations >= FEWEST_OPERATIONS || self.unsteady_steps.is_some() {
            return Ok(());
        }
        let core::Context { globals, symbols, .. } = &*self.linked.context;
        let names =
            || globals.iter().filter(|global| !global.in_prelude).map(|global| symbols.name(global.name));
        let main = names().find(|name| ["main", "run", "run-benchmark"].contains(name)).unwrap_or("main");
        Err(self.named(format!(
            "it does too little to time: {operations} environment operations, where {FEWEST_OPERATIONS} are the \
             least. If it only defines procedures, add a call such as ({main}) at its end. Otherwise give it a larger \
             input"
        )))
    }

    fn resolved(&self, entry: &Entry) -> &Resolved {
        if entry.strategy.capture == Capture::Linked { &self.linked } else { &self.restricting }
    }

    /// The start of the run, as scripts.
    pub(super) fn record(&self, operations: usize) -> Result<[(Capture, Script); 2]> {
        let (outcome, mut trace, _) = trace::record(operations, |full| {
            let interrupt = |steps: u64| full(steps) || self.prefix.is_some_and(|prefix| steps >= prefix);
            cek::run::<Recorder<Value>>(&self.restricting, &self.options(&interrupt))
        });
        trace.spell(&self.restricting.spellings());
        outcome
            .map_err(|error| self.named(error))
            .map(|_| [Capture::Linked, Capture::Restrict].map(|capture| (capture, trace.script(capture))))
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
