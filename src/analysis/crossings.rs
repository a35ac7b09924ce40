//! Where one curve passes another.

use super::estimate::{Estimate, ln};

/// Two costs differ only if their intervals are apart, and one is this many times the other. Code layout alone can move
/// a point by a few percent, which its interval does not show.
const CLEARLY: f64 = 1.1;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Crossing {
    pub size: f64,
    pub cost: f64,
}

#[derive(Debug, Default, PartialEq)]
pub(crate) struct Crossings {
    /// Whether the curve is the lower one where they first differ. `None` if they never do.
    pub starts_lower: Option<bool>,
    /// The size at which they first differ, if they are tied at smaller ones.
    pub tied_below: Option<f64>,
    /// At each of these the lower becomes the higher.
    pub changes: Vec<Crossing>,
}

/// Each curve is a cost at each size, in order. Only the sizes of both count.
pub(crate) fn crossings(own: &[(f64, Estimate)], other: &[(f64, Estimate)]) -> Crossings {
    let both = own
        .iter()
        .filter_map(|(size, own)| Some((*size, *own, other.iter().find(|point| point.0 == *size)?.1)));
    let gap = |(_, own, other): (f64, Estimate, Estimate)| ln(own.value) - ln(other.value);
    let (mut found, mut is_lower, mut before, mut met) = (Crossings::default(), None, None, None);
    for point @ (size, own, other) in both {
        let is_first = before.is_none();
        if let Some(before @ (smaller, earlier, _)) = before.replace(point)
            && (gap(before) < 0.0) != (gap(point) < 0.0)
        {
            // The lines are straight on logarithmic scales.
            let share = gap(before) / (gap(before) - gap(point));
            let between = |from: f64, to: f64| (ln(from) + share * (ln(to) - ln(from))).exp();
            met = Some(Crossing { size: between(smaller, size), cost: between(earlier.value, own.value) });
        }
        if !own.overlaps(other) && gap(point).abs() > CLEARLY.ln() {
            let now = gap(point) < 0.0;
            if found.starts_lower.is_none() {
                (found.starts_lower, found.tied_below) = (Some(now), (!is_first).then_some(size));
            }
            found.changes.extend(met.filter(|_| is_lower == Some(!now)));
            is_lower = Some(now);
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    fn curve(margin: f64, cost: impl Fn(f64) -> f64) -> Vec<(f64, Estimate)> {
        (1..=10).map(|power| f64::from(1 << power)).map(|n| (n, Estimate::around(cost(n), margin))).collect()
    }

    #[test]
    fn a_crossing_lies_between_the_sizes_that_were_measured() {
        let found = crossings(&curve(0.01, |_| 90.0), &curve(0.01, |n| n));
        let [Crossing { size, cost }] = found.changes[..] else { panic!("{found:?}") };
        assert!(
            found.starts_lower == Some(false) && (size - 90.0).abs() < 1e-6 && (cost - 90.0).abs() < 1e-6
        );
    }

    #[test]
    fn lines_that_wind_round_each_other_within_their_noise_do_not_cross() {
        let winding = |by: f64| move |n: f64| if n.log2() % 2.0 == 0.0 { 100.0 * by } else { 100.0 / by };
        assert_eq!(crossings(&curve(0.01, winding(1.05)), &curve(0.01, |_| 100.0)), Crossings::default());
        assert_eq!(crossings(&curve(0.3, winding(1.3)), &curve(0.3, |_| 100.0)), Crossings::default());
        assert_eq!(crossings(&curve(0.01, winding(1.3)), &curve(0.01, |_| 100.0)).changes.len(), 9);
    }
}
