//! A trace, replayed on the recipes themselves, by the runtime of their language.
//!
//! Each sample has a new process. A JIT compiles a call that has seen several classes into slower code, so designs
//! cannot share one. And a process can settle in a slow mode, which the rounds must show as noise.

use std::path::Path;
use std::time::{Duration, Instant};

use crate::env::parts::naming::Naming;
use crate::env::strategy::StrategyName;
use crate::error::{Error, Result};
use crate::hosts::{BuiltReplay, Design, Host, Pass, ReplayBuilder, Rule, Source};
use crate::measure::sampler::Sampler;
use crate::pick::bench::{Bench, Lap, Length, Subject, Weight};
use crate::pick::field::{Candidate, Code, Field, Kind};
use crate::pick::question::{Budget, Question};
use crate::report::text::{duration, figure};
use crate::trace::{self, Excerpt};

/// A set-up that takes less than this share of a replay is timed only once, since its noise hardly counts.
const SLIGHT: f64 = 0.05;

/// With a short budget, a slow start of the runtime must still not be mistaken for a hang.
const LEAST_PATIENCE: Duration = Duration::from_secs(10);

struct Recipes {
    /// For each candidate, the replay of the excerpt and that of its set-up, if it has one.
    replays: Vec<Vec<BuiltReplay>>,
    /// The last pass of each of those.
    passes: Vec<[Pass; 2]>,
    excerpt: Excerpt,
    /// How much of the trace was read.
    share: f64,
    /// Its folder holds the replayers.
    _builder: ReplayBuilder,
}

pub(in crate::pick) fn recipe(design: Design, naming: Option<Naming>) -> Candidate {
    let name = StrategyName::from(design.name());
    let structure = name.facts().map_or("a hash table for each scope", |facts| facts.structure);
    let kind = Kind { by_slot: design.needs_resolver(), capture: design.capture(), packs: false };
    Candidate { name, design: Some(design), naming, kind, code: Code::Recipe, structure }
}

/// The author's file comes first, since it is the likeliest to fail its check.
pub(super) fn candidates(file: Option<&Source>, naming: Option<Naming>) -> Vec<Candidate> {
    let own = |file: &Source| Candidate {
        name: file.name.as_str().into(),
        code: Code::Authors,
        ..recipe(file.design, naming)
    };
    file.map(own).into_iter().chain(Design::ALL.map(|design| recipe(design, naming))).collect()
}

pub(super) fn bench(
    field: &Field,
    (host, file): (Host, Option<Source>),
    (trace, path): (trace::Loaded, &Path),
    question: &Question,
    budget: Budget,
    subject: &mut Subject,
) -> Result<Box<dyn Bench>> {
    let written = trace.written.expect("a trace is loaded for its host");
    let excerpt = Excerpt::of(written, &trace.scripts[0].1, budget.whole);
    let traces = Vec::from_iter([&excerpt.replayed].into_iter().chain(&excerpt.set_up));
    let mut builder =
        ReplayBuilder::open(host, question.runtime.as_deref(), (budget.whole / 2).max(LEAST_PATIENCE))?;
    let (sampler, runtime) = (Sampler::new(None), builder.identity().to_owned());
    let (count, start_up) = (field.candidates.len(), builder.start_up(field.candidates.len()));
    if start_up > budget.whole / 2 {
        sampler.say(&format!(
            "Compiling and warming up {count} designs on {runtime} takes about {:.0} s, however short the budget.",
            start_up.as_secs_f64().ceil()
        ));
    }
    if file.is_some() && path.is_file() {
        builder.protect(path)?;
    }
    let rule = field.current().and_then(Candidate::rule).unwrap_or(Rule::AsItRuns);
    let mut replays = Vec::new();
    for candidate in &field.candidates {
        let recipe = || host.source(candidate.design.expect("every recipe is of a design"));
        let source = file.clone().filter(|_| candidate.code == Code::Authors).unwrap_or_else(recipe);
        sampler.tell(&format!("checking {} on {runtime}", candidate.name));
        let built = builder.build(&source, &traces, rule, (budget.whole / 2).max(LEAST_PATIENCE))?;
        replays
            .push(built.ok_or_else(|| Error::input(format!("{} is too slow on this trace", source.name)))?);
    }
    sampler.tell("timing");
    let idle = Vec::from_iter(replays[0].iter().map(BuiltReplay::idle));
    let idle = BuiltReplay::time_together(&Vec::from_iter(&idle))?;
    let passes = vec![Default::default(); count];
    let bench = Recipes { replays, passes, excerpt, share: trace.share, _builder: builder };

    subject.loop_ns = bench.scaled(idle[0].ns, idle.get(1).map_or(0.0, |set_up| set_up.ns));
    subject.measured.push(format!("Timed with the recipes on {runtime}."));
    subject.method.push(format!(
        "About {} of each time is the replayer's own loop, so trust the differences more than the ratios.",
        duration(subject.loop_ns)
    ));
    if bench.excerpt.share < 1.0 {
        let percent = figure(100.0 * bench.excerpt.share);
        subject
            .measured
            .push(format!("A part of the trace, {percent}% from all over the run, stands for the whole."));
        subject.partial = true;
    }
    subject.runtime = Some(runtime);
    Ok(Box::new(bench))
}

impl Recipes {
    fn scaled(&self, replayed: f64, set_up: f64) -> f64 {
        self.excerpt.scaled(replayed, set_up) / self.share
    }
}

impl Bench for Recipes {
    fn run(&mut self, cases: &[usize], _: u64, _: Duration) -> Result<Vec<Lap>> {
        let (start, mut wanted) = (Instant::now(), Vec::new());
        for case in cases.iter().copied() {
            let [pass, set_up] = self.passes[case];
            let parts = if set_up.ns >= SLIGHT * pass.ns { 2 } else { 1 };
            wanted.extend((0..self.replays[case].len()).take(parts).map(|part| (case, part)));
        }
        let replays = Vec::from_iter(wanted.iter().map(|(case, part)| &self.replays[*case][*part]));
        for ((case, part), pass) in wanted.into_iter().zip(BuiltReplay::time_together(&replays)?) {
            self.passes[case][part] = pass;
        }
        let cost = start.elapsed() / cases.len() as u32;
        let lap = |case: &usize| {
            let [pass, set_up] = self.passes[*case];
            Lap { ns: vec![self.scaled(pass.ns, set_up.ns)], cost, ..Lap::default() }
        };
        Ok(cases.iter().map(lap).collect())
    }

    /// A runtime cannot tell what is alive, but may know what it allocated.
    fn weigh(&mut self, case: usize, _: u64, _: Duration) -> Result<Weight> {
        let [pass, set_up] = self.passes[case].map(|pass| pass.allocated_bytes);
        let allocated = pass.map(|bytes| self.scaled(bytes, set_up.unwrap_or(0.0)) as u64);
        Ok(Weight { allocated, ..Weight::default() })
    }

    fn length(&self) -> Length {
        Length::Fitted
    }
}
