//! Who is run, how far, and how often.
//!
//! The method is successive halving. A run cannot be resumed under another strategy, so each starts at the first step.
//! If the whole is too long, heats with fewer and fewer candidates get further and further into it.

use std::cmp::Ordering::Greater;
use std::time::Duration;

use super::bench::{Bench, End, Lap, Length, WHOLE, Weight};
use super::field::{Field, Kind, Rework};
use super::question::Goal;
use crate::error::Result;
use crate::measure::sampler::Sampler;
use crate::statistics::{Estimate, FEWEST_ROUNDS, compare, geometric_mean, time};

/// For each heat, the share of the time left that it takes, and how many go on from it in each class. Some of every
/// class do, since the start of a program may favour another kind of strategy than its main loop does.
const HEATS: [(f64, usize, Class); 3] =
    [(0.125, 2, |kind| kind), (0.25, 1, Kind::of_closure), (0.4, 1, |kind| kind)];

type Class = fn(Kind) -> Kind;

/// The rounds wait for a candidate that takes up to this many times as long as the leader.
const PATIENCE: u32 = 3;

/// Times or peaks within this factor are close enough for either candidate to be the advice.
pub(super) const CLOSE: f64 = 1.1;

/// More would hardly narrow an interval, most of which is then the drift between one process and the next.
const MOST_ROUNDS: usize = 9;

/// Counting a candidate's bytes gets this long even if the budget is spent, which is enough for a short run.
const LEAST_COUNT: Duration = Duration::from_millis(20);

/// What is known of one candidate.
#[derive(Clone, Debug, Default)]
pub(super) struct Record {
    /// For each workload, the time of each round.
    pub ns: Vec<Vec<f64>>,
    pub state: State,
    pub weight: Weight,
    pub cost: Duration,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum State {
    #[default]
    Finished,
    /// Its one time is a lower bound.
    Stopped,
    /// It left after so many heats, in the last of which it took so many times as long as the fastest. It has no times.
    Dropped { heats: usize, ratio: f64 },
    /// It has no times either.
    OverMemory,
}

impl Record {
    pub(super) fn rounds(&self) -> usize {
        self.ns.first().map_or(0, Vec::len)
    }

    pub(super) fn over(&self, other: &Self) -> Estimate {
        compare(&Vec::from_iter(self.ns.iter().zip(&other.ns).map(|(own, other)| (&own[..], &other[..]))))
    }

    pub(super) fn time(&self) -> f64 {
        geometric_mean(self.ns.iter().map(|rounds| time(rounds)))
    }
}

pub(super) struct Rounds {
    /// For each candidate.
    pub records: Vec<Record>,
    /// The rounds ran so many steps, if not the whole.
    pub start: Option<u64>,
}

struct Contest<'a> {
    field: &'a Field,
    bench: &'a mut dyn Bench,
    time_left: &'a dyn Fn() -> Duration,
    records: Vec<Record>,
    running: Vec<usize>,
    /// Of each run in the rounds.
    steps: u64,
    sampler: Sampler,
}

/// `left_of` gives the time until a share of the budget is spent.
pub(super) fn hold(
    field: &Field,
    bench: &mut dyn Bench,
    goal: Goal,
    left_of: &dyn Fn(f64) -> Duration,
) -> Result<Rounds> {
    // The rest of the budget is for counting bytes, with a little kept back for a run that takes longer than expected.
    let time_left = &|| left_of(if goal == Goal::Time { 0.85 } else { 0.15 });
    let (records, running) = (vec![Record::default(); field.candidates.len()], field.all().collect());
    let mut contest =
        Contest { field, bench, time_left, records, running, steps: WHOLE, sampler: Sampler::new(None) };
    let mut laps = match contest.bench.length() {
        Length::Fitted => contest.run(Duration::MAX)?,
        _ => contest.heats()?,
    };
    for done in 1.. {
        contest.keep(laps);
        contest.thin_out(done);
        if done == MOST_ROUNDS || contest.cost() >= time_left() {
            break;
        }
        // Those that remain are known to end.
        laps = contest.run(Duration::MAX)?;
    }
    contest.weigh(goal, &|| left_of(0.95))?;
    Ok(Rounds { records: contest.records, start: Some(contest.steps).filter(|steps| *steps != WHOLE) })
}

impl Contest<'_> {
    /// In a new order, so that none always follows the same neighbour.
    fn run(&mut self, limit: Duration) -> Result<Vec<Lap>> {
        self.sampler.announce(&format!("timing {} strategies", self.running.len()));
        self.running =
            self.sampler.order(self.running.len()).into_iter().map(|place| self.running[place]).collect();
        self.bench.run(&self.running, self.steps, limit)
    }

    /// Sets how far the rounds run. The last heat is also their first, and the only one if the run is short.
    fn heats(&mut self) -> Result<Vec<Lap>> {
        let mut laps = Vec::new();
        for (heat, (share, ..)) in HEATS.into_iter().enumerate() {
            let slice = (self.time_left)().mul_f64(share) / self.running.len().max(1) as u32;
            laps = self.run(slice)?;
            if laps.iter().any(|lap| lap.end == End::Whole) {
                return self.wait_for_the_rest(laps, slice);
            }
            laps = self.judge(laps, heat);
        }
        self.steps = laps.iter().map(Lap::steps).min().unwrap_or(WHOLE);
        Ok(laps)
    }

    /// Gives a longer run to those that did not end within `slice`.
    fn wait_for_the_rest(&mut self, mut laps: Vec<Lap>, slice: Duration) -> Result<Vec<Lap>> {
        let late = Vec::from_iter((0..laps.len()).filter(|place| laps[*place].end == End::Early));
        for (done, place) in late.iter().copied().enumerate() {
            let (case, left) = (self.running[place], (self.time_left)() / 2);
            // Every saving is counted from the current strategy, so it is worth a longer wait.
            let fair = (slice * PATIENCE).min(left / (late.len() - done) as u32);
            let limit = if self.is_required(case) { fair.max(left / 2) } else { fair };
            if limit > slice {
                laps[place] = self.bench.run(&[case], WHOLE, limit)?.swap_remove(0);
            }
        }
        Ok(laps)
    }

    /// Drops the losers of a heat, and returns the laps of the rest. Each got to another place, so each is set against
    /// the same steps of the one that got furthest.
    fn judge(&mut self, laps: Vec<Lap>, heat: usize) -> Vec<Lap> {
        let furthest = laps.iter().max_by_key(|lap| lap.steps()).cloned().unwrap_or_default();
        let ratio = |lap: &Lap| match lap.end {
            End::OverMemory => f64::INFINITY,
            _ => lap.late_pace(lap.steps()) / furthest.late_pace(lap.steps()),
        };
        let mut order = Vec::from_iter(std::mem::take(&mut self.running).into_iter().zip(laps));
        order.sort_by(|a, b| ratio(&a.1).total_cmp(&ratio(&b.1)));
        let (best, (_, places, class)) = (order.first().map_or(1.0, |(_, lap)| ratio(lap)), HEATS[heat]);
        let (field, mut kept) = (self.field, Vec::new());
        let class = |case: usize| class(field.candidates[case].kind);
        for (case, lap) in order {
            let (ratio, heats) = (ratio(&lap) / best, heat + 1);
            let has_place =
                self.running.iter().filter(|ahead| class(**ahead) == class(case)).count() < places;
            // The rounds go only as far as their slowest runner.
            let holds_back = heats == HEATS.len() && ratio > PATIENCE.into();
            if lap.end == End::OverMemory {
                self.records[case].state = State::OverMemory;
            } else if (has_place || self.is_required(case)) && !holds_back {
                self.running.push(case);
                kept.push(lap);
            } else {
                self.records[case].state = State::Dropped { heats, ratio };
            }
        }
        kept
    }

    /// Adds a round. A start is judged by its late pace, which is scaled up to the whole if the length of that is known.
    fn keep(&mut self, laps: Vec<Lap>) {
        let length = if let Length::Steps(whole) = self.bench.length() { whole } else { self.steps };
        for (case, lap) in self.running.iter().zip(laps) {
            let record = &mut self.records[*case];
            match lap.end {
                End::OverMemory => {
                    *record = Record { state: State::OverMemory, ..Record::default() };
                    continue;
                }
                End::Early if self.steps == WHOLE => record.state = State::Stopped,
                _ => {}
            }
            let times =
                if self.steps == WHOLE { lap.ns } else { vec![lap.late_pace(self.steps) * length as f64] };
            record.ns.resize(times.len(), Vec::new());
            record.ns.iter_mut().zip(times).for_each(|(rounds, ns)| rounds.push(ns));
            record.cost = lap.cost;
        }
        self.running.retain(|case| self.records[*case].state == State::Finished);
    }

    /// The advice speaks of these however slow they are.
    fn is_required(&self, case: usize) -> bool {
        let field = self.field;
        [field.current, field.with_only(Rework::Trim), field.with_only(Rework::DepthInNode)]
            .contains(&Some(case))
    }

    /// Lets go whoever is clearly behind one that is as easy to build, and then the slowest until the rest have time
    /// for enough rounds.
    fn thin_out(&mut self, done: usize) {
        let (field, records) = (self.field, &self.records);
        let beats = |rival: usize, case: usize| {
            field.effort(rival) <= field.effort(case)
                && records[case].over(&records[rival]).against(CLOSE) == Some(Greater)
        };
        let stays =
            |case: &usize| self.is_required(*case) || !self.running.iter().any(|rival| beats(*rival, *case));
        let mut staying = Vec::from_iter(self.running.iter().copied().filter(stays));
        staying.sort_by_cached_key(|case| (!self.is_required(*case), records[*case].time() as u64));
        self.running = staying;
        let fewest = self.running.iter().filter(|case| self.is_required(**case)).count() + 2;
        let wanted = FEWEST_ROUNDS.saturating_sub(done) as u32;
        while self.running.len() > fewest && self.cost() * wanted > (self.time_left)() {
            self.running.pop();
        }
    }

    /// Of one more round.
    fn cost(&self) -> Duration {
        self.running.iter().map(|case| self.records[*case].cost).sum()
    }

    /// Counts the bytes of those that finished, or of all if bytes are the goal, since the slowest may be the leanest.
    fn weigh(&mut self, goal: Goal, time_left: &dyn Fn() -> Duration) -> Result<()> {
        let Self { records, bench, .. } = self;
        let is_wanted =
            |state| state == State::Finished || goal == Goal::Memory && state != State::OverMemory;
        let mut cases = Vec::from_iter((0..records.len()).filter(|case| is_wanted(records[*case].state)));
        cases.sort_by_cached_key(|case| {
            (records[*case].state != State::Finished, records[*case].time() as u64)
        });
        let mut steps = WHOLE;
        for (done, case) in cases.iter().copied().enumerate() {
            let slice = (time_left() / (cases.len() - done) as u32).max(LEAST_COUNT);
            records[case].weight = bench.weigh(case, steps, slice)?;
            // Peaks can be compared only over the same steps, and the others are slower than the first.
            if let (0, Some(reached)) = (done, records[case].weight.steps) {
                steps = reached / u64::from(PATIENCE);
                records[case].weight = bench.weigh(case, steps, slice)?;
            }
        }
        Ok(())
    }
}
