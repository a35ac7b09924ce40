//! How a run ends, on any machine.

use std::time::Duration;

use super::{End, Outcome, Pacing, Stats};
use crate::error::Result;
use crate::meter::Tally;
use crate::runtime::{Fault, FaultKind, Runtime};
use crate::syntax::{Sources, Span};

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
