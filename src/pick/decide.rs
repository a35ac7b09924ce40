//! From the rounds to one ranking, and from that to a plan.

use std::cmp::Ordering::Greater;

use serde::Serialize;

use super::bench::{Subject, WHOLE};
use super::field::{Field, Rework};
use super::question::{Goal, Question};
use super::rounds::{CLOSE, Record, State};
use crate::statistics::FEWEST_ROUNDS;

/// A smaller share of the run does not repay rewriting the environments.
const WORTHWHILE: f64 = 0.05;

/// The same as a share of the replay, if the run's time is unknown. A replay is only a part of the run.
const WORTHWHILE_IN_A_REPLAY: f64 = 0.1;

/// A step must add this share of the run, or else of the replay.
const LEAST_STEP: f64 = 0.03;

/// An interpreter does more than use its environments, so their replay cannot take this much of its run.
const IMPOSSIBLE_SHARE: f64 = 0.9;

/// A replay of word-sized values has no collector and does not know what they point to. On the bundled workloads that
/// moves a rival's ratio to `flat` by up to this factor, so a smaller lead decides nothing.
const FLATTERY: f64 = 1.5;

/// Whether to leave the current strategy.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Verdict {
    /// Nothing saves enough to repay the work.
    Keep,
    /// The measured saving is too small, but the change also spares work that a replay cannot time.
    Open,
    /// The measured saving repays the work.
    Change,
}

/// Candidates are known by their places in `field`.
pub(super) struct Decision<'a> {
    pub question: &'a Question,
    pub field: &'a Field,
    pub subject: &'a Subject,
    pub records: &'a [Record],
    /// The best first.
    pub order: Vec<usize>,
    /// For each candidate, the place in `order` of the first that it ties with.
    pub groups: Vec<usize>,
    /// Of those that had the most rounds.
    pub fastest: &'a Record,
    /// `None` without a current strategy.
    pub verdict: Option<Verdict>,
    /// Each includes those before it, and so does its saving.
    pub steps: Vec<usize>,
    pub choice: usize,
}

impl<'a> Decision<'a> {
    /// `None` if no candidate has the measurements that the goal needs.
    pub(super) fn new(
        question: &'a Question,
        field: &'a Field,
        subject: &'a Subject,
        records: &'a [Record],
    ) -> Option<Self> {
        let finished = records.iter().filter(|record| record.state == State::Finished);
        let fastest = finished.min_by_key(|record| (usize::MAX - record.rounds(), record.time() as u64))?;
        let (order, groups, steps) = (field.all().collect(), vec![0; records.len()], Vec::new());
        let mut decision = Self {
            question,
            field,
            subject,
            records,
            order,
            groups,
            fastest,
            verdict: None,
            steps,
            choice: 0,
        };
        decision.rank();
        let is_measured = |case: &usize| match question.goal {
            Goal::Time => decision.is_finished(*case),
            Goal::Memory => decision.peak(*case).is_some(),
        };
        decision.choice = decision.order.iter().copied().find(is_measured)?;
        if let Some(current) = field.current {
            let (verdict, steps) = decision.plan(current);
            (decision.verdict, decision.choice) = (Some(verdict), steps.last().copied().unwrap_or(current));
            decision.steps = steps;
        }
        Some(decision)
    }

    /// Among ties the simplest comes first. A run that was stopped is placed by its lower bound, as if it had ended there.
    fn rank(&mut self) {
        let by_time = |case: usize| match self.records[case].state {
            State::Finished | State::Stopped => (0, self.records[case].time()),
            State::Dropped { heats, ratio } => (u64::MAX - heats as u64, ratio),
            State::OverMemory => (u64::MAX, 0.0),
        };
        let by_peak = |case: usize| match self.peak(case) {
            Some(peak) => (WHOLE - self.records[case].weight.steps.unwrap_or(WHOLE), peak as f64),
            None => (WHOLE, 0.0),
        };
        let is_timed = self.question.goal == Goal::Time;
        let key = |case: usize| if is_timed { by_time(case) } else { by_peak(case) };
        let ties = |first: usize, case: usize| {
            let is_close = key(case).0 == key(first).0 && key(case).1 <= CLOSE * key(first).1;
            is_close && (!is_timed || self.is_undecided(first, case))
        };
        let (mut order, mut groups, mut first) = (self.order.clone(), self.groups.clone(), 0);
        order.sort_by(|a, b| key(*a).0.cmp(&key(*b).0).then(key(*a).1.total_cmp(&key(*b).1)));
        for (place, case) in order.iter().copied().enumerate() {
            if !ties(order[first], case) {
                first = place;
            }
            groups[case] = first;
        }
        let simplicity =
            |case: usize| (self.field.effort(case), self.field.candidates[case].name.simplicity());
        order.sort_by_cached_key(|case| (groups[*case], simplicity(*case)));
        (self.order, self.groups) = (order, groups);
    }

    fn beats(&self, case: usize, other: usize) -> bool {
        let is_flattered = self.subject.values == Some("word") && self.field.candidates[other].name == "flat";
        let lead = if is_flattered { FLATTERY } else { 1.0 };
        self.records[other].over(&self.records[case]).against(lead) == Some(Greater)
    }

    /// Whether a rerun could put `case` before the one that is `ahead`. That is a tie only if their times are close.
    pub(super) fn is_undecided(&self, ahead: usize, case: usize) -> bool {
        self.is_finished(ahead) && self.is_finished(case) && !self.beats(ahead, case)
    }

    pub(super) fn is_finished(&self, case: usize) -> bool {
        self.records[case].state == State::Finished
    }

    /// Whether the ranking puts it ahead of `other`, and a rerun would too.
    pub(super) fn is_faster(&self, case: usize, other: usize) -> bool {
        let is_ahead = self.is_finished(case) && self.groups[case] < self.groups[other];
        is_ahead && (self.ns(other).is_none() || self.beats(case, other))
    }

    pub(super) fn peak(&self, case: usize) -> Option<u64> {
        self.records[case].weight.peak
    }

    pub(super) fn ns(&self, case: usize) -> Option<f64> {
        (self.records[case].rounds() > 0).then(|| self.records[case].time())
    }

    /// The current strategy's time less this one's.
    pub(super) fn saving(&self, case: usize) -> Option<f64> {
        Some(self.ns(self.field.current?)? - self.ns(case).filter(|_| self.is_finished(case))?)
    }

    /// What the current strategy's operations take. The replayer's own loop cannot outlast the fastest replay.
    pub(super) fn replay_ns(&self) -> Option<f64> {
        Some(self.ns(self.field.current?)? - self.subject.loop_ns.min(self.fastest.time()))
    }

    /// The time of the whole run under the current strategy, if it is known and can be believed.
    pub(super) fn run_ns(&self) -> Option<f64> {
        let (replay, given) = (self.replay_ns()?, self.question.run_time.map(|time| time.as_nanos() as f64));
        match self.subject.host {
            Some(_) => given.filter(|run| replay < IMPOSSIBLE_SHARE * run),
            None => Some(replay),
        }
    }

    /// The bytes that the current strategy allocates and the fewer that this one does, if the interpreter has a
    /// collector and the replay had none. Word-sized values mean that.
    pub(super) fn spared(&self, case: usize) -> Option<[u64; 2]> {
        let (before, after) =
            (self.records[self.field.current?].weight.allocated?, self.records[case].weight.allocated?);
        (self.subject.values == Some("word") && after < before).then_some([before, after])
    }

    /// Whether the true saving is larger. Our side table is small and has cheap keys, so a real one costs more.
    pub(super) fn saves_more(&self, case: usize) -> bool {
        self.field.current.is_some_and(|current| !self.is_finished(current))
            || self.spared(case).is_some()
            || self.field.has_our_side_table()
    }

    /// The candidates that may be steps, the easiest first, and of those that are as easy the best.
    pub(super) fn changes(&self) -> Vec<usize> {
        let mut changes = self.order.clone();
        changes.retain(|case| Some(*case) != self.field.current);
        changes.sort_by_key(|case| self.field.effort(*case));
        changes
    }

    fn plan(&self, current: usize) -> (Verdict, Vec<usize>) {
        let Some(replay) = self.ns(current).filter(|_| self.question.goal == Goal::Time) else {
            // With no time to save, there is only the ranking to go by.
            let is_behind = self.groups[current] > 0;
            return if is_behind {
                (Verdict::Change, vec![self.choice])
            } else {
                (Verdict::Keep, Vec::new())
            };
        };
        let (whole, worthwhile) =
            self.run_ns().map_or((replay, WORTHWHILE_IN_A_REPLAY), |run| (run, WORTHWHILE));
        let saving = |case: usize| self.saving(case).unwrap_or(0.0);
        let is_step = |from: usize, to: usize| {
            self.is_faster(to, from) && saving(to) - saving(from) >= LEAST_STEP * whole
        };
        // One that left early is too little known for anything to be clearly ahead of it, and must not win by that.
        let is_known = |case: usize| self.records[case].rounds() >= self.fastest.rounds().min(FEWEST_ROUNDS);
        let mut gains = self.changes();
        gains.retain(|case| is_known(*case) && self.is_faster(*case, current));
        let easiest_of_the_best = |wanted: &dyn Fn(usize) -> bool| {
            let among = || gains.iter().copied().filter(|case| wanted(*case));
            among().find(|case| !among().any(|other| is_step(*case, other)))
        };
        let depth = self.field.with_only(Rework::DepthInNode).filter(|case| gains.contains(case));
        let Some(last) = easiest_of_the_best(&|case| saving(case) >= worthwhile * whole) else {
            let unseen = depth.or_else(|| easiest_of_the_best(&|case| self.spared(case).is_some()));
            let is_open = unseen.is_some() || self.field.has_our_side_table();
            return (if is_open { Verdict::Open } else { Verdict::Keep }, unseen.into_iter().collect());
        };
        let leads = |from: usize, to: usize| {
            self.field.effort(to).follows(self.field.effort(from)) && is_step(from, to)
        };
        if let Some(depth) = depth.filter(|depth| !leads(*depth, last)) {
            return (Verdict::Change, vec![depth]);
        }
        let first = depth
            .or_else(|| gains.iter().copied().find(|case| is_step(current, *case) && leads(*case, last)));
        let middle =
            first.and_then(|first| easiest_of_the_best(&|case| leads(first, case) && leads(case, last)));
        (Verdict::Change, first.into_iter().chain(middle).chain([last]).collect())
    }
}
