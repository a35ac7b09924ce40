//! The one estimate of a time, and the one comparison of two.
//!
//! Every rank, tie, crossing, step of a plan, change between runs and verdict reads [`compare`]. A caller brings its
//! own threshold, and no statistics.

use std::cmp::Ordering;
use std::f64::consts::SQRT_2;
use std::iter::repeat_n;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use serde::Serialize;

/// Fewer rounds than this say nothing of their own noise.
pub(crate) const FEWEST_ROUNDS: usize = 3;

/// A slow spell can make a round this many times slower, which is all that we know of the noise of too few rounds.
const SLOW_SPELL: f64 = 1.8;

/// The rounds of one process share its addresses, whose luck moves the ratio on one workload by this share in a rerun.
const LUCK: f64 = 0.025;

/// Where the middle round was disturbed, the fastest third may have been too, by this share of the gap between them.
const DISTURBED: f64 = 0.5;

/// The machine's speed differs by this share from one run to the next. That cancels in a ratio, but not in a time.
const DRIFT: f64 = 0.10;

/// A rerun has as much noise as this run, so 95 in 100 lie within this many standard errors of it.
const RERUN: f64 = 1.96 * SQRT_2;

/// How many times the rounds are drawn again, as in Efron's bootstrap.
const DRAWS: usize = 200;

/// Stands in for a time of zero, so that logarithms and ratios stay finite.
const TINY_NS: f64 = 1e-3;

/// A figure, and the interval in which a rerun on this machine will find it about 95 times in 100.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub(crate) struct Estimate {
    pub value: f64,
    pub low: f64,
    pub high: f64,
}

/// The mean of the fastest third of the rounds. A neighbour on the machine can slow a round, and nothing speeds one up.
pub(crate) fn time(rounds: &[f64]) -> f64 {
    fastest_third(fastest_first(rounds).into_iter().map(|round| rounds[round]), rounds.len())
}

fn fastest_first(rounds: &[f64]) -> Vec<usize> {
    let mut order = Vec::from_iter(0..rounds.len());
    order.sort_unstable_by(|a, b| rounds[*a].total_cmp(&rounds[*b]));
    order
}

fn fastest_third(sorted: impl Iterator<Item = f64>, rounds: usize) -> f64 {
    let count = rounds.div_ceil(3).max(1);
    sorted.take(count).fold(0.0, |sum, ns| sum + ns) / count as f64
}

/// The [`time`] of one case over that of another, from the samples that they took in the same rounds. With a pair for
/// each of several workloads, it is the geometric mean, so that a long workload counts no more than a short one.
pub(crate) fn compare(pairs: &[(&[f64], &[f64])]) -> Estimate {
    Resampled::of(pairs.iter().map(|pair| pair.0)).over(&Resampled::of(pairs.iter().map(|pair| pair.1)))
}

/// The geometric mean of the times of some cases, ready to be compared with many others.
#[derive(Clone, Debug)]
pub(crate) struct Resampled {
    /// The logarithm of that mean, and the same for each draw of the rounds.
    log: f64,
    draws: Vec<f64>,
    /// The mean logarithm of how much slower each case's middle round was than its time.
    scatter: f64,
    /// How many rounds each case had.
    rounds: Vec<usize>,
}

impl Resampled {
    pub(crate) fn of<'s>(cases: impl IntoIterator<Item = &'s [f64]>) -> Self {
        let cases = Vec::from_iter(cases);
        let (weight, mut draws) = (1.0 / cases.len() as f64, vec![0.0; DRAWS]);
        for rounds in &cases {
            // Every case starts from one seed, and so draws the same rounds. That is what pairs the samples.
            let (mut rng, order) = (Xoshiro256PlusPlus::seed_from_u64(0), fastest_first(rounds));
            let mut times_drawn = vec![0; rounds.len()];
            for draw in &mut draws {
                times_drawn.fill(0);
                (0..rounds.len()).for_each(|_| times_drawn[rng.random_range(..rounds.len())] += 1);
                let sorted = order.iter().flat_map(|round| repeat_n(rounds[*round], times_drawn[*round]));
                *draw += weight * ln(fastest_third(sorted, rounds.len()));
            }
        }
        let log: f64 = cases.iter().map(|rounds| weight * ln(time(rounds))).sum();
        let middle = |rounds: &&[f64]| weight * ln(median(rounds.iter().copied()).unwrap_or_default());
        let scatter = cases.iter().map(middle).sum::<f64>() - log;
        Self { log, draws, scatter, rounds: cases.iter().map(|rounds| rounds.len()).collect() }
    }

    pub(crate) fn value(&self) -> f64 {
        self.log.exp()
    }

    /// Its time over that of `other`, which ran in the same rounds.
    pub(crate) fn over(&self, other: &Self) -> Estimate {
        let luck = LUCK / (self.rounds.len().max(1) as f64).sqrt();
        self.ratio(other, luck.hypot(DISTURBED * self.scatter.max(other.scatter)), FEWEST_ROUNDS)
    }

    /// Its time over that of an `earlier` run, so that the machine's speed does not cancel. Nor does a slow spell, and
    /// the fastest third of the fewest rounds is one round, which may lie in one.
    pub(crate) fn since(&self, earlier: &Self) -> Estimate {
        self.ratio(earlier, DRIFT, FEWEST_ROUNDS + 1)
    }

    /// `unseen` is the share by which a rerun may differ for reasons that drawing the rounds again cannot show.
    fn ratio(&self, other: &Self, unseen: f64, fewest: usize) -> Estimate {
        let blind = |side: &Self| {
            side.rounds.iter().filter(|rounds| **rounds < fewest).count() as f64
                / side.rounds.len().max(1) as f64
        };
        let mut draws = Vec::from_iter(self.draws.iter().zip(&other.draws).map(|(own, other)| own - other));
        draws.sort_unstable_by(f64::total_cmp);
        // The middle two thirds of the draws span two standard errors. Unlike their variance, that ignores the rare
        // draw that has only slow rounds.
        let error = (draws[DRAWS - 1 - DRAWS / 6] - draws[DRAWS / 6]) / 2.0;
        let margin = (RERUN * error).hypot(unseen).hypot(blind(self).max(blind(other)) * SLOW_SPELL.ln());
        let log = self.log - other.log;
        Estimate { value: log.exp(), low: (log - margin).exp(), high: (log + margin).exp() }
    }
}

impl Estimate {
    /// The [`time`] of one case, or the geometric mean of those of several.
    pub(crate) fn of(cases: &[&[f64]]) -> Self {
        Resampled::of(cases.iter().copied()).since(&Resampled::of([]))
    }

    /// A count, which has no noise.
    pub(crate) fn exact(value: f64) -> Self {
        Self { value, low: value, high: value }
    }

    /// The side of `threshold` on which a rerun will find it, or `None` for a tie. So a ratio against 1 says which of
    /// two cases is faster.
    pub(crate) fn against(self, threshold: f64) -> Option<Ordering> {
        (self.low > threshold)
            .then_some(Ordering::Greater)
            .or((self.high < threshold).then_some(Ordering::Less))
    }

    /// How far the interval reaches above the figure, as a share of it.
    pub(crate) fn margin(self) -> f64 {
        (ln(self.high) - ln(self.value)).exp_m1()
    }

    pub(crate) fn times(self, factor: f64) -> Self {
        Self { value: self.value * factor, low: self.low * factor, high: self.high * factor }
    }
}

pub(crate) fn ln(ns: f64) -> f64 {
    ns.max(TINY_NS).ln()
}

/// 1 if there are no values.
pub(crate) fn geometric_mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) =
        values.into_iter().fold((0.0, 0.0), |(sum, count), value| (sum + ln(value), count + 1.0));
    (sum / f64::max(count, 1.0)).exp()
}

pub(crate) fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let mut sorted = Vec::from_iter(values);
    sorted.sort_unstable_by(f64::total_cmp);
    Some(sorted.get(sorted.len() / 2)?.midpoint(sorted[(sorted.len() - 1) / 2]))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn width(estimate: Estimate) -> f64 {
        estimate.high / estimate.value
    }

    #[test]
    fn slow_rounds_do_not_move_a_time() {
        assert_eq!(time(&[180.0, 100.0, 150.0, 102.0, 900.0, 170.0]), 101.0);
        assert_eq!([time(&[]), time(&[7.0])], [0.0, 7.0]);
    }

    #[test]
    fn one_round_that_is_far_slower_makes_no_tie() {
        let ratio = compare(&[(&[100.0, 101.0, 9000.0, 102.0], &[70.0, 71.0, 72.0, 70.0])]);
        assert!(ratio.against(1.0) == Some(Ordering::Greater) && width(ratio) < 4.0, "{ratio:?}");
    }

    #[test]
    fn what_slows_both_cases_in_a_round_cancels() {
        let rounds = [100.0, 120.0, 140.0, 160.0, 180.0];
        let (together, apart) = (rounds.map(|ns| 2.0 * ns), [360.0, 320.0, 280.0, 240.0, 200.0]);
        assert!(width(compare(&[(&together, &rounds)])) < 1.15);
        assert!(width(compare(&[(&apart, &rounds)])) > 1.3);
    }

    #[test]
    fn disturbed_rounds_widen_an_interval_and_more_workloads_narrow_it() {
        let (calm, disturbed) = (&[100.0; 9][..], &[[100.0; 4], [140.0; 4], [140.0; 4]].concat()[..]);
        assert!(width(compare(&[(disturbed, disturbed)])) > 1.15);
        assert!(width(compare(&[(calm, calm); 9])) < 1.01 && width(compare(&[(calm, calm)])) > 1.02);
    }

    #[test]
    fn too_few_rounds_decide_only_a_large_gap() {
        assert_eq!(compare(&[(&[150.0], &[100.0])]).against(1.0), None);
        assert_eq!(compare(&[(&[100.0], &[250.0])]).against(1.0), Some(Ordering::Less));
    }

    #[test]
    fn three_rounds_give_a_ratio_but_only_a_rough_change_between_runs() {
        let (slow, fast) = (Resampled::of([&[150.0; 3][..]]), Resampled::of([&[100.0; 3][..]]));
        assert_eq!(
            [slow.over(&fast), slow.since(&fast)].map(|ratio| ratio.against(1.0)),
            [Some(Ordering::Greater), None]
        );
    }

    #[test]
    fn a_long_workload_counts_no_more_than_a_short_one() {
        let ratio = compare(&[(&[1000.0; 3], &[2000.0; 3]), (&[8.0; 3], &[1.0; 3])]);
        assert!((ratio.value - 2.0).abs() < 1e-9);
    }

    #[test]
    fn the_comparison_is_the_same_from_either_side() {
        let (a, b) = (&[10.0, 13.0, 11.0, 19.0, 10.5][..], &[12.0, 12.5, 18.0, 11.0, 14.0][..]);
        let (there, back) = (compare(&[(a, b)]), compare(&[(b, a)]));
        assert!((there.low * back.high - 1.0).abs() < 1e-9 && (there.value * back.value - 1.0).abs() < 1e-9);
    }
}
