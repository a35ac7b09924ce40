//! Fitting a long program into the time that `pick` may take.
//!
//! Every strategy is timed on the same first steps. In the time that is left, as many as possible then run the whole
//! program: timed once as a check, and counted for their true peaks.

use std::time::{Duration, Instant};

use super::contender::Entry;
use super::program::Program;
use super::sampler::nanoseconds;
use crate::cek::Outcome;
use crate::error::Result;
use crate::results::Cell;
use crate::results::pick::Part;

/// A program is timed whole if one run of every strategy takes no longer.
const WHOLE_ROUND_TIME: Duration = Duration::from_millis(1800);

/// What one run of every strategy takes otherwise. It is short, to leave time for whole runs.
const ROUND_TIME: Duration = Duration::from_millis(400);

/// What the reference strategy takes for the steps on which the others' speeds are first tried.
const PROBE_TIME: Duration = Duration::from_millis(5);

/// The first run stops here, in case the program never ends.
const FIRST_RUN_TIME: Duration = Duration::from_secs(8);

/// By when the whole runs end, from the start of the first.
const DEADLINE: Duration = Duration::from_secs(26);

/// The machines can stop only at multiples of this.
const GRAIN: u64 = 1024;

/// The first run of a program.
pub(super) struct First {
    start: Instant,
    entry: Entry,
    whole: Option<Whole>,
}

struct Whole {
    steps: u64,
    output: Vec<u8>,
    elapsed: Duration,
}

/// Sets `program.prefix` if it is too long.
pub(super) fn shorten(program: &mut Program, reference: &Entry, entries: &[Entry]) -> Result<First> {
    let start = Instant::now();
    let whole = program.run(reference, false, FIRST_RUN_TIME)?.ok();
    let probe = whole.as_ref().map_or(100 * GRAIN, |run| {
        (run.steps as f64 * PROBE_TIME.div_duration_f64(run.elapsed).min(1.0)) as u64
    });
    let probe = probe.max(GRAIN);
    set_prefix(program, probe, reference)?;
    let (mut round, most) = (Duration::ZERO, WHOLE_ROUND_TIME / 8);
    for entry in entries {
        round += program.run(entry, false, most)?.map_or(most, |run| run.elapsed);
    }
    let steps_in =
        |time: Duration| (probe as f64 * time.div_duration_f64(round.max(Duration::from_micros(1)))) as u64;
    // The start can be quicker than the rest, so the reference's own whole time must fit too.
    let fits = |run: &Outcome| {
        run.steps <= GRAIN
            || run.steps <= steps_in(WHOLE_ROUND_TIME)
                && run.elapsed * entries.len() as u32 <= WHOLE_ROUND_TIME
    };
    match &whole {
        Some(run) if fits(run) || run.steps <= steps_in(ROUND_TIME) + GRAIN => {
            (program.prefix, program.expected) = (None, Some(run.output.clone()));
        }
        _ => set_prefix(program, steps_in(ROUND_TIME), reference)?,
    }
    let whole = whole.map(|run| Whole { steps: run.steps, output: run.output, elapsed: run.elapsed });
    Ok(First { start, entry: *reference, whole })
}

fn set_prefix(program: &mut Program, steps: u64, reference: &Entry) -> Result<()> {
    (program.prefix, program.expected) = (Some(steps.max(1).next_multiple_of(GRAIN)), None);
    program.run(reference, false, FIRST_RUN_TIME).map(drop)
}

/// Raises the peaks of `cells` to those of whole runs, or as far towards them as there is time for.
pub(super) fn complete(
    program: &mut Program,
    first: First,
    cells: &mut [Cell],
    entries: &[Entry],
) -> Result<Option<Part>> {
    let Some(steps) = program.prefix.take() else { return Ok(None) };
    let mut part =
        Part { steps, whole_steps: first.whole.as_ref().map(|whole| whole.steps), ..Part::default() };
    let left = || DEADLINE.saturating_sub(first.start.elapsed());
    let mut fastest: Vec<usize> = (0..cells.len()).filter(|cell| cells[*cell].samples().is_some()).collect();
    fastest.sort_by_key(|cell| cells[*cell].samples().map(|ns| ns.least() as u64));
    let mut leanest = fastest.clone();
    leanest.sort_by_key(|cell| cells[*cell].stats.map_or(u64::MAX, |stats| stats.peak_live_bytes));

    if let Some(whole) = first.whole {
        program.expected = Some(whole.output);
        let kept = left() * 3 / 4;
        for cell in &fastest {
            let budget = left().saturating_sub(kept);
            if budget < whole.elapsed {
                break;
            } else if let Ok(run) = program.run(&entries[*cell], false, budget)? {
                part.whole_ns.insert(cells[*cell].strategy.clone(), nanoseconds(run.elapsed, 1.0));
            }
        }
    }

    // The reference is known to run well, so it is the likeliest to give one true peak.
    let reference = cells.iter().position(|cell| cell.strategy == first.entry.strategy.to_string());
    let by_turns = fastest.iter().zip(&leanest).flat_map(|(fast, lean)| [*fast, *lean]);
    let mut tried = vec![false; cells.len()];
    for cell in reference.into_iter().chain(by_turns) {
        if std::mem::replace(&mut tried[cell], true) || left().is_zero() {
            continue;
        }
        let Some((found, is_whole)) = program.census(&entries[cell], left())? else { continue };
        let stats = cells[cell].stats.get_or_insert_default();
        stats.peak_live_bytes = if is_whole { found } else { found.max(stats.peak_live_bytes) };
        part.whole_peaks.extend(is_whole.then(|| cells[cell].strategy.clone()));
    }
    Ok(Some(part))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cek;
    use crate::env::{Flat, List};
    use crate::limits::Limits;
    use crate::measure::Contender;
    use crate::results::Samples;
    use crate::syntax::{Globals, Source};

    #[test]
    fn peaks_are_of_whole_runs_until_the_time_is_up() {
        let text = "(define (build n all) (if (= n 0) all (build (- n 1) (cons (lambda () n) all))))
                    (display (length (build 20000 '())))";
        let loaded = cek::load(&[Source::new("closures", text)]).unwrap();
        let mut program = Program::new(&loaded, Globals::Table, Limits::default());
        let entries = [Contender::of::<List>(), Contender::of::<crate::env::parts::key::AsIs<Flat>>()]
            .map(Contender::first_entry);
        let peak =
            |program: &mut Program, entry| program.run(entry, true, Duration::MAX).unwrap().unwrap().stats;
        let whole = entries.each_ref().map(|entry| peak(&mut program, entry).unwrap().peak_live_bytes);

        for (spent, finished) in [(Duration::ZERO, 2), (DEADLINE, 0)] {
            set_prefix(&mut program, GRAIN, &entries[1]).unwrap();
            let mut cells = entries.each_ref().map(|entry| Cell {
                stats: peak(&mut program, entry),
                ..Cell::new(&entry.strategy.to_string(), Samples(vec![1.0]))
            });
            let first = First { start: Instant::now() - spent, entry: entries[1], whole: None };
            let part = complete(&mut program, first, &mut cells, &entries).unwrap().unwrap();
            let peaks = cells.map(|cell| cell.stats.unwrap().peak_live_bytes);
            assert_eq!((part.whole_peaks.len(), peaks == whole), (finished, finished == 2));
        }
    }
}
