//! `cargo bench`: criterion times some cases, and then envbench's own sampler measures for the ranking and the report.
//!
//! Criterion times one case after another, which suits a comparison of one case with its own past. It does not suit a
//! ranking, since a busy neighbour would slow all the samples of some strategies and none of the others'. The sampler
//! interleaves them.

mod flags;

use std::path::{Path, PathBuf};
use std::process::{self, ExitCode};
use std::time::Duration;

use criterion::{Criterion, SamplingMode};
use envbench::suite::{Routine, Suite};
use flags::Flags;

// With no filter, criterion gets few enough cases to read: the four operations at one size, and three programs.
const CLASSIC: [&str; 6] = ["list", "rpds-hash", "im-hash", "mut-hash", "vector", "flat"];
const OPERATIONS: [&str; 4] = ["copy", "add-unshared", "lookup-random", "restrict-n"];
const BINDINGS: &str = "16";
const PROGRAMS: [&str; 3] = ["tak", "cpstak", "type-inference"];

const QUICK_WARNING: &str = "note: with --quick, criterion takes two samples of each case. That is too few for its test \
    against an earlier run, so \"No change in performance detected\" proves nothing. Read the percentages, or leave out \
    --quick.";

fn fail(error: impl std::fmt::Display) -> ! {
    eprintln!("error: {error}");
    process::exit(1)
}

fn is_usual(name: &str) -> bool {
    match name.split('/').collect::<Vec<_>>()[..] {
        ["scaling", operation, strategy, BINDINGS] => {
            OPERATIONS.contains(&operation) && CLASSIC.contains(&strategy)
        }
        ["program", program, "table", strategy] => PROGRAMS.contains(&program) && CLASSIC.contains(&strategy),
        _ => false,
    }
}

fn main() -> ExitCode {
    let flags = Flags::of_this_process();
    // `cargo test --all-targets` runs benchmarks too, unoptimised and without this flag.
    if !flags.has("--bench") {
        return ExitCode::SUCCESS;
    }
    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap_or(Path::new("target"));
    // Criterion cannot see `--target-dir`, so it is told where its baselines are.
    let home = std::env::var_os("CRITERION_HOME").map_or_else(|| target.join("criterion"), PathBuf::from);
    // Shorter than criterion's defaults, to leave time for the sampler. Its flags override them.
    let mut criterion = (Criterion::default().without_plots().sample_size(20))
        .warm_up_time(Duration::from_millis(500))
        .measurement_time(Duration::from_secs(2))
        .output_directory(&home)
        .configure_from_args();
    let suite = if flags.has("--quick") { Suite::quick() } else { Suite::for_cargo_bench() }
        .out(target.join("envbench"));
    let is_wanted = |name: &str| flags.has_filter() || flags.has("--list") || is_usual(name);

    let mut to_come = 0;
    if !flags.measures_nothing() {
        let mut cases =
            flags.selected().unwrap_or_else(|cause| fail(format!("cannot list the cases: {cause}")));
        cases.retain(|name| is_wanted(name));
        if cases.is_empty() {
            eprintln!("No case matches, so nothing is measured. `cargo bench -- --list` names them all.");
            return ExitCode::SUCCESS;
        }
        flags.check_baseline(&home, &cases).unwrap_or_else(|problem| fail(problem));
        to_come = cases.len();
        eprintln!("Criterion times its cases one after another: {to_come} in all.");
    }
    // The sampler measures the cases that criterion has called at least so many times.
    let calls = if flags.measures_nothing() { usize::MAX } else { usize::from(flags.has_filter()) };
    let outcome = suite.run_with(calls, &mut |name, routine| {
        if is_wanted(name) && offer(&mut criterion, name, routine) && to_come > 0 {
            to_come -= 1;
            if to_come == 0 {
                if flags.has("--quick") {
                    println!("{QUICK_WARNING}");
                }
                eprintln!("Now envbench measures in interleaved rounds. The figures below and in the report are its own.");
            }
        }
    });
    outcome.unwrap_or_else(|error| fail(error));
    ExitCode::SUCCESS
}

/// Tells whether the case passed criterion's filter.
fn offer(criterion: &mut Criterion, name: &str, routine: &mut Routine) -> bool {
    let ((group, case), mut has_run) = (name.rsplit_once('/').unwrap_or_default(), false);
    criterion.benchmark_group(group).sampling_mode(SamplingMode::Flat).bench_function(case, |bencher| {
        has_run = true;
        bencher.iter_custom(|runs| routine(runs).unwrap_or_else(|error| fail(error)));
    });
    has_run
}
