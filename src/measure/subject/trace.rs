//! A trace, replayed.

use std::time::Duration;

use super::job::{Job, Scripts, Work};
use crate::cek::Stats;
use crate::error::{Error, Result};
use crate::measure::contender::Entry;
use crate::measure::explain::script_for;
use crate::measure::plan::{TraceCase, Workload};
use crate::measure::program::Attempt;
use crate::measure::sampler::nanoseconds;
use crate::results::{Time, WorkloadResults};
use crate::trace::{Allowance, Setting, Unfinished, Values};

/// Keeps the replay of a trace, with the trace itself, within a gibibyte.
const MAX_REPLAY_BYTES: u64 = 400 << 20;

pub(super) struct Replays {
    scripts: Scripts,
    values: Values,
    notes: Vec<String>,
}

pub(super) fn job(mut workload: Workload<TraceCase>) -> Job<Replays> {
    let TraceCase { loaded, values, .. } = &mut workload.work;
    let scripts = Scripts::new(std::mem::take(&mut loaded.scripts));
    let mut entries = workload.entries.clone();
    entries.retain(|entry| scripts.iter().any(|(capture, _)| *capture == entry.strategy.capture));
    let replays = Replays { scripts, values: *values, notes: std::mem::take(&mut loaded.notes) };
    Job::new(&workload, entries, replays)
}

impl Work for Replays {
    fn time(&mut self, entry: &Entry, budget: Duration) -> Attempt<[Duration; 2]> {
        let (script, most) =
            (script_for(&self.scripts, entry), Allowance { time: budget, bytes: MAX_REPLAY_BYTES });
        let setting = Setting { values: self.values, ..Setting::default() };
        let time = entry.contender.replayer.prepare(script, setting, None).time(script, most);
        given_up(time.map(|time| [time, Duration::ZERO]), entry, budget)
    }

    fn count(&mut self, entry: &Entry, budget: Duration) -> Attempt<Option<Stats>> {
        let script = script_for(&self.scripts, entry);
        let stats =
            |peak_live_bytes| Some(Stats { counts: script.counts, peak_live_bytes, ..Stats::default() });
        let replay = entry.contender.replayer.prepare(script, Setting::default(), None);
        given_up(
            replay.check(script, Allowance { time: budget, bytes: MAX_REPLAY_BYTES }).map(stats),
            entry,
            budget,
        )
    }

    fn scripts(&self) -> Result<Scripts> {
        Ok(self.scripts.clone())
    }

    fn notes(&mut self, _: &mut WorkloadResults, _: &[Entry]) -> Result<Vec<String>> {
        Ok(std::mem::take(&mut self.notes))
    }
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
