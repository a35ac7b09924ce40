//! What `pick` measures. The [scheduler](super::schedule) decides for how long.

mod host;
mod program;
mod trace;

use std::marker::PhantomData;
use std::path::PathBuf;
use std::time::{Duration, Instant};

pub(crate) use host::hosted;
pub(crate) use program::programs;
pub(crate) use trace::trace;

use super::contender::{Contender, Entry};
use super::execute::blank_results;
use crate::env::parts::key::{AsIs, Keyed};
use crate::env::strategy::Capture;
use crate::env::{ChainedHash, Representation, ResolvedHash, registry};
use crate::error::{Error, Result};
use crate::hosts::Rule;
use crate::results::pick::{Goal, Measured, Particulars, Question};
use crate::results::{Cell, Shape, WorkloadResults};
use crate::syntax::Globals;
use crate::trace::{FEWEST_OPERATIONS, OwnValues, Replayer, Script, Written};
use crate::workload::Kind;

struct Budget {
    whole: Duration,
    /// The time after the rounds is for counting bytes, so it is most of the budget if those are the goal.
    rounds_end: Instant,
    /// A little is kept back for a run that takes longer than expected.
    end: Instant,
}

impl Budget {
    fn new(question: &Question, usual: Duration, start: Instant) -> Self {
        // A longer time than a year could overflow the clock.
        let whole = question.budget.unwrap_or(usual).min(Duration::from_secs(365 * 24 * 3600));
        let rounds = if question.goal == Goal::Time { 0.75 } else { 0.15 };
        Self { whole, rounds_end: start + whole.mul_f64(rounds), end: start + whole.mul_f64(0.9) }
    }
}

/// A trace that has been read.
pub(crate) struct Traced {
    pub name: String,
    pub scripts: Vec<(Capture, Script)>,
    /// Unless it came through a pipe.
    pub file: Option<PathBuf>,
    /// For a host.
    pub written: Option<Written>,
    /// How much of the trace those hold. Times are scaled up to all of it.
    pub share: f64,
    pub rule: Option<Rule>,
    pub own_values: Option<OwnValues>,
    /// When its reading began, which counts towards the budget.
    pub started: Instant,
}

impl Traced {
    fn is_too_short(&self) -> bool {
        self.scripts[0].1.calls.len() < FEWEST_OPERATIONS
    }

    fn results(&self, cells: Vec<Cell>) -> WorkloadResults {
        let shapes = self.scripts.iter().map(Shape::of).collect();
        WorkloadResults {
            shapes,
            ..WorkloadResults::new(&self.name, "Your trace.", Kind::Program, Globals::Table, cells)
        }
    }

    /// Leaves out what needs the free variables of closures, if the trace or the question has none, and what cannot
    /// follow the scoping rule.
    fn keep_replayable(
        &self,
        entries: &mut Vec<Entry>,
        question: &Question,
        current: Option<Entry>,
    ) -> Result<()> {
        let knows_captures = self.scripts.iter().any(|(capture, _)| *capture == Capture::Restrict);
        if let Some(entry) = current.filter(|entry| entry.needs_captures() && !knows_captures) {
            return Err(Error::input(format!(
                "{} cannot be replayed on {}: print a `capture` line for each closure, with all its free variables",
                entry.strategy, self.name
            )));
        }
        entries.retain(|entry| !entry.needs_captures() || knows_captures && !question.no_restrict);
        if self.rule == Some(Rule::AsWritten) {
            entries.retain(|entry| {
                entry.contender.is_outside() || Rule::of(&entry.strategy.name()) == Rule::AsWritten
            });
        }
        Ok(())
    }
}

/// With no workload yet.
fn measured(entries: &[Entry]) -> Measured {
    let need_captures =
        entries.iter().filter(|entry| entry.needs_captures()).map(|entry| entry.strategy.name()).collect();
    Measured {
        results: blank_results(entries),
        particulars: Particulars { need_captures, ..Particulars::default() },
    }
}

/// Whether it outlasted the first round, and so is worth explaining.
fn is_close(cell: &Cell) -> bool {
    cell.samples().is_some_and(|ns| ns.0.len() > 1)
}

/// The slowest strategy may be the leanest, so for that goal none is dropped.
fn is_required(entry: &Entry, question: &Question) -> bool {
    question.goal == Goal::Memory || is_current(entry, question)
}

fn is_allowed(entry: &Entry, question: &Question) -> bool {
    !(question.by_name && entry.strategy.info.slot_indexed || question.no_restrict && entry.needs_captures())
}

fn is_current(entry: &Entry, question: &Question) -> bool {
    question.current == Some(entry.strategy.to_string())
}

fn current(entries: &[Entry], question: &Question) -> Result<Option<Entry>> {
    let Some(name) = &question.current else { return Ok(None) };
    match entries.iter().find(|entry| is_current(entry, question)) {
        None => Err(Error::unknown("strategy", name, entries.iter().map(|entry| entry.strategy))),
        Some(entry) if is_allowed(entry, question) => Ok(Some(*entry)),
        Some(entry) if question.no_restrict && entry.needs_captures() => Err(Error::usage(format!(
            "the current strategy, {name}, needs free variables, which --no-restrict rules out: leave out one of them"
        ))),
        Some(_) => Err(Error::usage(format!(
            "the current strategy, {name}, finds variables by slot, which --by-name and --keys string rule out: leave \
             those out, or name a strategy that finds them by name"
        ))),
    }
}

impl Entry {
    /// `resolved-hash`, which can only be replayed. It holds the values that `replayer` does.
    fn starting_point(replayer: Replayer) -> Self {
        Contender { info: ResolvedHash::INFO, replayer, ..Contender::of::<ChainedHash>() }.first_entry()
    }

    pub(crate) fn resolved_hash() -> Self {
        Self::starting_point(Replayer::of::<ResolvedHash>())
    }

    pub(crate) fn resolved_hash_holding<V: Clone + 'static>() -> Self {
        Self::starting_point(Replayer::with_values::<ResolvedHash, V>())
    }
}

impl Contender {
    /// `R`, replayed with a caller's own values.
    pub(crate) fn holding<R: Representation, V: Clone + 'static>() -> Self {
        Self { replayer: Replayer::with_values::<AsIs<R>, V>(), ..Self::outsider::<R>() }
    }

    /// The built-in ones, replayed with a caller's own values.
    pub(crate) fn builtin_holding<V: Clone + 'static>() -> Vec<Self> {
        struct Hold<V>(PhantomData<V>);

        impl<V: Clone + 'static> registry::Visitor for Hold<V> {
            type Output = Replayer;

            fn visit<R: Keyed>(&mut self) -> Replayer {
                Replayer::with_values::<R, V>()
            }
        }

        let pairs = Self::builtin().into_iter().zip(registry::visit_all(Hold::<V>(PhantomData)));
        pairs.map(|(contender, replayer)| Self { replayer, ..contender }).collect()
    }
}
