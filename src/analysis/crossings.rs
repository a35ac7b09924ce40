//! Where one curve lies below another, and where they cross.

use std::cmp::Ordering;

use crate::results::Samples;
use crate::statistics::{compare, ln};

/// Neighbouring sizes at which two curves compare alike.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Stretch {
    /// `None` is a tie.
    pub order: Option<Ordering>,
    /// The first size that was measured in it, and the last.
    pub sizes: [f64; 2],
    /// If the order before was the other one: the size and the time at which the two lines met.
    pub crossing: Option<(f64, f64)>,
}

/// Each curve has samples at each size, in order. Only the sizes of both count. A tie in which they cross is left out.
pub(crate) fn stretches(own: &[(f64, &Samples)], other: &[(f64, &Samples)]) -> Vec<Stretch> {
    let (mut found, mut before, mut met) = (Vec::<Stretch>::new(), None::<[f64; 3]>, None);
    for (size, own) in own {
        let Some((_, other)) = other.iter().find(|point| point.0 == *size) else { continue };
        let ratio = compare(&[(&own.0, &other.0)]);
        let (order, gap) = (ratio.against(1.0), ln(ratio.value));
        if let Some([smaller, time, earlier_gap]) = before.replace([*size, own.time(), gap])
            && (earlier_gap < 0.0) != (gap < 0.0)
        {
            // The lines are straight on logarithmic scales.
            let share = earlier_gap / (earlier_gap - gap);
            let between = |from: f64, to: f64| (ln(from) + share * (ln(to) - ln(from))).exp();
            met = Some((between(smaller, *size), between(time, own.time())));
        }
        if let Some(last) = found.last_mut().filter(|last| last.order == order) {
            last.sizes[1] = *size;
            continue;
        }
        let is_reversed = found
            .iter()
            .rev()
            .find_map(|stretch| stretch.order)
            .is_some_and(|last| Some(last.reverse()) == order);
        found.pop_if(|last| is_reversed && last.order.is_none());
        found.push(Stretch { order, sizes: [*size; 2], crossing: met.filter(|_| is_reversed) });
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The crossings of a curve with one that is always at 100.
    fn crossings(cost: impl Fn(f64) -> f64) -> Vec<(f64, f64)> {
        let sizes = Vec::from_iter((1..=10).map(|power| f64::from(1 << power)));
        let (own, level) =
            (Vec::from_iter(sizes.iter().map(|n| Samples(vec![cost(*n); 5]))), Samples(vec![100.0; 5]));
        let own = Vec::from_iter(sizes.iter().copied().zip(&own));
        let found = stretches(&own, &Vec::from_iter(sizes.iter().map(|n| (*n, &level))));
        found.iter().filter_map(|stretch| stretch.crossing).map(|(n, ns)| (n.round(), ns.round())).collect()
    }

    #[test]
    fn a_crossing_lies_between_the_sizes_that_were_measured() {
        assert_eq!(crossings(|n| n), [(100.0, 100.0)]);
        assert_eq!(crossings(|n| n * 100.0 / 63.0), [(63.0, 100.0)]);
    }

    #[test]
    fn lines_that_wind_round_each_other_within_a_tie_do_not_cross() {
        let winding = |by: f64| move |n: f64| if n.log2() % 2.0 == 0.0 { 100.0 * by } else { 100.0 / by };
        assert_eq!([1.02, 1.3].map(|by| crossings(winding(by)).len()), [0, 9]);
    }
}
