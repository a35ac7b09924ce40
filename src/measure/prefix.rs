//! Fitting a long program into the time that `pick` may take.
//!
//! Every strategy is timed on the same first steps. The leaders then run the whole program, as a check.

use std::time::Duration;

use super::contender::Entry;
use super::program::Program;
use crate::error::Result;
use crate::results::Cell;

/// What one run of every strategy may take.
const ROUND_TIME: Duration = Duration::from_millis(1800);

/// What the reference strategy takes for the steps on which the others' speeds are first tried.
const PROBE_TIME: Duration = Duration::from_millis(5);

/// The first run stops here, in case the program never ends.
const FIRST_RUN_TIME: Duration = Duration::from_secs(8);

/// What the whole runs of the leaders may take.
const CHECK_TIME: Duration = Duration::from_secs(7);

const LEADERS: usize = 3;

/// The machines can stop only at multiples of this.
const GRAIN: u64 = 1024;

/// What a whole run is known to do.
pub(super) struct Whole {
    steps: u64,
    output: Vec<u8>,
}

/// Sets `program.prefix` if it is too long. Returns its whole run, if that ended.
pub(super) fn shorten(program: &mut Program, reference: &Entry, entries: &[Entry]) -> Result<Option<Whole>> {
    let whole = program.run(reference, false, FIRST_RUN_TIME)?.ok();
    let probe = whole.as_ref().map_or(100 * GRAIN, |run| {
        (run.steps as f64 * PROBE_TIME.div_duration_f64(run.elapsed).min(1.0)) as u64
    });
    let mut steps = probe.max(GRAIN);
    set_prefix(program, steps, reference)?;
    let mut round = Duration::ZERO;
    for entry in entries {
        round += program.run(entry, false, ROUND_TIME / 8)?.map_or(ROUND_TIME / 8, |run| run.elapsed);
    }
    steps = (steps as f64 * ROUND_TIME.div_duration_f64(round.max(Duration::from_micros(1)))) as u64;
    match &whole {
        Some(run) if run.steps <= steps.max(GRAIN) => {
            (program.prefix, program.expected) = (None, Some(run.output.clone()))
        }
        _ => set_prefix(program, steps, reference)?,
    }
    Ok(whole.map(|run| Whole { steps: run.steps, output: run.output }))
}

fn set_prefix(program: &mut Program, steps: u64, reference: &Entry) -> Result<()> {
    (program.prefix, program.expected) = (Some(steps.max(1).next_multiple_of(GRAIN)), None);
    program.run(reference, false, FIRST_RUN_TIME).map(drop)
}

/// Says what was timed, and how the leaders do on the whole program.
pub(super) fn confirm(
    program: &mut Program,
    whole: Option<Whole>,
    cells: &[Cell],
    entries: &[Entry],
) -> Result<Option<String>> {
    let Some(prefix) = program.prefix.take() else { return Ok(None) };
    let Some(whole) = whole else {
        let seconds = FIRST_RUN_TIME.as_secs();
        return Ok(Some(format!(
            "The program was still running after {seconds} s, so these figures are for its first {prefix} steps."
        )));
    };
    let timed = cells.iter().zip(entries).filter_map(|(cell, entry)| Some((cell.samples()?.least(), entry)));
    let mut leaders: Vec<(f64, &Entry)> = timed.collect();
    leaders.sort_by(|a, b| a.0.total_cmp(&b.0));
    program.expected = Some(whole.output);
    let (mut left, mut runs) = (CHECK_TIME, Vec::new());
    for (_, entry) in leaders.into_iter().take(LEADERS) {
        let Ok(run) = program.run(entry, false, left)? else { break };
        runs.push(format!("{} {:.2} s", entry.strategy, run.elapsed.as_secs_f64()));
        left = left.saturating_sub(run.elapsed);
    }
    let check = if runs.is_empty() {
        String::new()
    } else {
        format!(" One whole run of the leaders: {}.", runs.join(", "))
    };
    Ok(Some(format!(
        "To answer quickly, these figures are for the first {prefix} of the program's {} steps.{check} `envbench bench --workload FILE` times all of it under every strategy.",
        whole.steps
    )))
}
