//! `envbench step`

use std::io;

use super::args::{self, ProgramArgs};
use super::note;
use crate::env::strategy::Strategy;
use crate::error::Result;
use crate::syntax::{self, Globals};
use crate::textbook::{self, Machine};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    program: ProgramArgs,
    /// The machine
    #[arg(long, default_value = "cek")]
    machine: Machine,
    /// The strategy. Under `flat` or one with `+restrict`, closures keep only their free variables
    #[arg(long, value_name = "STRATEGY", default_value = "list", value_parser = args::strategy)]
    env: Strategy,
    /// Where top-level definitions live
    #[arg(long, default_value = "table")]
    globals: Globals,
    /// Stop after this many transitions
    #[arg(long, value_name = "N", default_value_t = 1000)]
    max_steps: u64,
}

pub(super) fn run(args: Args) -> Result<()> {
    let program = textbook::load(args.machine, &args.program.sources()?)?;
    let program = syntax::resolve(&program, args.env.capture, args.globals);
    if !textbook::step(args.machine, &program, args.max_steps, &mut io::stdout().lock())? {
        note(format_args!("note: stopped after {} steps (raise that with --max-steps)", args.max_steps));
    }
    Ok(())
}
