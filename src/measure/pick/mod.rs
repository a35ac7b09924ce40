//! The plans of `pick`.

use std::marker::PhantomData;
use std::rc::Rc;
use std::time::Duration;

use super::contender::{Contender, Entry};
use super::plan::{Case, Extent, Extras, HostCase, Plan, Race, Rounds, Stage, TraceCase, Workload};
use super::plans::{Choice, RUN_BUDGET, quick_programs, until};
use crate::env::parts::key::{AsIs, Keyed};
use crate::env::parts::naming::{Hasher, Keys, Naming};
use crate::env::strategy::Capture;
use crate::env::{Representation, registry};
use crate::error::{Error, Result};
use crate::hosts::{Design, Host, Source};
use crate::results::pick::{Question, TraceQuestion};
use crate::syntax::Globals;
use crate::trace::{OwnValues, Replayer, Script, Setting, Size, Values};
use crate::workload::Kind;

/// How long `pick` may take, unless the question says.
const BUDGET: Duration = Duration::from_secs(30);
const HOST_BUDGET: Duration = Duration::from_secs(60);

/// The share of the budget by which the rounds end, loading included. The rest is for a round that takes too long.
const ROUNDS_SHARE: f64 = 0.8;

/// A host's sample is long enough to include its collector's work.
const HOST_SAMPLE: Duration = Duration::from_millis(25);

/// Keeps the replay of a trace, with the trace itself, within a gibibyte.
const MAX_REPLAY_BYTES: u64 = 400 << 20;

/// For the chosen programs, or else a few bundled ones.
pub(crate) fn programs(mut choice: Choice, question: &Question) -> Result<Plan> {
    current(&choice.entries, question)?;
    choice.entries.retain(|entry| is_allowed(entry, question));
    let extras = Extras { recorded: 1_000_000, operation_rounds: 5, control: true, ..Extras::default() };
    let budget = question.budget.unwrap_or(BUDGET);
    let race = Extent::Race(Race { budget, goal: question.goal, current: question.current.clone() });
    let mut bundled = quick_programs();
    bundled.truncate((bundled.len() as f64 * budget.div_duration_f64(BUDGET)).ceil() as usize);
    let cases = choice.cases(bundled, &[Globals::Table], &race, extras);
    let rounds = Rounds { least: 1, deadline: budget * 2 / 3, leaders_from: budget / 2, ..until(11, 0) };
    Ok(choice.plan([Stage::new(cases, rounds)]))
}

/// A trace that has been read.
pub(crate) struct Traced {
    pub name: String,
    pub scripts: Vec<(Capture, Script)>,
    pub own_values: Option<OwnValues>,
    pub loading: Duration,
}

impl Traced {
    /// Leaves out what needs the free variables of closures, if the trace or the question has none.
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
        Ok(())
    }
}

/// For the recipes of `host`, and an author's `own` file, which is then the current strategy.
pub(crate) fn hosted(
    mut choice: Choice,
    question: &Question,
    (host, own): (Host, Option<Source>),
    traced: Traced,
) -> Result<Plan> {
    let design = |entry: &Entry| Design::named(&entry.strategy.to_string());
    choice.entries.retain(|entry| design(entry).is_some());
    // An author's file needs what its design needs.
    let name = own.as_ref().map(|own| own.design.name().into()).or(question.current.clone());
    let current = current(&choice.entries, &Question { current: name, ..question.clone() })?;
    traced.keep_replayable(&mut choice.entries, question, current)?;
    // As in Rust, a resolver that is ruled out is still priced if there is something to set it against.
    choice.entries.retain(|entry| current.is_some() || is_allowed(entry, question));
    // The author's file is the likeliest to fail, so it is checked first.
    let recipes = choice.entries.iter().filter_map(design).map(|design| host.source(design));
    let sources = own.into_iter().chain(recipes).collect();
    let (Traced { name, scripts, loading, .. }, budget) = (traced, question.budget.unwrap_or(HOST_BUDGET));
    let deadline = budget.mul_f64(ROUNDS_SHARE).saturating_sub(loading);
    let rounds = Rounds { least: 1, deadline, sample_time: HOST_SAMPLE, ..until(7, 0) };
    let case = HostCase { name, scripts, host, sources, by_name: question.by_name, budget };
    Ok(choice.plan([Stage::new(vec![Case::Host(case)], rounds)]))
}

/// Its first workload is the trace as the question has it. The others change the values or the names, or lift
/// `by_name`.
pub(crate) fn trace(
    mut choice: Choice,
    question: &Question,
    asked: &TraceQuestion,
    traced: Traced,
) -> Result<Plan> {
    let current = current(&choice.entries, question)?;
    traced.keep_replayable(&mut choice.entries, question, current)?;
    let budget = question.budget.unwrap_or(BUDGET);
    let TraceQuestion { setting, knows_values, .. } = *asked;
    // Single operations are timed on words and interned names, and only those that find a local variable.
    let is_plain = setting == Setting::default()
        && traced.scripts.iter().all(|(_, script)| script.outer_lookups() == [0, 0]);
    let work = TraceCase {
        scripts: Rc::new(traced.scripts),
        setting,
        own_values: traced.own_values,
        max_bytes: choice.limits.max_memory.min(MAX_REPLAY_BYTES),
        round_time: if cfg!(debug_assertions) { Duration::MAX } else { budget.mul_f64(ROUNDS_SHARE / 2.0) },
        favoured: question.current.clone(),
        leaders_only: false,
    };
    let case = |work: TraceCase, wanted: &dyn Fn(&Entry) -> bool| {
        let operation_rounds =
            if is_plain && !work.leaders_only && !work.is_long() && !work.is_too_short() { 5 } else { 0 };
        let mut workload = Workload {
            budget: RUN_BUDGET / 2,
            extras: Extras { operation_rounds, ..Extras::default() },
            ..choice.workload(traced.name.clone(), "Your trace.", Kind::Program, work)
        };
        workload.entries.retain(wanted);
        (!workload.entries.is_empty()).then_some(Case::Trace(workload))
    };
    let aside = |setting, wanted: &dyn Fn(&Entry) -> bool| {
        case(TraceCase { setting, leaders_only: true, ..work.clone() }, wanted)
    };

    let allowed = |entry: &Entry| is_allowed(entry, question);
    let mut cases = vec![case(work.clone(), &allowed)];
    if !knows_values {
        cases.push(aside(Setting { values: Values::Enum(Size::Medium), ..setting }, &allowed));
    }
    if let Some(current) = current {
        let by_slot = |entry: &Entry| entry.strategy.info.slot_indexed;
        let like_current =
            |entry: &Entry| !by_slot(entry) && entry.needs_captures() <= current.needs_captures();
        if setting.naming == (Naming { keys: Keys::String, hasher: Hasher::Sip }) {
            let [fast, interned] = [
                Naming { hasher: Hasher::Fast, ..setting.naming },
                Naming { keys: Keys::Interned, ..setting.naming },
            ];
            cases.push(aside(Setting { naming: fast, ..setting }, &like_current));
            cases.push(aside(Setting { naming: interned, ..setting }, &|entry| is_current(entry, question)));
        }
        let plainly = Setting { naming: Naming::default(), ..setting };
        let is_new = |entry: &Entry| if by_slot(entry) { question.by_name } else { setting != plainly };
        cases.push(aside(plainly, &is_new));
    }
    let deadline = budget.mul_f64(ROUNDS_SHARE).saturating_sub(traced.loading);
    // Many rounds narrow the ties, but cannot make up for a trace that is too short.
    let is_worth_many = !work.is_too_short() && !cfg!(debug_assertions);
    let rounds = Rounds {
        deadline,
        leaders_from: if work.is_long() { Duration::ZERO } else { deadline / 4 },
        sample_time: Duration::from_millis(if is_worth_many { 2 } else { 0 }),
        ..until(if is_worth_many { 41 } else { 11 }, 0)
    };
    Ok(choice.plan([Stage::new(cases.into_iter().flatten().collect(), rounds)]))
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
