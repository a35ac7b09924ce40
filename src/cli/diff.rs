//! `envbench diff`

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use crate::analysis::{Gate, diff};
use crate::error::{Error, Result};
use crate::report::text::{DiffFormat, clean, diff_text};
use crate::results::Results;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The earlier results.json, its report folder, or `published`
    old: PathBuf,
    /// The later results.json, or its report folder
    new: PathBuf,
    /// List every change, however many there are
    #[arg(long)]
    all: bool,
    #[arg(long, value_enum, default_value_t)]
    format: DiffFormat,
    /// Exit with status 3 if a whole program got this much slower, or cannot be compared. Instructions decide where both
    /// results have them. Times can show no less than 15%
    #[arg(long, value_name = "PERCENT", value_parser = percent)]
    fail_above: Option<f64>,
}

fn percent(text: &str) -> Result<f64> {
    let number = text.strip_suffix('%').unwrap_or(text).parse::<f64>().ok();
    number
        .filter(|n| n.is_finite() && *n >= 0.0)
        .ok_or_else(|| Error::usage("expected a percentage of 0 or more, such as 25"))
}

pub(super) fn run(args: Args) -> Result<ExitCode> {
    let (old, new) = (Results::read(&args.old)?, Results::read(&args.new)?);
    let diff = diff(&old, &new);
    let gate = args.fail_above.map(|percent| Gate::of(&diff.walk, percent));
    let printed = write!(anstream::stdout(), "{}", diff_text(&diff, gate.as_ref(), args.format, args.all));
    if let Some(gate) = gate {
        if let [(case, objection), rest @ ..] = &gate.objections[..] {
            let more =
                if rest.is_empty() { String::new() } else { format!(" ({} more fail the gate)", rest.len()) };
            super::note(format_args!("error: {}: {objection}{more}", clean(case)));
            return Ok(ExitCode::from(3));
        } else if gate.by_instructions + gate.by_time == 0 {
            return Err(Error::input("--fail-above has nothing to compare: OLD has no whole program"));
        }
    }
    printed?;
    Ok(ExitCode::SUCCESS)
}
