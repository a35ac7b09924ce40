//! Timing in interleaved rounds, so that drift in the machine's speed cancels in ratios.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use rand::seq::SliceRandom;

use super::reference::{self, Spells};
use crate::error::Result;
use crate::meter::Stopwatch;
use crate::results::{Samples, Time};
use crate::text::clean;

/// The result of a run, or why it was given up.
pub(super) type Attempt<T> = Result<std::result::Result<T, Time>>;

/// A longer sample meets many busy moments whenever it starts, so it is not taken again.
const LONGEST_RETAKE: Duration = Duration::from_millis(150);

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
    spells: Spells,
    /// What may still be spent on slow spells, and what has been.
    pub patience: Duration,
    lost: Duration,
    /// Of the reference loop, beside the samples that were kept.
    readings: Vec<f64>,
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
        Self {
            rng: rng(),
            bar,
            started: Instant::now(),
            clock: Stopwatch::start(),
            minutes: 0,
            spells: Spells::default(),
            patience: Duration::ZERO,
            lost: Duration::ZERO,
            readings: Vec::new(),
        }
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

    /// What `sample` returns when the machine is at its usual speed before and after it. A neighbour that shares the
    /// core's hardware, as a second thread of it does, takes no turns that a clock could leave out. It slows some
    /// strategies more than others, so interleaving cannot cancel them. Out of patience, any sample will do.
    pub(super) fn undisturbed<T>(&mut self, mut sample: impl FnMut() -> T) -> T {
        loop {
            let start = Stopwatch::start();
            let is_patient = !self.patience.is_zero();
            let before = reference::read();
            if !(self.spells.is_busy(before, self.started.elapsed()) && is_patient) {
                let (taken, after) = (sample(), reference::read());
                let is_disturbed = self.spells.is_busy(after, self.started.elapsed());
                if !(is_disturbed && is_patient && start.elapsed() < LONGEST_RETAKE) {
                    self.readings.extend([before, after]);
                    return taken;
                }
            }
            let lost = start.elapsed();
            (self.lost, self.patience) = (self.lost + lost, self.patience.saturating_sub(lost));
        }
    }

    pub(super) fn working_time(&self) -> Duration {
        self.clock.elapsed().saturating_sub(self.lost)
    }

    /// The mean of the reference loop beside the samples since the last call.
    pub(super) fn reference(&mut self) -> Option<f64> {
        let count = self.readings.len();
        (count > 0).then(|| rounded(self.readings.drain(..).sum::<f64>() / count as f64))
    }

    /// Takes one sample of each of `count` cases in each round, and adds the round's reference to `reference`.
    pub(super) fn rounds(
        &mut self,
        rounds: usize,
        count: usize,
        reference: &mut Samples,
        mut sample: impl FnMut(usize) -> Result<f64>,
    ) -> Result<Vec<Samples>> {
        let mut samples = vec![Samples::default(); count];
        for _ in 0..rounds {
            for case in self.order(count) {
                samples[case].0.push(self.undisturbed(|| sample(case))?);
            }
            reference.0.extend(self.reference());
        }
        Ok(samples)
    }
}
