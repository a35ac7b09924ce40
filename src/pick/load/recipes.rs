//! A trace, replayed on the recipes themselves, by the runtime of their language.
//!
//! Each sample has a new process. A JIT compiles a call that has seen several classes into slower code, so designs
//! cannot share one. And a process can settle in a slow mode, which the rounds must show as noise.

use std::path::Path;
use std::time::{Duration, Instant};

use crate::env::parts::naming::Naming;
use crate::env::strategy::StrategyName;
use crate::error::Result;
use crate::hosts::{BuiltReplay, Design, HOSTS, Pass, ReplayBuilder, Rule, RustValues, Source};
use crate::measure::sampler::Sampler;
use crate::pick::bench::{Bench, End, Lap, Length, Subject, Weight};
use crate::pick::field::{Candidate, Code, Field, Kind};
use crate::pick::question::Question;
use crate::report::text::{duration, figure};
use crate::trace::{self, Excerpt};

/// A set-up that takes less than this share of a replay is timed only once, since its noise hardly counts.
const SLIGHT: f64 = 0.05;

/// However short the budget, the current strategy's check may take the first of these, and another recipe's the second.
const LEAST_PATIENCE: [Duration; 2] = [Duration::from_secs(10), Duration::from_millis(500)];

struct Recipes {
    /// For each candidate, the replay of the excerpt and that of its set-up, if it has one. None if it is too slow.
    replays: Vec<Vec<BuiltReplay>>,
    /// The last pass of each of those.
    passes: Vec<[Pass; 2]>,
    excerpt: Excerpt,
    /// How much of the trace was read.
    share: f64,
    /// What a recipe that is too slow had not finished in.
    limit: Duration,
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
    (values, file): (RustValues, Option<Source>),
    (trace, path): (trace::Loaded, &Path),
    question: &Question,
    subject: &mut Subject,
) -> Result<Box<dyn Bench>> {
    let (host, count, budget) =
        (question.host.unwrap_or(HOSTS[0]), field.candidates.len(), question.budget(true));
    let patience = (budget / 2).max(LEAST_PATIENCE[0]);
    let limit = (budget / 2 / count as u32).max(LEAST_PATIENCE[1]);
    let excerpt = Excerpt::of(trace.written, budget);
    let traces = Vec::from_iter([&excerpt.replayed].into_iter().chain(&excerpt.set_up));
    let mut builder = ReplayBuilder::open(host, question.runtime.as_deref(), patience)?;
    let (sampler, runtime) = (Sampler::new(None), builder.identity().to_owned());
    let start_up = builder.start_up(count);
    if start_up > budget / 2 {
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
    for (case, candidate) in field.candidates.iter().enumerate() {
        let recipe = || host.source(candidate.design.expect("every recipe is of a design"));
        let source = file.clone().filter(|_| candidate.code == Code::Authors).unwrap_or_else(recipe);
        sampler.tell(&format!("checking {} on {runtime} ({} of {count})", candidate.name, case + 1));
        let limit = if field.current == Some(case) { patience } else { limit };
        replays.push(
            builder.build(&source.with(candidate.types(values)), &traces, rule, limit)?.unwrap_or_default(),
        );
    }
    sampler.tell("timing");
    let idle =
        replays.iter().find(|replays| !replays.is_empty()).into_iter().flatten().map(BuiltReplay::idle);
    let idle = BuiltReplay::time_together(&Vec::from_iter(&Vec::from_iter(idle)))?;
    let passes = vec![Default::default(); count];
    let bench = Recipes { replays, passes, excerpt, share: trace.share, limit, _builder: builder };

    let [idle, idle_set_up] = [0, 1].map(|part| idle.get(part).map_or(0.0, |pass| pass.ns));
    subject.loop_ns = bench.scaled(idle, idle_set_up);
    subject.measured.push(format!("Timed with the recipes on {runtime}."));
    subject.method.push(format!(
        "About {} of each time is the replayer's own loop, so trust the differences more than the ratios.",
        duration(subject.loop_ns)
    ));
    if bench.excerpt.share < 1.0 {
        let part = format!(
            "Only a part of the trace was replayed: {}%, from all over it.",
            figure(100.0 * bench.excerpt.share)
        );
        subject.measured.push(part);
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
        let ns = |case: &usize| self.scaled(self.passes[*case][0].ns, self.passes[*case][1].ns);
        let slowest = cases.iter().map(ns).fold(self.limit.as_nanos() as f64, f64::max);
        let lap = |case: &usize| match self.replays[*case].is_empty() {
            true => Lap { ns: vec![slowest], end: End::Early, ..Lap::default() },
            false => Lap { ns: vec![ns(case)], cost, ..Lap::default() },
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
