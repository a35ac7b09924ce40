//! Timing in interleaved rounds, so that drift in the machine's speed cancels in ratios.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use rand::seq::SliceRandom;

use crate::error::Result;
use crate::results::Samples;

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

pub(super) struct Sampler {
    rng: rand::rngs::Xoshiro256PlusPlus,
    bar: ProgressBar,
    pub started: Instant,
}

impl Sampler {
    /// With a progress bar of length `work`, which shows only on a terminal.
    pub(super) fn new(work: u64) -> Self {
        let style = ProgressStyle::with_template("{msg:36!} {wide_bar} {elapsed}");
        let bar = ProgressBar::new(work).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        Self { rng: rng(), bar, started: Instant::now() }
    }

    pub(super) fn announce(&self, stage: &str) {
        self.bar.set_message(stage.replace(char::is_control, " "));
    }

    pub(super) fn advance(&self) {
        self.bar.inc(1);
    }

    /// A new order for `count` cases, so that none always follows the same neighbour.
    pub(super) fn order(&mut self, count: usize) -> Vec<usize> {
        let mut order: Vec<usize> = (0..count).collect();
        order.shuffle(&mut self.rng);
        order
    }

    /// Takes one sample of each of `count` cases in each round.
    pub(super) fn rounds(
        &mut self,
        rounds: usize,
        count: usize,
        mut sample: impl FnMut(usize) -> Result<f64>,
    ) -> Result<Vec<Samples>> {
        let mut samples = vec![Samples::default(); count];
        for _ in 0..rounds {
            for case in self.order(count) {
                samples[case].0.push(sample(case)?);
            }
        }
        Ok(samples)
    }
}
