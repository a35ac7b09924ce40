//! One program under each strategy: whole runs, and all that explains them.

use std::time::Duration;

use super::Subject;
use crate::error::{Error, Result};
use crate::measure::contender::{Contender, Entry};
use crate::measure::explain::explain;
use crate::measure::plan::{Extent, Extras, ProgramCase};
use crate::measure::program::Program;
use crate::measure::sampler::{Sampler, nanoseconds};
use crate::results::{Cell, Results, Samples, Time, WorkloadResults};

/// Counting makes a run this much slower, at most.
const COUNTING_SLOWDOWN: u32 = 10;

/// A run of a user's program is given up at this many times the time of `flat`.
const SLOWDOWN_BUDGET: u32 = 30;

pub(super) struct Runs {
    program: Program,
    /// Until the end, its cells go on with the one of string keys.
    results: WorkloadResults,
    /// One for each cell.
    entries: Vec<Entry>,
    /// Where the cells of the ranking end.
    ranked: usize,
    /// For one timed run.
    budget: Duration,
    extras: Extras,
    /// Whether it is one size of the workload whose time is plotted against its live bytes.
    pub is_growth: bool,
}

impl Runs {
    pub(super) fn new(case: &ProgramCase, entries: &[Entry]) -> Result<Self> {
        let (mut program, extras) = (Program::load(case)?, case.extras);
        let mut budget = case.budget.max(program.first_time * SLOWDOWN_BUDGET);
        if let Extent::Start(round) = case.extent {
            program.shorten(entries, round)?;
            // A strategy that is measured alone has the whole round, and must not be stopped for taking it.
            budget = budget.max(3 * round / entries.len() as u32);
        }
        let (ranked, strings, mut entries) =
            (entries.len(), Contender::with_string_keys().first_entry(), entries.to_vec());
        if extras.string_keys && entries.iter().any(|entry| entry.strategy.name() == strings.strategy.name())
        {
            entries.push(strings);
        }
        let results = case.results(
            entries.iter().map(|entry| Cell::new(&entry.strategy.name(), Samples::default())).collect(),
        );
        Ok(Self { program, results, entries, ranked, budget, extras, is_growth: false })
    }

    /// The mean nanoseconds of a run and of its collections, over at least `least`. `None` if the cell is given up.
    fn sample(&mut self, cell: usize, least: Duration) -> Result<Option<[f64; 2]>> {
        let (mut total, mut runs) = ([Duration::ZERO; 2], 0.0);
        while runs == 0.0 || total[0] < least {
            match self.program.run(&self.entries[cell], false, self.budget)? {
                Ok(run) => (total, runs) = ([total[0] + run.elapsed, total[1] + run.collecting], runs + 1.0),
                Err(time) => {
                    self.results.cells[cell].time = time;
                    return Ok(None);
                }
            }
        }
        Ok(Some(total.map(|time| nanoseconds(time, runs))))
    }
}

impl Subject for Runs {
    fn title(&self) -> &str {
        &self.results.name
    }

    fn prepare(&mut self, _: &mut Sampler) -> Result<()> {
        for cell in 0..self.entries.len() {
            match self.program.run(&self.entries[cell], true, self.budget * COUNTING_SLOWDOWN)? {
                Ok(run) => self.results.cells[cell].stats = run.stats,
                // Only a timed run can show that a program is over its budget.
                Err(Time::OverBudget { .. }) => drop(self.sample(cell, Duration::ZERO)?),
                Err(time) => self.results.cells[cell].time = time,
            }
        }
        Ok(())
    }

    fn time(&mut self, cell: usize, runs: u64) -> Result<Duration> {
        // The other driver reports what it is given as a measurement, so no run may be cut short.
        let mut run = || self.program.run(&self.entries[cell], false, Duration::MAX);
        let stopped =
            |_| Error::input(format!("{}: the program is over the memory limit", self.results.name));
        (0..runs).map(|_| Ok(run()?.map_err(stopped)?.elapsed)).sum()
    }

    fn round(&mut self, sampler: &mut Sampler, least: Duration) -> Result<()> {
        for cell in sampler.order(self.entries.len()) {
            if self.results.cells[cell].samples().is_some()
                && let Some([whole, collecting]) = self.sample(cell, least)?
                && let Time::Measured { ns, collector_ns } = &mut self.results.cells[cell].time
            {
                ns.0.push(whole);
                collector_ns.0.push(collecting);
            }
        }
        if self.extras.recorded > 0 && self.extras.rounds > 0 {
            self.extras.rounds -= 1;
            // Recorded again in each round, since the scripts of all workloads together would fill a gigabyte.
            let scripts = self.program.record(self.extras.recorded)?;
            explain(&mut self.results, &self.entries, &scripts, self.extras, self.budget, sampler)?;
        }
        Ok(())
    }

    fn finish(mut self: Box<Self>, _: &mut Sampler, results: &mut Results) -> Result<()> {
        self.results.string_keys = self.results.cells.split_off(self.ranked).pop();
        (self.results.timed_steps, self.results.unsteady_steps) =
            (self.program.prefix, self.program.unsteady_steps);
        if self.is_growth { &mut results.growth } else { &mut results.workloads }.push(self.results);
        Ok(())
    }
}
