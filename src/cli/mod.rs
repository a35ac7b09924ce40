//! The command line, one file for each subcommand. Public only for the binary: no part of the library's interface.

mod args;
mod bench;
mod diff;
mod list;
mod pick;
mod plot;
mod recipe;
mod record;
mod report;
mod reproduce;
mod run;
mod step;
mod table;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;

use crate::error::{ErrorKind, Result};
use crate::measure::instructions;

/// How should an interpreter represent its environments? Measure it.
#[derive(Parser)]
#[command(name = "envbench", version)]
enum Command {
    /// Measure, say what to use, and write a report
    Bench(bench::Args),
    /// Print the copy/add/lookup/restrict cost table
    Table(table::Args),
    /// Measure again, and say which claims of the published table hold on this machine
    Reproduce(reproduce::Args),
    /// Draw one figure from stored results, as SVG or PNG. Without --env it has the six classic rows
    Plot(plot::Args),
    /// Draw a report again from stored results
    Report(report::Args),
    /// Show what changed between two results, beyond their noise
    Diff(diff::Args),
    /// Rank the strategies for a program or a trace
    Pick(Box<pick::Args>),
    /// Print the code for a design, in your interpreter's language
    Recipe(recipe::Args),
    /// Write a program's environment operations as a trace
    Record(record::Args),
    /// Run a Scheme program
    Run(run::Args),
    /// Step through a program on a textbook machine, as text or as boxes and arrows
    Step(step::Args),
    /// List the strategies, workloads and machines
    List,
}

impl Command {
    fn run(self) -> Result<ExitCode> {
        match self {
            Self::Run(args) => return run::run(args),
            Self::Bench(args) => bench::run(args),
            Self::Table(args) => table::run(args),
            Self::Reproduce(args) => return reproduce::run(args),
            Self::Plot(args) => plot::run(args),
            Self::Report(args) => report::run(args),
            Self::Diff(args) => return diff::run(args),
            Self::Pick(args) => pick::run(*args),
            Self::Recipe(args) => recipe::run(args),
            Self::Record(args) => record::run(args),
            Self::Step(args) => step::run(args),
            Self::List => list::run(),
        }
        .map(|()| ExitCode::SUCCESS)
    }
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    let done = if instructions::is_counting() {
        instructions::serve(&[]).map(|()| ExitCode::FAILURE)
    } else {
        Command::parse().run()
    };
    done.unwrap_or_else(|error| {
        let status = match error.kind {
            ErrorKind::ClosedPipe => return ExitCode::SUCCESS,
            ErrorKind::Input | ErrorKind::OutOfMemory => 1,
            ErrorKind::Usage => 2,
        };
        note(format_args!("error: {}", error.to_string().trim_end()));
        ExitCode::from(status)
    })
}

/// Writes a line to standard error. Unlike `eprintln!`, it survives a closed pipe.
fn note(line: impl std::fmt::Display) {
    let _ = writeln!(io::stderr(), "{line}");
}
