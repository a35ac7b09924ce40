//! `envbench bench`

use std::path::PathBuf;

use super::args::LimitArgs;
use crate::error::Result;
use crate::measure::choose::split_list;
use crate::measure::plan::Plan;
use crate::measure::plans::Choice;
use crate::report::text::Detail;
use crate::suite::{Suite, command_line};
use crate::syntax::Globals;

#[derive(clap::Args)]
pub(super) struct Args {
    /// Measure a few workloads, in under a minute
    #[arg(long)]
    quick: bool,
    /// Only these strategies
    #[arg(long, value_name = "STRATEGY,…", value_delimiter = ',')]
    env: Vec<String>,
    /// Only these workloads: bundled names, Scheme files or folders of them. Join the files of one program with `+`.
    /// NAME.input beside NAME.scm is its standard input
    #[arg(long, value_name = "NAME|FILE|DIR", num_args = 1..)]
    workload: Vec<String>,
    /// Only with top-level definitions in these places [default: both, or mostly `table` with --quick]
    #[arg(long, value_delimiter = ',')]
    globals: Vec<Globals>,
    /// The folder for the report
    #[arg(long, value_name = "DIR", default_value = "envbench-report")]
    out: PathBuf,
    /// Also count instructions under valgrind. They repeat exactly, so `diff --fail-above 2` can rely on them
    #[arg(long)]
    instructions: bool,
    /// Also print every ranking, and the figures behind the cost table
    #[arg(long)]
    verbose: bool,
    #[command(flatten)]
    limits: LimitArgs,
    /// Arguments for your programs, after `--`
    #[arg(last = true, value_name = "ARG")]
    arguments: Vec<String>,
}

pub(super) fn run(mut args: Args) -> Result<()> {
    let suite = if args.quick { Suite::quick() } else { Suite::full() };
    let workloads = args.workload.iter().flat_map(|list| split_list(list));
    let mut suite = suite.strategies(args.env).workloads(workloads).out(args.out);
    if args.instructions {
        suite = suite.instructions();
    }
    suite.detail = if args.verbose { Detail::Everything } else { Detail::Screen };
    args.globals.sort_by(Ord::cmp);
    args.globals.dedup();
    let (globals, limits, arguments) = (args.globals, args.limits.limits(), args.arguments);
    let plan = suite.plan(Choice { globals, limits, arguments, ..Choice::default() })?;
    suite.execute(Plan { command: command_line("envbench", |_| true), ..plan })
}
