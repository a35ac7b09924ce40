//! Timing in interleaved rounds, so that drift in the machine's speed cancels in ratios.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use rand::seq::SliceRandom;

use super::results::Samples;
use crate::error::Result;

/// Runs a case so many times, and returns the time that took.
pub type Routine<'a> = dyn FnMut(u64) -> Result<Duration> + 'a;

/// Another driver. It gets each case's name and routine, and may skip the case.
pub(crate) struct External<'a> {
    pub time: &'a mut dyn FnMut(&str, &mut Routine),
    /// How many of its last calls of a routine are samples rather than warm-up.
    pub samples: usize,
}

impl External<'_> {
    /// What `run` returned for the samples. Empty if the driver skipped the case or only tried it.
    pub(super) fn sample<T>(
        &mut self,
        name: &str,
        mut run: impl FnMut(u64) -> Result<(Duration, T)>,
    ) -> Vec<T> {
        let mut all = Vec::new();
        (self.time)(name, &mut |iterations| {
            let (elapsed, sample) = run(iterations)?;
            all.push(sample);
            Ok(elapsed)
        });
        all.len().checked_sub(self.samples).map_or(Vec::new(), |warm_up| all.split_off(warm_up))
    }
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
    pub(super) fn new() -> Self {
        Self { rng: super::rng(), bar: ProgressBar::hidden(), started: Instant::now() }
    }

    /// Starts a progress bar of length `work`, which shows only on a terminal.
    pub(super) fn show_progress(&mut self, work: u64) {
        let style = ProgressStyle::with_template("{msg:32!} {wide_bar} {percent:>3}%, {eta} left");
        self.bar = ProgressBar::new(work).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    }

    pub(super) fn announce(&self, stage: &str) {
        self.bar.set_message(stage.replace(char::is_control, " "));
    }

    pub(super) fn progress(&self) -> ProgressBar {
        self.bar.clone()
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

impl Drop for Sampler {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
