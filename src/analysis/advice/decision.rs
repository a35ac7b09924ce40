//! A few steps from the current strategy to the most that can be saved, in the order of their cost to build.

use super::answer::Advice;
use super::savings::{Needs, Saving};
use crate::hosts::Design;

/// A step must add this share of the run. If the run's time is unknown, of the current strategy's replay.
pub(crate) const LEAST_GAIN: f64 = 0.03;

pub(crate) struct Plan<'r> {
    /// From one to three. Each includes those before it, and so does its saving.
    pub steps: Vec<Saving<'r>>,
    /// It is dearer to build than the last step, and saves too little more to be one.
    pub left_out: Option<Saving<'r>>,
    /// The time that was measured does not repay the change, but the true saving is larger by an unknown amount.
    pub is_open: bool,
}

impl<'r> Plan<'r> {
    pub(crate) fn last(&self) -> &Saving<'r> {
        &self.steps[self.steps.len() - 1]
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
    /// `None` if no change is worth it, or if savings are not times of one workload.
    pub(crate) fn plan(&self) -> Option<Plan<'r>> {
        let margin = LEAST_GAIN * self.run_ns().or(Some(self.main.ns_at_least(self.current()?)?.value))?;
        let choices = self.choices(margin);
        let sure = choices.iter().filter(|choice| choice.is_worthwhile());
        let Some((last, most)) = cheapest_near_the_most(sure, margin) else {
            let may_pay = |choice: &&Saving| choice.spared.is_some() && (choice.ns > 0.0 || choice.is_noise);
            let (last, _) = cheapest_near_the_most(choices.iter().filter(may_pay), margin)?;
            return Some(Plan { steps: vec![last], left_out: None, is_open: true });
        };
        let leads_to = |step: &Saving, next: &Saving| {
            !step.is_noise && self.effort(next).includes(self.effort(step)) && next.ns - step.ns >= margin
        };
        let first = choices.iter().find(|step| step.ns >= margin && leads_to(step, &last));
        let between = choices.iter().filter(|step| first.is_some_and(|first| leads_to(first, step)));
        let middle = cheapest_near_the_most(between.filter(|step| leads_to(step, &last)), margin);
        let steps = first.copied().into_iter().chain(middle.map(|(step, _)| step)).chain([last]).collect();
        Some(Plan { steps, left_out: (most.ns > last.ns).then_some(most), is_open: false })
    }

    fn effort(&self, saving: &Saving) -> Effort {
        let Needs { free_variables, resolver, interning, fast_hasher } = saving.needs;
        let new_structure = self.question.current.as_deref() != Some(saving.strategy);
        Effort { free_variables, resolver, interning, new_structure, fast_hasher }
    }

    /// The best change for each effort, the cheapest first.
    fn choices(&self, margin: f64) -> Vec<Saving<'r>> {
        let mut choices = self.options();
        for choice in choices.iter_mut().filter(|choice| choice.strategy != self.main.best().strategy) {
            // One that has a recipe is easier to act on, and is as good if it is less than a step behind.
            let is_as_good = |other: &Saving| {
                (self.effort(other), other.naming) == (self.effort(choice), choice.naming)
                    && other.ns + margin >= choice.ns
                    && Design::named(other.strategy).is_some()
            };
            *choice = self.savings().find(is_as_good).unwrap_or(*choice);
        }
        // Whatever is dearer than the recommendation and was ranked with it is no faster, or it would be that.
        if let Some(best) = self.saving(&self.main, self.main.best()) {
            choices.retain(|choice| !choice.is_as_asked || self.effort(choice) <= self.effort(&best));
        }
        choices.sort_by_key(|choice| self.effort(choice));
        choices
    }
}

/// The first that comes within `margin` of the largest saving, and the largest.
fn cheapest_near_the_most<'a, 'r: 'a>(
    mut choices: impl Iterator<Item = &'a Saving<'r>> + Clone,
    margin: f64,
) -> Option<(Saving<'r>, Saving<'r>)> {
    let most = choices.clone().max_by(|a, b| a.ns.total_cmp(&b.ns))?;
    // A resolver is built instead of interning, and not on top of it, so it is no further step to leave out.
    let spares_a_step = |choice: &Saving| !(choice.needs.interning && most.needs.resolver);
    Some((*choices.find(|choice| most.ns - choice.ns <= margin && spares_a_step(choice))?, *most))
}
