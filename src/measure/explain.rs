//! What explains a workload's time: each operation as it uses it, and replays of its trace.

use std::time::Duration;

use super::contender::{Contender, Entry};
use super::operation::{self, Windows};
use super::plan::Extras;
use super::sampler::{Sampler, nanoseconds};
use crate::env::strategy::Capture;
use crate::error::Result;
use crate::limits::Limits;
use crate::results::{Cell, FEWEST_ROUNDS, Op, Replay, Shape, WorkloadResults};
use crate::trace::{Allowance, Script, Setting, Size, Values};

/// For the single operations, and for the replays with large values, which are ranked.
const ROUNDS: usize = 5;

pub(super) fn script_for<'s, T>(scripts: &'s [(Capture, T)], entry: &Entry) -> &'s T {
    let found = scripts.iter().find(|(capture, _)| *capture == entry.strategy.capture);
    &found.expect("only strategies that have a script are measured").1
}

pub(super) fn shapes(results: &mut WorkloadResults, entries: &[Entry], scripts: &[(Capture, Script)]) {
    let used =
        scripts.iter().filter(|(capture, _)| entries.iter().any(|entry| entry.strategy.capture == *capture));
    results.shapes = used.map(Shape::of).collect();
}

/// The cells that were not given up. `entries` are those of the first cells.
fn running<'a>(
    cells: &'a mut [Cell],
    entries: &'a [Entry],
) -> impl Iterator<Item = (&'a mut Cell, &'a Entry)> {
    cells.iter_mut().zip(entries).filter(|(cell, _)| cell.samples().is_some())
}

pub(super) fn operations(
    results: &mut WorkloadResults,
    entries: &[Entry],
    scripts: &[(Capture, Script)],
    is_wanted: impl Fn(&Cell) -> bool,
    sampler: &mut Sampler,
) {
    let mut running: Vec<_> =
        running(&mut results.cells, entries).filter(|(cell, _)| is_wanted(cell)).collect();
    let windows: Vec<_> = scripts.iter().map(|(capture, script)| (*capture, Windows::of(script))).collect();
    let case = |entry: &Entry| {
        operation::Case::new(&entry.contender, script_for(scripts, entry), script_for(&windows, entry))
    };
    let mut cases: Vec<operation::Case> = running.iter().map(|(_, entry)| case(entry)).collect();
    // The table has a restrict for every representation, also if its strategy that restricts was not chosen.
    let restricts = |own: &Entry| {
        (entries.iter()).any(|entry| {
            entry.strategy.info.name == own.strategy.info.name && entry.strategy.capture == Capture::Restrict
        })
    };
    let restricting = scripts.iter().find(|(capture, _)| *capture == Capture::Restrict);
    let restricting = restricting.map(|(_, script)| (script, Windows::of_restricts(script)));
    let lacking = Vec::from_iter((0..running.len()).filter(|place| !restricts(running[*place].1)));
    if let Some((script, windows)) = &restricting {
        cases.extend(
            lacking.iter().map(|place| operation::Case::new(&running[*place].1.contender, script, windows)),
        );
    }
    for _ in 0..ROUNDS {
        for case in sampler.order(cases.len()) {
            let sample = sampler.undisturbed(|| cases[case].sample());
            cases[case].keep(sample);
        }
        results.operation_reference.0.extend(sampler.reference());
    }
    let mut costs = cases.into_iter().map(operation::Case::costs);
    running.iter_mut().zip(costs.by_ref()).for_each(|((cell, _), costs)| cell.operations = costs);
    for (place, mut costs) in lacking.into_iter().zip(costs) {
        running[place].0.restrict_cost = costs.remove(&Op::Restrict);
    }
}

pub(super) fn replays(
    results: &mut WorkloadResults,
    entries: &[Entry],
    scripts: &[(Capture, Script)],
    extras: Extras,
    budget: Duration,
    sampler: &mut Sampler,
) -> Result<()> {
    let most = Allowance { time: budget, bytes: Limits::default().max_memory };
    let kinds = [
        (extras.replays, Values::Word, FEWEST_ROUNDS, &mut results.replay_reference),
        (extras.large_values, Values::Enum(Size::Medium), ROUNDS, &mut results.large_value_reference),
    ];
    let mut running: Vec<_> = running(&mut results.cells, entries).collect();
    for (_, values, rounds, reference) in kinds.into_iter().filter(|kind| kind.0) {
        let prepare = |(_, entry): &(_, &Entry)| {
            let (script, Contender { replayer, naming, .. }) = (script_for(scripts, entry), entry.contender);
            (replayer.prepare(script, Setting { values, naming }, None), script)
        };
        let replays: Vec<_> = running.iter().map(prepare).collect();
        let time =
            |case: usize| Ok(nanoseconds(replays[case].0.time(replays[case].1, most).unwrap_or(budget), 1.0));
        let times = sampler.rounds(rounds, replays.len(), reference, time)?;
        for (((cell, _), (replay, script)), ns) in running.iter_mut().zip(&replays).zip(times) {
            if values == Values::Word {
                cell.replay = Some(ns);
            } else {
                let peak_live_bytes = replay.check(script, most).ok().map(|bytes| bytes.peak);
                cell.large_values = Some(Replay { ns, peak_live_bytes });
            }
        }
    }
    Ok(())
}
