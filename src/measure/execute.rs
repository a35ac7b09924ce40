//! Carrying out a plan.

use std::time::Duration;

use super::contender::{Contender, Entry};
use super::plan::{Case, Extent, Plan, ProgramCase, SKIPPED_AFTER, Stage};
use super::sampler::{SEED, Sampler, rounded};
use super::{instructions, subject, synthetic};
use crate::error::{Error, Result};
use crate::meter::callgrind;
use crate::results::{FORMAT, FORMAT_VERSION, Op, Platform, RepresentationInfo, Results, Run, StrategyInfo};

/// Runs a case so many times, and returns the time that took.
pub type Routine<'a> = dyn FnMut(u64) -> Result<Duration> + 'a;

/// Slow spells may cost the preparation one part in this many of a stage's time.
const PREPARING_SHARE: u32 = 10;

const LEFT_OUT: &str =
    "To keep to the time on this machine, some figures beside the main ranking were left out.";

impl Plan {
    pub(crate) fn measure(self) -> Result<Results> {
        if self.counted.is_some() {
            callgrind::version()?;
        }
        let counted =
            self.counted.iter().map(|programs| programs.len() + Entry::contenders(&self.entries).count());
        let work = |stage: &Stage| ((stage.cases.len() + stage.spare.len()) * (stage.rounds.most + 1)) as u64;
        let mut sampler =
            Sampler::new(Some(self.stages.iter().map(work).sum::<u64>() + counted.sum::<usize>() as u64));
        let mut results = blank_results(&self.entries);
        (results.run.command, results.run.available_strategies) =
            (self.command, Some(self.available_strategies));
        let has_programs = |stage: &Stage| stage.cases.iter().any(|case| matches!(case, Case::Program(_)));
        let last_with_programs = self.stages.iter().rposition(has_programs);
        for (place, stage) in self.stages.into_iter().enumerate() {
            stage.measure(&mut sampler, &mut results)?;
            if Some(place) == last_with_programs
                && results.workloads.is_empty()
                && !results.run.skipped.is_empty()
            {
                return Err(Error::input("none of the programs could be measured"));
            }
        }
        if let Some(programs) = &self.counted {
            results.instructions =
                Some(instructions::count(programs, &self.entries, &results, &mut sampler)?);
        }
        results.run.seconds = rounded(sampler.started.elapsed().as_secs_f64());
        Ok(results)
    }

    /// Offers each program cell and sweep point to another driver, and keeps those that it calls `calls` times or more.
    pub(crate) fn offer(&mut self, calls: usize, driver: &mut dyn FnMut(&str, &mut Routine)) {
        self.retain(|name, case: &Case, index| {
            let (mut subject, mut made) = (None, 0);
            driver(name, &mut |runs| {
                made += 1;
                match &mut subject {
                    Some(subject) => subject,
                    None => subject.insert(subject::alone(case, index)?),
                }
                .time(0, runs)
            });
            made >= calls
        });
    }
}

/// What is known before anything is timed.
pub(super) fn blank_results(entries: &[Entry]) -> Results {
    let representation = |contender: Contender| {
        let (info, costs) = (contender.info, contender.info.costs);
        RepresentationInfo {
            name: info.name.into(),
            summary: info.summary.into(),
            slot_indexed: info.slot_indexed,
            outside: contender.is_outside(),
            textbook: Op::ALL
                .into_iter()
                .zip([costs.copy, costs.add, costs.lookup, costs.restrict])
                .collect(),
            bytes_per_binding: synthetic::bytes_per_binding(&contender),
        }
    };
    let strategy = |Entry { strategy, .. }: &Entry| StrategyInfo {
        name: strategy.name(),
        representation: strategy.info.name.into(),
        capture: strategy.capture,
    };
    Results {
        format: FORMAT.into(),
        version: FORMAT_VERSION,
        host: Platform::current(),
        run: Run { seed: SEED, ..Run::default() },
        representations: Entry::contenders(entries).map(representation).collect(),
        strategies: entries.iter().map(strategy).collect(),
        ..Results::default()
    }
}

impl Stage {
    /// Each round goes through all the subjects, so that a noisy spell costs each case one sample at most.
    fn measure(self, sampler: &mut Sampler, results: &mut Results) -> Result<()> {
        let needed = self.cases.len();
        let cases = self.cases.into_iter().chain(self.spare);
        let load = |case: Case| {
            match &case {
                Case::Program(ProgramCase { name, is_optional: true, extent: Extent::Whole, .. }) => {
                    sampler.tell(&format!("trying {name}, for {} s at most", SKIPPED_AFTER.as_secs()));
                }
                Case::Program(ProgramCase { name, .. }) => sampler.announce(&format!("loading {name}")),
                _ => sampler.announce("loading"),
            }
            subject::of(case)
        };
        let mut subjects = cases.map(load).collect::<Result<Vec<_>>>()?;
        let start = sampler.working_time();
        let patience = self.rounds.deadline.saturating_sub(sampler.clock.elapsed()) / PREPARING_SHARE;
        let each = patience / subjects.len().max(1) as u32;
        sampler.patience = Duration::ZERO;
        for place in 0..subjects.len() {
            if place == needed && sampler.clock.elapsed() > self.spare_by {
                subjects.truncate(needed);
                results.run.notes = vec![LEFT_OUT.into()];
                break;
            }
            sampler.patience += each;
            sampler.announce(&format!("preparing {}", subjects[place].title()));
            subjects[place].prepare(sampler)?;
            sampler.advance();
        }
        // Until a round has been timed, a guess.
        let mut last = (sampler.working_time() - start) / 4;
        for round in 0..self.rounds.most {
            let (start, would_end) = (sampler.working_time(), sampler.clock.elapsed() + last);
            if round >= self.rounds.least && would_end > self.rounds.deadline {
                break;
            }
            let due = self.rounds.least.saturating_sub(round).max(1) as u32;
            let spare =
                (self.rounds.deadline.saturating_sub(sampler.clock.elapsed()) / due).saturating_sub(last);
            sampler.patience = spare.min(2 * last);
            for subject in &mut subjects {
                sampler.announce(&format!("round {} of {}", round + 1, subject.title()));
                subject.round(sampler, self.rounds.sample_time)?;
                sampler.advance();
            }
            last = sampler.working_time() - start;
        }
        subjects.into_iter().try_for_each(|subject| subject.finish(sampler, results))
    }
}
