//! `pick` on a trace, replayed on another language's runtime.
//!
//! Each sample has a new process. A JIT compiles a call that has seen several classes into slower code, so designs
//! cannot share one. And a process can settle in a slow mode, which the rounds must show as noise.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use super::{Budget, Traced, current, is_allowed, measured};
use crate::env::strategy::Capture;
use crate::error::Result;
use crate::hosts::{BuiltReplay, Design, Host, Pass, ReplayBuilder, Rule, Source};
use crate::measure::contender::Entry;
use crate::measure::plans::Choice;
use crate::measure::sampler::Sampler;
use crate::measure::schedule::{Case, Contest, Family, Run, Sample};
use crate::results::pick::{Hosted, Lap, Measured, Question, Replayed};
use crate::results::{RepresentationInfo, StrategyInfo};
use crate::trace::Excerpt;

/// A set-up that takes less than this share of a replay is timed only once, since its noise hardly counts.
const SLIGHT: f64 = 0.05;

const BUDGET: Duration = Duration::from_secs(60);

/// With a short budget, a slow start of the runtime must still not be mistaken for a hang.
const LEAST_PATIENCE: Duration = Duration::from_secs(10);

/// For the recipes of `host`, and an author's `own` file, which is then the current strategy. The second setting has
/// the designs that `by_name` rules out.
pub(crate) fn hosted(
    mut choice: Choice,
    question: &Question,
    (host, own): (Host, Option<Source>),
    mut traced: Traced,
) -> Result<Vec<Measured>> {
    let design = |entry: &Entry| Design::named(&entry.strategy.name());
    choice.entries.retain(|entry| design(entry).is_some());
    // An author's file needs what its design needs.
    let name = own.as_ref().map(|own| own.design.name().into()).or(question.current.clone());
    let current = current(&choice.entries, &Question { current: name, ..question.clone() })?;
    traced.keep_replayable(&mut choice.entries, question, current)?;
    // As in Rust, a resolver that is ruled out is still priced if there is something to set it against.
    choice.entries.retain(|entry| current.is_some() || is_allowed(entry, question));
    // The author's file is the likeliest to fail, so it is checked first.
    let recipes = choice.entries.iter().filter_map(design);
    let recipes = recipes
        .filter(|design| own.is_none() || *design != Design::ResolvedHash)
        .map(|design| host.source(design));
    let sources: Vec<_> = own.clone().into_iter().chain(recipes).collect();

    let (budget, mut sampler) = (Budget::new(question, BUDGET, traced.started), Sampler::new(None));
    let written = traced.written.take().expect("a trace is loaded for its host");
    let excerpt = Excerpt::of(written, &traced.scripts[0].1, budget.whole);
    let traces = Vec::from_iter([&excerpt.replayed].into_iter().chain(&excerpt.set_up));
    let scaled = |replayed: f64, set_up: f64| excerpt.scaled(replayed, set_up) / traced.share;
    let mut builder =
        ReplayBuilder::open(host, question.runtime.as_deref(), (budget.whole / 2).max(LEAST_PATIENCE))?;
    let start_up = builder.start_up(sources.len());
    if start_up > budget.whole / 2 {
        sampler.say(&format!(
            "Compiling and warming up {} designs on {} takes about {:.0} s, however short the budget.",
            sources.len(),
            builder.identity(),
            start_up.as_secs_f64().ceil()
        ));
    }
    if let Some(trace) = traced.file.as_ref().filter(|_| own.is_some()) {
        builder.protect(trace)?;
    }
    let (mut replays, mut contest) = (Vec::new(), Contest::default());
    for source @ Source { name, design, .. } in &sources {
        sampler.tell(&format!("checking {name} on {}", builder.identity()));
        replays.push(builder.build(source, &traces, traced.rule.unwrap_or(Rule::AsItRuns))?);
        let free_variables = design.capture() == Capture::Restrict;
        let family = Family { setting: 0, resolver: design.needs_resolver(), free_variables };
        contest.cases.push(Case { family, is_required: question.current.as_ref() == Some(name) });
    }
    sampler.tell("timing");
    let idle = Vec::from_iter(replays[0].iter().map(BuiltReplay::idle));
    let idle = BuiltReplay::time_together(&Vec::from_iter(&idle))?;
    let loop_ns = scaled(idle[0].ns, idle.get(1).map_or(0.0, |set_up| set_up.ns));
    // For each source, its last pass and that of its set-up.
    let mut passes = vec![[Pass::default(); 2]; sources.len()];
    let contest = contest.hold_together(&mut sampler, budget.end, |sampler, runs| {
        sampler.announce(&format!("timing round {}", runs[0].round + 1));
        let parts = |case: usize| {
            if passes[case][1].ns >= SLIGHT * passes[case][0].ns { replays[case].len() } else { 1 }
        };
        let wanted: Vec<_> =
            runs.iter().flat_map(|run| (0..parts(run.case)).map(|part| (run.case, part))).collect();
        let start = Instant::now();
        let timed = BuiltReplay::time_together(&Vec::from_iter(
            wanted.iter().map(|(case, part)| &replays[*case][*part]),
        ))?;
        wanted.into_iter().zip(timed).for_each(|((case, part), pass)| passes[case][part] = pass);
        let sample = |&run: &Run| {
            let lap =
                Lap { ns: scaled(passes[run.case][0].ns, passes[run.case][1].ns), steps: 0, is_whole: true };
            Sample { run, laps: Ok(vec![lap]), cost: start.elapsed() / runs.len() as u32 }
        };
        Ok(runs.iter().map(sample).collect())
    })?;
    let allocated = |(source, [pass, set_up]): (&Source, &[Pass; 2])| {
        let bytes = scaled(pass.allocated_bytes?, set_up.allocated_bytes.unwrap_or(0.0));
        Some((source.name.as_str().into(), bytes as u64))
    };
    let allocated_bytes = sources.iter().zip(&passes).filter_map(allocated).collect();

    let mut blank = measured(&choice.entries);
    // How envbench itself was built makes no difference to these times.
    blank.results.host.debug_build = false;
    for Source { name, design, .. } in sources.iter().filter(|source| source.is_authors()) {
        let strategy = StrategyInfo {
            name: name.as_str().into(),
            representation: name.clone(),
            capture: design.capture(),
        };
        blank.results.strategies.push(strategy);
        blank.results.representations.push(RepresentationInfo {
            name: name.clone(),
            summary: "your own file".into(),
            slot_indexed: design.needs_resolver(),
            outside: true,
            textbook: BTreeMap::new(),
            bytes_per_binding: 0.0,
        });
    }
    let hosted = Some(Hosted { host, runtime: builder.identity().into(), loop_ns, share: excerpt.share });
    blank.particulars.replayed = Some(Replayed {
        is_too_short: traced.is_too_short(),
        is_cut: traced.share < 1.0,
        allocated_bytes,
        hosted,
        ..Replayed::default()
    });
    let setting = |is_ruled_out: bool| {
        let cases = (0..sources.len())
            .filter(|case| is_ruled_out == (question.by_name && sources[*case].design.needs_resolver()));
        let mut found = blank.clone();
        found.results.workloads.push(
            traced.results(cases.filter_map(|case| contest.cell(case, 0, &sources[case].name)).collect()),
        );
        found
    };
    Ok([false, true].map(setting).into())
}
