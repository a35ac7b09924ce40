//! One program or trace under each strategy: whole runs, and all that explains them.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::time::Duration;

use super::{Field, Subject};
use crate::cek::Stats;
use crate::env::strategy::Capture;
use crate::error::{Error, Result};
use crate::measure::contender::Entry;
use crate::measure::operation::{self, Windows};
use crate::measure::plan::Workload;
use crate::measure::program::Attempt;
use crate::measure::sampler::{Sampler, nanoseconds};
use crate::results::{Cell, Results, Samples, Shape, Time, WorkloadResults};
use crate::trace::{Script, Values};

/// No noise makes the fastest strategy look this many times slower than another.
const LEAD: f64 = 3.0;

const OPERATION_ROUNDS: usize = 5;

pub(super) type Scripts = Rc<Vec<(Capture, Script)>>;

/// Where programs and traces differ. A budget is for one timed run.
pub(super) trait Work {
    /// The time of one run, and the part of it spent collecting.
    fn time(&mut self, entry: &Entry, budget: Duration) -> Attempt<[Duration; 2]>;

    /// An untimed run, which checks and counts.
    fn count(&mut self, entry: &Entry, budget: Duration) -> Attempt<Option<Stats>>;

    /// Its environment operations, under each capture policy.
    fn scripts(&self) -> Result<Scripts>;

    /// What the user should know, once the rounds are over.
    fn notes(&mut self, results: &mut WorkloadResults, entries: &[Entry]) -> Result<Vec<String>>;
}

pub(super) struct Job<W> {
    results: WorkloadResults,
    /// One for each of `results.cells`.
    entries: Vec<Entry>,
    pub budget: Duration,
    replay_rounds: usize,
    work: W,
}

pub(super) fn script_for<'s, T>(scripts: &'s [(Capture, T)], entry: &Entry) -> &'s T {
    let found = scripts.iter().find(|(capture, _)| *capture == entry.strategy.capture);
    &found.expect("a job has only strategies that it can run").1
}

impl<W: Work> Job<W> {
    pub(super) fn new<T>(workload: &Workload<T>, entries: Vec<Entry>, work: W) -> Self {
        let cell = |entry: &Entry| Cell {
            strategy: entry.strategy.to_string(),
            time: Time::Measured { ns: Samples::default(), collector_ns: Samples::default() },
            stats: None,
            operations: BTreeMap::new(),
            replay: None,
        };
        let Workload { kind, globals, budget, replay_rounds, .. } = *workload;
        let (name, summary, cells) =
            (workload.name.clone(), workload.summary.clone(), entries.iter().map(cell).collect());
        let results = WorkloadResults { name, summary, kind, globals, shapes: Vec::new(), cells };
        Self { results, entries, budget, replay_rounds, work }
    }

    fn named<T>(&self, result: Result<T>) -> Result<T> {
        result.map_err(|error| Error::input(format!("{}: {error}", self.results.name)))
    }

    /// What `run` returns, unless the cell is given up.
    fn attempt<T>(
        &mut self,
        cell: usize,
        run: fn(&mut W, &Entry, Duration) -> Attempt<T>,
    ) -> Result<Option<T>> {
        let attempt = run(&mut self.work, &self.entries[cell], self.budget);
        Ok(self.named(attempt)?.map_err(|time| self.results.cells[cell].time = time).ok())
    }

    /// Measures each operation as this workload uses it, and the replay of its trace.
    fn explain(&mut self, sampler: &mut Sampler) -> Result<()> {
        let scripts = &*self.named(self.work.scripts())?;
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

        let running: Vec<(usize, &Entry)> = self
            .entries
            .iter()
            .enumerate()
            .filter(|(cell, _)| self.results.cells[*cell].samples().is_some())
            .collect();
        let windows: Vec<(Capture, Windows)> =
            scripts.iter().map(|(capture, script)| (*capture, Windows::of(script))).collect();
        let case = |(_, entry): &(usize, &Entry)| {
            operation::Case::new(&entry.contender, script_for(scripts, entry), script_for(&windows, entry))
        };
        let mut cases: Vec<operation::Case> = running.iter().map(case).collect();
        for _ in 0..OPERATION_ROUNDS {
            sampler.order(cases.len()).into_iter().for_each(|case| cases[case].sample());
        }
        let replays = sampler.rounds(self.replay_rounds, running.len(), |i| {
            let entry = running[i].1;
            let time = entry.contender.replayer.time(script_for(scripts, entry), Values::Word, self.budget);
            Ok(nanoseconds(time.unwrap_or(self.budget), 1.0))
        })?;
        for (((cell, _), case), replay) in running.iter().zip(cases).zip(replays) {
            self.results.cells[*cell].operations = case.costs();
            self.results.cells[*cell].replay = Some(replay).filter(|samples| !samples.0.is_empty());
        }
        Ok(())
    }
}

impl<W: Work> Subject for Job<W> {
    fn title(&self) -> &str {
        &self.results.name
    }

    fn prepare(&mut self, sampler: &mut Sampler) -> Result<()> {
        for cell in 0..self.entries.len() {
            self.results.cells[cell].stats = self.attempt(cell, W::count)?.flatten();
        }
        self.explain(sampler)
    }

    fn order(&self, sampler: &mut Sampler, field: Field) -> Vec<usize> {
        let best = |cell: usize| self.results.cells[cell].samples().map_or(f64::INFINITY, Samples::least);
        let cutoff = LEAD * (0..self.entries.len()).map(best).fold(f64::INFINITY, f64::min);
        let mut order = sampler.order(self.entries.len());
        order.retain(|cell| {
            self.results.cells[*cell].samples().is_some() && (field == Field::All || best(*cell) <= cutoff)
        });
        order
    }

    fn time(&mut self, cell: usize, runs: u64) -> Result<Duration> {
        (0..runs).map(|_| Ok(self.attempt(cell, W::time)?.map_or(self.budget, |[whole, _]| whole))).sum()
    }

    fn sample(&mut self, cell: usize) -> Result<()> {
        if let Some([whole, collecting]) = self.attempt(cell, W::time)?
            && let Time::Measured { ns, collector_ns } = &mut self.results.cells[cell].time
        {
            ns.0.push(nanoseconds(whole, 1.0));
            collector_ns.0.push(nanoseconds(collecting, 1.0));
        }
        Ok(())
    }

    fn finish(mut self: Box<Self>, _: &mut Sampler, results: &mut Results) -> Result<()> {
        results.run.notes.extend(self.work.notes(&mut self.results, &self.entries)?);
        results.workloads.push(self.results);
        Ok(())
    }
}
