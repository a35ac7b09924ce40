//! The time that this thread spent running, which leaves out the turns that other processes had on its core.

use std::cell::Cell;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

/// A clock that counts exactly moves between any two readings. One that counts in ticks stands still for far longer.
const LONGEST_STEP: Duration = Duration::from_micros(50);

#[cfg(unix)]
fn thread_time() -> Option<Duration> {
    rustix::time::clock_gettime(rustix::time::ClockId::ThreadCPUTime).try_into().ok()
}

/// Windows counts a thread's time in ticks of 16 ms.
#[cfg(not(unix))]
fn thread_time() -> Option<Duration> {
    None
}

/// `None` where it moves in ticks, as on gVisor and WSL 1, since most samples would then read 0.
fn cpu_clock() -> Option<Duration> {
    static IS_FINE: LazyLock<bool> = LazyLock::new(|| is_fine(thread_time));
    IS_FINE.then(thread_time)?
}

/// Whether `clock` makes a small step within a hundred readings.
fn is_fine(mut clock: impl FnMut() -> Option<Duration>) -> bool {
    let readings = Vec::from_iter((0..100).map_while(|_| clock()));
    readings.windows(2).any(|pair| pair[0] < pair[1] && pair[1] - pair[0] <= LONGEST_STEP)
}

pub(crate) fn has_cpu_clock() -> bool {
    cpu_clock().is_some()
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
    fn a_clock_that_moves_in_ticks_is_not_used() {
        // Each reading takes 3 µs, and the first falls just before a tick.
        let ticking = |tick: u64| {
            let mut now = 9_950;
            is_fine(|| {
                now += 3;
                Some(Duration::from_micros(now / tick * tick))
            })
        };
        assert_eq!([1, 20, 1_000, 10_000, 15_625].map(ticking), [true, true, false, false, false]);
    }

    #[test]
    fn time_off_the_processor_does_not_count() {
        let nap = Duration::from_millis(200);
        let (watch, limit) = (Stopwatch::start(), TimeLimit::start(nap));
        std::thread::sleep(nap);
        assert!(matches!(watch.read(), (time, true) if time < nap));
        assert!(!limit.is_reached() && TimeLimit::start(Duration::ZERO).is_reached());
    }
}
