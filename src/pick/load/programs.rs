//! Scheme programs, run whole on the measured machine.

use std::rc::Rc;
use std::time::{Duration, Instant};

use super::candidate;
use crate::cek;
use crate::error::Result;
use crate::measure::Entry;
use crate::measure::plan::{Extent, Extras};
use crate::measure::plans::{self, Choice, quick_programs};
use crate::measure::program::Program;
use crate::pick::bench::{Bench, End, Lap, Length, Loaded, Marker, Subject, WHOLE, Weight};
use crate::pick::field::Field;
use crate::pick::question::Question;
use crate::statistics::geometric_mean;
use crate::syntax::Globals;

/// A short budget has one bundled program for each such time.
const TIME_FOR_EACH: Duration = Duration::from_secs(5);

struct Programs {
    programs: Vec<(String, Program)>,
    /// For each candidate.
    entries: Vec<Entry>,
    are_bundled: bool,
}

/// With no `programs`, a few bundled ones.
pub(crate) fn programs(
    programs: Vec<plans::Program>,
    arguments: Vec<String>,
    question: &Question,
) -> Result<Loaded> {
    let (budget, mut entries) = (question.budget(false), Entry::builtin());
    let field = Field::new(entries.iter().map(|entry| candidate(entry, None)).collect(), question)?;
    entries.retain(|entry| field.candidates.iter().any(|candidate| candidate.name == entry.strategy.name()));

    let mut bundled = quick_programs();
    bundled.truncate(budget.div_duration_f64(TIME_FOR_EACH).ceil() as usize);
    let globals = question.globals.unwrap_or(Globals::Table);
    let choice = Choice { programs, limits: question.limits, arguments, ..Choice::default() };
    let cases = choice.cases(bundled, &[globals], Extent::Start(budget), Extras::default());
    let programs =
        cases.iter().map(|case| Ok((case.name.clone(), Program::load(case)?))).collect::<Result<_>>()?;
    let (workloads, are_bundled) = (
        Vec::from_iter(cases.iter().map(|case| case.name.clone())),
        matches!(cases[0].extent, Extent::Known(_)),
    );
    let subject = Subject {
        measured: vec![format!(
            "Timed with this crate's types on {}, with word-sized values.",
            workloads.join(", ")
        )],
        workloads,
        globals: Some(globals),
        ..Subject::default()
    };
    let bench = Box::new(Programs { programs, entries, are_bundled });
    Ok(Loaded { field, bench, subject })
}

impl Programs {
    fn lap(&mut self, case: usize, steps: u64, limit: Duration) -> Result<Lap> {
        let (start, mut lap) = (Instant::now(), Lap::default());
        for (_, program) in &mut self.programs {
            let marker = Rc::new(Marker::start());
            let observer = Rc::clone(&marker);
            program.observer = Box::new(move |steps| observer.pass(steps));
            program.prefix = Some(steps).filter(|steps| *steps != WHOLE);
            let Some(run) = program.advance(&self.entries[case], false, limit)? else {
                return Ok(Lap { end: End::OverMemory, ..Lap::default() });
            };
            lap.ns.push(run.elapsed.as_nanos() as f64);
            lap.end = if run.end == cek::End::Interrupted { End::Early } else { End::Whole };
            lap.marks = marker.take();
        }
        Ok(Lap { cost: start.elapsed(), ..lap })
    }
}

impl Bench for Programs {
    fn run(&mut self, cases: &[usize], steps: u64, limit: Duration) -> Result<Vec<Lap>> {
        cases.iter().map(|case| self.lap(*case, steps, limit)).collect()
    }

    fn weigh(&mut self, case: usize, steps: u64, limit: Duration) -> Result<Weight> {
        let (mut peaks, mut reached, limit) = (Vec::new(), None, limit / self.programs.len() as u32);
        for (_, program) in &mut self.programs {
            program.prefix = Some(steps).filter(|steps| *steps != WHOLE);
            let Some(run) = program.advance(&self.entries[case], true, limit)? else {
                return Ok(Weight::default());
            };
            peaks.extend(run.stats.map(|stats| stats.peak_live_bytes as f64));
            reached =
                reached.into_iter().chain((run.end == cek::End::Interrupted).then_some(run.steps)).min();
        }
        Ok(Weight { peak: Some(geometric_mean(peaks).round() as u64), steps: reached, ..Weight::default() })
    }

    fn length(&self) -> Length {
        if self.are_bundled { Length::Fitted } else { Length::Unknown }
    }

    fn warnings(&self) -> Vec<String> {
        let unsteady = |(name, program): &(String, Program)| {
            let [early, late] = program.unsteady_steps?;
            Some(format!(
                "The later runs of {name} do other work than its first: {late} steps against {early}. Only the later \
                 ones were timed. Does it keep a result in a file?"
            ))
        };
        self.programs.iter().filter_map(unsteady).collect()
    }
}
