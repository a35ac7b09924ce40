//! `envbench report`

use std::path::PathBuf;

use super::args::SelectionArgs;
use crate::error::{Error, Result};
use crate::report::Folder;
use crate::results::Results;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The results.json of an earlier run, its folder, or `published`
    results: PathBuf,
    /// The folder to write the report to
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    selection: SelectionArgs,
}

pub(super) fn run(args: Args) -> Result<()> {
    let (results, stored) = Results::read_with_bytes(&args.results)?;
    let selection = args.selection.of(&results);
    selection.check(&results)?;
    if selection.strategies.is_empty() && selection.workloads.is_empty() {
        Folder::open(&args.out)?.write_stored(&results, &stored)?;
    } else if Results::is_stored_in(&args.results, &args.out) {
        return Err(Error::usage("a part of the results would replace the whole: choose another --out"));
    } else {
        Folder::open(&args.out)?.write(&results.only(&selection))?;
    }
    super::note(format_args!("wrote the report to {}", args.out.display()));
    Ok(())
}
