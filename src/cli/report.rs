//! `envbench report`

use std::path::PathBuf;

use crate::error::Result;
use crate::report::Folder;
use crate::results::Results;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The results.json of an earlier run
    results: PathBuf,
    /// The folder to write the report to
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

pub(super) fn run(args: Args) -> Result<()> {
    let results = Results::read(&args.results)?;
    Folder::open(&args.out)?.write(&results)?;
    super::note(format_args!("wrote the report to {}", args.out.display()));
    Ok(())
}
