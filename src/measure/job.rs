//! One workload in one globals mode, under each strategy: whole runs, and all that explains them.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use super::analysis::Estimate;
use super::contender::Entry;
use super::operation::{self, Windows};
use super::results::{Cell, Samples, Shape, Time, WorkloadResults};
use super::sampler::{External, Sampler, nanoseconds};
use crate::cek::{self, End, Options, Outcome, Stats};
use crate::env::strategy::Capture;
use crate::error::{Error, ErrorKind, Result};
use crate::limits::Limits;
use crate::runtime::{Console, Value};
use crate::syntax::{self, Globals, Resolved, Source};
use crate::textbook::{self, Machine};
use crate::trace::{self, Recorder, Script, Unfinished, Values};
use crate::workload::Kind;

/// Counting makes a run this much slower, at most.
const COUNTING_SLOWDOWN: u32 = 10;

/// No noise makes the fastest strategy look this many times slower than another.
const LEAD: f64 = 3.0;

/// Keeps the replay of a trace, with the trace itself, within a gibibyte.
const MAX_REPLAY_BYTES: u64 = 400 << 20;

/// A program, ready for both capture policies.
pub(super) struct Program {
    linked: Resolved,
    restricting: Resolved,
    lazy: bool,
    pub console: Console,
    pub limits: Limits,
    /// What every run must print. A user's program sets it by its first run.
    pub expected: Option<Vec<u8>>,
    /// Every run stops after this many steps.
    pub prefix: Option<u64>,
}

pub(super) enum Work {
    Program(Box<Program>),
    Trace(Vec<(Capture, Script)>, Values),
}

/// The result of a run, or the time at which it was given up.
type Attempt<T> = Result<std::result::Result<T, Time>>;

impl Program {
    pub(super) fn load(sources: &[Source], lazy: bool, globals: Globals, limits: Limits) -> Result<Self> {
        let program = if lazy { textbook::load(Machine::LazyCesk, sources)? } else { cek::load(sources)? };
        let [linked, restricting] =
            [Capture::Linked, Capture::Restrict].map(|capture| syntax::resolve(&program, capture, globals));
        Ok(Self {
            linked,
            restricting,
            lazy,
            console: Console::without_input(),
            limits,
            expected: None,
            prefix: None,
        })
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
        let runner = if self.lazy { entry.contender.lazy } else { entry.contender.strict };
        let program =
            if entry.strategy.capture == Capture::Linked { &self.linked } else { &self.restricting };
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

    /// The start of the run, as scripts.
    fn record(&self) -> Result<Vec<(Capture, Script)>> {
        let (outcome, trace, _) = trace::record(2 * operation::MAX_CALLS, |full| {
            let interrupt = |steps: u64| full(steps) || self.prefix.is_some_and(|prefix| steps >= prefix);
            match self.lazy {
                true => {
                    textbook::run_lazy::<Recorder<Value>>(&self.restricting, &self.options(&interrupt), false)
                }
                false => cek::run::<Recorder<Value>>(&self.restricting, &self.options(&interrupt)),
            }
        });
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

fn script_for<'s, T>(scripts: &'s [(Capture, T)], entry: &Entry) -> &'s T {
    &scripts
        .iter()
        .find(|(capture, _)| *capture == entry.strategy.capture)
        .expect("a job has only strategies that it can run")
        .1
}

fn given_up<T>(result: std::result::Result<T, Unfinished>, entry: &Entry, budget: Duration) -> Attempt<T> {
    match result {
        Ok(value) => Ok(Ok(value)),
        Err(Unfinished::OverBudget) => Ok(Err(Time::OverBudget { ns: nanoseconds(budget, 1.0) })),
        Err(Unfinished::OverMemory) => Ok(Err(Time::OverMemory)),
        Err(Unfinished::WrongBinding) => {
            Err(Error::input(format!("a lookup under {} returned the wrong binding", entry.strategy)))
        }
    }
}

pub(super) struct Job {
    pub results: WorkloadResults,
    pub work: Work,
    /// One for each of `results.cells`.
    pub entries: Vec<Entry>,
    /// For one run of one strategy.
    pub budget: Duration,
}

impl Job {
    pub(super) fn new(
        name: &str,
        summary: &str,
        kind: Kind,
        globals: Globals,
        work: Work,
        entries: &[Entry],
        budget: Duration,
    ) -> Self {
        let runnable = |entry: &&Entry| match &work {
            Work::Program(_) => true,
            Work::Trace(scripts, _) => scripts.iter().any(|(capture, _)| *capture == entry.strategy.capture),
        };
        let entries: Vec<Entry> = entries.iter().filter(runnable).copied().collect();
        let time = Time::Measured { ns: Samples::default(), collector_ns: Samples::default() };
        let cell = |entry: &Entry| Cell {
            strategy: entry.strategy.to_string(),
            time: time.clone(),
            stats: None,
            operations: BTreeMap::new(),
            replay: None,
        };
        let cells = entries.iter().map(cell).collect();
        let results = WorkloadResults {
            name: name.into(),
            summary: summary.into(),
            kind,
            globals,
            shapes: Vec::new(),
            cells,
        };
        Self { results, work, entries, budget }
    }

    fn named<T>(&self, result: Result<T>) -> Result<T> {
        result.map_err(|error| Error::input(format!("{}: {error}", self.results.name)))
    }

    fn is_running(&self, cell: usize) -> bool {
        matches!(self.results.cells[cell].time, Time::Measured { .. })
    }

    /// The time of one run and of its collections, unless it is given up.
    fn time(&mut self, cell: usize) -> Result<Option<[Duration; 2]>> {
        let entry = &self.entries[cell];
        let attempt = match &mut self.work {
            Work::Program(program) => {
                program.run(entry, false, self.budget).map(|run| run.map(|run| [run.elapsed, run.collecting]))
            }
            Work::Trace(scripts, values) => {
                let time = entry.contender.replayer.time(script_for(scripts, entry), *values, self.budget);
                given_up(time.map(|time| [time, Duration::ZERO]), entry, self.budget)
            }
        };
        Ok(self.named(attempt)?.map_err(|time| self.results.cells[cell].time = time).ok())
    }

    fn keep(&mut self, cell: usize, [whole, collecting]: [f64; 2]) {
        if let Time::Measured { ns, collector_ns } = &mut self.results.cells[cell].time {
            ns.0.push(whole);
            collector_ns.0.push(collecting);
        }
    }

    /// Takes one sample of each strategy, or only of those that could still be the fastest.
    pub(super) fn round(&mut self, sampler: &mut Sampler, leaders_only: bool) -> Result<()> {
        let so_far = |cell: &Cell| cell.samples().map_or(f64::INFINITY, |ns| Estimate::of(ns).value);
        let times: Vec<f64> = self.results.cells.iter().map(so_far).collect();
        let cutoff = if leaders_only {
            LEAD * times.iter().copied().fold(f64::INFINITY, f64::min)
        } else {
            f64::INFINITY
        };
        for cell in sampler.order(self.entries.len()) {
            if self.is_running(cell)
                && times[cell] <= cutoff
                && let Some(times) = self.time(cell)?
            {
                self.keep(cell, times.map(|time| nanoseconds(time, 1.0)));
            }
        }
        Ok(())
    }

    /// Lets another driver time the strategies, and forgets those that it skips.
    pub(super) fn hand_to(&mut self, driver: &mut External) {
        for cell in 0..self.entries.len() {
            let name = format!(
                "program/{}/{}/{}",
                self.results.name, self.results.globals, self.entries[cell].strategy
            );
            let samples = driver.sample(&name, |runs| {
                let mut total = [Duration::ZERO; 2];
                for _ in 0..runs {
                    let [whole, collecting] = self.time(cell)?.unwrap_or([self.budget, Duration::ZERO]);
                    total = [total[0] + whole, total[1] + collecting];
                }
                Ok((total[0], total.map(|time| nanoseconds(time, runs as f64))))
            });
            samples.into_iter().for_each(|sample| self.keep(cell, sample));
        }
        let sampled = |cell: &Cell| !matches!(&cell.time, Time::Measured { ns, .. } if ns.0.is_empty());
        let kept = self.results.cells.drain(..).zip(self.entries.drain(..)).filter(|(cell, _)| sampled(cell));
        (self.results.cells, self.entries) = kept.collect();
    }

    /// The untimed run of each strategy, which checks it and counts. It is also the warm-up.
    pub(super) fn count(&mut self) -> Result<()> {
        for cell in 0..self.entries.len() {
            let entry = &self.entries[cell];
            let attempt = match &mut self.work {
                _ if !matches!(self.results.cells[cell].time, Time::Measured { .. }) => continue,
                Work::Program(program) => program
                    .run(entry, true, self.budget * COUNTING_SLOWDOWN)
                    .map(|run| run.map(|run| run.stats)),
                Work::Trace(scripts, _) => {
                    let script = script_for(scripts, entry);
                    let peak = (entry.contender.replayer.check)(script, self.budget, MAX_REPLAY_BYTES);
                    given_up(
                        peak.map(|peak_live_bytes| {
                            Some(Stats { counts: script.counts, peak_live_bytes, ..Stats::default() })
                        }),
                        entry,
                        self.budget,
                    )
                }
            };
            match self.named(attempt)? {
                Ok(stats) => self.results.cells[cell].stats = stats,
                // Only the timed runs can show that a program is over its budget.
                Err(Time::OverBudget { .. }) if matches!(self.work, Work::Program(_)) => {}
                Err(time) => self.results.cells[cell].time = time,
            }
        }
        Ok(())
    }

    /// Measures each operation as this workload uses it, and with `replay_rounds` the replay of its trace.
    pub(super) fn explain(
        &mut self,
        sampler: &mut Sampler,
        rounds: usize,
        replay_rounds: usize,
    ) -> Result<()> {
        let recorded;
        let scripts = match &self.work {
            Work::Program(program) => {
                recorded = self.named(program.record())?;
                &recorded
            }
            Work::Trace(scripts, _) => scripts,
        };
        let used = scripts
            .iter()
            .filter(|(capture, _)| self.entries.iter().any(|entry| entry.strategy.capture == *capture));
        self.results.shapes = used
            .map(|(capture, Script { profile, .. })| Shape {
                capture: *capture,
                n: profile.n,
                m: profile.m,
                depth: profile.depth,
            })
            .collect();

        let running: Vec<(usize, &Entry)> =
            self.entries.iter().enumerate().filter(|(cell, _)| self.is_running(*cell)).collect();
        let windows: Vec<(Capture, Windows)> =
            scripts.iter().map(|(capture, script)| (*capture, Windows::of(script))).collect();
        let case = |(_, entry): &(usize, &Entry)| {
            operation::Case::new(&entry.contender, script_for(scripts, entry), script_for(&windows, entry))
        };
        let mut cases: Vec<operation::Case> = running.iter().map(case).collect();
        for _ in 0..rounds {
            sampler.order(cases.len()).into_iter().for_each(|case| cases[case].sample());
        }
        running
            .iter()
            .zip(cases)
            .for_each(|((cell, _), case)| self.results.cells[*cell].operations = case.costs());

        let replays = sampler.rounds(replay_rounds, running.len(), |i| {
            let entry = running[i].1;
            let time = entry.contender.replayer.time(script_for(scripts, entry), Values::Word, self.budget);
            Ok(nanoseconds(time.unwrap_or(self.budget), 1.0))
        })?;
        running.iter().zip(replays).for_each(|((cell, _), samples)| {
            self.results.cells[*cell].replay = Some(samples).filter(|s| !s.0.is_empty())
        });
        Ok(())
    }
}
