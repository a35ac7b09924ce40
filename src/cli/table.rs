//! `envbench table`

use std::io;
use std::path::PathBuf;

use crate::error::Result;
use crate::measure::results::Results;
use crate::measure::{Contender, Effort, Plan};
use crate::report::text;

#[derive(clap::Args)]
pub(super) struct Args {
    /// A results.json, or its folder. Without one, the table is measured now
    results: Option<PathBuf>,
}

pub(super) fn run(args: Args) -> Result<()> {
    let results = match args.results {
        Some(path) => Results::read(&path)?,
        None => Plan::new(Effort::Full, &Contender::builtin()).measure()?,
    };
    Ok(text::write_table(&mut io::stdout().lock(), &results)?)
}
