//! Fitting a long program into a time budget.
//!
//! A run cannot be resumed under another strategy, so every comparison starts at the program's first step, and sees
//! more of it only by having fewer strategies. `pick` therefore narrows the field twice. All strategies run a short
//! heat. The best of each family of design then runs as far as the budget allows, which gives the ranking. If that
//! was not the end, the two leaders go further still, as a check.

use std::time::{Duration, Instant};

use super::contender::Entry;
use super::plan::Race;
use super::program::Program;
use super::sampler::nanoseconds;
use crate::cek::End;
use crate::env::Growth;
use crate::error::Result;
use crate::results::WorkloadResults;
use crate::results::pick::{Goal, Lap, Part};

// Shares of `pick`'s budget.
const HEAT: f64 = 0.07;
const ROUND: f64 = 0.35;
/// A round this short leaves time to repeat it, and to count and time the single operations.
const SHORT_ROUND: f64 = 0.06;
const DUEL: f64 = 0.26;
const MIX: f64 = 0.1;
const GLANCE: f64 = 0.004;
const ALL: f64 = 0.9;

/// In a long round, a strategy is stopped at this many times the leader's time.
const HOPELESS: f64 = 3.0;

/// A busy moment can slow a heat this many times. So a strategy that loses by less gets two more tries.
const CLOSE: f64 = 1.6;

/// The machines can stop only at multiples of this.
const GRAIN: u64 = 1024;

/// Who runs in the rounds. How far they run is the program's `prefix`.
pub(super) struct Field {
    pub entries: Vec<Entry>,
    /// Each with its time for a step in the heat, against the fastest.
    pub dropped: Vec<(String, f64)>,
    /// When a run is stopped. Present only if the rounds are too long for anything but timing.
    pub limit: Option<Duration>,
}

/// Runs for `time` or to the end. `None` if it ran out of memory.
fn lap(program: &mut Program, entry: &Entry, time: Duration) -> Result<Option<Lap>> {
    Ok(program.advance(entry, false, time)?.map(|run| Lap {
        ns: nanoseconds(run.elapsed, 1.0),
        steps: run.steps,
        is_whole: run.end != End::Interrupted,
    }))
}

/// The nanoseconds of a step, in a lap.
fn pace(program: &mut Program, entry: &Entry, time: Duration) -> Result<f64> {
    Ok(lap(program, entry, time)?.map_or(f64::INFINITY, Lap::pace))
}

/// Lets the fastest of `field` run for its share of a `round`, and stops later runs where it got to. Each of `field`
/// comes with its pace, and costs at most `slowest` times the fastest. Returns the time of the fastest and of a round.
fn set_course(
    program: &mut Program,
    field: &[(Entry, f64)],
    round: Duration,
    slowest: f64,
) -> Result<[Duration; 2]> {
    let (leader, best) = field.iter().min_by(|a, b| a.1.total_cmp(&b.1)).expect("a plan has a strategy");
    let cost: f64 = field.iter().map(|(_, pace)| (pace / best).min(slowest)).sum();
    let run = lap(program, leader, round.div_f64(cost))?;
    program.prefix = run.filter(|run| !run.is_whole).map(|run| run.steps.max(GRAIN));
    let time = run.map_or(round, |run| Duration::from_nanos(run.ns as u64));
    Ok([time, time.mul_f64(cost)])
}

/// Keeps every strategy, and only as many first steps as let one `round` take that long. Their number is a power of
/// two, so that a second measurement is likely to time the same steps.
pub(super) fn shorten(program: &mut Program, entries: &[Entry], round: Duration) -> Result<()> {
    let time = round / (4 * entries.len() as u32);
    let field = entries.iter().map(|entry| Ok((*entry, pace(program, entry, time)?)));
    let field = field.collect::<Result<Vec<_>>>()?;
    set_course(program, &field, round, 10.0 * HOPELESS)?;
    program.prefix = program.prefix.map(|steps| 1 << steps.ilog2());
    Ok(())
}

/// Strategies that need the same of an interpreter gain and lose together. Without a resolver there are few such
/// families, so there is time to tell chains, which slow down in large environments, from tables.
fn family(entry: &Entry, entries: &[Entry]) -> impl PartialEq + use<> {
    let (info, is_by_name) = (entry.strategy.info, entries.iter().all(|e| !e.strategy.info.slot_indexed));
    let is_chain = is_by_name && info.costs.lookup == Growth::Linear;
    (entry.strategy.capture, info.slot_indexed, entry.needs_captures(), is_chain)
}

pub(super) fn qualify(program: &mut Program, entries: &[Entry], race: &Race) -> Result<Field> {
    let short_round = race.budget.mul_f64(SHORT_ROUND);
    if race.goal == Goal::Memory {
        // The slowest may be the leanest, and the time is needed for counting.
        shorten(program, entries, short_round / 4)?;
        return Ok(Field { entries: entries.to_vec(), dropped: Vec::new(), limit: None });
    }
    let (time, all) = (race.budget.mul_f64(HEAT / entries.len() as f64), || 0..entries.len());
    let kin =
        |own: usize| all().filter(move |i| family(&entries[*i], entries) == family(&entries[own], entries));
    let mut paces = entries.iter().map(|entry| pace(program, entry, time)).collect::<Result<Vec<_>>>()?;
    let is_close = |own: &usize| kin(*own).all(|other| paces[*own] <= CLOSE * paces[other]);
    for i in all().filter(is_close).collect::<Vec<_>>().repeat(2) {
        paces[i] = paces[i].min(pace(program, &entries[i], time)?);
    }

    let mut order: Vec<usize> = all().collect();
    order.sort_by(|a, b| paces[*a].total_cmp(&paces[*b]));
    let is_current = |i: usize| race.current == Some(entries[i].strategy.to_string());
    let mut stays: Vec<bool> =
        all().map(|i| is_current(i) || kin(i).all(|other| paces[i] <= paces[other])).collect();
    // If the end is known to be near, there may be time for more than those.
    let steps = program.whole_steps.map_or(f64::INFINITY, |steps| steps as f64);
    let mut round_ns: f64 = all().filter(|i| stays[*i]).map(|i| steps * paces[i]).sum();
    for i in order.iter().copied().filter(|i| paces[*i].is_finite()) {
        round_ns += if stays[i] { 0.0 } else { steps * paces[i] };
        stays[i] |= round_ns <= short_round.as_nanos() as f64;
    }

    let field: Vec<_> = all().filter(|i| stays[*i]).map(|i| (entries[i], paces[i])).collect();
    let [fastest, round] = set_course(program, &field, race.budget.mul_f64(ROUND), HOPELESS)?;
    let dropped = order.iter().filter(|i| !stays[**i]);
    Ok(Field {
        entries: field.into_iter().map(|(entry, _)| entry).collect(),
        dropped: dropped.map(|i| (entries[*i].strategy.to_string(), paces[*i] / paces[order[0]])).collect(),
        limit: (round > short_round).then(|| fastest.mul_f64(HOPELESS)),
    })
}

/// What remains of the budget of a race that began at `start`.
pub(super) fn time_left(race: &Race, start: Instant) -> Duration {
    race.budget.mul_f64(ALL).saturating_sub(start.elapsed())
}

/// After the rounds, looks at what they did not reach: the rest of the run, and its peaks of memory.
pub(super) fn complete(
    program: &mut Program,
    (race, start): (&Race, Instant),
    results: &mut WorkloadResults,
    entries: &[Entry],
) -> Result<()> {
    let WorkloadResults { cells, particulars, .. } = results;
    let (left, prefix) = (|| time_left(race, start), program.prefix.take());
    let mut fastest: Vec<usize> = (0..cells.len()).filter(|cell| cells[*cell].samples().is_some()).collect();
    fastest.sort_by_key(|cell| cells[*cell].samples().map(|ns| ns.least() as u64));

    if let Some(steps) = prefix {
        let mut part = Part { steps, ..Part::default() };
        if race.goal == Goal::Time {
            let time = race.budget.mul_f64(DUEL).min(left().saturating_sub(race.budget.mul_f64(MIX))) / 2;
            for cell in fastest.iter().take(2).filter(|_| !time.is_zero()) {
                let run = lap(program, &entries[*cell], time)?.filter(|run| run.steps > steps);
                part.further.extend(run.map(|run| (cells[*cell].strategy.clone(), run)));
            }
            part.is_changing = program.is_changing(race.budget.mul_f64(MIX))?;
        }
        particulars.part = Some(part);
    }

    let lacks_peak = |cell: &usize| prefix.is_some() || cells[*cell].stats.is_none();
    particulars.partial_peaks =
        (0..cells.len()).filter(lacks_peak).map(|i| cells[i].strategy.clone()).collect();
    let mut leanest = fastest.clone();
    leanest.sort_by_key(|cell| cells[*cell].stats.map_or(u64::MAX, |stats| stats.peak_live_bytes));
    for cell in fastest.iter().zip(&leanest).flat_map(|(fast, lean)| [*fast, *lean]) {
        // Even with the budget spent, one that has no peak yet gets a moment, for a lower bound.
        let time = left().max(race.budget.mul_f64(if cells[cell].stats.is_none() { GLANCE } else { 0.0 }));
        if time.is_zero() || !particulars.partial_peaks.contains(&cells[cell].strategy) {
            continue;
        }
        let Some(run) = program.advance(&entries[cell], true, time)? else { continue };
        let stats = cells[cell].stats.get_or_insert_default();
        let peak = run.stats.map_or(0, |stats| stats.peak_live_bytes);
        if run.end == End::Interrupted {
            stats.peak_live_bytes = peak.max(stats.peak_live_bytes);
        } else {
            stats.peak_live_bytes = peak;
            particulars.partial_peaks.remove(&cells[cell].strategy);
        }
    }
    Ok(())
}
