//! `envbench table`

use std::io;
use std::path::PathBuf;

use super::args;
use crate::error::{Error, Result};
use crate::measure::Entry;
use crate::measure::plan::Plan;
use crate::measure::plans::{self, Choice};
use crate::report::Folder;
use crate::report::cost_table::{Format, Request, write_table};
use crate::report::text::write_warnings;
use crate::results::Results;
use crate::suite::command_line;

#[derive(clap::Args)]
pub(super) struct Args {
    /// A results.json, its folder, or `published` for the figures in the README. Without one, the table is measured now
    results: Option<PathBuf>,
    /// Only these rows
    #[arg(long, value_name = "STRATEGY,…", value_delimiter = ',')]
    env: Vec<String>,
    /// Set whole programs against this strategy, and not against the fastest
    #[arg(long, value_name = "STRATEGY")]
    against: Option<String>,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// In instructions instead of time. They repeat exactly, and measuring them needs valgrind
    #[arg(long)]
    instructions: bool,
    /// Save what was measured, as a report in this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Also print how the costs add up, and the sweeps behind the growth classes
    #[arg(long)]
    verbose: bool,
}

pub(super) fn run(args: Args) -> Result<()> {
    let (results, folder) = match &args.results {
        Some(_) if args.out.is_some() => {
            return Err(Error::usage(
                "--out saves a table that is measured now. To keep this one, add `> FILE`, or use `envbench report RESULTS --out DIR`",
            ));
        }
        Some(path) => (Results::read(path)?, None),
        None => {
            let plan = plan(&args)?;
            let folder = args.out.as_deref().map(Folder::open).transpose()?;
            (plan.measure()?, folder)
        }
    };
    // Neither may be lost because the other fails.
    let written = folder.map(|folder| folder.write(&results));
    let request = Request {
        strategies: args.env,
        against: args.against,
        format: args.format,
        in_instructions: args.instructions,
        is_verbose: args.verbose,
    };
    let printed = write_table(&mut anstream::stdout().lock(), &results, &request);
    let _ = write_warnings(&mut io::stderr(), printed.iter().flatten());
    if let (Some(()), Some(out)) = (written.transpose()?, args.out) {
        super::note(format_args!("The report is in {}", out.join("index.html").display()));
    }
    printed.map(drop)
}

fn plan(args: &Args) -> Result<Plan> {
    args.env.iter().chain(&args.against).try_for_each(|name| args::strategy(name).map(drop))?;
    let mut entries = Entry::builtin();
    let available_strategies = entries.len();
    entries.retain(|entry| match &args.env[..] {
        _ if args.against == Some(entry.strategy.to_string()) => true,
        [] => entry.strategy.name().is_table_row(),
        names => names.contains(&entry.strategy.to_string()),
    });
    let plan = plans::table(Choice { entries, instructions: args.instructions, ..Choice::default() });
    Ok(Plan { command: command_line("envbench", |_| true), available_strategies, ..plan })
}
