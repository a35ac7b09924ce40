//! `envbench record`

use std::path::PathBuf;

use super::args::{LimitArgs, MachineArgs, ProgramArgs};
use super::note;
use crate::cek::{self, End, Options};
use crate::env::strategy::Capture;
use crate::error::{Error, Result};
use crate::output::{Kind, Output};
use crate::runtime::{Console, Value};
use crate::syntax::{self, Globals};
use crate::trace::{self, MAX_OPERATIONS, Recorder};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    program: ProgramArgs,
    /// The file to write. A name that ends in .gz is compressed, and - is standard output
    #[arg(long, value_name = "TRACE")]
    out: PathBuf,
    /// Where top-level definitions live
    #[arg(long, default_value = "table")]
    globals: Globals,
    #[command(flatten)]
    machine: MachineArgs,
    /// Stop the program after this many operations
    #[arg(long, value_name = "N", default_value_t = 2_000_000)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=MAX_OPERATIONS as i64))]
    max_ops: u32,
    #[command(flatten)]
    limits: LimitArgs,
    /// Arguments for the program, after `--`
    #[arg(last = true, value_name = "ARG")]
    arguments: Vec<String>,
}

pub(super) fn run(args: Args) -> Result<()> {
    let sources = args.program.sources()?;
    let program = args.machine.evaluation().load(&sources)?;
    let inputs = program.context.sources.paths().map(PathBuf::from).chain(args.program.files.clone());
    let output = Output::open(&args.out, Kind::TRACE, &inputs.collect::<Vec<_>>())?;
    let program = syntax::resolve(&program, Capture::Restrict, args.globals);
    let (outcome, mut trace, cut) = trace::record(args.max_ops as usize, |full| {
        let options = Options {
            limits: args.limits.limits(),
            // What the program prints must not end up in the trace.
            console: if output.is_stdout() { Console::replaying_stdin() } else { Console::Inherited },
            command_line: sources
                .last()
                .map(|source| source.name.clone())
                .into_iter()
                .chain(args.arguments.clone())
                .collect(),
            write_value: args.program.expression.is_some(),
            interrupt: Some(full),
            ..Options::default()
        };
        cek::run::<Recorder<Value>>(&program, &options)
    });
    if let End::Exited(status @ 1..) = outcome?.end {
        return Err(Error::input(format!("the program exited with status {status}, so no trace is written")));
    }
    trace.spell(&program.spellings());
    output.write(|mut out| trace::write(&trace, &mut out))?;
    if cut {
        note(format_args!("note: stopped after {} operations (raise that with --max-ops)", args.max_ops));
    } else {
        note(format_args!("recorded the whole run: {} operations", trace.len()));
    }
    Ok(())
}
