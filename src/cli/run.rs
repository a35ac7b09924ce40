//! `envbench run`

use std::process::ExitCode;

use serde::Serialize;

use super::args::{self, LimitArgs, ProgramArgs};
use super::note;
use crate::cek::{self, End, Options, Outcome, Runner, Stats};
use crate::env::strategy::Strategy;
use crate::env::{Representation, registry};
use crate::error::Result;
use crate::syntax::{self, Globals, Source};
use crate::textbook::{self, Machine};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    program: ProgramArgs,
    /// The strategy, as `envbench list` names it
    #[arg(long, value_name = "STRATEGY", default_value = "flat", value_parser = args::strategy)]
    env: Strategy,
    /// Where top-level definitions live
    #[arg(long, default_value = "table")]
    globals: Globals,
    /// Run on a textbook machine instead of the measured one
    #[arg(long)]
    machine: Option<Machine>,
    #[command(flatten)]
    limits: LimitArgs,
    /// Count environment operations and live bytes, and print them to standard error
    #[arg(long, value_name = "FORMAT", num_args = 0..=1, require_equals = true, default_missing_value = "text")]
    stats: Option<StatsFormat>,
    /// Also collect garbage after every N steps, to test the collector
    #[arg(long, value_name = "N", hide = true, value_parser = clap::value_parser!(u64).range(1..))]
    collect_every: Option<u64>,
    /// Arguments for the program, after `--`
    #[arg(last = true, value_name = "ARG")]
    arguments: Vec<String>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum StatsFormat {
    Text,
    Json,
}

pub(super) fn run(args: Args) -> Result<ExitCode> {
    let sources = args.program.sources()?;
    let script = sources.last().map(|source| source.name.clone());
    let options = Options {
        limits: args.limits.limits(),
        command_line: script.into_iter().chain(args.arguments.iter().cloned()).collect(),
        write_value: args.program.expression.is_some(),
        collect_every: args.collect_every,
        ..Options::default()
    };
    let (outcome, stats) = match args.machine {
        Some(machine) => {
            textbook::run(machine, &sources, args.env, args.globals, &options, args.stats.is_some())?
        }
        None => run_measured(&args, &sources, &options)?,
    };
    if let Some((format, stats)) = args.stats.zip(stats) {
        print_stats(format, stats, outcome.steps);
    }
    Ok(match outcome.end {
        End::Exited(status) => ExitCode::from(status),
        End::Interrupted => ExitCode::FAILURE,
    })
}

fn run_measured(args: &Args, sources: &[Source], options: &Options) -> Result<(Outcome, Option<Stats>)> {
    struct Select;

    impl registry::Visitor for Select {
        type Output = Runner;

        fn visit<R: Representation>(&mut self) -> Runner {
            Runner::of::<R>()
        }
    }

    let runner =
        registry::visit_named(args.env.info.name, &mut Select).expect("strategies come from the registry");
    let program = syntax::resolve(&cek::load(sources)?, args.env.capture, args.globals);
    if args.stats.is_some() {
        (runner.profile)(&program, options).map(|(outcome, stats)| (outcome, Some(stats)))
    } else {
        Ok(((runner.run)(&program, options)?, None))
    }
}

fn print_stats(format: StatsFormat, stats: Stats, steps: u64) {
    #[derive(Serialize)]
    struct Figures {
        #[serde(flatten)]
        stats: Stats,
        steps: u64,
    }

    let figures = serde_json::json!(Figures { stats, steps });
    match format {
        StatsFormat::Json => note(figures),
        StatsFormat::Text => {
            for (name, figure) in figures.as_object().into_iter().flatten() {
                note(format_args!("{name:<16} {:>12}", figure.to_string()));
            }
        }
    }
}
