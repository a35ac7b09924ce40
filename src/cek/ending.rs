//! How a run ends, on any machine.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::pacing::Pacing;
use crate::error::Result;
use crate::meter::{Counts, Tally};
use crate::runtime::{Fault, FaultKind, Runtime};
use crate::syntax::{Sources, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum End {
    /// With 0, or with what the program gave to `exit`.
    Exited(u8),
    /// By [`Options::interrupt`](super::Options::interrupt).
    Interrupted,
}

#[derive(Clone, Debug)]
pub(crate) struct Outcome {
    pub end: End,
    /// Empty unless the console was captured.
    pub output: Vec<u8>,
    /// From the first step until the last environment is dropped. Compiling is left out.
    pub elapsed: Duration,
    /// The part of `elapsed` spent in collections.
    pub collecting: Duration,
    pub steps: u64,
    /// Present if the run was counted.
    pub stats: Option<Stats>,
}

/// What an untimed run counts. It repeats exactly.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Stats {
    #[serde(flatten)]
    pub counts: Counts,
    /// Allocations by environments.
    pub env_allocations: u64,
    /// Heap, closures, continuation and environments, with shared nodes counted once.
    pub peak_live_bytes: u64,
}

/// The error is a fault with its place, or `None` for an interrupt.
pub(crate) type Ending<T> = std::result::Result<T, Option<(Fault, Span)>>;

pub(crate) fn finish(
    ending: Ending<()>,
    mut runtime: Runtime,
    pacing: &Pacing,
    sources: &Sources,
    elapsed: Duration,
) -> Result<Outcome> {
    // What the program wrote comes out before any message about it.
    let output = runtime.stdout.finish();
    let end = match ending {
        Ok(()) => End::Exited(0),
        Err(None) => End::Interrupted,
        Err(Some((fault, span))) => match *fault {
            FaultKind::Exit(status) => End::Exited(status),
            FaultKind::Output(cause) => return Err(cause.into()),
            FaultKind::OutOfMemory(message) => return Err(sources.error(span, &message).out_of_memory()),
            _ => return Err(sources.error(span, &runtime.describe_fault(fault))),
        },
    };
    let Tally { counts, allocations, .. } = Tally::read();
    let stats = (pacing.peak_live_bytes).map(|peak| Stats {
        counts,
        env_allocations: allocations,
        peak_live_bytes: peak as u64,
    });
    Ok(Outcome { end, output: output?, elapsed, collecting: pacing.collecting, steps: pacing.steps(), stats })
}
