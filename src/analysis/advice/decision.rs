//! The one decision behind the text and the JSON: whether to change, to what, and by which steps.

use serde::Serialize;

use super::answer::Advice;
use super::savings::{Needs, Saving};
use super::standing::CLEARLY;
use crate::env::strategy::StrategyName;
use crate::hosts::Design;
use crate::results::pick::Goal;

/// A step must add this share of the run. If the run's time is unknown, of the current strategy's replay.
const LEAST_GAIN: f64 = 0.03;

/// Whether to leave the current strategy.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Verdict {
    /// Nothing saves enough to repay the work.
    Keep,
    /// The measured saving is too small, but the change also spares a collector work that a replay cannot time.
    Open,
    /// The measured saving repays the work.
    Change,
}

pub(crate) struct Decision<'r> {
    /// `None` without a current strategy.
    pub verdict: Option<Verdict>,
    /// The strategy to end up with, which under [`Verdict::Keep`] is the current one.
    pub choice: &'r StrategyName,
    /// The best change for each effort, by what else must be built. Empty unless savings are times of one workload.
    pub options: Vec<Saving<'r>>,
    /// Up to three of the options, which end in the choice. Each includes those before it, and so does its saving.
    pub steps: Vec<Saving<'r>>,
    /// An option that is harder than the last step, and saves too little more to be one.
    pub left_out: Option<Saving<'r>>,
}

impl<'r> Decision<'r> {
    pub(super) fn for_the_best(choice: &'r StrategyName) -> Self {
        Self { verdict: None, choice, options: Vec::new(), steps: Vec::new(), left_out: None }
    }
}

/// What a change costs to build. The dearest part comes first, so that they order by cost.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Effort {
    free_variables: bool,
    resolver: bool,
    interning: bool,
    new_structure: bool,
    fast_hasher: bool,
}

impl Effort {
    /// A resolver does away with names, and so with all that was done for them.
    fn includes(self, earlier: Self) -> bool {
        let parts = |effort: Self| [effort.interning, effort.new_structure, effort.fast_hasher];
        let has_parts = parts(self).into_iter().zip(parts(earlier)).all(|(own, other)| own >= other);
        self > earlier && (self.resolver || has_parts)
    }
}

impl<'r> Advice<'r> {
    pub(super) fn decide(&self) -> Decision<'r> {
        let best = self.main.best();
        let Some(current) = self.current() else { return Decision::for_the_best(best.strategy) };
        let keep = Decision { verdict: Some(Verdict::Keep), ..Decision::for_the_best(current.strategy) };
        let whole = self.main.ns_at_least(current).filter(|_| self.question.goal == Goal::Time);
        let Some(margin) = whole.map(|ns| LEAST_GAIN * self.run_ns().unwrap_or(ns.value)) else {
            // With no one time to save, there is only the ranking to go by.
            let is_behind = match self.question.goal {
                Goal::Memory => current.rank > 1,
                Goal::Time => current.ratio.value > CLEARLY * best.ratio.value,
            };
            let change = Decision { verdict: Some(Verdict::Change), ..Decision::for_the_best(best.strategy) };
            return if is_behind { change } else { keep };
        };
        let options = self.options(margin);
        let mut by_effort = options.clone();
        by_effort.sort_by_key(|option| self.effort(option));
        let may_pay = |option: &&Saving| option.spared.is_some() && (option.ns > 0.0 || option.is_noise);
        let (verdict, steps, left_out) = match self
            .easiest_of_the_best(by_effort.iter().filter(|option| option.is_worthwhile()), margin)
        {
            Some((last, most)) => (
                Verdict::Change,
                self.steps_to(last, &by_effort, margin),
                (most.ns > last.ns).then_some(most),
            ),
            None => match self.easiest_of_the_best(by_effort.iter().filter(may_pay), margin) {
                Some((last, _)) => (Verdict::Open, vec![last], None),
                None => return Decision { options, ..keep },
            },
        };
        Decision { verdict: Some(verdict), choice: steps[steps.len() - 1].strategy, options, steps, left_out }
    }

    fn effort(&self, saving: &Saving) -> Effort {
        let Needs { free_variables, resolver, interning, fast_hasher, .. } = saving.needs;
        let new_structure = self.question.current.as_deref() != Some(saving.strategy);
        Effort { free_variables, resolver, interning, new_structure, fast_hasher }
    }

    /// For each set of things to build, the current strategy with them, and the best with them.
    fn options(&self, margin: f64) -> Vec<Saving<'r>> {
        let mut options: Vec<Saving> = Vec::new();
        for saving in self.savings() {
            if !self.effort(&saving).new_structure || options.iter().all(|other| other.needs != saving.needs)
            {
                options.push(saving);
            }
        }
        options.retain(|option| self.effort(option).new_structure || option.needs != Needs::default());
        for option in options.iter_mut().filter(|option| option.strategy != self.main.best().strategy) {
            // One that has a recipe is easier to act on, and is as good if it is less than a step behind.
            let is_as_good = |other: &Saving| {
                (self.effort(other), other.naming) == (self.effort(option), option.naming)
                    && other.ns + margin >= option.ns
                    && Design::named(other.strategy).is_some()
            };
            *option = self.savings().find(is_as_good).unwrap_or(*option);
        }
        options.sort_by_key(|option| (option.needs, self.effort(option)));
        options
    }

    /// Whether `harder` saves enough more than `easier` to be worth building, and beyond the noise.
    fn is_a_step(&self, easier: &Saving, harder: &Saving, margin: f64) -> bool {
        harder.ns - easier.ns >= margin && !self.is_tie(easier, harder)
    }

    /// The first option from which the largest saving is no step, and the largest.
    fn easiest_of_the_best<'a>(
        &self,
        mut options: impl Iterator<Item = &'a Saving<'r>> + Clone,
        margin: f64,
    ) -> Option<(Saving<'r>, Saving<'r>)>
    where
        'r: 'a,
    {
        let most = options.clone().max_by(|a, b| a.ns.total_cmp(&b.ns))?;
        // A resolver is built instead of interning, and not on top of it, so it is no further step to leave out.
        let spares_a_step = |option: &Saving| !(option.needs.interning && most.needs.resolver);
        Some((*options.find(|option| !self.is_a_step(option, most, margin) && spares_a_step(option))?, *most))
    }

    fn steps_to(&self, last: Saving<'r>, options: &[Saving<'r>], margin: f64) -> Vec<Saving<'r>> {
        let leads_to = |step: &Saving, next: &Saving| {
            !step.is_noise
                && self.effort(next).includes(self.effort(step))
                && self.is_a_step(step, next, margin)
        };
        let first = options.iter().find(|step| step.ns >= margin && leads_to(step, &last));
        let between = options.iter().filter(|step| first.is_some_and(|first| leads_to(first, step)));
        let middle = self.easiest_of_the_best(between.filter(|step| leads_to(step, &last)), margin);
        first.copied().into_iter().chain(middle.map(|(step, _)| step)).chain([last]).collect()
    }
}
