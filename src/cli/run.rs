//! `envbench run`

use std::process::ExitCode;

use serde::Serialize;

use super::args::{self, LimitArgs, ProgramArgs};
use super::note;
use crate::cek::{self, End, Options, Outcome, Runner, Stats};
use crate::env::parts::key::Keyed;
use crate::env::registry;
use crate::env::strategy::Strategy;
use crate::error::Result;
use crate::runtime::Value;
use crate::syntax::{self, Globals, Resolved};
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
    /// Evaluate by need on the measured machine, as `bench` runs a lazy workload, and write the value
    #[arg(long, conflicts_with = "machine")]
    lazy: bool,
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
    let program = match args.machine {
        Some(machine) => textbook::load(machine, &sources)?,
        None if args.lazy => cek::load_lazy(&sources)?,
        None => cek::load(&sources)?,
    };
    let program = syntax::resolve(&program, args.env.capture, args.globals);
    let found = registry::visit_all(Machines).into_iter().find(|(name, ..)| *name == args.env.info.name);
    let (_, runner, textbook) = found.expect("strategies come from the registry");
    let outcome = match args.machine {
        Some(machine) => textbook(machine, &program, &options, args.stats.is_some()),
        None if args.stats.is_some() => (runner.profile)(&program, &options),
        None => (runner.run)(&program, &options),
    }?;
    if let Some((format, stats)) = args.stats.zip(outcome.stats) {
        print_stats(format, stats, outcome.steps);
    }
    Ok(match outcome.end {
        End::Exited(status) => ExitCode::from(status),
        End::Interrupted => ExitCode::FAILURE,
    })
}

/// The name of a representation, with its measured machine and its textbook machines.
struct Machines;

impl registry::Visitor for Machines {
    type Output = (&'static str, Runner, fn(Machine, &Resolved, &Options, bool) -> Result<Outcome>);

    fn visit<R: Keyed>(&mut self) -> Self::Output {
        (R::INFO.name, Runner::of::<R::Env<Value>>(), textbook::run::<R>)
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
