//! What leaving the current strategy would save, and what must be built for it.

use super::answer::Advice;
use super::standing::{CLEARLY, Standing};
use crate::analysis::ranking::Entry;
use crate::env::parts::naming::{Hasher, Keys, Naming};
use crate::results::pick::Goal;

/// A smaller share of a run does not repay rewriting the environments.
const WORTHWHILE: f64 = 0.05;

/// What the interpreter lacks for a strategy. The dearest comes first, so that they order by cost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Needs {
    pub free_variables: bool,
    pub resolver: bool,
    pub interning: bool,
    pub fast_hasher: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Saving<'r> {
    pub strategy: &'r str,
    pub naming: Naming,
    pub needs: Needs,
    /// The current strategy's time less this one's.
    pub ns: f64,
    /// The current strategy was stopped, so the saving is larger.
    pub at_least: bool,
    /// Of the whole run, if its time is known.
    pub share: Option<f64>,
    /// The intervals of the two overlap.
    pub is_noise: bool,
}

/// Whether to change to the recommendation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    /// It is the current strategy.
    Keep,
    NotWorthIt,
    Change,
}

impl Saving<'_> {
    pub(crate) fn exact(self) -> Option<f64> {
        (!self.at_least).then_some(self.ns)
    }

    pub(crate) fn is_worthwhile(&self) -> bool {
        !self.is_noise && self.ns > 0.0 && self.share.is_none_or(|share| share >= WORTHWHILE || self.at_least)
    }
}

fn naming(standing: &Standing) -> Naming {
    standing.replayed().map(|replayed| replayed.setting.naming).unwrap_or_default()
}

impl<'r> Advice<'r> {
    pub(crate) fn current(&self) -> Option<&Entry<'r>> {
        self.main.entry(self.question.current.as_ref()?)
    }

    pub(crate) fn verdict(&self) -> Option<Verdict> {
        let (current, best) = (self.current()?, self.main.best());
        let is_worthwhile = match (self.question.goal, self.saving(&self.main, best)) {
            (Goal::Memory, _) => current.rank > 1,
            (Goal::Time, Some(saving)) if saving.at_least || saving.share.is_some() => saving.is_worthwhile(),
            (Goal::Time, Some(saving)) if saving.is_noise => false,
            // A replay is only a part of the run, so a small gap in it is a smaller one there.
            (Goal::Time, _) => current.ratio.value > CLEARLY * best.ratio.value,
        };
        Some(match is_worthwhile {
            _ if current.strategy == best.strategy => Verdict::Keep,
            true => Verdict::Change,
            false => Verdict::NotWorthIt,
        })
    }

    /// Unknown without a current strategy, for several workloads, and if `entry` was stopped.
    pub(crate) fn saving(&self, standing: &Standing<'r>, entry: &Entry<'r>) -> Option<Saving<'r>> {
        let current = self.current()?;
        let (before, after) = (self.main.ns_at_least(current)?, standing.ns(entry)?);
        let (now, then, by_slot) = (naming(&self.main), naming(standing), standing.needs_slots(entry));
        let needs = Needs {
            free_variables: standing.needs_captures(entry) && !self.main.needs_captures(current),
            resolver: by_slot && !self.main.needs_slots(current),
            interning: !by_slot && (now.keys, then.keys) == (Keys::String, Keys::Interned),
            fast_hasher: !by_slot && (now.hasher, then.hasher) == (Hasher::Sip, Hasher::Fast),
        };
        // A program is timed whole, so its own time is that of the run.
        let run = match self.question.trace {
            Some(_) => self.question.run_time.map(|time| time.as_nanos() as f64),
            None => Some(before.value),
        };
        let (ns, at_least) = (before.value - after.value, !current.unfinished.is_empty());
        let overlaps = match self.main.ranking.versus(current.strategy, entry.strategy) {
            Some(ratio) if std::ptr::eq(standing, &self.main) => ratio.low <= 1.0 && 1.0 <= ratio.high,
            _ => before.overlaps(after),
        };
        let (share, is_noise) = (run.map(|run| ns / run), !at_least && overlaps);
        Some(Saving { strategy: entry.strategy, naming: then, needs, ns, at_least, share, is_noise })
    }

    /// For each set of things to build, the cheapest first: the current strategy with them, and the best with them.
    pub(crate) fn options(&self) -> Vec<Saving<'r>> {
        let Some(current) = self.current().filter(|_| self.question.goal == Goal::Time) else {
            return Vec::new();
        };
        let others = self.others.iter().filter(|other| !self.has_other_values(other));
        let mut options: Vec<Saving> = Vec::new();
        for standing in [&self.main].into_iter().chain(others) {
            let first = options.len();
            for saving in standing.ranking.entries.iter().filter_map(|entry| self.saving(standing, entry)) {
                let is_best = options[first..].iter().all(|other| other.needs != saving.needs);
                if is_best || saving.strategy == current.strategy {
                    options.push(saving);
                }
            }
        }
        options.retain(|option| option.strategy != current.strategy || option.needs != Needs::default());
        options.sort_by_key(|option| (option.needs, option.strategy != current.strategy));
        options
    }
}
