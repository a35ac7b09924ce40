//! What explains a workload's time: each operation as it uses it, and replays of its trace.

use std::time::Duration;

use super::contender::{Contender, Entry};
use super::operation::{self, Windows};
use super::plan::Extras;
use super::sampler::{Sampler, nanoseconds};
use crate::env::strategy::Capture;
use crate::error::Result;
use crate::results::{Replay, Samples, Shape, WorkloadResults};
use crate::trace::{Allowance, Script, Setting, Size, Values};

/// As for a program.
const MAX_REPLAY_BYTES: u64 = 2 << 30;

/// With a few rounds, the fastest of many replays is often only the luckiest. So those within this factor of the best
/// get this many more rounds, as they would in `pick`.
const LEADERS: (f64, usize) = (1.5, 12);

pub(super) fn script_for<'s, T>(scripts: &'s [(Capture, T)], entry: &Entry) -> &'s T {
    script_under(scripts, entry.strategy.capture)
}

pub(super) fn script_under<T>(scripts: &[(Capture, T)], wanted: Capture) -> &T {
    let found = scripts.iter().find(|(capture, _)| *capture == wanted);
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
    results.replay_limit = extras.recorded;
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
            for case in sampler.order(cases.len()) {
                let sample = sampler.undisturbed(|| cases[case].sample());
                cases[case].keep(sample);
            }
            results.operation_reference.0.extend(sampler.reference());
        }
        running.iter_mut().zip(cases).for_each(|((cell, _), case)| cell.operations = case.costs());
    }

    let most = Allowance { time: budget, bytes: MAX_REPLAY_BYTES };
    let kinds = [
        (Values::Word, extras.replay_rounds, &mut results.replay_reference),
        (Values::Enum(Size::Medium), extras.large_value_rounds, &mut results.large_value_reference),
    ];
    for (values, rounds, reference) in kinds.into_iter().filter(|(_, rounds, _)| *rounds > 0) {
        let prepare = |(_, entry): &(_, &Entry)| {
            let (script, Contender { replayer, naming, .. }) = (script_for(scripts, entry), entry.contender);
            (replayer.prepare(script, Setting { values, naming }, None), script)
        };
        let replays: Vec<_> = running.iter().map(prepare).collect();
        let time = |case: usize| {
            let (replay, script) = &replays[case];
            Ok(nanoseconds(replay.time(script, most).unwrap_or(budget), 1.0))
        };
        let times = sampler.rounds(rounds, replays.len(), reference, time)?;
        if values == Values::Word {
            let (lead, rounds) = LEADERS;
            let best = times.iter().map(Samples::least).fold(f64::INFINITY, f64::min);
            let leaders: Vec<_> =
                (0..times.len()).filter(|case| times[*case].least() <= lead * best).collect();
            let again = |place: usize| time(leaders[place]);
            let more = sampler.rounds(rounds, leaders.len(), &mut Samples::default(), again)?;
            leaders.into_iter().zip(more).for_each(|(case, ns)| running[case].0.final_replay = Some(ns));
        }
        for (((cell, _), (replay, script)), ns) in running.iter_mut().zip(replays).zip(times) {
            match values {
                Values::Word => cell.replay = Some(ns),
                _ => {
                    cell.large_values = Some(Replay {
                        ns,
                        peak_live_bytes: replay.check(script, most).ok().map(|bytes| bytes.peak),
                    })
                }
            }
        }
    }
    Ok(())
}
