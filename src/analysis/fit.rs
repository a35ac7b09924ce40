//! The growth class of a curve, from its points alone.

use super::estimate::{ln, median};
use crate::env::Growth;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fit {
    Class(Growth),
    /// It rises a little, or in one step: a cache that overflows and a trie that gains a level look alike.
    ConstantOrLogarithmic,
    TooFewPoints,
}

/// Rises over the whole sweep, as factors.
const FLAT_BELOW: f64 = 1.35;
const CLEAR_ABOVE: f64 = 1.8;
const STEEP_ABOVE: f64 = 8.0;
const BEYOND_A_STEP: f64 = 30.0;

/// Below a nanosecond, loop overhead decides the figure.
const FLOOR_NS: f64 = 1.0;

/// `points` are sizes with their times.
pub(super) fn fit(points: impl IntoIterator<Item = (f64, f64)>) -> Fit {
    let points = lower_envelope(points);
    let [first, _, .., _, last] = points[..] else { return Fit::TooFewPoints };
    if last.0 < 16.0 * first.0 {
        return Fit::TooFewPoints;
    }
    let (linear, log, step) = (line(&points, |n| n), line(&points, f64::log2), step_error(&points));
    // A cache that overflows and a trie that gains a level rise once. A linear term keeps on rising.
    let keeps_rising =
        |by: f64| points.windows(2).rev().take(3).filter(|pair| pair[1].1 > by * pair[0].1).count() >= 2;
    let is_beyond_a_step = last.1 > BEYOND_A_STEP * first.1;
    let step = if is_beyond_a_step { f64::INFINITY } else { step };
    let rival_error = log.error.min(step);
    let is_decisive = 2.0 * linear.error < rival_error;
    let grows = is_beyond_a_step
        || (linear.rise > STEEP_ABOVE && keeps_rising(1.3))
        || (linear.rise > CLEAR_ABOVE && keeps_rising(1.15) && is_decisive);
    if grows && linear.error < rival_error {
        Fit::Class(Growth::Linear)
    } else if log.rise < FLAT_BELOW {
        Fit::Class(Growth::Constant)
    } else if log.rise > CLEAR_ABOVE && log.error < step {
        Fit::Class(Growth::Logarithmic)
    } else {
        Fit::ConstantOrLogarithmic
    }
}

/// Noise only adds time and no class falls, so a point above a later one is lowered to it.
fn lower_envelope(points: impl IntoIterator<Item = (f64, f64)>) -> Vec<(f64, f64)> {
    let mut points: Vec<_> = points.into_iter().map(|(n, ns)| (n.max(1.0), ns.max(FLOOR_NS))).collect();
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    points.dedup_by_key(|point| point.0);
    let mut least = f64::INFINITY;
    for (_, ns) in points.iter_mut().rev() {
        least = least.min(*ns);
        *ns = least;
    }
    points
}

struct Line {
    error: f64,
    rise: f64,
}

/// The best a + b·shape(n) through two of the points, by absolute relative error.
fn line(points: &[(f64, f64)], shape: fn(f64) -> f64) -> Line {
    let through = |from: (f64, f64), to: (f64, f64)| {
        let slope = (to.1 - from.1) / (shape(to.0) - shape(from.0));
        let at = |n| ln(from.1 + slope * (shape(n) - shape(from.0)));
        Line {
            error: points.iter().map(|&(n, ns)| (at(n) - ln(ns)).abs()).sum(),
            rise: (at(points[points.len() - 1].0) - at(points[0].0)).exp(),
        }
    };
    (0..points.len())
        .flat_map(|i| (0..i).map(move |j| through(points[j], points[i])))
        .min_by(|a, b| a.error.total_cmp(&b.error))
        .unwrap_or(Line { error: 0.0, rise: 1.0 })
}

/// The error of the best fit by two levels.
fn step_error(points: &[(f64, f64)]) -> f64 {
    let level_error = |part: &[(f64, f64)]| {
        let level = median(part.iter().map(|point| ln(point.1))).unwrap_or(0.0);
        part.iter().map(|point| (ln(point.1) - level).abs()).sum::<f64>()
    };
    (1..points.len())
        .map(|i| level_error(&points[..i]) + level_error(&points[i..]))
        .fold(f64::INFINITY, f64::min)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::fixture::Noise;

    /// Fits under 100 seeds, each with up to 10% of noise and one point tripled.
    fn fits(cost: fn(f64) -> f64) -> impl Iterator<Item = Fit> {
        (0..100).map(move |seed| {
            let mut noise = Noise::new(seed);
            fit((0..13).map(|power| {
                let n = f64::from(1 << power);
                (n, cost(n) * noise.factor(0.1) * if power == seed % 13 { 3.0 } else { 1.0 })
            }))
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
        assert_class(Growth::Linear, |n| 40.0 + 0.1 * n);
        assert_class(Growth::Linear, |n| 3.0 + n * if n > 500.0 { 3.0 } else { 1.0 });
    }

    #[test]
    fn a_cache_step_is_not_growth() {
        for cost in [|n| if n > 100.0 { 12.0 } else { 5.0 }, |n| if n > 2000.0 { 15.0 } else { 5.0 }] {
            assert!(
                fits(cost)
                    .all(|fit| matches!(fit, Fit::Class(Growth::Constant) | Fit::ConstantOrLogarithmic))
            );
        }
    }

    #[test]
    fn a_mild_rise_is_linear_only_if_it_keeps_doubling() {
        assert_class(Growth::Linear, |n| 100.0 + 0.15 * n);
        let steepening = |n: f64| 100.0 + 0.1 * n.log2().powi(3);
        assert!(fits(steepening).filter(|fit| *fit == Fit::Class(Growth::Linear)).count() <= 5);
    }

    #[test]
    fn a_trie_whose_nodes_fill_and_split_is_not_linear() {
        let ns = [145.0, 70.0, 40.0, 26.0, 17.0, 14.0, 108.0, 60.0, 38.0, 27.0, 24.0, 115.0, 122.0];
        assert_ne!(fit((0..13).map(|i| (f64::from(1 << i), ns[i]))), Fit::Class(Growth::Linear));
        let times_m = (0..11).map(|i| (f64::from(1 << i), f64::from(1 << i) * ns[i]));
        assert_eq!(fit(times_m), Fit::Class(Growth::Linear));
    }

    #[test]
    fn weak_evidence_forces_no_class() {
        assert_eq!(
            fit((0..13).map(|i| (f64::from(1 << i), 24.0 + f64::from(i)))),
            Fit::ConstantOrLogarithmic
        );
        assert_eq!(fit([(1.0, 1.0), (4096.0, 9000.0)]), Fit::TooFewPoints);
        assert_eq!(fit([(8.0, 1.0); 9]), Fit::TooFewPoints);
    }
}
