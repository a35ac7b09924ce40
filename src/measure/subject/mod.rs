//! What can be run under a strategy: a program, a trace in Rust or on a host, the sweeps and the studies.

mod host;
mod job;
mod optional;
mod program;
mod studies;
pub(super) mod sweeps;
mod trace;

use std::time::Duration;

use super::plan::Case;
use super::sampler::Sampler;
use crate::error::{Error, Result};
use crate::results::Results;

/// Which strategies take part in a round.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Field {
    All,
    /// Those that could still be the fastest.
    Leaders,
}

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
    fn round(&mut self, _: &mut Sampler, _: Field, _least: Duration) -> Result<()> {
        Ok(())
    }

    fn finish(self: Box<Self>, sampler: &mut Sampler, results: &mut Results) -> Result<()>;
}

pub(super) fn of(case: Case) -> Result<Box<dyn Subject>> {
    Ok(match case {
        Case::Program(workload) => {
            let subject = program::job(&workload, &workload.entries).map(|job| Box::new(job) as _);
            if workload.is_optional {
                Box::new(optional::Optional { name: workload.name, subject })
            } else {
                subject?
            }
        }
        Case::Growth(workload) => Box::new(program::job(&workload, &workload.entries)?.into_growth()),
        Case::Trace(workload) => Box::new(trace::job(workload)),
        Case::Host(case) => Box::new(host::Replays::new(case)?),
        Case::Sweeps(points) => Box::new(sweeps::Sweeps::new(&points)),
        Case::Studies(entries) => Box::new(studies::Studies(entries)),
    })
}

/// The subject of one cell or point of `case`.
pub(super) fn alone(case: &Case, index: usize) -> Result<Box<dyn Subject>> {
    Ok(match case {
        Case::Program(workload) => Box::new(program::job(workload, &workload.entries[index..=index])?),
        Case::Sweeps(points) => Box::new(sweeps::Sweeps::new(&points[index..=index])),
        _ => return Err(Error::usage("only programs and sweeps can be timed by another driver")),
    })
}
