//! A program, timed on the measured machine.

use std::time::{Duration, Instant};

use super::job::{Job, Scripts, Work, named};
use crate::cek::Stats;
use crate::env::Flat;
use crate::env::parts::key::AsIs;
use crate::error::Result;
use crate::measure::contender::{Contender, Entry};
use crate::measure::plan::{Extent, Extras, ProgramCase, Race, Workload};
use crate::measure::program::{Attempt, Program};
use crate::measure::race::{self, Field};
use crate::results::{Time, WorkloadResults};
use crate::workload::Kind;

/// Counting makes a run this much slower, at most.
const COUNTING_SLOWDOWN: u32 = 10;

/// A run of a user's program is given up at this many times the time of `flat`.
const SLOWDOWN_BUDGET: u32 = 30;

/// If only the start of a program may be timed, its first run stops here.
const FIRST_RUN_TIME: Duration = Duration::from_millis(50);

pub(super) struct Runs {
    program: Program,
    /// With when it began.
    race: Option<(Race, Instant)>,
    field: Field,
}

pub(super) fn job(workload: &Workload<ProgramCase>, entries: &[Entry]) -> Result<Job<Runs>> {
    let (ProgramCase { sources, evaluation, console, command_line, limits, extent }, start) =
        (&workload.work, Instant::now());
    let mut program = Program::new(&evaluation.load(sources)?, workload.globals, *limits);
    (program.console, program.command_line) = (console.clone(), command_line.clone());
    let (flat, mut budget) = (Contender::of::<AsIs<Flat>>().first_entry(), workload.budget);
    if let Extent::Known(output) = extent {
        program.expected = Some((*output).into());
    } else {
        let time = if matches!(extent, Extent::Whole) { Duration::MAX } else { FIRST_RUN_TIME };
        budget = budget.max(program.first_run(&flat, time)? * SLOWDOWN_BUDGET);
        if workload.kind != Kind::Large {
            named(&workload.name, program.check_work(&flat))?;
        }
    }
    let (mut field, mut race) = (Field { entries: entries.to_vec(), dropped: Vec::new(), limit: None }, None);
    match extent {
        Extent::Known(_) | Extent::Whole => {}
        Extent::Start(round) => named(&workload.name, race::shorten(&mut program, entries, *round))?,
        Extent::Race(rules) => {
            (field, race) = (
                named(&workload.name, race::qualify(&mut program, entries, rules))?,
                Some((rules.clone(), start)),
            );
        }
    }
    let extras = if field.limit.is_some() { Extras::default() } else { workload.extras };
    let mut job = Job::new(workload, field.entries.clone(), extras, Runs { program, race, field });
    job.budget = budget;
    Ok(job)
}

impl Work for Runs {
    fn time(&mut self, entry: &Entry, budget: Duration) -> Attempt<[Duration; 2]> {
        // Even with the budget spent, a run must have a chance to beat the leader.
        let limit = self.field.limit.zip(self.race.as_ref());
        let limit = limit.map(|(limit, (race, start))| race::time_left(race, *start).clamp(limit / 2, limit));
        Ok(self.program.run(entry, false, limit.unwrap_or(budget))?.map(|run| [run.elapsed, run.collecting]))
    }

    fn count(&mut self, entry: &Entry, budget: Duration) -> Attempt<Option<Stats>> {
        if self.field.limit.is_some() {
            return Ok(Ok(None));
        }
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
        match &self.race {
            Some((race, start)) => race::complete(&mut self.program, (race, *start), results, entries)?,
            None => results.timed_steps = self.program.prefix,
        }
        results.unsteady_steps = self.program.unsteady_steps;
        results.particulars.dropped = std::mem::take(&mut self.field.dropped);
        Ok(())
    }
}
