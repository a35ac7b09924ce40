//! Carrying out a plan.

use std::time::Duration;

use super::contender::{Contender, Entry};
use super::plan::{Case, Extent, Plan, ProgramCase, SKIPPED_AFTER, Stage};
use super::sampler::{SEED, Sampler, rounded};
use super::{allocation, instructions, subject, synthetic};
use crate::error::{Error, Result};
use crate::meter::callgrind;
use crate::results::{
    CENSUS, FORMAT, FORMAT_VERSION, Op, Platform, RepresentationInfo, Results, Run, StrategyInfo,
};

/// Runs a case so many times, and returns the time that took.
pub type Routine<'a> = dyn FnMut(u64) -> Result<Duration> + 'a;

impl Plan {
    pub(crate) fn measure(self) -> Result<Results> {
        if self.counted.is_some() {
            callgrind::version()?;
        }
        let counted =
            self.counted.iter().map(|programs| programs.len() + Entry::contenders(&self.entries).count());
        let work = |stage: &Stage| (stage.cases.len() * (stage.rounds.most + 1)) as u64;
        let mut sampler =
            Sampler::new(Some(self.stages.iter().map(work).sum::<u64>() + counted.sum::<usize>() as u64));
        let mut results = blank_results(&self.entries);
        (results.run.command, results.run.available_strategies) =
            (self.command, Some(self.available_strategies));
        let last_with_programs = self.stages.iter().rposition(Stage::has_programs);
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
        run: Run { census: CENSUS, seed: SEED, ..Run::default() },
        representations: Entry::contenders(entries).map(representation).collect(),
        strategies: entries.iter().map(strategy).collect(),
        ..Results::default()
    }
}

impl Stage {
    fn has_programs(&self) -> bool {
        self.cases.iter().any(|case| matches!(case, Case::Program(_)))
    }

    /// Each round goes through all the subjects, so that a noisy spell costs each case one sample at most.
    fn measure(self, sampler: &mut Sampler, results: &mut Results) -> Result<()> {
        // Large heaps have a stage of their own, and leave the allocator unlike it is for the other programs.
        let times_allocation = results.allocation.0.is_empty() && self.has_programs();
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
        let mut subjects = self.cases.into_iter().map(load).collect::<Result<Vec<_>>>()?;
        for subject in &mut subjects {
            sampler.announce(&format!("preparing {}", subject.title()));
            subject.prepare(sampler)?;
            sampler.advance();
        }
        let mut last = Duration::ZERO;
        for round in 0..self.rounds.most {
            let start = sampler.clock.elapsed();
            if round >= self.rounds.least && start + last > self.rounds.deadline {
                break;
            }
            for subject in &mut subjects {
                sampler.announce(&format!("round {} of {}", round + 1, subject.title()));
                subject.round(sampler, self.rounds.sample_time)?;
                sampler.advance();
            }
            results.allocation.0.extend(times_allocation.then(allocation::sample));
            last = sampler.clock.elapsed() - start;
        }
        subjects.into_iter().try_for_each(|subject| subject.finish(sampler, results))
    }
}
