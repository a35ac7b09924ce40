//! Waiting out the spells in which a shared machine is slow.
//!
//! Criterion times one case after another, so a spell of a few seconds would slow all the samples of some
//! strategies and none of the others'.

use std::hint::black_box;
use std::time::{Duration, Instant};

/// How much slower than usual the yardstick must be.
const SLOW: f64 = 1.2;

/// For the whole run, in case the machine has become slow for good.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Spells {
    /// The yardstick's first time before each case so far, in order of size.
    times: Vec<Duration>,
    patience: Duration,
}

impl Spells {
    pub fn new() -> Self {
        Self { times: Vec::new(), patience: PATIENCE }
    }

    /// Returns once the machine is about as fast as it usually is.
    pub fn wait_out(&mut self) {
        let (start, mut time) = (Instant::now(), yardstick());
        self.times.insert(self.times.partition_point(|other| *other < time), time);
        let slow = self.times[self.times.len() / 2].mul_f64(SLOW);
        while time > slow && start.elapsed() < self.patience {
            time = yardstick();
        }
        self.patience = self.patience.saturating_sub(start.elapsed());
    }
}

/// The median time of some fixed work, which takes about a millisecond in all.
fn yardstick() -> Duration {
    let mut times = [(); 9].map(|()| {
        let start = Instant::now();
        (0..10_000).for_each(|i| drop(black_box(Box::new(i))));
        start.elapsed()
    });
    times.sort();
    times[times.len() / 2]
}
