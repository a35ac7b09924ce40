//! The laws of [`Env`], checked on random programs against a plain model.

use std::collections::HashSet;
use std::fmt;
use std::rc::Rc;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use super::interface::{Env, Tracer};
use super::representation::Representation;
use super::var::{Name, Slot, Var};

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
///
/// # Errors
///
/// If a lookup disagrees with the model, the collector would miss a value, a value leaks, or `R` panics.
///
/// ```
/// envbench::env::laws::check::<envbench::env::List>().unwrap();
/// ```
pub fn check<R: Representation>() -> Result<(), Violation> {
    search(R::INFO.name, run::<R::Env<Value>>)
}

fn search(name: &str, run: fn(&[Step]) -> Result<(), String>) -> Result<(), Violation> {
    let config = Config { cases: CASES, failure_persistence: None, ..Config::default() };
    let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    runner
        .run(&vec(step(), 1..MAX_STEPS), |steps| run(&steps).map_err(TestCaseError::fail))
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
    Inspect(Index),
    Drop(Index),
}

fn step() -> impl Strategy<Value = Step> {
    let env = any::<Index>;
    let frame = || prop_oneof![4 => vec(0..NAMES, 0..4), 1 => vec(0..NAMES, 4..40)];
    prop_oneof![
        1 => Just(Step::Empty),
        4 => env().prop_map(Step::Copy),
        5 => (env(), 0..NAMES).prop_map(|(env, name)| Step::Add(env, name)),
        4 => (env(), frame()).prop_map(|(env, names)| Step::AddFrame(env, names)),
        4 => (env(), frame()).prop_map(|(env, names)| Step::Extended(env, names)),
        3 => (env(), vec(any::<Index>(), 0..24)).prop_map(|(env, keep)| Step::Restrict(env, keep)),
        4 => env().prop_map(Step::Inspect),
        3 => env().prop_map(Step::Drop),
    ]
}

/// Every binding in the order of addition, with the number of its value.
#[derive(Clone, Default)]
struct Model(Vec<(Name, usize)>);

impl Model {
    fn visible(&self) -> Vec<(Var, usize)> {
        let mut seen = HashSet::new();
        let newest = self.0.iter().enumerate().rev().filter(|(_, (name, _))| seen.insert(*name));
        newest.map(|(slot, (name, value))| (Var::new(*name, Slot(slot as u32)), *value)).collect()
    }

    /// Binds `names` to fresh values, which it adds to `all`.
    fn bind(&mut self, names: &[u32], all: &mut Vec<Value>) -> (Vec<Var>, Vec<Value>) {
        let bind = |name: &u32| {
            let (var, value) = (Var::new(Name(*name), Slot(self.0.len() as u32)), Rc::new(all.len()));
            self.0.push((var.name, *value));
            all.push(value.clone());
            (var, value)
        };
        names.iter().map(bind).unzip()
    }
}

fn run<E: Env<Value>>(steps: &[Step]) -> Result<(), String> {
    let mut values = Vec::new();
    let mut live = vec![(E::empty(), Model::default())];
    for step in steps {
        apply(step, &mut live, &mut values)?;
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

fn apply<E: Env<Value>>(
    step: &Step,
    live: &mut Vec<(E, Model)>,
    values: &mut Vec<Value>,
) -> Result<(), String> {
    match step {
        Step::Empty => live.push((E::empty(), Model::default())),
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
            let mut visible = i.get(live).1.visible();
            let pick =
                |pick: &Index| (!visible.is_empty()).then(|| visible.swap_remove(pick.index(visible.len())));
            let (keep, kept): (Vec<Var>, Vec<usize>) = picks.iter().filter_map(pick).unzip();
            live.push((
                i.get(live).0.restrict(&keep),
                Model(keep.iter().map(|var| var.name).zip(kept).collect()),
            ));
        }
        Step::Inspect(i) => inspect(&i.get(live).0, &i.get(live).1)?,
        Step::Drop(i) if live.len() > 1 => drop(live.swap_remove(i.index(live.len()))),
        Step::Drop(_) => {}
    }
    Ok(())
}

fn inspect<E: Env<Value>>(env: &E, model: &Model) -> Result<(), String> {
    let bound: HashSet<Name> = model.0.iter().map(|(name, _)| *name).collect();
    let absent = (0..=NAMES).map(Name).filter(|name| !bound.contains(name));
    let absent = absent.map(|name| (Var::new(name, Slot(model.0.len() as u32)), None));
    for (var, expected) in model.visible().into_iter().map(|(var, value)| (var, Some(value))).chain(absent) {
        let found = env.lookup(var).map(|value| *value);
        if found != expected {
            return Err(format!("lookup of {var:?} gave {found:?} instead of {expected:?}"));
        }
    }
    let mut collector = Collector::default();
    env.for_each_value(|value| collector.visit(value));
    collector.has_all(model, "for_each_value")
}

#[derive(Default)]
struct Collector {
    values: HashSet<usize>,
    parts: HashSet<*const ()>,
}

impl Collector {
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
