//! One figure and an interval from a few noisy samples.

use serde::Serialize;

use crate::results::{FEWEST_ROUNDS, Samples};

/// Stands in for a time of zero, so that logarithms and ratios stay finite.
pub(super) const TINY_NS: f64 = 1e-3;

/// Rounds of one process share their code and heap layout, so they cannot vouch for less than this.
const LEAST_MARGIN: f64 = 0.01;

/// One sample in this many is left out at each end.
const TRIM_ONE_IN: usize = 6;

/// Assumed where fewer than three samples say little about the noise.
const BLIND_MARGIN: f64 = 0.25;

/// What the noise of this many cases or more weighs, in degrees of freedom.
const LEAST_POOL: usize = 6;
const BORROWED_FREEDOM: f64 = 8.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub(crate) struct Estimate {
    pub value: f64,
    pub low: f64,
    pub high: f64,
}

impl Estimate {
    /// The trimmed geometric mean, with Tukey and McLaughlin's interval of roughly 95%.
    ///
    /// A shared machine is sometimes faster than usual as well as slower, so a low quantile would not repeat.
    pub(crate) fn of(samples: &Samples) -> Self {
        match trimmed_mean(samples) {
            (value, Some(error)) => Self::around(value, error.margin()),
            (value, None) => Self::around(value, deviation(samples).max(BLIND_MARGIN)),
        }
    }

    /// For cases that ran in the same rounds. A few rounds say little of one case's noise, so each also borrows from
    /// the noise of all, as in Smyth's moderated t.
    pub(super) fn of_each(all: &[Samples]) -> Vec<Self> {
        let means: Vec<_> = all.iter().map(trimmed_mean).collect();
        let errors: Vec<Error> = means.iter().filter_map(|(_, error)| *error).collect();
        let common = errors.iter().map(|error| error.variance).sum::<f64>() / errors.len().max(1) as f64;
        let estimate = |(samples, (value, error)): (&Samples, (f64, Option<Error>))| {
            let Some(own) = error.filter(|_| errors.len() >= LEAST_POOL) else { return Self::of(samples) };
            let freedom = own.freedom + BORROWED_FREEDOM;
            let variance = (own.variance * own.freedom + common * BORROWED_FREEDOM) / freedom;
            Self::around(value, Error { variance, freedom }.margin())
        };
        all.iter().zip(means).map(estimate).collect()
    }

    pub(crate) fn exact(value: f64) -> Self {
        Self { value, low: value, high: value }
    }

    /// `margin` is a natural logarithm, so 0.05 is about 5% either way.
    pub(super) fn around(value: f64, margin: f64) -> Self {
        let factor = margin.min(10.0).exp();
        Self { value, low: value / factor, high: value * factor }
    }

    pub(super) fn margin(self) -> f64 {
        ln(self.high) - ln(self.value)
    }

    pub(crate) fn over(self, divisor: f64) -> Self {
        let [value, low, high] = [self.value, self.low, self.high].map(|ns| ratio(ns, divisor));
        Self { value, low, high }
    }

    pub(crate) fn times(self, factor: f64) -> Self {
        Self { value: self.value * factor, low: self.low * factor, high: self.high * factor }
    }

    pub(crate) fn overlaps(self, other: Self) -> bool {
        self.low <= other.high && other.low <= self.high
    }
}

/// Of the logarithm of a mean.
#[derive(Clone, Copy)]
struct Error {
    variance: f64,
    freedom: f64,
}

impl Error {
    fn margin(self) -> f64 {
        // Close to Student's t at 97.5%.
        let t = 1.96 + 2.4 / self.freedom + 4.0 / self.freedom.powi(2);
        (t * self.variance.sqrt()).max(LEAST_MARGIN)
    }
}

/// With its error, unless the samples are too few to tell.
fn trimmed_mean(samples: &Samples) -> (f64, Option<Error>) {
    let mut logs: Vec<f64> = samples.0.iter().copied().map(ln).collect();
    logs.sort_by(f64::total_cmp);
    let trimmed = (logs.len() + 1) / TRIM_ONE_IN;
    let kept = &logs[trimmed..logs.len() - trimmed];
    let (Some(least), Some(most)) = (kept.first(), kept.last()) else { return (0.0, None) };
    let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
    let value = if least == most {
        median(samples.0.iter().copied()).unwrap_or(0.0).max(0.0)
    } else {
        mean(kept).exp()
    };
    let winsorised: Vec<f64> = logs.iter().map(|log| log.clamp(*least, *most)).collect();
    let (centre, freedom) = (mean(&winsorised), kept.len() as f64 - 1.0);
    let squares: f64 = winsorised.iter().map(|log| (log - centre).powi(2)).sum();
    (
        value,
        (kept.len() >= FEWEST_ROUNDS)
            .then(|| Error { variance: squares / (freedom * (freedom + 1.0)), freedom }),
    )
}

/// How much the rounds of one case typically differ, among the cases that had enough to tell.
pub(super) fn typical_deviation<'s>(all: impl Iterator<Item = &'s Samples>) -> Option<f64> {
    median(all.filter(|samples| samples.0.len() >= FEWEST_ROUNDS).map(deviation))
}

/// The relative standard deviation, from the median absolute deviation so that outliers do not count.
fn deviation(samples: &Samples) -> f64 {
    let logs = || samples.0.iter().copied().map(ln);
    let middle = median(logs()).unwrap_or(0.0);
    1.4826 * median(logs().map(|log| (log - middle).abs())).unwrap_or(0.0)
}

pub(super) fn ln(ns: f64) -> f64 {
    ns.max(TINY_NS).ln()
}

pub(super) fn ratio(ns: f64, to: f64) -> f64 {
    ns.max(TINY_NS) / to.max(TINY_NS)
}

pub(super) fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> Option<f64> {
    let mut sorted: Vec<f64> = values.into_iter().collect();
    sorted.sort_by(f64::total_cmp);
    let position = sorted.len().checked_sub(1)? as f64 * share;
    let (below, above) = (sorted[position.floor() as usize], sorted[position.ceil() as usize]);
    Some(below + (above - below) * position.fract())
}

pub(super) fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    quantile(values, 0.5)
}

/// 1 if there are no values.
pub(super) fn geometric_mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) =
        values.into_iter().fold((0.0, 0.0), |(sum, count), value| (sum + ln(value), count + 1.0));
    (sum / f64::max(count, 1.0)).exp()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of(samples: &[f64]) -> Estimate {
        Estimate::of(&Samples(samples.to_vec()))
    }

    #[test]
    fn a_disturbed_round_moves_neither_the_figure_nor_the_interval() {
        let estimate = of(&[100.0, 101.0, 900.0, 99.0, 100.0]);
        assert_eq!(estimate, of(&[100.0, 101.0, 102.0, 99.0, 100.0]));
        assert!(estimate.low > 95.0 && estimate.high < 105.0, "{estimate:?}");
    }

    #[test]
    fn scatter_and_scarcity_widen_the_interval() {
        assert!(of(&[100.0, 120.0, 140.0, 160.0, 180.0]).margin() > 0.2);
        assert!(of(&[100.0]).margin() > 0.2);
    }

    #[test]
    fn three_rounds_that_agree_by_luck_borrow_the_noise_of_the_rest() {
        let mut all = vec![Samples(vec![90.0, 100.0, 110.0]); 9];
        all[0] = Samples(vec![100.0; 3]);
        let together = Estimate::of_each(&all);
        assert!(together[0].margin() > 5.0 * Estimate::of(&all[0]).margin());
        assert!(together[1].margin() < 0.6 * Estimate::of(&all[1]).margin());
    }

    #[test]
    fn nothing_and_zero_cost_zero() {
        assert_eq!([of(&[]), of(&[0.0; 5]), of(&[-1.0])], [Estimate::default(); 3]);
    }
}
