//! Who is timed next in `pick`, for a program, a trace and a host alike. It reads no clock.
//!
//! The method is successive halving. Every case runs in the first round. It stays for the next only while it could
//! still be the advice, and the lag that it is allowed halves with each round.
//!
//! A run cannot be resumed under another strategy, so every run starts at the first step. If the whole is too long,
//! the first two rounds are heats: the fastest case runs for as long as the round can afford, and the others run as
//! far as it got. As cases drop out, each round gets further. The third sets the length that is ranked.

use std::time::Duration;

use crate::results::pick::Lap;
use crate::results::{FEWEST_ROUNDS, Time};

const HEATS: usize = 2;

/// A round that sets a length gets one part in this many of the time left. That leaves enough to repeat the last one
/// twice, and then to look further.
const ROUND_SHARE: u32 = 5;

/// Against the case that sets the length: how slow another is taken to be before it has run, and how slow it may be
/// before it is stopped, however short the time.
const TYPICAL_SLOWDOWN: u32 = 4;
const MOST_SLOWDOWN: u32 = 10;

/// The lag that is allowed never falls below this, since a simpler strategy may be advised from that far behind.
const LEAST_LAG: f64 = 0.1;

/// Times that differ by less than this factor are a tie, whichever is ahead.
const TIE: f64 = 1.05;

/// With fewer rounds than the first, the ranking's intervals are too wide to show what these samples would. After the
/// second, noise that remains is not worth waiting out.
const SETTLING_ROUNDS: std::ops::Range<usize> = 7..15;

/// As a number of steps.
pub(super) const WHOLE: u64 = u64::MAX;

/// Designs that ask the same of an interpreter.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Family {
    /// Cases with other values or other names do not compete.
    pub setting: usize,
    pub resolver: bool,
    pub free_variables: bool,
}

impl Family {
    fn is_as_easy_as(self, other: Self) -> bool {
        self.setting == other.setting
            && self.resolver <= other.resolver
            && self.free_variables <= other.free_variables
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Case {
    pub family: Family,
    /// It is in every round, however slow. So is the best of each family.
    pub is_required: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Until {
    /// The run counts for as far as it gets in this time.
    Time(Duration),
    /// The run is given up if it has not got this far within the limit.
    Step { steps: u64, limit: Duration },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Run {
    pub round: usize,
    pub case: usize,
    pub until: Until,
}

#[derive(Clone, Debug)]
pub(super) struct Sample {
    pub run: Run,
    /// A lap for each workload, or why it was given up.
    pub laps: Result<Vec<Lap>, Time>,
    /// What taking it cost by the wall clock, with the start of a process or a wait for a calm moment.
    pub cost: Duration,
}

impl Sample {
    /// The geometric mean, as in the ranking.
    pub(super) fn ns(&self) -> Option<f64> {
        let laps = self.laps.as_ref().ok()?;
        Some((laps.iter().map(|lap| lap.ns.max(1.0).ln()).sum::<f64>() / laps.len() as f64).exp())
    }

    fn time(&self) -> Option<Duration> {
        self.ns().map(|ns| Duration::from_nanos(ns as u64))
    }
}

/// The cases, and their samples in the order in which they were taken.
#[derive(Debug, Default)]
pub(super) struct Contest {
    pub cases: Vec<Case>,
    pub samples: Vec<Sample>,
    /// Whether a start may be ranked if the whole is too long. If not, the third round goes to the end.
    pub may_rank_a_start: bool,
}

impl Contest {
    /// The runs to make next, in any order. None if the time is spent or the advice is settled.
    pub(super) fn next(&self, left: Duration) -> Vec<Run> {
        let last = self.samples.last().map_or(0, |sample| sample.run.round);
        if last <= self.first_ranked() {
            let may_go_further = last < HEATS && self.length(last).is_some_and(|steps| steps != WHOLE);
            let run = self.next_to_set_length(last, left);
            if let Some(run) =
                run.or_else(|| self.next_to_set_length(last + 1, left).filter(|_| may_go_further))
            {
                return vec![run];
            }
        }
        let (Some(steps), 0) = (self.length(last), self.further().count()) else { return Vec::new() };
        let (field, rounds, round) = (self.field(last), last + 1 - self.first_ranked(), last + 1);
        let has_time = field.iter().map(|sample| sample.cost).sum::<Duration>() < left;
        let wants_more = match steps {
            WHOLE => {
                rounds < SETTLING_ROUNDS.start || rounds < SETTLING_ROUNDS.end && !self.is_settled(&field)
            }
            _ => rounds < FEWEST_ROUNDS,
        };
        if has_time && wants_more {
            let until = Until::Step { steps, limit: Duration::MAX };
            return field.iter().map(|sample| Run { round, case: sample.run.case, until }).collect();
        }
        // The rest of a run may be unlike its start, so the two fastest share the time left to look further.
        let leaders = &field[..field.len().min(2)];
        let time = affordable(leaders[0], 2 * leaders[0].cost, left);
        let runs =
            leaders.iter().map(|sample| Run { round, case: sample.run.case, until: Until::Time(time) });
        runs.filter(|_| steps != WHOLE && Some(time) > leaders[0].time()).collect()
    }

    /// In a round of a new length the cases run one at a time, the fastest first, so that the rest can be stopped as
    /// soon as they have lost.
    fn next_to_set_length(&self, round: usize, left: Duration) -> Option<Run> {
        let field = round.checked_sub(1).map(|earlier| self.field(earlier));
        let order = match &field {
            Some(field) => field.iter().map(|sample| sample.run.case).collect(),
            None => Vec::from_iter(0..self.cases.len()),
        };
        let case = *order.iter().find(|case| self.sample(round, **case).is_none())?;
        let (share, first) = (left / ROUND_SHARE, self.round(round).find_map(Sample::time));
        let until = match (self.length(round), field.as_deref()) {
            (Some(steps), _) => {
                let limit = match self.rival_ns(round, case, Family::is_as_easy_as) {
                    Some(rival) if !self.cases[case].is_required => {
                        // A whole run is worth finishing if there is time, since it gives the case its figure.
                        let spare =
                            if steps == WHOLE { left / (2 * order.len() as u32) } else { Duration::ZERO };
                        spare.max(Duration::from_nanos((rival * (1.0 + lag(round))) as u64))
                    }
                    _ => share.max(first? * MOST_SLOWDOWN),
                };
                Until::Step { steps, limit }
            }
            (None, None) => Until::Time(share / (TYPICAL_SLOWDOWN * order.len() as u32)),
            (None, Some(field)) if round < HEATS || self.may_rank_a_start => {
                let cost = field.iter().map(|sample| sample.cost.min(field[0].cost * MOST_SLOWDOWN)).sum();
                Until::Time(affordable(field[0], cost, share).max(field[0].time().unwrap_or_default()))
            }
            (None, Some(field)) => {
                Until::Step { steps: WHOLE, limit: left.max(field[0].cost * MOST_SLOWDOWN.pow(2)) }
            }
        };
        Some(Run { round, case, until })
    }

    /// The samples of `round` whose cases go on to the next, the fastest first.
    fn field(&self, round: usize) -> Vec<&Sample> {
        let stays = |sample: &&Sample| {
            let case = sample.run.case;
            let may_be_within = |factor: f64, rivals: fn(Family, Family) -> bool| {
                let ratio = |round| {
                    Some(
                        self.sample(round, case)?.ns()?
                            / self.rival_ns(round, case, rivals).unwrap_or(f64::INFINITY),
                    )
                };
                interval((self.first_ranked().min(round)..=round).filter_map(ratio))
                    .is_some_and(|[low, _]| low <= factor)
            };
            let is_wanted =
                self.cases[case].is_required && (sample.laps.is_ok() || round < self.first_ranked());
            is_wanted
                || sample.laps.is_ok()
                    && (may_be_within(1.0, |a, b| a == b)
                        || may_be_within(1.0 + lag(round), Family::is_as_easy_as))
        };
        let mut field: Vec<_> = self.round(round).filter(stays).collect();
        field.sort_by_key(|sample| sample.time().unwrap_or(Duration::MAX));
        field
    }

    /// Whether, of every two cases that compete, one is clearly ahead or they are clearly tied.
    fn is_settled(&self, field: &[&Sample]) -> bool {
        let is_clear = |a: usize, b: usize| {
            let ratios = self.ranked(a).zip(self.ranked(b)).filter_map(|(a, b)| Some(a.ns()? / b.ns()?));
            self.cases[a].family.setting != self.cases[b].family.setting
                || interval(ratios)
                    .is_none_or(|[low, high]| low > TIE || high < TIE.recip() || high / low < TIE * TIE)
        };
        field.iter().all(|a| field.iter().all(|b| is_clear(a.run.case, b.run.case)))
    }

    /// The best time in `round` among the other cases whose family `competes` with that of `case`.
    fn rival_ns(&self, round: usize, case: usize, competes: fn(Family, Family) -> bool) -> Option<f64> {
        let is_rival =
            |other: usize| other != case && competes(self.cases[other].family, self.cases[case].family);
        self.round(round).filter(|sample| is_rival(sample.run.case)).filter_map(Sample::ns).reduce(f64::min)
    }

    pub(super) fn round(&self, round: usize) -> impl Iterator<Item = &Sample> {
        let start = self.samples.partition_point(|sample| sample.run.round < round);
        self.samples[start..].iter().take_while(move |sample| sample.run.round == round)
    }

    fn sample(&self, round: usize, case: usize) -> Option<&Sample> {
        self.round(round).find(|sample| sample.run.case == case)
    }

    /// How far the runs of `round` go. `None` until one has finished.
    pub(super) fn length(&self, round: usize) -> Option<u64> {
        let lap = self.round(round).find_map(|sample| sample.laps.as_ref().ok()?.first())?;
        Some(if lap.is_whole { WHOLE } else { lap.steps })
    }

    /// The first round that is no heat.
    pub(super) fn first_ranked(&self) -> usize {
        (0..HEATS).find(|round| self.length(*round).is_none_or(|steps| steps == WHOLE)).unwrap_or(HEATS)
    }

    /// The samples that the ranking has for `case`, one for each round until it was dropped.
    pub(super) fn ranked(&self, case: usize) -> impl Iterator<Item = &Sample> {
        let first = self.first_ranked();
        let samples = (first..).map_while(move |round| self.sample(round, case));
        samples
            .filter(move |sample| sample.run.round == first || matches!(sample.run.until, Until::Step { .. }))
    }

    /// The runs that looked beyond the start that is ranked.
    pub(super) fn further(&self) -> impl Iterator<Item = &Sample> {
        self.samples
            .iter()
            .filter(|sample| sample.run.round > HEATS && matches!(sample.run.until, Until::Time(_)))
    }
}

/// How far behind a case may be after `round`, as a share of its rival's time.
fn lag(round: usize) -> f64 {
    0.5_f64.powi(round as i32).max(LEAST_LAG)
}

/// How long the case of `sample` may run, for runs that had this `cost` beside it to take the `budget`.
fn affordable(sample: &Sample, cost: Duration, budget: Duration) -> Duration {
    let share = sample.time().unwrap_or_default().div_duration_f64(cost.max(Duration::from_nanos(1)));
    budget.mul_f64(share.min(1.0))
}

/// Where the median of `ratios` lies, about 95 times in 100, by the sign test. With under eight, that is their range.
fn interval(ratios: impl Iterator<Item = f64>) -> Option<[f64; 2]> {
    let mut sorted = Vec::from_iter(ratios);
    sorted.sort_by(f64::total_cmp);
    let outside = (sorted.len() as f64 / 2.0 - (sorted.len() as f64).sqrt()) as usize;
    Some([*sorted.get(outside)?, sorted[sorted.len() - 1 - outside]])
}

#[cfg(test)]
mod tests;
