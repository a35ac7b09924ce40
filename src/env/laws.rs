//! The laws of [`Env`](super::Env), checked on random programs against a plain model.

use std::collections::HashSet;
use std::fmt;
use std::rc::Rc;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use super::erased::{AnyEnv, Kind};
use super::{Name, Representation, SharedFrames, Slot, Tracer, Var};

const CASES: u32 = 150;
const MAX_STEPS: usize = 60;

/// Few enough that bindings often hide one another, and enough to fill several nodes of a trie.
const NAMES: u32 = 48;

/// A broken law, with a short sequence of operations that shows it.
#[derive(Debug)]
pub struct Violation(String);

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Violation {}

/// Runs seeded random sequences of every operation on `R`, with hidden names and many live environments.
/// The packed forms are among them if `R` has those.
///
/// # Errors
///
/// If a lookup disagrees with the model, the collector would miss a value, a value leaks, or `R` panics.
///
/// ```
/// envbench::env::laws::check::<envbench::env::List>().unwrap();
/// ```
pub fn check<R: Representation>() -> Result<(), Violation> {
    search(R::INFO.name, &Kind::of::<R::Env<Value>>())
}

pub(super) fn search(name: &str, kind: &Kind<Value>) -> Result<(), Violation> {
    let config = Config { cases: CASES, failure_persistence: None, ..Config::default() };
    let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    runner
        .run(&vec(step(), 1..MAX_STEPS), |steps| run(kind, &steps).map_err(TestCaseError::fail))
        .map_err(|failure| Violation(format!("`{name}` breaks the laws of Env. {failure}")))
}

/// Counted, so that a leak shows.
type Value = Rc<usize>;

/// Each index picks one of the live environments.
#[derive(Clone, Debug)]
enum Step {
    Empty,
    Copy(Index),
    Add(Index, u32),
    AddFrame(Index, Vec<u32>),
    Extended(Index, Vec<u32>),
    Restrict(Index, Vec<Index>),
    /// With whether closures capture each name.
    AddScope(Index, Vec<(u32, bool)>),
    /// With what to keep, unless it copies, and how much room to give.
    CloseAndOpen(Index, Option<Vec<Index>>, Index),
    SaveAndRestore(Index),
    Inspect(Index),
    Drop(Index),
}

fn step() -> impl Strategy<Value = Step> {
    let env = any::<Index>;
    let frame = || prop_oneof![4 => vec(0..NAMES, 0..4), 1 => vec(0..NAMES, 4..40)];
    let scope = |sizes| vec((0..NAMES, any::<bool>()), sizes);
    let keep = || prop_oneof![vec(any::<Index>(), 0..8), vec(any::<Index>(), 0..24)];
    prop_oneof![
        1 => Just(Step::Empty),
        4 => env().prop_map(Step::Copy),
        5 => (env(), 0..NAMES).prop_map(|(env, name)| Step::Add(env, name)),
        4 => (env(), frame()).prop_map(|(env, names)| Step::AddFrame(env, names)),
        4 => (env(), frame()).prop_map(|(env, names)| Step::Extended(env, names)),
        3 => (env(), keep()).prop_map(|(env, keep)| Step::Restrict(env, keep)),
        4 => (env(), prop_oneof![4 => scope(0..5), 1 => scope(5..40)])
            .prop_map(|(env, names)| Step::AddScope(env, names)),
        4 => (env(), proptest::option::of(keep()), any::<Index>())
            .prop_map(|(env, keep, room)| Step::CloseAndOpen(env, keep, room)),
        2 => env().prop_map(Step::SaveAndRestore),
        4 => env().prop_map(Step::Inspect),
        3 => env().prop_map(Step::Drop),
    ]
}

#[derive(Clone, Copy)]
struct Binding {
    name: Name,
    /// The number of its value. `None` in a closure that has promised not to reach it.
    value: Option<usize>,
    captured: bool,
}

/// Every binding in the order of addition.
#[derive(Clone, Default)]
struct Model(Vec<Binding>);

impl Model {
    fn visible(&self) -> Vec<(Var, usize)> {
        let mut seen = HashSet::new();
        let newest = self.0.iter().enumerate().rev().filter(|(_, binding)| seen.insert(binding.name));
        newest
            .filter_map(|(slot, binding)| Some((Var::new(binding.name, Slot(slot as u32)), binding.value?)))
            .collect()
    }

    /// Binds `names` to fresh values, which it adds to `all`.
    fn bind(&mut self, names: &[u32], all: &mut Vec<Value>) -> (Vec<Var>, Vec<Value>) {
        let bind = |name: &u32| {
            let (var, value) = (Var::new(Name(*name), Slot(self.0.len() as u32)), Rc::new(all.len()));
            self.0.push(Binding { name: var.name, value: Some(*value), captured: true });
            all.push(value.clone());
            (var, value)
        };
        names.iter().map(bind).unzip()
    }

    /// Some visible variables, and the model of just those.
    fn restricted(&self, picks: &[Index]) -> (Vec<Var>, Self) {
        let mut visible = self.visible();
        let pick = |pick: &Index| {
            let (var, value) =
                (!visible.is_empty()).then(|| visible.swap_remove(pick.index(visible.len())))?;
            Some((var, Binding { name: var.name, value: Some(value), captured: true }))
        };
        let (keep, kept) = picks.iter().filter_map(pick).unzip();
        (keep, Self(kept))
    }

    /// What a closure that copies it may reach.
    fn closed(&self) -> Self {
        let closed =
            |binding: &Binding| Binding { value: binding.value.filter(|_| binding.captured), ..*binding };
        Self(self.0.iter().map(closed).collect())
    }
}

fn run(kind: &Kind<Value>, steps: &[Step]) -> Result<(), String> {
    let mut values = Vec::new();
    let mut live = vec![((kind.empty)(), Model::default())];
    for step in steps {
        apply(kind, step, &mut live, &mut values)?;
    }
    let mut collector = Collector::default();
    live.iter().for_each(|(env, _)| env.trace(&mut collector));
    for (env, model) in &live {
        collector.has_all(model, "trace")?;
        inspect(env, model)?;
    }
    drop(live);
    match values.iter().find(|value| Rc::strong_count(value) > 1) {
        Some(value) => Err(format!("value {value} outlives every environment")),
        None => Ok(()),
    }
}

fn apply(
    kind: &Kind<Value>,
    step: &Step,
    live: &mut Vec<(AnyEnv<Value>, Model)>,
    values: &mut Vec<Value>,
) -> Result<(), String> {
    match step {
        Step::Empty => live.push(((kind.empty)(), Model::default())),
        Step::Copy(i) => live.push((i.get(live).0.copy(), i.get(live).1.clone())),
        Step::Add(i, name) => {
            let (env, model) = i.get_mut(live);
            let (vars, mut values) = model.bind(&[*name], values);
            env.add(vars[0], values.remove(0));
        }
        Step::AddFrame(i, names) => {
            let (env, model) = i.get_mut(live);
            let (vars, values) = model.bind(names, values);
            env.add_frame(&vars, &values);
        }
        Step::Extended(i, names) => {
            let mut model = i.get(live).1.clone();
            let (vars, values) = model.bind(names, values);
            live.push((i.get(live).0.extended(&vars, &values), model));
        }
        Step::Restrict(i, picks) => {
            let (keep, model) = i.get(live).1.restricted(picks);
            live.push((i.get(live).0.restrict(&keep), model));
        }
        Step::AddScope(i, names) => {
            let (env, model) = i.get_mut(live);
            let (names, marks): (Vec<u32>, Vec<bool>) = names.iter().copied().unzip();
            let (vars, values) = model.bind(&names, values);
            vars.iter().zip(&marks).for_each(|(var, mark)| model.0[var.slot.index()].captured = *mark);
            let slots = vars.iter().map(|var| var.slot).filter(|slot| model.0[slot.index()].captured);
            env.add_scope(&vars, &values, &slots.collect::<Vec<_>>());
        }
        Step::CloseAndOpen(i, picks, room) if kind.packs => {
            let ((env, model), mut room) = (i.get(live), vec![None; room.index(kind.room + 1)]);
            let (keep, model) = match picks.as_ref().map(|picks| model.restricted(picks)) {
                Some((keep, kept)) => (Some(keep), kept),
                None => (None, model.closed()),
            };
            let shared = env.close(keep.as_deref(), &mut room);
            Collector::of_packed(room.iter().flatten(), &shared).has_all(&model, "close")?;
            live.extend([0, 1].map(|_| ((kind.open)(&room, &shared), model.clone())));
        }
        Step::SaveAndRestore(i) if kind.packs => {
            let ((env, model), mut own) = (i.get(live), Vec::new());
            let (shared, first) = env.save(&mut |value| own.push(value.clone()));
            Collector::of_packed(own.iter(), &shared).has_all(model, "save")?;
            live.push(((kind.restore)(&own, &shared, first), model.clone()));
        }
        Step::CloseAndOpen(..) | Step::SaveAndRestore(_) => {}
        Step::Inspect(i) => inspect(&i.get(live).0, &i.get(live).1)?,
        Step::Drop(i) if live.len() > 1 => drop(live.swap_remove(i.index(live.len()))),
        Step::Drop(_) => {}
    }
    Ok(())
}

fn inspect(env: &AnyEnv<Value>, model: &Model) -> Result<(), String> {
    let bound: HashSet<Name> = model.0.iter().map(|binding| binding.name).collect();
    let absent = (0..=NAMES).map(Name).filter(|name| !bound.contains(name));
    let absent = absent.map(|name| (Var::new(name, Slot(model.0.len() as u32)), None));
    for (var, expected) in model.visible().into_iter().map(|(var, value)| (var, Some(value))).chain(absent) {
        let found = env.lookup(var).map(|value| *value);
        if found != expected {
            return Err(format!("lookup of {var:?} gave {found:?} instead of {expected:?}"));
        }
    }
    let mut collector = Collector::default();
    env.for_each_value(&mut |value| collector.visit(value));
    collector.has_all(model, "for_each_value")
}

#[derive(Default)]
struct Collector {
    values: HashSet<usize>,
    parts: HashSet<*const ()>,
}

impl Collector {
    fn of_packed<'a>(own: impl Iterator<Item = &'a Value>, shared: &SharedFrames<Value>) -> Self {
        let mut collector = Self::default();
        own.for_each(|value| collector.visit(value));
        shared.trace(&mut collector);
        collector
    }

    fn has_all(&self, model: &Model, method: &str) -> Result<(), String> {
        let missed = model.visible().into_iter().find(|(_, value)| !self.values.contains(value));
        missed.map_or(Ok(()), |(var, _)| Err(format!("{method} missed the value of {var:?}")))
    }
}

impl Tracer<Value> for Collector {
    fn visit(&mut self, value: &Value) {
        self.values.insert(**value);
    }

    fn first_visit(&mut self, part: *const ()) -> bool {
        self.parts.insert(part)
    }
}
