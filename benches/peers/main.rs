//! `envbench run` against the Scheme interpreters that are installed, on the workloads and on the programs in
//! `styles/`, which do what a CEK machine is weakest at.
//!
//! `cargo bench --bench peers [-- FILTER… --rounds N --all-peers --out FILE]`
//!
//! It runs Petite Chez Scheme (Debian's `chezscheme`). `--all-peers` adds the three slower ones: the interpreters of
//! Gambit (`gambc`) and Chicken (`chicken-bin`), and Guile's evaluator (`guile-3.0`). A missing peer is named and skipped.
//!
//! Each round runs every program on every system in turn, and checks the output. A time is that of a process at the long
//! size less that of one at the small size, which leaves out starting, reading and compiling. The overall mean leaves out
//! the stress shapes, some of which are made to defeat a peer's environments.

#[path = "../../tests/workloads/files.rs"]
mod files;
mod system;
mod table;

use std::error::Error;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;
use indicatif::{ProgressBar, ProgressStyle};

use files::Workload;
use system::System;
use table::{Cell, Group, Row};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// Times `envbench run` and the installed Scheme interpreters on the same workloads.
#[derive(Parser)]
#[command(name = "peers", bin_name = "cargo bench --bench peers --")]
struct Args {
    /// Run only the workloads whose names contain one of these
    #[arg(value_name = "FILTER")]
    filters: Vec<String>,
    /// How many times each system runs each workload
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..))]
    rounds: u32,
    /// Also time Gambit, Chicken and Guile, which takes many times as long
    #[arg(long)]
    all_peers: bool,
    /// Also write the table to this file
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[arg(long, hide = true)]
    bench: bool,
}

/// A program at two sizes. The small one does next to no work, so its time is that of starting and loading.
struct Program {
    group: Group,
    small: Workload,
    long: Workload,
}

fn main() -> ExitCode {
    // `cargo test --all-targets` runs this too, but only `cargo bench` passes the flag.
    if !std::env::args_os().any(|argument| argument == "--bench") {
        return ExitCode::SUCCESS;
    }
    match run(&Args::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            let _ = writeln!(io::stderr(), "error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run(args: &Args) -> Result<()> {
    let programs = select(&args.filters)?;
    if let Some(path) = &args.out {
        check_writable(path).map_err(|error| format!("cannot write {}: {error}", path.display()))?;
    }
    let (systems, missing) = system::find(args.all_peers);
    for note in &missing {
        writeln!(io::stderr(), "{note}")?;
    }

    let rows = measure(&systems, &programs, args.rounds)?;
    let text = table::markdown(&systems, &missing, &rows, args.rounds);
    if let Some(path) = &args.out {
        fs::write(path, &text).map_err(|error| format!("cannot write {}: {error}", path.display()))?;
    }
    io::stdout().write_all(text.as_bytes())?;
    if rows.iter().any(|row| row.cells[0].is_err()) {
        return Err("envbench failed on a workload".into());
    }
    Ok(())
}

fn programs(folder: &str, group: Group) -> impl Iterator<Item = Program> {
    let sizes = files::workloads(folder, "small").into_iter().zip(files::workloads(folder, "long"));
    sizes.map(move |(small, long)| {
        let stress = long.text.lines().any(|line| line.trim_end() == ";; kind: stress");
        Program { group: if stress { Group::Stress } else { group }, small, long }
    })
}

fn select(filters: &[String]) -> Result<Vec<Program>> {
    let mut all: Vec<_> =
        programs(".", Group::Ordinary).chain(programs("../benches/peers/styles", Group::Styles)).collect();
    let unknown = |filter: &&String| !all.iter().any(|program| program.long.name.contains(*filter));
    if let Some(filter) = filters.iter().find(unknown) {
        let names: Vec<_> = all.iter().map(|program| program.long.name.as_str()).collect();
        return Err(format!("no workload matches `{filter}`; there are {}", names.join(", ")).into());
    }
    all.retain(|program| {
        filters.is_empty() || filters.iter().any(|filter| program.long.name.contains(filter))
    });
    Ok(all)
}

/// Leaves the file as it is, so that an interrupted run destroys nothing.
fn check_writable(path: &Path) -> io::Result<()> {
    if path.exists() {
        let earlier = fs::read(path)?;
        if !earlier.is_empty() && !earlier.starts_with(table::TITLE.as_bytes()) {
            return Err(io::Error::other("it is not an earlier table of peers"));
        }
        return fs::File::options().append(true).open(path).map(drop);
    }
    tempfile::tempfile_in(std::path::absolute(path)?.parent().unwrap_or(path)).map(drop)
}

/// Each round runs every program on every system, and starts from a different system, so that drift in the
/// machine's speed falls on all alike.
fn measure(systems: &[System], programs: &[Program], rounds: u32) -> Result<Vec<Row>> {
    let folder = tempfile::tempdir()?;
    let progress = ProgressBar::new(u64::from(rounds) * (programs.len() * systems.len()) as u64)
        .with_style(ProgressStyle::with_template("{wide_bar} {eta} left, {msg:20}")?);
    let mut rows: Vec<_> =
        programs.iter().map(|program| Row::new(&program.long.name, program.group, systems.len())).collect();
    for round in 0..rounds as usize {
        for (program, row) in programs.iter().zip(&mut rows) {
            progress.set_message(program.long.name.clone());
            for turn in 0..systems.len() {
                let index = (round + turn) % systems.len();
                sample(&mut row.cells[index], &systems[index], program, folder.path());
                progress.inc(1);
            }
        }
    }
    progress.finish_and_clear();
    Ok(rows)
}

fn sample(cell: &mut Cell, system: &System, program: &Program, folder: &Path) {
    let time = |size: &Workload| system.time(&size.save(folder), &size.expected);
    if let Ok(samples) = cell {
        match time(&program.small).and_then(|start_up| Ok(time(&program.long)? - start_up)) {
            Ok(seconds) if seconds > 0.0 => samples.push(seconds),
            Ok(_) => *cell = Err("too short to tell from start-up".into()),
            Err(fault) => *cell = Err(fault),
        }
    }
}
