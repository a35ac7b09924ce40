//! What a plan can measure: a program, the sweeps and the studies.

mod crossover;
mod optional;
mod program;
mod studies;
mod sweeps;

use std::time::Duration;

use super::plan::Case;
use super::sampler::Sampler;
use crate::error::{Error, Result};
use crate::results::Results;

/// Cases that are compared with each other, numbered from 0.
pub(super) trait Subject {
    fn title(&self) -> &str;

    /// What precedes the rounds: checks, counts and calibration. It is also the warm-up.
    fn prepare(&mut self, _: &mut Sampler) -> Result<()> {
        Ok(())
    }

    /// The time of so many runs of a case, for another driver. A study offers it none.
    fn time(&mut self, _case: usize, _runs: u64) -> Result<Duration> {
        Ok(Duration::ZERO)
    }

    /// Takes one sample of each case in a new order, each at least `least` long.
    fn round(&mut self, _: &mut Sampler, _least: Duration) -> Result<()> {
        Ok(())
    }

    fn finish(self: Box<Self>, sampler: &mut Sampler, results: &mut Results) -> Result<()>;
}

pub(super) fn of(case: Case) -> Result<Box<dyn Subject>> {
    Ok(match case {
        Case::Program(workload) => {
            let subject = program::Runs::new(&workload, &workload.entries).map(|runs| Box::new(runs) as _);
            if workload.is_optional {
                Box::new(optional::Optional { name: workload.name, subject })
            } else {
                subject?
            }
        }
        Case::Growth(workload) => {
            let mut runs = program::Runs::new(&workload, &workload.entries)?;
            runs.is_growth = true;
            Box::new(runs)
        }
        Case::Sweeps(points) => Box::new(sweeps::Sweeps::new(&points)),
        Case::Crossover(entries) => Box::new(crossover::Crossover::new(entries)?),
        Case::Studies(entries) => Box::new(studies::Studies(entries)),
    })
}

/// The subject of one cell or point of `case`.
pub(super) fn alone(case: &Case, index: usize) -> Result<Box<dyn Subject>> {
    Ok(match case {
        Case::Program(workload) => Box::new(program::Runs::new(workload, &workload.entries[index..=index])?),
        Case::Sweeps(points) => Box::new(sweeps::Sweeps::new(&points[index..=index])),
        _ => return Err(Error::usage("only programs and sweeps can be timed by another driver")),
    })
}
