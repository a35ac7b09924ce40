//! The answer, from which both the text and the JSON come.

use serde::Serialize;

use super::bench::Subject;
use super::decide::{Decision, Verdict};
use super::field::Field;
use super::question::{Goal, Question};
use super::rounds::{CLOSE, Rounds, State};
use crate::env::parts::naming::{Hasher, Keys};
use crate::hosts::HOSTS;
use crate::text::count;
use crate::trace::Form;

/// The answer of a [`Pick`](super::Pick). It displays as `envbench pick` prints it.
#[derive(Clone, Debug, Serialize)]
pub struct Advice {
    verdict: Option<Verdict>,
    choice: String,
    pub(super) current: Option<String>,
    saving_is_lower_bound: bool,
    /// The recommendation, and what it saves.
    pub(super) reasons: Vec<String>,
    pub(super) plan: Vec<Step>,
    /// Of the interpreter's names as they are.
    ranking: Vec<Ranked>,
    /// Every change that was timed, the easiest first.
    options: Vec<Ranked>,
    host: &'static str,
    pub(super) optimize: Goal,
    by_name: bool,
    no_restrict: bool,
    #[serde(flatten)]
    pub(super) subject: Subject,
    pub(super) would_change: Vec<&'static str>,
    /// The ranking with the options among it.
    #[serde(skip)]
    pub(super) rows: Vec<Ranked>,
    #[serde(skip)]
    pub(super) is_verbose: bool,
    #[serde(skip)]
    json: String,
}

/// One strategy in a ranking.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Ranked {
    /// Its name.
    pub strategy: String,
    /// The time of one replay, unless it was stopped.
    pub ns: Option<f64>,
    /// The current strategy's time less this one's, if both are known.
    pub saving_ns: Option<f64>,
    pub(super) share_of_run: Option<f64>,
    pub(super) saving_is_lower_bound: bool,
    keys: Option<Keys>,
    hasher: Option<Hasher>,
    /// What must be built for it beside the data structure.
    pub(super) needs: Vec<&'static str>,
    pub(super) rank: usize,
    pub(super) tied: bool,
    /// It is too far behind the row above for a tie, but a rerun could still reverse the two.
    pub(super) undecided: bool,
    pub(super) finished: bool,
    pub(super) dropped: bool,
    pub(super) rounds: usize,
    pub(super) ratio: Option<f64>,
    pub(super) ratio_low: Option<f64>,
    pub(super) ratio_high: Option<f64>,
    ns_low: Option<f64>,
    ns_high: Option<f64>,
    pub(super) peak_live_bytes: Option<u64>,
    pub(super) peak_is_lower_bound: bool,
    pub(super) allocated_bytes: Option<u64>,
    form: Option<Form>,
    /// Whether the advice speaks of it.
    #[serde(skip)]
    pub(super) is_named: bool,
}

/// Its saving includes those of the steps before it.
#[derive(Clone, Debug, Serialize)]
pub(super) struct Step {
    #[serde(flatten)]
    pub row: Ranked,
    /// What to do.
    pub build: String,
    /// If it brings in a resolver: when that is safe, and the programs that tell.
    pub condition: Vec<&'static str>,
    /// Where to get what was timed.
    pub code: Option<String>,
}

impl Advice {
    /// Whether to leave the [current](super::Pick::current) strategy. `None` if none was named.
    pub fn verdict(&self) -> Option<Verdict> {
        self.verdict
    }

    /// The strategy that the advice ends in: the current one if the verdict is to keep it, and otherwise the one to build.
    pub fn choice(&self) -> &str {
        &self.choice
    }

    /// The best first.
    pub fn ranking(&self) -> &[Ranked] {
        &self.ranking
    }

    /// All of it, as `envbench pick --json` prints it.
    pub fn json(&self) -> &str {
        &self.json
    }

    /// `None` if no candidate has the measurements that the goal needs.
    pub(super) fn new(
        question: &Question,
        field: &Field,
        mut subject: Subject,
        rounds: &Rounds,
    ) -> Option<Self> {
        if let Some(steps) = rounds.start {
            subject.partial = true;
            subject.measured.push(format!(
                "The run is too long for the budget, so only its steps {} to {} are compared. If it does other work \
                 later, give a larger --budget or a smaller input.",
                count(steps / 3 * 2),
                count(steps)
            ));
        }
        // The mean of several programs is no time, and nor is the start of one whose length is unknown.
        let has_times = subject.workloads.len() == 1 && (rounds.start.is_none() || subject.host.is_some());
        let decision = Decision::new(question, field, &subject, &rounds.records)?;
        let row = |case: &usize| decision.row(*case, has_times);
        let steps = if field.current.is_some() { &decision.steps[..] } else { &[decision.choice] };
        let befores = [field.current].into_iter().chain(steps.iter().copied().map(Some));
        let step = |(case, before): (&usize, Option<usize>)| Step {
            row: row(case),
            build: decision.build(*case, before),
            condition: decision.condition(*case, before),
            code: decision.code(*case),
        };
        let plan = Vec::from_iter(steps.iter().zip(befores).map(step));
        let options = decision.changes().into_iter().filter(|case| decision.saving(*case).is_some());
        let (overrun, mut shown) = (decision.overrun(), subject.clone());
        shown.faults += usize::from(overrun.is_some());
        shown.warnings = overrun.into_iter().chain(shown.warnings).chain(decision.doubts()).collect();
        let mut advice = Self {
            verdict: decision.verdict,
            choice: field.candidates[decision.choice].name.to_string(),
            current: question.current.clone(),
            saving_is_lower_bound: plan.last().is_some_and(|step| step.row.saving_is_lower_bound),
            reasons: decision.reasons(&row),
            plan,
            ranking: decision.order.iter().filter(|case| **case < field.as_described).map(row).collect(),
            options: options.map(|case| row(&case)).collect(),
            host: subject.host.unwrap_or(HOSTS[0]).name,
            optimize: question.goal,
            by_name: question.by_name,
            no_restrict: question.no_restrict,
            subject: shown,
            would_change: decision.hints(),
            rows: decision.order.iter().map(row).collect(),
            is_verbose: question.verbose,
            json: String::new(),
        };
        advice.json = serde_json::to_string_pretty(&advice).expect("it has only text and numbers");
        Some(advice)
    }
}

impl Decision<'_> {
    fn row(&self, case: usize, has_times: bool) -> Ranked {
        let (candidate, record, group) =
            (&self.field.candidates[case], &self.records[case], self.groups[case]);
        let (finished, saving) = (self.is_finished(case), self.saving(case));
        let interval = finished.then(|| record.over(self.fastest));
        let ns = interval.filter(|_| has_times).map(|ratio| ratio.times(self.fastest.time()));
        let (ratio, rounds) = match record.state {
            State::Dropped { heats, ratio } => (Some(ratio), heats),
            _ => (self.ns(case).map(|ns| ns / self.fastest.time()), record.rounds()),
        };
        let above = group.checked_sub(1).map(|place| self.order[place]);
        Ranked {
            strategy: candidate.name.to_string(),
            ns: ns.map(|ns| ns.value),
            saving_ns: saving.filter(|_| has_times),
            share_of_run: saving.zip(self.run_ns()).map(|(saving, run)| saving / run),
            saving_is_lower_bound: saving.is_some()
                && Some(case) != self.field.current
                && self.saves_more(case),
            keys: candidate.naming.map(|naming| naming.keys),
            hasher: candidate.naming.map(|naming| naming.hasher),
            needs: self.needs(case),
            rank: group + 1,
            tied: self.groups.iter().filter(|other| **other == group).count() > 1,
            undecided: self.question.goal == Goal::Time
                && above.is_some_and(|above| {
                    self.is_undecided(above, case) && record.time() > CLOSE * self.records[above].time()
                }),
            finished,
            dropped: matches!(record.state, State::Dropped { .. }),
            rounds,
            ratio,
            ratio_low: interval.map(|ratio| ratio.low).or(ratio),
            ratio_high: interval.map(|ratio| ratio.high),
            ns_low: ns.map(|ns| ns.low),
            ns_high: ns.map(|ns| ns.high),
            peak_live_bytes: record.weight.peak,
            peak_is_lower_bound: record.weight.steps.is_some(),
            allocated_bytes: record.weight.allocated,
            form: record.weight.form,
            is_named: Some(case) == self.field.current || case == self.choice || self.steps.contains(&case),
        }
    }
}
