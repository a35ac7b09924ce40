//! `envbench pick`

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::args::{LimitArgs, MachineArgs};
use crate::error::{Error, Result};
use crate::measure::Entry;
use crate::measure::plan::{Evaluation, TraceCase};
use crate::measure::plans::{self, Choice, Program};
use crate::report::pick::{Goal, Pick, Question};
use crate::syntax::Globals;
use crate::trace::{self, Input, Values};
use crate::workload::Kind;

#[derive(clap::Args)]
pub(super) struct Args {
    /// Scheme files, run in order as one program, or one trace (gzip, or - for standard input)
    /// [default: the bundled workloads]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// What to rank by
    #[arg(long, value_name = "GOAL", default_value = "time")]
    optimize: Goal,
    /// Rule out slot-indexed representations, for an interpreter with no resolver pass
    #[arg(long)]
    by_name: bool,
    /// What a trace's environments hold [default: word]
    #[arg(long)]
    values: Option<Pointers>,
    /// Where a program's top-level definitions live [default: table]
    #[arg(long)]
    globals: Option<Globals>,
    #[command(flatten)]
    machine: MachineArgs,
    #[command(flatten)]
    limits: LimitArgs,
    /// Print the advice as JSON
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Pointers {
    /// Words that are simply copied, as under a tracing collector
    Word,
    /// Reference-counted pointers
    Rc,
}

pub(super) fn run(args: Args) -> Result<()> {
    let (programs, trace) = args.subject()?;
    let values = trace.as_ref().map(|trace| trace.values);
    let mut entries = Entry::builtin();
    entries.retain(|entry| !(args.by_name && entry.strategy.info.slot_indexed));
    let choice = Choice {
        entries,
        programs,
        globals: args.globals.into_iter().collect(),
        limits: args.limits.limits(),
    };
    let results = plans::pick(choice, trace).measure()?;
    let pick = Pick::new(&results, Question { goal: args.optimize, by_name: args.by_name, values })
        .ok_or_else(|| {
            Error::input(
                "no strategy could be measured within the time and memory limits; try a smaller input",
            )
        })?;
    let mut out = io::stdout().lock();
    if args.json {
        writeln!(out, "{:#}", pick.to_json())?
    } else {
        pick.write(&mut out)?
    }
    Ok(())
}

impl Args {
    /// The programs, or else the trace.
    fn subject(&self) -> Result<(Vec<Program>, Option<TraceCase>)> {
        // Checked first, since opening standard input a second time would wait for ever.
        if self.files.iter().filter(|path| *path == Path::new("-")).count() > 1 {
            return Err(Error::usage("standard input (-) can be read only once"));
        }
        let mut inputs = self.files.iter().map(|path| Input::open(path)).collect::<Result<Vec<_>>>()?;
        if let Some(position) = inputs.iter().position(|input| input.is_trace) {
            return Ok((Vec::new(), Some(self.trace(inputs.swap_remove(position))?)));
        } else if self.values.is_some() {
            return Err(Error::usage(
                "--values applies only to a trace: programs run with word-sized values. `envbench record` makes a trace of one",
            ));
        }
        let sources = inputs.into_iter().map(Input::into_source).collect::<Result<Vec<_>>>()?;
        let programs = match self.machine.evaluation() {
            evaluation if !sources.is_empty() => vec![Program::Own(sources, evaluation)],
            Evaluation::ByNeed => plans::bundled(|workload| workload.kind == Kind::Lazy),
            Evaluation::ByValue => Vec::new(),
        };
        Ok((programs, None))
    }

    fn trace(&self, input: Input) -> Result<TraceCase> {
        let name = input.path.display().to_string();
        if self.files.len() > 1 {
            return Err(Error::usage(format!("{name} is a trace, and a trace must be the only file")));
        }
        let for_programs = [
            ("--globals", self.globals.is_some()),
            ("--machine", self.machine.evaluation() == Evaluation::ByNeed),
            ("--max-steps", self.limits.limits().max_steps.is_some()),
        ];
        if let Some((option, _)) = for_programs.into_iter().find(|(_, given)| *given) {
            return Err(Error::usage(format!(
                "{option} applies only to a Scheme program, and {name} is a trace"
            )));
        }
        Ok(TraceCase {
            name,
            loaded: trace::load(input, Globals::Table)?,
            values: if self.values == Some(Pointers::Rc) { Values::Rc } else { Values::Word },
        })
    }
}
