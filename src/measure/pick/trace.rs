//! A trace, replayed.

use std::collections::BTreeMap;
use std::time::Duration;

use super::job::{Job, Scripts, Work};
use crate::cek::Stats;
use crate::error::{Error, Result};
use crate::measure::contender::Entry;
use crate::measure::explain::script_for;
use crate::measure::plan::{TraceCase, Workload};
use crate::measure::program::Attempt;
use crate::measure::sampler::nanoseconds;
use crate::results::pick::Replayed;
use crate::results::{Shape, Time, WorkloadResults};
use crate::trace::{Allowance, Replay, Unfinished, Values};

/// However long the trace, a run is not stopped before this many times that of a good strategy.
const LEAST_SLOWDOWN: u32 = 3;

/// A leader's trial takes at most this many times the best of its kind, and a kind has at most this many.
const LEADERS: (f64, usize) = (1.3, 3);

/// The favoured strategy's budget is this many times the others'.
const FAVOUR: u32 = 6;

/// Checking makes a replay this much slower, at most.
const CHECKING_SLOWDOWN: f64 = 1.5;

pub(super) struct Replays {
    case: TraceCase,
    /// By strategy.
    replays: BTreeMap<String, Replay>,
    allocated_bytes: BTreeMap<String, u64>,
}

pub(super) fn job(workload: Workload<TraceCase>) -> Job<Replays> {
    let (case, mut entries) = (workload.work.clone(), workload.entries.clone());
    let prepare = |entry: &Entry| {
        let script = script_for(&case.scripts, entry);
        (
            entry.strategy.to_string(),
            entry.contender.replayer.prepare(script, case.setting, case.own_values.as_ref()),
        )
    };
    let replays =
        Replays { replays: entries.iter().map(prepare).collect(), allocated_bytes: BTreeMap::new(), case };
    if replays.case.leaders_only && replays.case.is_long() {
        entries = replays.leaders(&entries);
    }
    let share = workload.budget.min(replays.case.round_time / entries.len().max(1) as u32);
    let budget = share.max(replays.good_time(&entries, workload.budget) * LEAST_SLOWDOWN);
    let extras = workload.extras;
    Job::new(&Workload { budget, ..workload }, entries, extras, replays)
}

impl Replays {
    fn replay(&self, entry: &Entry) -> &Replay {
        &self.replays[&entry.strategy.to_string()]
    }

    fn is_favoured(&self, entry: &Entry) -> bool {
        self.case.favoured == Some(entry.strategy.to_string())
    }

    fn trial(&self, entry: &Entry) -> Duration {
        self.replay(entry).trial(script_for(&self.case.scripts, entry))
    }

    /// The whole time of the fastest in a trial. Zero for a short trace, or if it is over `budget`.
    fn good_time(&self, entries: &[Entry], budget: Duration) -> Duration {
        let best = entries.iter().filter(|_| self.case.is_long()).min_by_key(|entry| self.trial(entry));
        let most = Allowance { time: budget, bytes: self.case.max_bytes };
        let time = |entry| self.replay(entry).time(script_for(&self.case.scripts, entry), most).ok();
        best.and_then(time).unwrap_or_default()
    }

    /// The favoured one, and the fastest in a trial among those that need the same things built.
    fn leaders(&self, entries: &[Entry]) -> Vec<Entry> {
        let kind = |entry: &Entry| (entry.strategy.info.slot_indexed, entry.needs_captures());
        let trial = |entry: &Entry| (kind(entry), self.trial(entry));
        let (trials, (lead, most)): (Vec<_>, _) = (entries.iter().map(trial).collect(), LEADERS);
        let leads = |(kind, time): &(_, Duration)| {
            let mut faster = trials.iter().filter(|other| other.0 == *kind && other.1 < *time);
            faster.clone().count() < most && faster.all(|other| other.1.mul_f64(lead) >= *time)
        };
        let kept =
            entries.iter().zip(&trials).filter(|(entry, trial)| self.is_favoured(entry) || leads(trial));
        kept.map(|(entry, _)| *entry).collect()
    }

    fn allowance(&self, entry: &Entry, budget: Duration) -> Allowance {
        Allowance {
            time: if self.is_favoured(entry) { budget * FAVOUR } else { budget },
            bytes: self.case.max_bytes,
        }
    }
}

impl Work for Replays {
    fn time(&mut self, entry: &Entry, budget: Duration) -> Attempt<[Duration; 2]> {
        let most = self.allowance(entry, budget);
        let time = self.replay(entry).time(script_for(&self.case.scripts, entry), most);
        given_up(time.map(|time| [time, Duration::ZERO]), entry, most.time)
    }

    fn count(&mut self, entry: &Entry, budget: Duration) -> Attempt<Option<Stats>> {
        // Under a collector, the bytes tell whether a saving is a lower bound.
        if self.case.leaders_only && self.case.setting.values != Values::Word {
            return Ok(Ok(None));
        }
        let (script, most) = (script_for(&self.case.scripts, entry), self.allowance(entry, budget));
        let bytes = self
            .replay(entry)
            .check(script, Allowance { time: most.time.mul_f64(CHECKING_SLOWDOWN), ..most });
        self.allocated_bytes.extend(bytes.map(|bytes| (entry.strategy.to_string(), bytes.allocated)));
        let stats =
            |peak_live_bytes| Some(Stats { counts: script.counts, peak_live_bytes, ..Stats::default() });
        given_up(bytes.map(|bytes| stats(bytes.peak)), entry, most.time)
    }

    fn scripts(&self, _: usize) -> Result<Scripts> {
        Ok(self.case.scripts.clone())
    }

    fn conclude(&mut self, results: &mut WorkloadResults, _: &[Entry]) -> Result<()> {
        let forms = self.replays.iter().map(|(strategy, replay)| (strategy.clone(), replay.form)).collect();
        let [global_lookups, failed_lookups] = self.case.scripts[0].1.outer_lookups();
        let setting = self.case.setting.compiled();
        results.particulars.replayed = Some(Replayed {
            setting,
            forms,
            is_too_short: self.case.is_too_short(),
            global_lookups,
            failed_lookups,
            allocated_bytes: std::mem::take(&mut self.allocated_bytes),
            hosted: None,
        });
        results.shapes = self.case.scripts.iter().map(Shape::of).collect();
        Ok(())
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
