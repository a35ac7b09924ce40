//! The growth class of a curve, from its points alone.

use crate::env::Growth;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fit {
    Class(Growth),
    /// It rises a little, or once and late: a cache that overflows and a trie that gains a level look alike.
    ConstantOrLogarithmic,
    TooFewPoints,
}

/// Below this, inline storage and first allocations decide.
const LEAST_SIZE: f64 = 16.0;

/// Rises from the first third of the sizes to the last, as factors.
const FLAT_BELOW: f64 = 1.2;
const CLEAR_ABOVE: f64 = 1.3;

/// The same for counts of instructions. They have no noise, but the allocator's paths and a hash table's collisions
/// differ by a percent or two from one size to the next.
const COUNTS_FLAT_BELOW: f64 = 1.03;

/// A logarithm rises all the way, so each half has at least this share of the whole rise.
const LEAST_SHARE: f64 = 0.15;

/// Below a nanosecond, loop overhead decides the figure, and so it does a rise of less.
const FLOOR: f64 = 1.0;

/// A cost against size, in order, at the sizes that count.
pub(super) struct Series(Vec<(f64, f64)>);

impl Series {
    pub(super) fn new(points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let large = points.into_iter().filter(|(size, _)| *size >= LEAST_SIZE);
        let mut points: Vec<_> = large.map(|(size, cost)| (size, cost.max(FLOOR))).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        points.dedup_by_key(|point| point.0);
        Self(points)
    }

    /// The mean cost in each third of the range of log n. `None` if the sizes are too few.
    fn thirds(&self) -> Option<[f64; 3]> {
        let [(least, _), _, .., _, (most, _)] = self.0[..] else { return None };
        let third = |size: f64| ((3.0 * (size / least).ln() / (most / least).ln()) as usize).min(2);
        let mean = |wanted: usize| {
            let costs: Vec<f64> =
                self.0.iter().filter(|point| third(point.0) == wanted).map(|point| point.1).collect();
            (!costs.is_empty()).then(|| costs.iter().sum::<f64>() / costs.len() as f64)
        };
        Some([mean(0)?, mean(1)?, mean(2)?]).filter(|_| most >= 16.0 * least)
    }

    /// The last third over the first.
    pub(super) fn factor(&self) -> Option<f64> {
        self.thirds().map(|[low, _, high]| high / low)
    }

    /// Whether each of the last two fourfold rises in size raised the cost by half, and the two together fourfold.
    /// Or, since wide nodes that fill and split make a saw, whether the cost kept within a quarter of the size's rise.
    fn is_steep(&self) -> bool {
        let [(least, start), .., (most, last)] = &self.0[..] else { return false };
        if last / start >= (most / least / 4.0).max(16.0) {
            return true;
        }
        let at = |share: f64| self.0.iter().rev().find(|point| point.0 <= most * share).map(|point| point.1);
        at(0.25).zip(at(0.0625)).is_some_and(|(middle, first)| {
            *last > 1.5 * middle && middle > 1.5 * first && *last > 4.0 * first
        })
    }

    /// For instructions. No cache makes them rise, so what still rises at the largest sizes is growth.
    pub(super) fn fit_counts(&self) -> Fit {
        let Some([low, middle, high]) = self.thirds() else { return Fit::TooFewPoints };
        let rises = high >= COUNTS_FLAT_BELOW * low && high - middle >= LEAST_SHARE * (high - low);
        Fit::Class(match (self.is_steep(), rises) {
            (true, _) => Growth::Linear,
            (false, true) => Growth::Logarithmic,
            (false, false) => Growth::Constant,
        })
    }

    pub(super) fn fit(&self) -> Fit {
        let Some([low, middle, high]) = self.thirds() else { return Fit::TooFewPoints };
        let [early, late] = [middle - low, high - middle].map(|rise| rise >= LEAST_SHARE * (high - low));
        if self.is_steep() {
            Fit::Class(Growth::Linear)
        } else if high < FLAT_BELOW * low || high - low < FLOOR || !late {
            Fit::Class(Growth::Constant)
        } else if high > CLEAR_ABOVE * low && early {
            Fit::Class(Growth::Logarithmic)
        } else {
            Fit::ConstantOrLogarithmic
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::fixture::Noise;

    fn fit(points: impl IntoIterator<Item = (f64, f64)>) -> Fit {
        Series::new(points).fit()
    }

    /// Up to n = 2²⁰ under 100 seeds, each with up to 10% of noise.
    fn fits(cost: fn(f64) -> f64) -> impl Iterator<Item = Fit> {
        (0..100).map(move |seed| {
            let mut noise = Noise::new(seed);
            let sizes = (0..=12).chain([14, 16, 18, 20]).map(|power| f64::from(1 << power));
            fit(sizes.map(|n| (n, cost(n) * noise.factor(0.1))))
        })
    }

    #[track_caller]
    fn assert_class(growth: Growth, cost: fn(f64) -> f64) {
        let right = fits(cost).filter(|fit| *fit == Fit::Class(growth)).count();
        assert!(right >= 95, "{growth:?} in {right} of 100");
    }

    #[test]
    fn noisy_curves_get_their_class() {
        assert_class(Growth::Constant, |_| 7.0);
        assert_class(Growth::Constant, |_| 0.0);
        assert_class(Growth::Logarithmic, |n| 5.0 + 3.0 * n.log2());
        assert_class(Growth::Linear, |n| 2.0 + n);
    }

    #[test]
    fn a_large_constant_or_a_cache_step_hides_no_linear_term() {
        assert_class(Growth::Linear, |n| 100.0 + 0.01 * n);
        assert_class(Growth::Linear, |n| 3.0 + n * if n > 500.0 { 3.0 } else { 1.0 });
    }

    #[test]
    fn a_wide_trie_is_logarithmic() {
        assert_class(Growth::Logarithmic, |n| 2.0 + 2.0 * n.log(64.0).ceil());
    }

    #[test]
    fn counts_show_a_logarithm_under_a_large_constant_and_no_growth_that_levels_off() {
        let class = |cost: fn(f64) -> f64| {
            Series::new((0..=12).chain([14]).map(|power| f64::from(1 << power)).map(|n| (n, cost(n))))
                .fit_counts()
        };
        assert_eq!(class(|n| 2000.0 + 60.0 * n.log(16.0).ceil()), Fit::Class(Growth::Logarithmic));
        assert_eq!(class(|n| 300.0 - 900.0 / n), Fit::Class(Growth::Constant));
        assert_eq!(class(|n| 500.0 + n.log2() % 3.0 * 5.0), Fit::Class(Growth::Constant));
        assert_eq!(class(|n| 200.0 + n / 4.0), Fit::Class(Growth::Linear));
    }

    #[test]
    fn one_step_is_not_growth() {
        assert_class(Growth::Constant, |n| if n > 8.0 { 50.0 } else { 5.0 });
        assert_class(Growth::Constant, |n| if n > 100.0 { 12.0 } else { 5.0 });
        assert!(fits(|n| if n > 5e5 { 50.0 } else { 5.0 }).all(|fit| fit == Fit::ConstantOrLogarithmic));
    }

    #[test]
    fn a_trie_whose_nodes_fill_and_split_is_not_linear() {
        let ns = [145.0, 70.0, 40.0, 26.0, 17.0, 14.0, 108.0, 60.0, 38.0, 27.0, 24.0, 115.0, 122.0];
        assert_ne!(fit((0..13).map(|i| (f64::from(1 << i), ns[i]))), Fit::Class(Growth::Linear));
        let times_m = [123.0, 155.0, 216.0, 514.0, 800.0, 1950.0, 4330.0, 6150.0, 7650.0, 11900.0, 15100.0];
        assert_eq!(fit((0..11).map(|i| (f64::from(1 << i), times_m[i]))), Fit::Class(Growth::Linear));
    }

    #[test]
    fn weak_evidence_forces_no_class() {
        assert_eq!(
            fit((0..=20).map(|i| (f64::from(1 << i), 42.0 + f64::from(i)))),
            Fit::ConstantOrLogarithmic
        );
        assert_eq!(fit([(16.0, 1.0), (4096.0, 9000.0)]), Fit::TooFewPoints);
        assert_eq!(fit([(32.0, 1.0); 9]), Fit::TooFewPoints);
    }
}
