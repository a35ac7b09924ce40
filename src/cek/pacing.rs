//! When a machine pauses between steps: to collect garbage, and to check its limits.

use std::time::Duration;

use super::options::Options;
use crate::meter::{Gauge, Stopwatch, Tally};
use crate::runtime::{Fault, FaultKind, Value};

/// The most steps between two pauses.
const SLICE: u64 = 256;

/// The least allocation between two collections. About a second-level cache.
const MIN_ALLOWANCE: usize = 1 << 20;

/// A small heap may grow by three times its size, up to this much, which makes it cheaper to collect.
const SMALL_HEAP_ALLOWANCE: usize = 24 << 20;

/// A census collects whenever the live bytes could be over their peak so far by one part in this many, which is
/// therefore the most that the peak can be wrong by.
const PEAK_PARTS: usize = 10;

/// What a collection found alive.
#[derive(Clone, Copy)]
pub(crate) struct Survivors {
    /// All but the continuation's stack and what environments allocate.
    pub bytes: usize,
    /// Values met in environments. One in a shared node that the collector cannot see is met many times.
    pub env_values: usize,
}

pub(crate) struct Pacing<'c> {
    /// Steps until the next pause, counting the one that pauses.
    pub fuel: u64,
    /// The steps taken once the fuel is spent.
    horizon: u64,
    pub collecting: Duration,
    /// Present when the run is counted, on [`Counted`](crate::meter::Counted) environments.
    pub peak_live_bytes: Option<usize>,
    options: &'c Options<'c>,
    gauge: Gauge,
    /// [`Pacing::outside_heap`] after the last collection.
    baseline: i64,
}

impl<'c> Pacing<'c> {
    pub(crate) fn new(options: &'c Options<'c>, census: bool) -> Self {
        Tally::reset();
        let peak_live_bytes = census.then_some(0);
        Self {
            fuel: 1,
            horizon: 1,
            collecting: Duration::ZERO,
            peak_live_bytes,
            options,
            gauge: Gauge::start(),
            baseline: 0,
        }
    }

    pub(crate) fn steps(&self) -> u64 {
        self.horizon - self.fuel
    }

    /// For a collection, in a run that is timed.
    pub(super) fn stopwatch(&self) -> Option<Stopwatch> {
        (self.options.marks.is_none() && self.peak_live_bytes.is_none()).then(Stopwatch::start)
    }

    /// Starts the next slice of steps. The error is `None` for an interrupt.
    pub(crate) fn refuel(&mut self) -> Result<(), Option<Fault>> {
        let (steps, options) = (self.steps(), self.options);
        let Some(allowed) = options.limits.max_steps.unwrap_or(u64::MAX).checked_sub(steps) else {
            return Err(Some(Box::new(FaultKind::Fatal(options.limits.steps_message()))));
        };
        if steps % (4 * SLICE) == 0 && options.interrupt.is_some_and(|interrupt| interrupt(steps)) {
            return Err(None);
        }
        let slice = if self.peak_live_bytes.is_some() { 1 } else { SLICE };
        let until = |period: u64| period - steps % period;
        self.fuel =
            until(slice).min(allowed.saturating_add(1)).min(options.collect_every.map_or(slice, until));
        self.horizon = steps + self.fuel;
        Ok(())
    }

    /// A figure that grows with environments and the stack. A census needs one that repeats exactly.
    fn outside_heap(&self, stack_bytes: usize) -> i64 {
        match self.peak_live_bytes {
            Some(_) => Tally::read().live_bytes + stack_bytes as i64,
            None => self.gauge.net_bytes(),
        }
    }

    pub(crate) fn collection_due(&self, allowance: i64, stack_bytes: usize) -> bool {
        allowance < (self.outside_heap(stack_bytes) - self.baseline).max(0)
            || self.options.collect_every.is_some_and(|period| self.steps().is_multiple_of(period))
            || self.over_limit()
    }

    fn over_limit(&self) -> bool {
        self.gauge.net_bytes() > self.options.limits.max_memory as i64
    }

    pub(crate) fn check_memory(&self) -> Result<(), Fault> {
        if self.over_limit() {
            Err(Box::new(FaultKind::OutOfMemory(self.options.limits.memory_message())))
        } else {
            Ok(())
        }
    }

    /// Takes note of a collection, and returns the bytes that may be allocated before the next.
    pub(crate) fn collected(&mut self, survivors: Survivors, stack_bytes: usize) -> i64 {
        self.baseline = self.outside_heap(stack_bytes);
        let mut live = survivors.bytes + stack_bytes;
        let allowance = match &mut self.peak_live_bytes {
            Some(peak) => {
                live += Tally::read().live_bytes.max(0) as usize;
                *peak = live.max(*peak);
                *peak + *peak / PEAK_PARTS - live
            }
            None => {
                // In proportion to the work just done, so that no representation spends an unbounded share collecting.
                let work = live.max(survivors.env_values * 2 * size_of::<Value>());
                (MIN_ALLOWANCE + 3 * work).min(SMALL_HEAP_ALLOWANCE).max(work)
            }
        };
        // Near the limit, garbage must not be what exceeds it.
        let limit = self.options.limits.max_memory;
        let room = (limit.saturating_sub(live as u64) / 2).max(limit / 8);
        room.min(allowance as u64) as i64
    }
}
