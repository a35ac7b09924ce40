//! `cargo bench`: criterion times the library's cases, and the library reports on the samples.

mod spells;

use std::path::Path;
use std::process::{self, ExitCode};
use std::time::Duration;

use criterion::{Criterion, SamplingMode};
use envbench::Error;
use envbench::suite::{Routine, Suite};

/// The fewest that criterion takes. There are over two thousand cases.
const SAMPLES: usize = 10;

const SWEEP_TIME: Duration = Duration::from_millis(20);
const PROGRAM_TIME: Duration = Duration::from_millis(100);

fn fail(error: Error) -> ! {
    eprintln!("error: {error}");
    process::exit(1)
}

fn main() -> ExitCode {
    // `cargo test --all-targets` runs benchmarks too, unoptimised and without this flag.
    if !std::env::args().any(|arg| arg == "--bench") {
        return ExitCode::SUCCESS;
    }
    let mut criterion =
        Criterion::default().sample_size(SAMPLES).nresamples(2000).without_plots().configure_from_args();
    // Criterion does not tell what its filter selects, so only the case after a selected one is tried in advance.
    let mut selected = false;
    let mut spells = spells::Spells::new();
    let mut time = |name: &str, routine: &mut Routine| {
        let mut run = |iterations: u64| routine(iterations).unwrap_or_else(|error| fail(error));
        let (group, case) = name.rsplit_once('/').unwrap_or(("", name));
        let time = match name.starts_with("program/") {
            // Criterion warns unless each sample has room for more than one run.
            true if selected => PROGRAM_TIME.max(run(1) * (SAMPLES as u32 + 4)),
            true => PROGRAM_TIME * 5,
            false => SWEEP_TIME,
        };
        if std::mem::take(&mut selected) {
            spells.wait_out();
        }
        let mut group = criterion.benchmark_group(group);
        group.sampling_mode(SamplingMode::Flat).warm_up_time(time / 8).measurement_time(time);
        group.bench_function(case, |bencher| {
            selected = true;
            bencher.iter_custom(&mut run);
        });
    };
    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap_or(Path::new("target"));
    Suite::full()
        .out(target.join("envbench"))
        .run_with(SAMPLES, &mut time)
        .unwrap_or_else(|error| fail(error));
    ExitCode::SUCCESS
}
