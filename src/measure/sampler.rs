//! Timing in interleaved rounds, so that drift in the machine's speed cancels in ratios.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use rand::seq::SliceRandom;

use crate::error::Result;
use crate::meter::Stopwatch;
use crate::results::Time;
use crate::text::clean;

/// The result of a run, or why it was given up.
pub(super) type Attempt<T> = Result<std::result::Result<T, Time>>;

/// Of every random choice, so that two runs time the same cases.
pub(super) const SEED: u64 = 0xCE4;

pub(super) fn rng() -> rand::rngs::Xoshiro256PlusPlus {
    rand::SeedableRng::seed_from_u64(SEED)
}

/// Three significant digits, which is as many as one sample has, and keeps the results file small.
pub(super) fn rounded(x: f64) -> f64 {
    format!("{x:.2e}").parse().unwrap_or(x)
}

/// A mean count, to two decimal places.
pub(super) fn hundredths(x: f64) -> f64 {
    (x * 100.0).round() / 100.0
}

pub(super) fn nanoseconds(time: Duration, calls: f64) -> f64 {
    rounded(time.as_nanos() as f64 / calls)
}

/// How many repeats of `run` take about `target`. Finding out is the warm-up.
pub(super) fn calibrate(target: Duration, mut run: impl FnMut(u64) -> Duration) -> u64 {
    run(1);
    let mut repeats = 1;
    loop {
        let elapsed = run(repeats).max(Duration::from_nanos(1));
        if elapsed >= target / 8 {
            return (repeats as f64 * target.div_duration_f64(elapsed)).ceil() as u64;
        }
        repeats *= 4;
    }
}

pub(crate) struct Sampler {
    rng: rand::rngs::Xoshiro256PlusPlus,
    bar: ProgressBar,
    pub started: Instant,
    /// A plan keeps to its time by this, so that a busy machine takes longer and measures the same.
    pub clock: Stopwatch,
    /// When progress was last printed.
    minutes: u64,
}

impl Sampler {
    /// With a progress bar of length `work`, if that is known. It shows only on a terminal.
    pub(crate) fn new(work: Option<u64>) -> Self {
        let style = ProgressStyle::with_template(if work.is_some() {
            "{msg:60!} {wide_bar} {elapsed}"
        } else {
            "{msg:60!} {elapsed}"
        });
        let bar = ProgressBar::new(work.unwrap_or(0))
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        Self { rng: rng(), bar, started: Instant::now(), clock: Stopwatch::start(), minutes: 0 }
    }

    pub(crate) fn announce(&self, stage: &str) {
        self.bar.set_message(clean(stage));
    }

    /// Prints a line that stays.
    pub(crate) fn say(&self, line: &str) {
        let _ = self.bar.suspend(|| writeln!(io::stderr(), "{line}"));
    }

    /// As [`announce`](Self::announce), but where there is no terminal it prints a line, so that a long wait is not silent.
    pub(crate) fn tell(&self, stage: &str) {
        self.announce(stage);
        if self.bar.is_hidden() {
            self.say(&self.bar.message());
        }
    }

    /// Where there is no terminal, a long run prints a line every minute.
    pub(super) fn advance(&mut self) {
        self.bar.inc(1);
        let minutes = self.started.elapsed().as_secs() / 60;
        if self.bar.is_hidden() && std::mem::replace(&mut self.minutes, minutes) < minutes {
            self.say(&format!("after {minutes} min: {}", self.bar.message()));
        }
    }

    /// A new order for `count` cases, so that none always follows the same neighbour.
    pub(crate) fn order(&mut self, count: usize) -> Vec<usize> {
        let mut order: Vec<usize> = (0..count).collect();
        order.shuffle(&mut self.rng);
        order
    }
}
