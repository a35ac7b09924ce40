//! `envbench diff`

use std::io;
use std::path::PathBuf;
use std::process::ExitCode;

use crate::analysis::diff;
use crate::error::{Error, Result};
use crate::report::text::{clean, write_diff};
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
    /// Exit with status 3 if a whole program or a replay got this much slower beyond the noise, or no longer runs.
    /// Where both have counts of instructions, those decide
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
    let diff = diff(&old, &new, args.fail_above);
    let printed = write_diff(&mut io::stdout().lock(), &diff, args.all);
    if let Some(percent) = args.fail_above {
        let faults = [
            ("no longer runs".to_owned(), diff.failures()),
            (format!("over {percent}% slower"), diff.regressions(percent)),
        ];
        for (fault, cases) in &faults {
            if let [first, rest @ ..] = &cases[..] {
                let more = if rest.is_empty() { String::new() } else { format!(", and {} more", rest.len()) };
                super::note(format_args!("error: {fault}: {}{more}", clean(first)));
            }
        }
        if faults.iter().any(|(_, cases)| !cases.is_empty()) {
            return Ok(ExitCode::from(3));
        } else if diff.guarded == 0 {
            // A guard that can see nothing must not pass.
            return Err(Error::input(
                "--fail-above has nothing to compare: the two results share no whole program",
            ));
        }
    }
    printed?;
    Ok(ExitCode::SUCCESS)
}
