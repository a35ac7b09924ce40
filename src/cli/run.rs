//! `envbench run`

use std::process::ExitCode;

use serde::Serialize;

use super::args::{self, LimitArgs, ProgramArgs};
use super::note;
use crate::cek::{self, End, Options, Outcome, Runner, Stats};
use crate::env::parts::key::Keyed;
use crate::env::registry;
use crate::env::strategy::{Capture, Strategy};
use crate::error::Result;
use crate::meter::{Counts, Tally};
use crate::runtime::Value;
use crate::syntax::{self, Globals, Resolved};
use crate::textbook::{self, Machine, Mistake};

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
    /// Run the cek machine with this mistake
    #[arg(long, conflicts_with_all = ["lazy", "stats"])]
    mistake: Option<Mistake>,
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
    let machine = args.machine.or(args.mistake.map(|_| Machine::Cek));
    let program = match machine {
        Some(machine) => {
            args::check_mistake(args.mistake, machine).and_then(|()| textbook::load(machine, &sources))?
        }
        None if args.lazy => cek::load_lazy(&sources)?,
        None => cek::load(&sources)?,
    };
    let capture = if args.mistake.is_some() { Capture::Linked } else { args.env.capture };
    let mut program = syntax::resolve(&program, capture, args.globals);
    let found = registry::visit_all(Machines).into_iter().find(|(name, ..)| *name == args.env.info.name);
    let (_, runner, textbook) = found.expect("strategies come from the registry");
    let outcome = match (machine, args.mistake) {
        (_, Some(mistake)) => textbook::run_mistaken(mistake, &program, &options),
        (Some(machine), _) => textbook(machine, &program, &options, args.stats.is_some()),
        _ if args.stats.is_some() => (runner.profile)(&program, &options),
        _ => (runner.run)(&program, &options),
    }?;
    if let Some((format, stats)) = args.stats.zip(outcome.stats) {
        let values_copied =
            machine.filter(|machine| *machine != Machine::Abstract).map(|_| textbook::values_copied());
        let env_bytes = Tally::read().allocated_bytes;
        let mut figures =
            Figures { stats, env_bytes, values_copied, prelude_operations: 0, steps: outcome.steps };
        if machine.is_none() {
            program.body.clear();
            (runner.profile)(&program, &Options::default())?;
            figures.leave_out_prelude(Tally::read());
        }
        figures.print(format);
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

#[derive(Serialize)]
struct Figures {
    #[serde(flatten)]
    stats: Stats,
    /// Allocated by environments, whether or not they have been freed since.
    env_bytes: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    values_copied: Option<u64>,
    prelude_operations: u64,
    steps: u64,
}

impl Figures {
    /// Before a program starts, the machine defines those standard procedures that are written in Scheme. `prelude` is
    /// what that takes. Without it, the counts are those that one gets by hand.
    fn leave_out_prelude(&mut self, prelude: Tally) {
        let Stats { counts: Counts { copy, add, lookup, restrict }, env_allocations, .. } = &mut self.stats;
        for (figure, part) in [
            (copy, prelude.counts.copy),
            (add, prelude.counts.add),
            (lookup, prelude.counts.lookup),
            (restrict, prelude.counts.restrict),
            (env_allocations, prelude.allocations),
            (&mut self.env_bytes, prelude.allocated_bytes),
        ] {
            *figure = figure.saturating_sub(part);
        }
        self.prelude_operations = prelude.counts.total();
    }

    fn print(&self, format: StatsFormat) {
        let figures = serde_json::json!(self);
        match format {
            StatsFormat::Json => note(figures),
            StatsFormat::Text => {
                for (name, figure) in figures.as_object().into_iter().flatten() {
                    note(format_args!("{name:<18} {:>12}", figure.to_string()));
                }
            }
        }
    }
}
