//! `envbench table`

use std::path::PathBuf;

use crate::error::Result;
use crate::measure::Entry;
use crate::measure::plans::{self, Choice};
use crate::report::text;
use crate::results::Results;

#[derive(clap::Args)]
pub(super) struct Args {
    /// A results.json, or its folder. Without one, the table is measured now
    results: Option<PathBuf>,
}

pub(super) fn run(args: Args) -> Result<()> {
    let results = match args.results {
        Some(path) => Results::read(&path)?,
        None => plans::table(Choice { entries: Entry::builtin(), ..Choice::default() }).measure()?,
    };
    Ok(text::write_table(&mut anstream::stdout().lock(), &results)?)
}
