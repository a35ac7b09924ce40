//! What explains a workload's time: each operation as it uses it, and replays of its trace.

use std::time::Duration;

use super::contender::Entry;
use super::operation::{self, Windows};
use super::plan::Extras;
use super::reference;
use super::sampler::{Sampler, nanoseconds};
use crate::env::strategy::Capture;
use crate::error::Result;
use crate::results::{Samples, Shape, WorkloadResults};
use crate::trace::{Allowance, Script, Setting};

pub(super) fn script_for<'s, T>(scripts: &'s [(Capture, T)], entry: &Entry) -> &'s T {
    let found = scripts.iter().find(|(capture, _)| *capture == entry.strategy.capture);
    &found.expect("a job has only strategies that it can run").1
}

/// `entries` are those of the first cells of `results`.
pub(super) fn explain(
    results: &mut WorkloadResults,
    entries: &[Entry],
    scripts: &[(Capture, Script)],
    extras: Extras,
    budget: Duration,
    sampler: &mut Sampler,
) -> Result<()> {
    let used =
        scripts.iter().filter(|(capture, _)| entries.iter().any(|entry| entry.strategy.capture == *capture));
    results.shapes = used.map(Shape::of).collect();
    let mut running: Vec<_> =
        results.cells.iter_mut().zip(entries).filter(|(cell, _)| cell.samples().is_some()).collect();

    if extras.operation_rounds > 0 {
        let windows: Vec<_> =
            scripts.iter().map(|(capture, script)| (*capture, Windows::of(script))).collect();
        let case = |entry: &Entry| {
            operation::Case::new(&entry.contender, script_for(scripts, entry), script_for(&windows, entry))
        };
        let mut cases: Vec<operation::Case> = running.iter().map(|(_, entry)| case(entry)).collect();
        for _ in 0..extras.operation_rounds {
            sampler.order(cases.len()).into_iter().for_each(|case| cases[case].sample());
        }
        running.iter_mut().zip(cases).for_each(|((cell, _), case)| cell.operations = case.costs());
    }

    let mut replays = sampler.rounds(extras.replay_rounds, running.len() + 1, |case| {
        let Some((_, entry)) = running.get(case) else { return Ok(reference::sample()) };
        let (script, most) = (script_for(scripts, entry), Allowance { time: budget, ..Allowance::ANY });
        let time = entry.contender.replayer.prepare(script, Setting::default(), None).time(script, most);
        Ok(nanoseconds(time.unwrap_or(budget), 1.0))
    })?;
    let reference: Option<Samples> = replays.pop();
    for ((cell, _), replay) in running.iter_mut().zip(replays) {
        cell.replay = Some(replay).filter(|samples| !samples.0.is_empty());
    }
    results.replay_reference = reference.unwrap_or_default();
    Ok(())
}
