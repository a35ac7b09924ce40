//! `envbench reproduce`

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use super::note;
use crate::analysis::{Findings, Group, Verdict, judge, on_allocator_of, to_measure_again};
use crate::error::{Error, Result};
use crate::measure::Entry;
use crate::measure::plan::Plan;
use crate::measure::plans::{self, Choice};
use crate::report::Folder;
use crate::report::text::{claims_json, write_claims};
use crate::results::{PUBLISHED, Results, Selection};
use crate::suite::command_line;
use crate::syntax::Globals;
use crate::workload;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The results to check: a results.json, its folder, or `published` for the figures in the README
    #[arg(default_value = PUBLISHED)]
    results: PathBuf,
    /// Print the verdicts as JSON
    #[arg(long)]
    json: bool,
    /// The folder for what is measured
    #[arg(long, value_name = "DIR", default_value = "envbench-reproduced")]
    out: PathBuf,
}

pub(super) fn run(args: Args) -> Result<ExitCode> {
    let whole = Results::read(&args.results)?;
    if Results::is_stored_in(&args.results, &args.out) {
        return Err(Error::usage(
            "the new results would replace those that are to be checked: choose another --out",
        ));
    }
    let stored = checkable(&whole).ok_or_else(|| {
        Error::input(format!(
            "{} has no times of built-in strategies, in sweeps or on bundled workloads",
            args.results.display()
        ))
    })?;
    let folder = Folder::open(&args.out)?;
    let rerun = plan(&stored).measure()?;
    let written = folder.write(&rerun);

    let (expected, skipped) = (on_allocator_of(&stored, &rerun), skipped(&whole, &stored));
    let (before, after) = (Findings::of(&expected), Findings::of(&rerun));
    let judged = judge(&before, &after);
    let printed = if args.json {
        writeln!(io::stdout(), "{:#}", claims_json(&judged, &skipped, &after))
    } else {
        let name = if args.results.as_os_str() == PUBLISHED { PUBLISHED } else { "stored" };
        write_claims(&mut anstream::stdout().lock(), &judged, &skipped, name, [&before, &after])
    };
    written?;
    note(format_args!("What was measured is in {}", args.out.join("index.html").display()));
    let count = |verdict| judged.iter().filter(|judged| judged.verdict == verdict).count();
    if count(Verdict::Failed) > 0 {
        return Ok(ExitCode::from(3));
    } else if judged.is_empty() {
        // A check that can see nothing must not pass.
        return Err(Error::input(
            "these results make no claim that can be checked, since they have none of the classic rows",
        ));
    } else if count(Verdict::Undecided) > count(Verdict::Held) {
        note("error: most claims could not be decided");
        return Ok(ExitCode::from(4));
    } else if stored.workloads.is_empty() && !whole.workloads.is_empty() {
        note("error: every workload was skipped, so no claim about whole programs was checked");
        return Ok(ExitCode::from(4));
    }
    printed?;
    Ok(ExitCode::SUCCESS)
}

/// The part of `results` that their claims rest on, and that this build can measure. `None` if that is nothing.
fn checkable(results: &Results) -> Option<Results> {
    let (mut results, bundled) = (results.clone(), workload::all());
    results.workloads.retain(|own| {
        let is_bundled =
            bundled.iter().any(|workload| workload.name == own.name && workload.kind == own.kind);
        is_bundled && Group::of(own.kind) == Group::Overall && own.globals == Globals::Table
    });
    let is_ours = |name: &&str| {
        results.representation_of(name).is_some_and(|info| !info.outside)
            && super::args::strategy(name).is_ok()
    };
    let strategies: Vec<String> =
        to_measure_again(&Findings::of(&results)).into_iter().filter(is_ours).map(String::from).collect();
    strategies.first()?;
    let part = results.only(&Selection { strategies, ..Selection::default() });
    (!part.workloads.is_empty() || !part.scaling.is_empty()).then_some(part)
}

/// The workloads of `whole` that are not `checked`, and its strategies from other crates.
fn skipped(whole: &Results, checked: &Results) -> Vec<String> {
    let is_skipped = |name: &&String| checked.workloads.iter().all(|workload| workload.name != **name);
    let outside = whole.representations.iter().filter(|info| info.outside).map(|info| &info.name);
    let names = whole.workloads.iter().map(|workload| &workload.name).filter(is_skipped).chain(outside);
    BTreeSet::from_iter(names.cloned()).into_iter().collect()
}

fn plan(stored: &Results) -> Plan {
    let mut entries = Entry::builtin();
    let available_strategies = entries.len();
    entries.retain(|entry| stored.strategy(&entry.strategy.name()).is_some());
    let programs = plans::bundled(|workload| stored.workloads.iter().any(|own| own.name == workload.name));
    let plan = plans::reproduce(Choice { entries, programs, ..Choice::default() });
    Plan { command: command_line("envbench", |_| true), available_strategies, ..plan }
}
