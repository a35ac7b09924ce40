//! The copy/add/lookup/restrict table: the textbook's classes beside the fitted ones.

use super::estimate::Estimate;
use super::fit::{Fit, fit};
use crate::env::Growth;
use crate::results::{Curve, Op, Point, RepresentationInfo, Results, Sweep};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Agreement {
    Agrees,
    /// The data allow the textbook's class, and another.
    Compatible,
    Disagrees,
    Unknown,
}

#[derive(Clone, Debug)]
pub(crate) struct CostCell<'r> {
    pub representation: &'r str,
    pub sweep: Sweep,
    pub textbook: &'static str,
    pub fitted: String,
    pub agreement: Agreement,
    pub small: &'r Point,
    pub large: &'r Point,
}

/// The measured cells of the headline table, by representation and then by operation.
pub(crate) fn cost_table(results: &Results) -> Vec<CostCell<'_>> {
    let row = |info| Op::ALL.into_iter().filter_map(move |op| cost_cell(results, info, headline(op)));
    results.representations.iter().flat_map(row).collect()
}

/// The sweep that the textbook has in mind.
fn headline(op: Op) -> Sweep {
    match op {
        Op::Copy => Sweep::Copy,
        Op::Add => Sweep::AddUnshared,
        Op::Lookup => Sweep::LookupRandom,
        Op::Restrict => Sweep::RestrictN,
    }
}

pub(crate) fn cost_cell<'r>(
    results: &'r Results,
    info: &'r RepresentationInfo,
    sweep: Sweep,
) -> Option<CostCell<'r>> {
    let find = |sweep| {
        results.scaling.iter().find(|curve| curve.representation == info.name && curve.sweep == sweep)
    };
    let curve = find(sweep)?;
    let found = fit_curve(curve);
    let claimed = info.textbook.get(&sweep.op()).copied();
    let (expected, terms) = match sweep {
        Sweep::RestrictN => (claimed, TIMES_M),
        Sweep::RestrictM => (Some(Growth::Linear), IN_M),
        // It is a copy and an add.
        Sweep::AddShared => (claimed.max(info.textbook.get(&Op::Copy).copied()), IN_N),
        // The textbook says nothing of a best case.
        Sweep::LookupNewest => (None, IN_N),
        _ => (claimed, IN_N),
    };
    let (mut fitted, mut agreement) = (label(found, terms), compare(found, expected));
    if sweep == Sweep::RestrictN {
        let in_m = find(Sweep::RestrictM).map_or(Fit::TooFewPoints, fit_curve);
        if in_m != Fit::Class(Growth::Linear) {
            fitted = format!("{} in n, {} in m", label(found, IN_N), label(in_m, IN_M));
            if agreement != Agreement::Disagrees {
                agreement = compare(in_m, Some(Growth::Linear));
            }
        }
    }
    Some(CostCell {
        representation: &info.name,
        sweep,
        textbook: expected.map_or("-", |growth| term(growth, terms)),
        fitted,
        agreement,
        small: comparable(curve).min_by_key(|point| size(sweep, point))?,
        large: comparable(curve).max_by_key(|point| size(sweep, point))?,
    })
}

fn size(sweep: Sweep, point: &Point) -> u32 {
    point.m.filter(|_| sweep == Sweep::RestrictM).unwrap_or(point.n)
}

/// While n is below the fixed m, fewer variables are kept, and that is not growth in n.
fn comparable(curve: &Curve) -> impl Iterator<Item = &Point> {
    let full_m = curve.points.iter().filter_map(|point| point.m).max();
    curve.points.iter().filter(move |point| curve.sweep != Sweep::RestrictN || point.m == full_m)
}

fn fit_curve(curve: &Curve) -> Fit {
    fit(comparable(curve)
        .map(|point| (f64::from(size(curve.sweep, point)), Estimate::of(&point.cost.ns).value)))
}

/// The names of constant, logarithmic and linear growth.
type Terms = [&'static str; 3];
const IN_N: Terms = ["1", "log n", "n"];
const IN_M: Terms = ["1", "log m", "m"];
const TIMES_M: Terms = ["m", "m·log n", "m·n"];

fn term(growth: Growth, [constant, logarithmic, linear]: Terms) -> &'static str {
    match growth {
        Growth::Constant => constant,
        Growth::Logarithmic => logarithmic,
        Growth::Linear => linear,
    }
}

fn label(fit: Fit, terms: Terms) -> String {
    match fit {
        Fit::Class(growth) => term(growth, terms).to_owned(),
        Fit::ConstantOrLogarithmic => format!("{} or {}", terms[0], terms[1]),
        Fit::TooFewPoints => "?".to_owned(),
    }
}

fn compare(fit: Fit, expected: Option<Growth>) -> Agreement {
    match (fit, expected) {
        (Fit::TooFewPoints, _) | (_, None) => Agreement::Unknown,
        (Fit::Class(found), Some(expected)) if found == expected => Agreement::Agrees,
        (Fit::ConstantOrLogarithmic, Some(Growth::Constant | Growth::Logarithmic)) => Agreement::Compatible,
        _ => Agreement::Disagrees,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::fixture::{curve, results};

    #[test]
    fn a_false_claim_of_constant_time_is_caught() {
        let mut results = results(&[&[("liar", 1.0)]]);
        results.scaling =
            vec![curve("liar", Sweep::Copy, |_| 2.0), curve("liar", Sweep::LookupRandom, |n| 2.0 + n)];
        let table = cost_table(&results);
        let cells: Vec<_> = table.iter().map(|cell| (cell.textbook, &*cell.fitted, cell.agreement)).collect();
        assert_eq!(cells, [("1", "1", Agreement::Agrees), ("1", "n", Agreement::Disagrees)]);
    }

    #[test]
    fn restrict_combines_its_growth_in_m_and_in_n() {
        let mut results = results(&[&[("list", 1.0)]]);
        results.scaling = vec![curve("list", Sweep::RestrictN, |n| 9.0 + n)];
        assert_eq!(cost_table(&results)[0].fitted, "n in n, ? in m");
        results.scaling.push(curve("list", Sweep::RestrictM, |m| 9.0 + m));
        assert_eq!(cost_table(&results)[0].fitted, "m·n");
    }

    #[test]
    fn restrict_is_compared_at_one_m() {
        let mut results = results(&[&[("a", 1.0)]]);
        results.scaling = vec![curve("a", Sweep::RestrictN, |n| 10.0 * n.min(4.0))];
        results.scaling[0].points.iter_mut().for_each(|point| point.m = Some(point.n.min(4)));
        let cell = &cost_table(&results)[0];
        assert_eq!((cell.small.n, &*cell.fitted), (4, "1 in n, ? in m"));
    }
}
