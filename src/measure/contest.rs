//! Taking the samples that the scheduler asks for, and turning them into results.

use std::time::{Duration, Instant};

use super::contender::Entry;
use super::sampler::{Attempt, Sampler, nanoseconds};
use super::schedule::{Case, Contest, Family, Run, Sample, Until};
use crate::env::strategy::StrategyName;
use crate::error::Result;
use crate::meter::TimeLimit;
use crate::results::pick::{Dropped, Lap};
use crate::results::{Cell, Samples, Time};
use crate::trace::{Replay, Script};

/// How long `pick` may take, unless the question says.
pub(super) const BUDGET: Duration = Duration::from_secs(30);

/// A replay of up to this many calls is never cut short for a heat, so that every strategy gets its whole figure.
pub(super) const SHORT_TRACE: usize = 2_000_000;

/// A shorter replay is repeated, and gives its mean.
const LEAST_REPLAY: Duration = Duration::from_millis(1);

pub(super) fn time_until(deadline: Instant) -> Duration {
    deadline.saturating_duration_since(Instant::now())
}

impl Case {
    pub(super) fn of(entry: &Entry, setting: usize, is_required: bool) -> Self {
        let family = Family {
            setting,
            resolver: entry.strategy.info.slot_indexed,
            free_variables: entry.needs_captures(),
        };
        Self { family, is_required }
    }
}

impl Contest {
    /// `time` makes one run of a case on each workload.
    pub(super) fn hold(
        self,
        sampler: &mut Sampler,
        deadline: Instant,
        mut time: impl FnMut(&mut Sampler, usize, Until) -> Attempt<Vec<Lap>>,
    ) -> Result<Self> {
        self.hold_together(sampler, deadline, |sampler, runs| {
            let sample = |&run: &Run| {
                let start = Instant::now();
                let laps = time(sampler, run.case, run.until)?;
                // Waiting for calm moments may add a quarter to the time.
                sampler.patience += start.elapsed() / 4;
                Ok(Sample { run, laps, cost: start.elapsed() })
            };
            runs.iter().map(sample).collect()
        })
    }

    /// `time` is given all the runs that the scheduler asks for at once, in a new order each time.
    pub(super) fn hold_together(
        mut self,
        sampler: &mut Sampler,
        deadline: Instant,
        mut time: impl FnMut(&mut Sampler, &[Run]) -> Result<Vec<Sample>>,
    ) -> Result<Self> {
        loop {
            let runs = self.next(time_until(deadline));
            if runs.is_empty() {
                // Nothing keeps the reference loop of these rounds, and it must not count towards later ones.
                sampler.reference();
                return Ok(self);
            }
            let runs: Vec<_> = sampler.order(runs.len()).into_iter().map(|place| runs[place]).collect();
            self.samples.extend(time(sampler, &runs)?);
        }
    }

    /// What the ranking has for `case` on one workload. `None` if it was dropped in a heat.
    pub(super) fn cell(&self, case: usize, workload: usize, strategy: &str) -> Option<Cell> {
        let ns = self.ranked(case).filter_map(|sample| Some(sample.laps.as_ref().ok()?[workload].ns));
        let cell = Cell::new(strategy, Samples(ns.collect()));
        Some(match &self.ranked(case).next()?.laps {
            Ok(_) => cell,
            Err(time) => Cell { time: time.clone(), ..cell },
        })
    }

    /// Those of `cases` that were dropped in a heat, the fastest first.
    pub(super) fn dropped(&self, cases: impl Iterator<Item = (usize, StrategyName)>) -> Vec<Dropped> {
        let dropped = |(case, strategy): (usize, StrategyName)| {
            let Sample { run, laps, .. } = self.samples.iter().rfind(|sample| sample.run.case == case)?;
            let ns = match laps {
                Ok(laps) => laps[0].ns,
                Err(Time::OverBudget { ns }) => *ns,
                Err(_) => f64::INFINITY,
            };
            let alike = self
                .round(run.round)
                .filter(|other| self.cases[other.run.case].family.setting == self.cases[case].family.setting);
            let best = alike.filter_map(Sample::ns).reduce(f64::min).unwrap_or(ns);
            (run.round < self.first_ranked()).then(|| Dropped {
                strategy,
                ratio: ns / best,
                rounds: run.round + 1,
            })
        };
        let mut dropped: Vec<_> = cases.filter_map(dropped).collect();
        dropped.sort_by(|a, b| b.rounds.cmp(&a.rounds).then(a.ratio.total_cmp(&b.ratio)));
        dropped
    }
}

/// One sample of a replay, which may keep `most_bytes` alive.
pub(super) fn replay_lap(
    replay: &Replay,
    script: &Script,
    until: Until,
    most_bytes: u64,
) -> std::result::Result<Vec<Lap>, Time> {
    let (least, goal, time) = match until {
        Until::Time(time) => (SHORT_TRACE, 0, time),
        Until::Step { steps, limit } => {
            (0, script.calls.len().min(steps.try_into().unwrap_or(usize::MAX)), limit)
        }
    };
    let (mut total, mut runs) = (Duration::ZERO, 0.0);
    loop {
        let limit = TimeLimit::start(time);
        let stop = |done: usize| (1..=done).contains(&goal) || done >= least && limit.is_reached();
        let (elapsed, done) = replay.run(script, most_bytes, &stop).map_err(|_| Time::OverMemory)?;
        if done < goal {
            return Err(Time::OverBudget { ns: nanoseconds(elapsed, 1.0) });
        }
        (total, runs) = (total + elapsed.max(Duration::from_nanos(1)), runs + 1.0);
        if total >= LEAST_REPLAY {
            return Ok(vec![Lap {
                ns: nanoseconds(total, runs),
                steps: done as u64,
                is_whole: done == script.calls.len(),
            }]);
        }
    }
}
