//! One program or trace under each strategy: whole runs, and all that explains them.

use std::rc::Rc;
use std::time::{Duration, Instant};

use super::{Field, Subject};
use crate::cek::Stats;
use crate::env::strategy::Capture;
use crate::error::{Error, Result};
use crate::measure::contender::{Contender, Entry};
use crate::measure::control;
use crate::measure::explain::explain;
use crate::measure::plan::{Extras, Workload};
use crate::measure::program::Attempt;
use crate::measure::sampler::{Sampler, nanoseconds};
use crate::results::{Cell, Results, Samples, Time, Twins, WorkloadResults};
use crate::trace::Script;

/// No noise makes the fastest strategy look this many times slower than another.
const LEAD: f64 = 3.0;

pub(super) type Scripts = Rc<Vec<(Capture, Script)>>;

/// Where programs and traces differ. A budget is for one timed run.
pub(super) trait Work {
    /// The time of one run, and the part of it spent collecting.
    fn time(&mut self, entry: &Entry, budget: Duration) -> Attempt<[Duration; 2]>;

    /// An untimed run, which checks and counts.
    fn count(&mut self, entry: &Entry, budget: Duration) -> Attempt<Option<Stats>>;

    /// Its environment operations, under each capture policy. Of a program, only the first `recorded`.
    fn scripts(&self, recorded: usize) -> Result<Scripts>;

    /// Adds what only it knows, once the rounds are over.
    fn conclude(&mut self, results: &mut WorkloadResults, entries: &[Entry]) -> Result<()>;
}

pub(super) struct Job<W> {
    /// Until the end, its cells go on with the one of string keys and with the control's pairs.
    results: WorkloadResults,
    /// One for each cell.
    entries: Vec<Entry>,
    /// Where the cells of the ranking end, and where those of the control begin.
    ranked: usize,
    control: usize,
    pub budget: Duration,
    extras: Extras,
    destination: fn(&mut Results) -> &mut Vec<WorkloadResults>,
    work: W,
}

/// Says which workload an error is about.
pub(super) fn named<T>(name: &str, result: Result<T>) -> Result<T> {
    result.map_err(|error| Error::input(format!("{name}: {error}")))
}

impl<W: Work> Job<W> {
    pub(super) fn new<T>(workload: &Workload<T>, mut entries: Vec<Entry>, extras: Extras, work: W) -> Self {
        let Workload { kind, globals, budget, .. } = *workload;
        let (ranked, strings) = (entries.len(), Contender::with_string_keys().first_entry());
        if extras.string_keys
            && entries.iter().any(|entry| entry.strategy.to_string() == strings.strategy.to_string())
        {
            entries.push(strings);
        }
        let control = entries.len();
        entries.extend(control::twins().into_iter().flatten().filter(|_| extras.control));
        let cells = entries.iter().map(|entry| Cell::new(&entry.strategy.to_string(), Samples::default()));
        let results = WorkloadResults::new(&workload.name, &workload.summary, kind, globals, cells.collect());
        Self {
            results,
            entries,
            ranked,
            control,
            budget,
            extras,
            destination: |results| &mut results.workloads,
            work,
        }
    }

    pub(super) fn into_growth(self) -> Self {
        Self { destination: |results| &mut results.growth, ..self }
    }

    /// What `run` returns, unless the cell is given up.
    fn attempt<T>(
        &mut self,
        cell: usize,
        run: fn(&mut W, &Entry, Duration) -> Attempt<T>,
    ) -> Result<Option<T>> {
        let attempt = run(&mut self.work, &self.entries[cell], self.budget);
        Ok(named(&self.results.name, attempt)?.map_err(|time| self.results.cells[cell].time = time).ok())
    }

    /// The mean nanoseconds of a run and of its collections, over at least `least`.
    fn sample(&mut self, cell: usize, least: Duration) -> Result<Option<[f64; 2]>> {
        let (start, mut total, mut runs) = (Instant::now(), [Duration::ZERO; 2], 0.0);
        while runs == 0.0 || start.elapsed() < least {
            let Some([whole, collecting]) = self.attempt(cell, W::time)? else { return Ok(None) };
            (total, runs) = ([total[0] + whole, total[1] + collecting], runs + 1.0);
        }
        Ok(Some(total.map(|time| nanoseconds(time, runs))))
    }
}

impl<W: Work> Subject for Job<W> {
    fn title(&self) -> &str {
        &self.results.name
    }

    fn prepare(&mut self, sampler: &mut Sampler) -> Result<()> {
        for cell in 0..self.control {
            self.results.cells[cell].stats = self.attempt(cell, W::count)?.flatten();
        }
        if self.extras.operation_rounds + self.extras.replay_rounds + self.extras.large_value_rounds == 0 {
            return Ok(());
        }
        let (scripts, entries) = (
            named(&self.results.name, self.work.scripts(self.extras.recorded))?,
            &self.entries[..self.control],
        );
        explain(&mut self.results, entries, &scripts, self.extras, self.budget, sampler)
    }

    fn time(&mut self, cell: usize, runs: u64) -> Result<Duration> {
        // The other driver reports what it is given as a measurement, so no run may be cut short.
        let mut run = || self.work.time(&self.entries[cell], Duration::MAX);
        let stopped = |_| Error::input("the program is over the memory limit");
        let total = (0..runs).map(|_| Ok(run()?.map_err(stopped)?[0])).sum();
        named(&self.results.name, total)
    }

    fn round(&mut self, sampler: &mut Sampler, field: Field, least: Duration) -> Result<()> {
        let best = |cell: &Cell| cell.samples().map(Samples::least);
        let cutoff = LEAD * self.results.cells.iter().filter_map(best).fold(f64::INFINITY, f64::min);
        for cell in sampler.order(self.entries.len()) {
            if best(&self.results.cells[cell]).is_some_and(|ns| field == Field::All || ns <= cutoff)
                && let Some([whole, collecting]) = sampler.undisturbed(|| self.sample(cell, least))?
                && let Time::Measured { ns, collector_ns } = &mut self.results.cells[cell].time
            {
                ns.0.push(whole);
                collector_ns.0.push(collecting);
            }
        }
        self.results.reference.0.extend(sampler.reference());
        Ok(())
    }

    fn finish(mut self: Box<Self>, _: &mut Sampler, results: &mut Results) -> Result<()> {
        let twins = |pair: &[Cell]| {
            let (original, twin) = (pair[0].samples()?.clone(), pair[1].samples()?.clone());
            Some(Twins { strategy: pair[0].strategy.clone(), original, twin })
        };
        self.results.control =
            self.results.cells.split_off(self.control).chunks(2).filter_map(twins).collect();
        self.results.string_keys = self.results.cells.split_off(self.ranked).pop();
        let entries = &self.entries[..self.ranked];
        let need_captures = entries.iter().filter(|entry| entry.needs_captures());
        self.results.particulars.need_captures =
            need_captures.map(|entry| entry.strategy.to_string()).collect();
        self.work.conclude(&mut self.results, entries)?;
        (self.destination)(results).push(self.results);
        Ok(())
    }
}
