//! What is timed beside a workload's whole runs: each operation as it uses it, and a replay with large values.

use std::time::Duration;

use super::contender::{Contender, Entry};
use super::operation::Windows;
use super::plan::Extras;
use super::sampler::{Sampler, nanoseconds};
use crate::env::strategy::{Capture, StrategyName};
use crate::error::Result;
use crate::limits::Limits;
use crate::results::{Cell, Cost, Op, Replay, Samples, Shape, WorkloadResults};
use crate::trace::{Allowance, Script, Setting, Size, Values};

/// Takes one more sample of each, for the cells that were not given up. `entries` has one for each cell.
pub(super) fn explain(
    results: &mut WorkloadResults,
    entries: &[Entry],
    scripts: &[(Capture, Script); 2],
    extras: Extras,
    budget: Duration,
    sampler: &mut Sampler,
) -> Result<()> {
    let is_used = |capture: &Capture| entries.iter().any(|entry| entry.strategy.capture == *capture);
    results.shapes = scripts.iter().filter(|(capture, _)| is_used(capture)).map(Shape::of).collect();
    results.replay_limit = extras.recorded;
    let [linked, restricting] = scripts.each_ref().map(|(_, script)| (script, Windows::of(script)));
    let restricts_alone = Windows::of_restricts(restricting.0);
    for place in sampler.order(entries.len()) {
        let (cell, Entry { strategy, contender }) = (&mut results.cells[place], &entries[place]);
        if cell.samples().is_none() {
            continue;
        }
        let (script, windows) = if strategy.capture == Capture::Linked { &linked } else { &restricting };
        for (op, cost) in windows.sample(contender, script)? {
            let earlier = cell.operations.remove(&op);
            cell.operations.insert(op, after(earlier, cost));
        }
        // The table has a restrict for every representation, also if its strategy that restricts was not chosen.
        let variant = StrategyName::restricting(strategy.info.name);
        if strategy.capture == Capture::Linked && entries.iter().all(|other| other.strategy.name() != variant)
        {
            let cost = restricts_alone.sample(contender, restricting.0)?.remove(&Op::Restrict);
            cell.restrict_cost = cost.map(|cost| after(cell.restrict_cost.take(), cost));
        }
        if extras.large_values {
            replay(cell, contender, script, budget);
        }
    }
    Ok(())
}

/// The samples of both, with the counts of the earlier.
fn after(earlier: Option<Cost>, cost: Cost) -> Cost {
    let Some(mut earlier) = earlier else { return cost };
    earlier.ns.0.extend(cost.ns.0);
    earlier
}

fn replay(
    cell: &mut Cell,
    Contender { replayer, naming, .. }: &Contender,
    script: &Script,
    budget: Duration,
) {
    let most = Allowance { time: budget, bytes: Limits::default().max_memory };
    let replay =
        replayer.prepare(script, Setting { values: Values::Enum(Size::Medium), naming: *naming }, None);
    let Replay { ns, .. } = cell.large_values.get_or_insert_with(|| Replay {
        ns: Samples::default(),
        peak_live_bytes: replay.check(script, most).ok().map(|bytes| bytes.peak),
    });
    ns.0.push(nanoseconds(replay.time(script, most).unwrap_or(budget), 1.0));
}
