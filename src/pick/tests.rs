//! The rounds, the decision and its words, on a made-up bench with a made-up clock.

use std::cell::Cell;
use std::time::Duration;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use serde_json::Value;

use super::bench::{Bench, End, Lap, Length, Subject, WHOLE, Weight};
use super::field::{Candidate, Code, Field};
use super::load::recipes::recipe;
use super::{Advice, Goal, Question, load, rounds};
use crate::env::parts::naming::{Hasher, Keys, Naming};
use crate::error::Result;
use crate::hosts::{Design, HOSTS};
use crate::measure::Entry;

/// A step of a made-up trace takes as many nanoseconds as all of it takes milliseconds.
const STEPS: u64 = 1_000_000;

struct MadeUp<'a> {
    /// Of a case, until a step.
    ns: &'a dyn Fn(usize, u64) -> f64,
    /// What a case's time is multiplied by, each time that it is run.
    noise: &'a mut dyn FnMut(usize) -> f64,
    weight: &'a dyn Fn(usize) -> Weight,
    steps: u64,
    length: Length,
    clock: &'a Cell<Duration>,
}

impl Bench for MadeUp<'_> {
    fn run(&mut self, cases: &[usize], steps: u64, limit: Duration) -> Result<Vec<Lap>> {
        let lap = |case: &usize| {
            let (noise, mut lap, mut step) = ((self.noise)(*case), Lap::default(), 1024);
            loop {
                let ns = noise * (self.ns)(*case, step);
                lap.marks.push((step, ns));
                (lap.ns, lap.cost) = (vec![ns], Duration::from_nanos(ns as u64));
                if step >= steps.min(self.steps) || lap.cost >= limit {
                    self.clock.set(self.clock.get() + lap.cost);
                    return Lap { end: if step == self.steps { End::Whole } else { End::Early }, ..lap };
                }
                step = (step + step / 16).min(self.steps);
            }
        };
        Ok(cases.iter().map(lap).collect())
    }

    fn weigh(&mut self, case: usize, _: u64, _: Duration) -> Result<Weight> {
        Ok((self.weight)(case))
    }

    fn length(&self) -> Length {
        self.length
    }
}

/// With a budget of 30 s, which it must keep to.
fn advise(question: &Question, field: &Field, subject: Subject, mut bench: MadeUp) -> Advice {
    let (budget, clock) = (Duration::from_secs(30), bench.clock);
    let left_of = |share| budget.mul_f64(share).saturating_sub(clock.get());
    let rounds = rounds::hold(field, &mut bench, question.goal, &left_of).unwrap();
    assert!(clock.get() <= budget, "{:?}", clock.get());
    Advice::new(question, field, subject, &rounds).unwrap()
}

fn types() -> Vec<Candidate> {
    Entry::builtin().iter().map(|entry| load::candidate(entry, None)).collect()
}

/// A trace from Python, with the milliseconds of each recipe. A name that is no design is an author's chain of tables.
struct Trace {
    question: Question,
    field: Field,
    subject: Subject,
    ms: Vec<f64>,
    weights: Vec<Weight>,
    length: Length,
}

impl Trace {
    fn of(times: &[(&str, f64)], run_ms: Option<u64>) -> Self {
        let (current, run_time) = (Some(times[0].0.into()), run_ms.map(Duration::from_millis));
        let question = Question { current, run_time, ..Question::default() };
        let candidate = |(name, _): &(&str, f64)| match Design::named(name) {
            Some(design) => recipe(design, None),
            None => {
                Candidate { name: (*name).into(), code: Code::Authors, ..recipe(Design::ChainedHash, None) }
            }
        };
        let subject = Subject {
            workloads: vec!["run.trace".into()],
            host: Some(HOSTS[1]),
            runtime: Some("Python 3.11".into()),
            globals: Some(crate::syntax::Globals::Table),
            measured: vec!["Timed with the recipes on Python 3.11.".into()],
            ..Subject::default()
        };
        let field = Field::new(times.iter().map(candidate).collect(), &question).unwrap();
        Self {
            question,
            field,
            subject,
            ms: times.iter().map(|(_, ms)| *ms).collect(),
            weights: Vec::new(),
            length: Length::Steps(STEPS),
        }
    }

    fn with_noise(&self, noise: &mut dyn FnMut(usize) -> f64) -> Advice {
        let bench = MadeUp {
            ns: &|case, step| self.ms[case] * step as f64,
            noise,
            weight: &|case| self.weights.get(case).copied().unwrap_or_default(),
            steps: STEPS,
            length: self.length,
            clock: &Cell::default(),
        };
        advise(&self.question, &self.field, self.subject.clone(), bench)
    }

    fn advice(&self) -> Advice {
        self.with_noise(&mut |_| 1.0)
    }

    fn says(&self, parts: &[&str]) {
        let text = self.advice().to_string().split_whitespace().collect::<Vec<_>>().join(" ");
        assert!(parts.iter().all(|part| text.contains(part)), "{text}");
    }

    fn plan(&self) -> String {
        Vec::from_iter(self.advice().plan.iter().map(|step| step.row.strategy.clone())).join(" ")
    }
}

fn json(advice: &Advice) -> Value {
    serde_json::from_str(advice.json()).unwrap()
}

/// A program under every strategy, whose steps take `pace` nanoseconds before and after the end of its `start`.
fn long_program(start: u64, current: Option<&str>, pace: fn(&Candidate) -> [f64; 2]) -> Advice {
    let question = Question { current: current.map(Into::into), ..Question::default() };
    let field = Field::new(types(), &question).unwrap();
    let ns = |case: usize, step: u64| {
        let [early, late] = pace(&field.candidates[case]);
        early * step.min(start) as f64 + late * step.saturating_sub(start) as f64
    };
    let (weight, clock) = (&|_| Weight::default(), &Cell::default());
    let bench =
        MadeUp { ns: &ns, noise: &mut |_| 1.0, weight, steps: WHOLE / 2, length: Length::Unknown, clock };
    advise(&question, &field, Subject { workloads: vec!["long.scm".into()], ..Subject::default() }, bench)
}

#[test]
fn a_long_program_is_ranked_by_what_follows_its_start() {
    for start in [0, 100_000, 10_000_000, 40_000_000] {
        let advice = long_program(start, None, |candidate| match &*candidate.name {
            "flat" => [30.0, 10.0],
            "contexts" => [10.0, 20.0],
            _ if candidate.name.is_variant() => [60.0, 25.0],
            _ => [15.0, 30.0],
        });
        assert_eq!(advice.choice(), "flat", "after {start} steps: {advice}");
        assert!(json(&advice)["partial"] == true && advice.ranking().iter().all(|row| row.ns.is_none()));
        let mirror = long_program(start, None, |candidate| match &*candidate.name {
            "flat" => [10.0, 500.0],
            "contexts" => [12.0, 100.0],
            _ => [20.0, 300.0],
        });
        assert_eq!(mirror.choice(), "contexts", "after {start} steps: {mirror}");
    }
}

#[test]
fn a_current_strategy_that_is_far_behind_does_not_shorten_the_rounds() {
    let advice = long_program(0, Some("tree"), |candidate| match &*candidate.name {
        "tree" => [1000.0; 2],
        "list" => [10.0; 2],
        _ => [20.0; 2],
    });
    assert_eq!(advice.reasons[1], "In a shorter run, yours took 100.0 times as long.");
    assert!(advice.choice() == "list" && advice.ranking()[0].rounds >= 3, "{advice}");
}

#[test]
fn one_that_was_stopped_is_placed_by_its_lower_bound_and_never_advised() {
    let trace = Trace::of(&[("chained-hash", 5000.0), ("list", 1e6), ("frames", 500.0)], None);
    let advice = trace.advice();
    let [first, second, third] = advice.ranking() else { panic!("{advice}") };
    assert_eq!([&first.strategy, &second.strategy, &third.strategy], ["frames", "list", "chained-hash"]);
    assert!(!second.finished && second.ns.is_none() && second.saving_ns.is_none() && third.finished);
    assert_eq!(trace.plan(), "frames");
}

#[test]
fn one_that_had_time_for_a_single_round_does_not_end_the_plan() {
    let times = [("chained-hash", 4400.0), ("list", 2200.0), ("frames", 1500.0), ("flat", 1510.0)];
    let mut trace = Trace::of(&times, None);
    trace.length = Length::Fitted;
    let advice = trace.advice();
    assert!(advice.ranking().iter().any(|row| row.strategy == "list" && row.rounds == 1), "{advice}");
    assert_eq!(trace.plan(), "frames");
}

#[test]
fn a_step_must_add_three_percent_of_the_run() {
    let plan =
        |list| Trace::of(&[("chained-hash", 50.0), ("list", list), ("frames", 10.0)], Some(200)).plan();
    assert_eq!([20.0, 45.0, 15.0].map(plan), ["list frames", "frames", "list"]);
}

#[test]
fn a_small_saving_is_not_worth_it_and_bounds_only_our_code() {
    let times = [("chained-hash", 30.0), ("list", 10.0)];
    Trace::of(&times, Some(80))
        .says(&["change from chained-hash to list. That saves 20.0 ms, 25% of the run."]);
    Trace::of(&times, Some(1000)).says(&[
        "keep chained-hash.",
        "not worth it",
        "yours may be slower",
        "cProfile",
    ]);
    let overrun = Trace::of(&times, Some(32)).advice();
    assert!(overrun.to_string().starts_with("warning: These figures cannot be right"), "{overrun}");
    assert!(overrun.ranking().iter().all(|row| row.share_of_run.is_none()));
}

#[test]
fn a_tie_goes_to_the_current_strategy_and_then_to_the_simplest() {
    let mut trace = Trace::of(&[("chained-hash", 20.0), ("flat", 10.0), ("list", 10.2)], None);
    assert_eq!(trace.plan(), "list");
    trace.ms[0] = 10.3;
    trace.says(&["keep chained-hash. No other strategy is clearly better."]);
    trace.field.current = None;
    trace.says(&["Recommendation: list, which ties with"]);
}

#[test]
fn a_resolver_comes_with_its_condition_once() {
    let trace = Trace::of(&[("chained-hash", 90.0), ("list", 50.0), ("frames", 30.0), ("flat", 10.0)], None);
    let conditions = Vec::from_iter(trace.advice().plan.iter().map(|step| step.condition.len()));
    assert_eq!(conditions, [0, 3, 0]);
    trace.says(&["lists the names that each scope may define", "let y = 5; f()", "eval(\"let z = 5\")"]);
}

#[test]
fn a_lox_first_stores_the_depth_in_the_node() {
    let lox =
        |depth| Trace::of(&[("resolved-hash", 50.0), ("depth-in-node", depth), ("list", 30.0)], Some(200));
    assert_eq!(lox(46.0).plan(), "depth-in-node list");
    lox(46.0).says(&["is a best case", "Saved so far: at least 4.00 ms", "Bind each local with extend"]);
    // The ranking calls it a tie here, so it has no figure, and is still the first thing to do.
    assert_eq!(lox(49.5).plan(), "list");
    lox(49.5).says(&["first store the depth in the node"]);
    let slight =
        Trace::of(&[("resolved-hash", 5.0), ("depth-in-node", 4.0), ("list", 3.0)], Some(190)).advice();
    assert_eq!((&json(&slight)["verdict"], slight.choice()), (&"open".into(), "depth-in-node"));
}

#[test]
fn the_saving_from_an_authors_class_is_split_in_two() {
    let own = |ours, list| Trace::of(&[("env.py", 120.0), ("chained-hash", ours), ("list", list)], Some(460));
    own(60.0, 20.0).says(&["60.0 ms is what your class loses against our chained-hash, and 40.0 ms is"]);
    assert_eq!(own(10.0, 8.0).plan(), "chained-hash");
    own(121.0, 20.0).says(&["Your class is not clearly slower"]);
}

#[test]
fn memory_is_a_goal_a_warning_and_a_reason_to_leave_the_verdict_open() {
    let mut trace = Trace::of(&[("chained-hash", 6.0), ("list", 3.0), ("frames", 7.0)], Some(100));
    let weight = |mib: u64| Weight { peak: Some(mib << 20), allocated: Some(mib << 20), ..Weight::default() };
    trace.weights = [12, 4, 1].map(weight).into();
    trace.says(&["keep chained-hash", "far more memory alive than frames"]);
    trace.subject.values = Some("word");
    trace.says(&["try list", "at least 3.00 ms", "4.0 MiB instead of 12 MiB"]);
    trace.question.goal = Goal::Memory;
    trace.says(&["to frames", "11 MiB at the peak"]);
}

#[test]
fn with_word_sized_values_only_a_large_lead_is_a_reason_to_leave_flat() {
    let plan = |values, frames| {
        let mut trace = Trace::of(&[("flat", 100.0), ("frames", frames)], None);
        trace.subject.values = Some(values);
        trace.plan()
    };
    assert_eq!([plan("word", 80.0), plan("word", 50.0), plan("rc", 80.0)], ["", "frames", "frames"]);
}

#[test]
fn a_baseline_with_a_slow_mode_is_still_left() {
    let mut slow = [1.0, 200.0].into_iter().cycle();
    let trace = Trace::of(&[("chained-hash", 2.6), ("list", 1.0)], None);
    let advice = trace.with_noise(&mut |case| if case == 0 { slow.next().unwrap() } else { 1.0 });
    assert_eq!(advice.choice(), "list", "{advice}");
}

#[test]
fn on_any_noise_ties_are_close_and_each_step_is_ranked_ahead_of_the_one_before() {
    let (mut rng, mut steps, mut undecided) = (Xoshiro256PlusPlus::seed_from_u64(1), 0, 0);
    for _ in 0..60 {
        let names = ["chained-hash", "list", "chained-vector", "frames", "flat"];
        let times = names.map(|name| (name, rng.random_range(400.0..900.0)));
        let worst = rng.random_range(1.01..2.5);
        let advice = Trace::of(&times, None).with_noise(&mut |_| rng.random_range(1.0..worst));
        let rows = advice.ranking();
        for (a, b) in rows.iter().flat_map(|a| rows.iter().map(move |b| (a, b))) {
            assert!(a.rank != b.rank || a.ratio <= b.ratio.map(|ratio| 1.101 * ratio), "{advice}");
        }
        let current = rows.iter().find(|row| row.strategy == names[0]).into_iter();
        let path = Vec::from_iter(current.chain(advice.plan.iter().map(|step| &step.row)));
        assert!(path.is_sorted_by(|a, b| a.rank > b.rank && a.ratio > b.ratio), "{advice}");
        assert!(advice.to_string().lines().count() <= 30, "{advice}");
        steps += advice.plan.len();
        undecided += rows.iter().filter(|row| row.undecided).count();
    }
    assert!(steps > 10 && undecided > 10, "{steps} steps, {undecided} undecided");
}

/// After a change that is meant, `INSTA_UPDATE=always cargo test snapshots` stores the new output for review.
#[test]
fn snapshots() {
    let times = [("chained-hash", 50.0), ("list", 35.0), ("chained-vector", 40.0), ("frames", 12.0)];
    let advice = Trace::of(&times, Some(120)).advice();
    insta::assert_snapshot!("python", format!("{advice}\n{}", advice.json()));
    insta::assert_snapshot!("keep", Trace::of(&times, Some(2000)).advice());

    let mut rust = Trace::of(&times, Some(120));
    let strings = Naming { keys: Keys::String, hasher: Hasher::Sip };
    rust.field.candidates.iter_mut().for_each(|candidate| candidate.naming = Some(strings));
    rust.field.add_quicker_names();
    rust.ms.extend([38.0, 30.0, 28.0, 19.0, 29.0, 22.0]);
    (rust.subject.host, rust.subject.measured) =
        (Some(HOSTS[0]), vec!["Timed with the recipes in Rust.".into()]);
    insta::assert_snapshot!("rust", rust.advice());
}
