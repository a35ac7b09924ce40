//! A program, timed whole on the measured machine.

use std::time::Duration;

use super::job::{Job, Scripts, Work};
use crate::cek::Stats;
use crate::env::Flat;
use crate::env::parts::key::AsIs;
use crate::error::Result;
use crate::measure::contender::{Contender, Entry};
use crate::measure::plan::{Extent, ProgramCase, Workload};
use crate::measure::prefix::{self, First};
use crate::measure::program::{Attempt, Program};
use crate::results::{Time, WorkloadResults};

/// Counting makes a run this much slower, at most.
const COUNTING_SLOWDOWN: u32 = 10;

/// A run of a user's program is given up at this many times the time of `flat`.
const SLOWDOWN_BUDGET: u32 = 30;

pub(super) struct Runs {
    program: Program,
    first: Option<First>,
}

pub(super) fn job(workload: &Workload<ProgramCase>, entries: &[Entry]) -> Result<Job<Runs>> {
    let ProgramCase { sources, evaluation, console, limits, extent } = &workload.work;
    let mut program = Program::new(&evaluation.load(sources)?, workload.globals, *limits);
    program.console = console.clone();
    let flat = Contender::of::<AsIs<Flat>>().first_entry();
    let (mut shortened, mut first) = (None, Duration::ZERO);
    match extent {
        Extent::Known(output) => program.expected = Some((*output).into()),
        Extent::Whole => first = program.run(&flat, false, Duration::MAX)?.map_or(first, |run| run.elapsed),
        Extent::Prefix => shortened = Some(prefix::shorten(&mut program, &flat, entries)?),
    }
    let mut job = Job::new(workload, entries.to_vec(), Runs { program, first: shortened });
    job.budget = job.budget.max(first * SLOWDOWN_BUDGET);
    Ok(job)
}

impl Work for Runs {
    fn time(&mut self, entry: &Entry, budget: Duration) -> Attempt<[Duration; 2]> {
        Ok(self.program.run(entry, false, budget)?.map(|run| [run.elapsed, run.collecting]))
    }

    fn count(&mut self, entry: &Entry, budget: Duration) -> Attempt<Option<Stats>> {
        match self.program.run(entry, true, budget * COUNTING_SLOWDOWN)? {
            // Only a timed run can show that a program is over its budget.
            Err(Time::OverBudget { .. }) => Ok(self.time(entry, budget)?.map(|_| None)),
            run => Ok(run.map(|run| run.stats)),
        }
    }

    fn scripts(&self, recorded: usize) -> Result<Scripts> {
        self.program.record(recorded).map(Scripts::new)
    }

    fn conclude(&mut self, results: &mut WorkloadResults, entries: &[Entry]) -> Result<()> {
        if let Some(first) = self.first.take() {
            results.particulars.part =
                prefix::complete(&mut self.program, first, &mut results.cells, entries)?;
        }
        Ok(())
    }
}
