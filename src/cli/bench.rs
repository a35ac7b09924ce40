//! `envbench bench`

use std::path::PathBuf;

use super::args::LimitArgs;
use crate::error::Result;
use crate::suite::{Suite, command_line};
use crate::syntax::Globals;

#[derive(clap::Args)]
pub(super) struct Args {
    /// Measure six workloads with globals in a table, in under a minute
    #[arg(long)]
    quick: bool,
    /// Only these strategies
    #[arg(long, value_name = "STRATEGY,…", value_delimiter = ',')]
    env: Vec<String>,
    /// Only these workloads: bundled names, or Scheme files. Join the files of one program with `+`
    #[arg(long, value_name = "NAME|FILE,…", value_delimiter = ',')]
    workload: Vec<String>,
    /// Only these globals modes [default: both, or `table` with --quick]
    #[arg(long, value_delimiter = ',')]
    globals: Vec<Globals>,
    /// The folder for the report
    #[arg(long, value_name = "DIR", default_value = "envbench-report")]
    out: PathBuf,
    #[command(flatten)]
    limits: LimitArgs,
}

pub(super) fn run(mut args: Args) -> Result<()> {
    let suite = if args.quick { Suite::quick() } else { Suite::full() };
    let suite = suite.strategies(args.env).workloads(args.workload).out(args.out);
    let mut plan = suite.plan()?;
    (plan.command, plan.limits) = (command_line("envbench", |_| true), args.limits.limits());
    if !args.globals.is_empty() {
        args.globals.sort();
        args.globals.dedup();
        plan.globals = args.globals;
    }
    suite.execute(plan, None)
}
