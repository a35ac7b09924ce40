//! Fixed work that no change to an environment or an allocator can touch, and so a gauge of the machine's speed.

use std::hint::black_box;
use std::time::{Duration, Instant};

/// Stored times are compared between releases, so neither this nor the loop may change.
const STEPS: usize = 8000;

/// A second thread on the core slows the loop by over a half, and a change of clock speed by under a tenth.
const BUSY: f64 = 1.2;

/// One reading in this long goes into the history, so that waiting does not fill it.
const SPACING: Duration = Duration::from_millis(5);

/// The usual speed is that of the fastest tenth of the history, found again after this many entries.
const REFRESH: usize = 32;

/// How many entries count as recent. If few of them are calm, waiting would only cost rounds.
const RECENT: f64 = 200.0;
const LEAST_CALM: f64 = 0.4;

/// In nanoseconds. It runs twice and keeps the faster, so that one interrupt is not mistaken for a busy machine.
pub(super) fn read() -> f64 {
    work().min(work()).as_nanos().max(1) as f64
}

/// Many independent loads and stores. Like an interpreter, and unlike one long chain of arithmetic, it slows down
/// when another thread shares the core.
#[inline(never)]
fn work() -> Duration {
    let (start, mut cells, mut sums) = (Instant::now(), [1_u64; 256], [0_u64; 4]);
    for step in 0..black_box(STEPS) {
        for (lane, sum) in sums.iter_mut().enumerate() {
            let cells = black_box(&mut cells);
            *sum = sum.wrapping_add(cells[(step + 64 * lane) % 256] ^ step as u64);
            cells[(step + 64 * lane + 32) % 256] = *sum;
        }
    }
    black_box(sums);
    start.elapsed()
}

/// Tells the spells in which the core is shared from the machine's usual speed.
#[derive(Default)]
pub(super) struct Spells {
    history: Vec<f64>,
    last_entry: Duration,
    usual: Option<f64>,
    /// The share of recent entries at the usual speed.
    calm: f64,
}

impl Spells {
    /// Whether a `reading` taken at the moment `now` is in a spell that is worth waiting out.
    pub(super) fn is_busy(&mut self, reading: f64, now: Duration) -> bool {
        let is_slow = self.usual.is_some_and(|usual| reading > BUSY * usual);
        if now >= self.last_entry + SPACING {
            self.history.push(reading);
            self.last_entry = now;
            self.calm += (f64::from(!is_slow) - self.calm) / RECENT.min(self.history.len() as f64);
            if self.history.len().is_multiple_of(REFRESH) {
                let tenth = self.history.len() / 10;
                self.usual = Some(*self.history.select_nth_unstable_by(tenth, f64::total_cmp).1);
            }
        }
        is_slow && self.calm >= LEAST_CALM
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_spell_is_slow_against_the_usual_speed_and_not_against_a_lucky_reading() {
        let (mut spells, mut now) = (Spells::default(), Duration::ZERO);
        let mut is_busy = |reading| {
            now += SPACING;
            spells.is_busy(reading, now)
        };
        for reading in [50.0].into_iter().chain([100.0, 100.0, 180.0].repeat(40)) {
            is_busy(reading);
        }
        assert_eq!([100.0, 110.0, 150.0, 180.0].map(&mut is_busy), [false, false, true, true]);
        // A spell that does not end is the machine as it now is.
        assert_eq!([180.0; 300].map(is_busy).last(), Some(&false));
    }
}
