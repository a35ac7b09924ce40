//! `pick` on Scheme programs.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use super::{Budget, current, is_allowed, is_required, measured};
use crate::cek::End;
use crate::env::strategy::StrategyName;
use crate::error::Result;
use crate::measure::contender::Entry;
use crate::measure::contest::{BUDGET, time_until};
use crate::measure::explain;
use crate::measure::plan::{Extent, Extras};
use crate::measure::plans::{Choice, quick_programs};
use crate::measure::program::Program;
use crate::measure::sampler::Sampler;
use crate::measure::schedule::{Case, Contest, Until, WHOLE};
use crate::results::Cell;
use crate::results::pick::{Goal, Measured, Question, Start};
use crate::syntax::Globals;

/// The operations that are timed singly are from among this many first ones.
const RECORDED: usize = 200_000;

/// For the chosen programs, or else a few bundled ones.
pub(crate) fn programs(mut choice: Choice, question: &Question) -> Result<Measured> {
    current(&choice.entries, question)?;
    choice.entries.retain(|entry| is_allowed(entry, question));
    // The hardest to build are likeliest to be fast, and the first case sets the length of the first round.
    let mut entries = choice.entries.clone();
    entries.sort_by_cached_key(|entry| std::cmp::Reverse(entry.strategy.name().simplicity()));
    let (budget, mut sampler) = (Budget::new(question, BUDGET, Instant::now()), Sampler::new(None));
    let mut bundled = quick_programs();
    bundled.truncate((bundled.len() as f64 * budget.whole.div_duration_f64(BUDGET)).ceil() as usize);
    let cases = choice.cases(bundled, &[Globals::Table], Extent::Start(budget.whole), Extras::default());
    let mut programs = cases.iter().map(Program::load).collect::<Result<Vec<_>>>()?;

    let contestants = entries.iter().map(|entry| Case::of(entry, 0, is_required(entry, question))).collect();
    let contest = Contest { cases: contestants, may_rank_a_start: true, ..Contest::default() };
    let contest = contest.hold(&mut sampler, budget.rounds_end, |sampler, case, until| {
        sampler.announce(&format!("timing {}", entries[case].strategy));
        // The bundled programs are short, and are ranked together only if all of each is run.
        let is_bundled = matches!(cases[0].extent, Extent::Known(_));
        let until = if is_bundled { Until::Step { steps: WHOLE, limit: Duration::MAX } } else { until };
        let laps =
            programs.iter_mut().map(|program| sampler.undisturbed(|| program.lap(&entries[case], until)));
        Ok(laps.collect::<Result<Vec<_>>>()?.into_iter().collect())
    })?;

    let (mut found, name) = (measured(&choice.entries), |case: usize| entries[case].strategy.name());
    found.particulars.dropped = contest.dropped((0..entries.len()).map(|case| (case, name(case))));
    let start = contest.length(contest.first_ranked()).filter(|steps| *steps != WHOLE);
    if let Some(steps) = start {
        let further = contest
            .further()
            .filter_map(|sample| Some((name(sample.run.case), sample.laps.as_ref().ok()?[0])));
        let further = further.filter(|(_, lap)| lap.steps > steps).collect();
        let is_changing =
            question.goal == Goal::Time && programs[0].is_changing(time_until(budget.end) / 2)?;
        found.particulars.start = Some(Start { steps, further, is_changing });
    }
    for (place, (program, case)) in programs.iter_mut().zip(&cases).enumerate() {
        sampler.announce(&format!("counting {}", case.name));
        let deadline = Instant::now() + time_until(budget.end) / (cases.len() - place) as u32;
        let cells = (0..entries.len())
            .filter_map(|case| Some((contest.cell(case, place, &name(case))?, entries[case])));
        let (mut cells, entries): (Vec<_>, Vec<_>) = cells.unzip();
        let partial = weigh(program, &mut cells, &entries, start, deadline)?;
        let mut results = case.results(cells);
        if !time_until(deadline).is_zero() {
            let scripts = program.record(RECORDED)?;
            explain::shapes(&mut results, &entries, &scripts);
            let is_wanted =
                |cell: &Cell| start.is_none() && super::is_close(cell) && !partial.contains(&cell.strategy);
            explain::operations(&mut results, &entries, &scripts, is_wanted, &mut sampler);
        }
        results.unsteady_steps = program.unsteady_steps;
        found.results.workloads.push(results);
        found.particulars.partial_peaks.extend(partial);
    }
    Ok(found)
}

/// Counts the operations and the peak of each cell that finished. Returns those whose peak is for a part of the run.
///
/// All are first counted as far as they were ranked, so that their peaks can be compared. Any time left goes to whole
/// runs, of the fastest and the leanest first.
fn weigh(
    program: &mut Program,
    cells: &mut [Cell],
    entries: &[Entry],
    start: Option<u64>,
    deadline: Instant,
) -> Result<BTreeSet<StrategyName>> {
    let mut fastest: Vec<usize> = (0..cells.len()).filter(|cell| cells[*cell].samples().is_some()).collect();
    fastest.sort_by_key(|cell| cells[*cell].samples().map(|ns| ns.least() as u64));
    let mut partial: BTreeSet<_> = fastest.iter().map(|cell| cells[*cell].strategy.clone()).collect();
    let mut count = |cell: &mut Cell, entry: &Entry, prefix: Option<u64>, time: Duration| -> Result<()> {
        program.prefix = prefix;
        if partial.contains(&cell.strategy)
            && let Some(run) = program.advance(entry, true, time)?
        {
            if run.end == End::Interrupted {
                cell.stats =
                    cell.stats.into_iter().chain(run.stats).max_by_key(|stats| stats.peak_live_bytes);
            } else {
                cell.stats = run.stats;
                partial.remove(&cell.strategy);
            }
        }
        Ok(())
    };
    for (done, cell) in fastest.iter().copied().enumerate() {
        let time = time_until(deadline) / (2 * (fastest.len() - done) as u32);
        count(&mut cells[cell], &entries[cell], start, time)?;
    }
    let mut leanest = fastest.clone();
    leanest.sort_by_key(|cell| cells[*cell].stats.map_or(u64::MAX, |stats| stats.peak_live_bytes));
    for cell in fastest.iter().zip(&leanest).flat_map(|(fast, lean)| [*fast, *lean]) {
        count(&mut cells[cell], &entries[cell], None, time_until(deadline))?;
    }
    Ok(partial)
}
