//! The time that this thread spent running, which leaves out the turns that other processes had on its core.

use std::cell::Cell;
use std::time::{Duration, Instant};

#[cfg(unix)]
fn cpu_clock() -> Option<Duration> {
    rustix::time::clock_gettime(rustix::time::ClockId::ThreadCPUTime).try_into().ok()
}

/// Windows counts a thread's time in ticks of 16 ms, which is too coarse to use.
#[cfg(not(unix))]
fn cpu_clock() -> Option<Duration> {
    None
}

/// Reading the CPU clock is a system call, which takes as long as a hundred lookups. So it is read outside the span
/// that the wall clock times. The wall clock then shows the shorter time, unless the thread lost its core.
#[derive(Clone, Copy)]
pub(crate) struct Stopwatch {
    cpu: Option<Duration>,
    wall: Instant,
}

impl Stopwatch {
    pub(crate) fn start() -> Self {
        let cpu = cpu_clock();
        Self { cpu, wall: Instant::now() }
    }

    /// The time spent running, and whether the thread was preempted.
    pub(crate) fn read(&self) -> (Duration, bool) {
        let wall = self.wall.elapsed();
        let cpu = cpu_clock().zip(self.cpu).map_or(wall, |(now, start)| now.saturating_sub(start));
        (wall.min(cpu), cpu < wall)
    }

    pub(crate) fn elapsed(&self) -> Duration {
        self.read().0
    }
}

/// A limit on the time spent running, which is cheap enough to check while that time is measured.
pub(crate) struct TimeLimit {
    watch: Stopwatch,
    limit: Duration,
    /// By the wall clock, the limit cannot be reached before this.
    earliest: Cell<Duration>,
}

impl TimeLimit {
    pub(crate) fn start(limit: Duration) -> Self {
        Self { watch: Stopwatch::start(), limit, earliest: Cell::new(limit) }
    }

    pub(crate) fn is_reached(&self) -> bool {
        let now = self.watch.wall.elapsed();
        if now < self.earliest.get() {
            return false;
        }
        let left = self.limit.saturating_sub(self.watch.elapsed());
        self.earliest.set(now + left);
        left.is_zero()
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn time_off_the_processor_does_not_count() {
        let nap = Duration::from_millis(200);
        let (watch, limit) = (Stopwatch::start(), TimeLimit::start(nap));
        std::thread::sleep(nap);
        assert!(matches!(watch.read(), (time, true) if time < nap));
        assert!(!limit.is_reached() && TimeLimit::start(Duration::ZERO).is_reached());
    }
}
