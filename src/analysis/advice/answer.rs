//! The answer to a question, and the other measurements that upset it.

use super::decision::Decision;
use super::standing::{CLEARLY, Standing};
use crate::analysis::ranking::Entry;
use crate::results::pick::{Goal, Measured, Question};

/// Two single runs must differ this many times before that casts doubt on the advice.
const CLEARLY_IN_ONE_RUN: f64 = 1.25;

pub(crate) struct Advice<'r> {
    pub question: &'r Question,
    /// In the setting that was asked about.
    pub main: Standing<'r>,
    pub(super) others: Vec<Standing<'r>>,
    pub decision: Decision<'r>,
}

impl<'r> Advice<'r> {
    /// The first of `settings` is the one asked about. `None` if no strategy has the measurements that the goal needs.
    pub(crate) fn new(settings: &'r [Measured], question: &'r Question) -> Option<Self> {
        let ((main, others), current) = (settings.split_first()?, question.current.as_deref());
        let others = others.iter().filter_map(|other| Standing::new(other, Goal::Time, current)).collect();
        let main = Standing::new(main, question.goal, current)?;
        let advice = Self { question, decision: Decision::for_the_best(main.best().strategy), main, others };
        Some(Self { decision: advice.decide(), ..advice })
    }

    pub(super) fn has_other_values(&self, other: &Standing) -> bool {
        let values = |standing: &Standing| standing.replayed().map(|replayed| replayed.setting.values);
        values(other) != values(&self.main)
    }

    /// The standing with large values, if those were measured too.
    pub(crate) fn with_large_values(&self) -> Option<&Standing<'r>> {
        self.others.iter().find(|other| self.question.goal == Goal::Time && self.has_other_values(other))
    }

    /// The same, if the recommendation loses there.
    pub(crate) fn upset_by_large_values(&self) -> Option<&Standing<'r>> {
        let can_tell = self.main.replayed().is_some_and(|replayed| !replayed.is_too_short);
        self.with_large_values().filter(|_| can_tell).filter(|large| {
            let loses =
                |entry: &Entry| entry.rank > 1 && entry.ratio.value > CLEARLY * large.best().ratio.value;
            large.entry(self.main.best().strategy).is_none_or(loses)
        })
    }

    /// A strategy that overtakes the recommendation after the steps that were ranked, and how many times as fast it is.
    pub(crate) fn upset_by_longer_runs(&self) -> Option<(&'r str, f64)> {
        let further = &self.main.start()?.further;
        let (strategy, lap) = further.iter().min_by(|a, b| a.1.pace().total_cmp(&b.1.pace()))?;
        let gap = further.get(self.main.best().strategy)?.pace() / lap.pace();
        (gap > CLEARLY_IN_ONE_RUN).then_some((strategy, gap))
    }
}
