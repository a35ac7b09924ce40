//! `cargo bench`: the sampler times the cases that criterion selects, and criterion gets the samples.
//!
//! Criterion times one case after another, so a slow spell of a few seconds would slow all the samples of some
//! strategies and none of the others'. The sampler interleaves them.

mod flags;

use std::path::Path;
use std::process::{self, ExitCode};
use std::time::{Duration, Instant};

use criterion::{Criterion, SamplingMode};
use envbench::suite::{Routine, Suite};
use flags::Flags;

/// The fewest that criterion takes. If there was time for fewer rounds, it gets some samples twice.
const LEAST_SAMPLES: usize = 10;

fn fail(error: impl std::fmt::Display) -> ! {
    eprintln!("error: {error}");
    process::exit(1)
}

fn main() -> ExitCode {
    let flags = Flags::of_this_process();
    // `cargo test --all-targets` runs benchmarks too, unoptimised and without this flag.
    if !flags.has("--bench") {
        return ExitCode::SUCCESS;
    }
    let mut criterion = Criterion::default().nresamples(2000).without_plots().configure_from_args();
    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap_or(Path::new("target"));
    let is_quick = flags.has("--quick");
    let suite = if is_quick { Suite::quick() } else { Suite::for_cargo_bench() }.out(target.join("envbench"));
    let outcome = if flags.measures_nothing() {
        suite.run_with(usize::MAX, &mut |name, routine| offer(&mut criterion, name, routine))
    } else {
        let selected =
            flags.selected().unwrap_or_else(|cause| fail(format!("cannot list the cases: {cause}")));
        if selected.is_empty() {
            eprintln!("No case matches, so nothing is measured. `cargo bench -- --list` names them all.");
        }
        flags.check_baseline(target).unwrap_or_else(|problem| fail(problem));
        let mut receive = |name: &str, ns: &[f64]| hand_over(&mut criterion, name, ns, is_quick);
        suite.run_paced(&flags.pace(), &|name| selected.contains(name), &mut receive)
    };
    outcome.unwrap_or_else(|error| fail(error));
    ExitCode::SUCCESS
}

/// Lets criterion run the case itself.
fn offer(criterion: &mut Criterion, name: &str, routine: &mut Routine) {
    let (group, case) = name.rsplit_once('/').unwrap_or(("", name));
    criterion.benchmark_group(group).bench_function(case, |bencher| {
        bencher.iter_custom(|runs| routine(runs).unwrap_or_else(|error| fail(error)));
    });
}

/// Answers criterion's one warm-up call with the median, and each later call with the next sample. With `--quick`
/// and no time to spend, it takes the first answer alone.
fn hand_over(criterion: &mut Criterion, name: &str, ns: &[f64], is_quick: bool) {
    let mut sorted = ns.to_vec();
    sorted.sort_by(f64::total_cmp);
    let mut answers = [sorted[ns.len() / 2]].into_iter().chain(ns.iter().copied().cycle());
    let (group, case) = name.rsplit_once('/').unwrap_or(("", name));
    let mut group = criterion.benchmark_group(group);
    let (instant, ample) = (Duration::from_nanos(1), Duration::from_secs(1));
    group.sampling_mode(SamplingMode::Flat).sample_size(ns.len().max(LEAST_SAMPLES));
    group.warm_up_time(instant).measurement_time(if is_quick { instant } else { ample });
    group.bench_function(case, |bencher| {
        bencher.iter_custom(|runs| {
            // The warm-up ends only once the clock has moved.
            let start = Instant::now();
            while start.elapsed() <= instant {}
            Duration::from_secs_f64(answers.next().unwrap_or(0.0) * runs as f64 / 1e9).max(instant)
        });
    });
}
