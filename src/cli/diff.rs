//! `envbench diff`

use std::io;
use std::path::PathBuf;

use crate::analysis::diff;
use crate::error::Result;
use crate::report::text::write_diff;
use crate::results::Results;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The earlier results.json, or its report folder
    old: PathBuf,
    /// The later results.json, or its report folder
    new: PathBuf,
    /// List every change, however many there are
    #[arg(long)]
    all: bool,
}

pub(super) fn run(args: Args) -> Result<()> {
    let (old, new) = (Results::read(&args.old)?, Results::read(&args.new)?);
    Ok(write_diff(&mut io::stdout().lock(), &diff(&old, &new), args.all)?)
}
