//! Fixed work that no change to an environment or an allocator can touch, and so a gauge of the machine's speed.

use std::hint::black_box;
use std::time::Instant;

use super::sampler::nanoseconds;

/// Stored times are compared between releases, so neither this nor the loop may change.
const STEPS: usize = 100_000;

/// In nanoseconds.
pub(super) fn sample() -> f64 {
    work(STEPS / 10);
    let start = Instant::now();
    work(STEPS);
    nanoseconds(start.elapsed(), 1.0)
}

/// Many independent loads and stores. Like an interpreter, and unlike one long chain of arithmetic, it slows down
/// when another thread shares the core.
#[inline(never)]
fn work(steps: usize) {
    let (mut cells, mut sums) = ([1_u64; 256], [0_u64; 4]);
    for step in 0..black_box(steps) {
        for (lane, sum) in sums.iter_mut().enumerate() {
            let cells = black_box(&mut cells);
            *sum = sum.wrapping_add(cells[(step + 64 * lane) % 256] ^ step as u64);
            cells[(step + 64 * lane + 32) % 256] = *sum;
        }
    }
    black_box(sums);
}
