//! The copy/add/lookup/restrict table: the textbook's classes beside the fitted ones.

use super::fit::{Fit, Series};
use super::ratios::steady;
use crate::env::Growth;
use crate::results::{Curve, Op, Point, RepresentationInfo, Results, Sweep};

/// Of the rise of m lookups, what a restrict must show. The processor overlaps the rest with building.
const SEARCH_SHARE: f64 = 0.33;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Agreement {
    Agrees,
    /// Its own times look constant, and the class follows from the way in which they rise with those of its lookups.
    Inferred,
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
    /// What `fitted` is made of: the growth in n, and for a restrict that in m.
    pub fits: Vec<Fit>,
    pub agreement: Agreement,
    pub small: &'r Point,
    pub large: &'r Point,
}

/// The measured cells of the headline table, by representation and then by operation.
pub(crate) fn cost_table(results: &Results) -> Vec<CostCell<'_>> {
    let cell =
        |info, op| headline(results, info, op).into_iter().find_map(|sweep| cost_cell(results, info, sweep));
    results
        .representations
        .iter()
        .flat_map(|info| Op::ALL.into_iter().filter_map(move |op| cell(info, op)))
        .collect()
}

/// The sweep that the textbook has in mind, and the next best.
fn headline(results: &Results, info: &RepresentationInfo, op: Op) -> [Sweep; 2] {
    let copy = || curve(results, info, Sweep::Copy).map(|curve| fit(results, curve));
    match op {
        Op::Copy => [Sweep::Copy; 2],
        // A structure that shares is persistent, and its add keeps the old version.
        Op::Add if copy() == Some(Fit::Class(Growth::Constant)) => [Sweep::AddShared, Sweep::AddUnshared],
        Op::Add => [Sweep::AddUnshared; 2],
        Op::Lookup => [Sweep::LookupHot, Sweep::LookupRandom],
        Op::Restrict => [Sweep::RestrictHot, Sweep::RestrictN],
    }
}

fn curve<'r>(results: &'r Results, info: &RepresentationInfo, sweep: Sweep) -> Option<&'r Curve> {
    results.scaling.iter().find(|curve| curve.representation == info.name && curve.sweep == sweep)
}

pub(crate) fn cost_cell<'r>(
    results: &'r Results,
    info: &'r RepresentationInfo,
    sweep: Sweep,
) -> Option<CostCell<'r>> {
    let find = |sweep| curve(results, info, sweep);
    let curve = find(sweep)?;
    let found = match (sweep, find(Sweep::LookupHot)) {
        (Sweep::RestrictHot, Some(lookup)) => fit_restrict(results, curve, lookup),
        _ => fit(results, curve),
    };
    let claimed = info.textbook.get(&sweep.op()).copied();
    let (expected, terms) = match sweep {
        Sweep::RestrictN | Sweep::RestrictHot => (claimed, TIMES_M),
        Sweep::RestrictM => (Some(Growth::Linear), IN_M),
        // It is a copy and an add.
        Sweep::AddShared => (claimed.max(info.textbook.get(&Op::Copy).copied()), IN_N),
        // The textbook says nothing of a best case.
        Sweep::LookupNewest => (None, IN_N),
        _ => (claimed, IN_N),
    };
    let (mut fitted, mut agreement) = (label(found, terms), compare(found, expected));
    if agreement == Agreement::Agrees && found != fit(results, curve) {
        agreement = Agreement::Inferred;
    }
    let mut fits = vec![found];
    if terms == TIMES_M {
        let in_m = find(Sweep::RestrictM).map_or(Fit::TooFewPoints, |curve| fit(results, curve));
        fits.push(in_m);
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
        fits,
        agreement,
        small: comparable(curve).min_by_key(|point| point.size(sweep))?,
        large: comparable(curve).max_by_key(|point| point.size(sweep))?,
    })
}

/// While n is below the fixed m, fewer variables are kept, and that is not growth in n.
fn comparable(curve: &Curve) -> impl Iterator<Item = &Point> {
    let full_m = curve.points.iter().filter_map(|point| point.m).max();
    curve.points.iter().filter(move |point| curve.sweep != Sweep::RestrictN || point.m == full_m)
}

fn times(results: &Results, curve: &Curve) -> Series {
    let times = steady(&Vec::from_iter(comparable(curve).map(|point| &point.cost.ns)), results.run.driver);
    Series::new(
        comparable(curve).zip(times).map(|(point, ns)| (f64::from(point.size(curve.sweep)), ns.value)),
    )
}

/// Bytes are exact, and a call takes at least as long as it does to write them. So they settle what times leave open.
fn fit(results: &Results, curve: &Curve) -> Fit {
    let bytes =
        Series::new(comparable(curve).map(|point| (f64::from(point.size(curve.sweep)), point.cost.bytes)));
    match (times(results, curve).fit(), bytes.fit()) {
        (Fit::Class(Growth::Linear), _) | (_, Fit::Class(Growth::Linear)) => Fit::Class(Growth::Linear),
        (_, Fit::Class(Growth::Logarithmic)) => Fit::Class(Growth::Logarithmic),
        (by_time, _) => by_time,
    }
}

/// Building the result hides a logarithm. But if the search for its m variables is like a lookup, the rise is known.
fn fit_restrict(results: &Results, restrict: &Curve, lookup: &Curve) -> Fit {
    let m = restrict.points.iter().filter_map(|point| point.m).max().unwrap_or(1);
    let rises = times(results, restrict).rise().zip(times(results, lookup).rise());
    match (fit(results, restrict), fit(results, lookup), rises) {
        (
            Fit::Class(Growth::Constant) | Fit::ConstantOrLogarithmic,
            Fit::Class(Growth::Logarithmic),
            Some((own, each)),
        ) if own > SEARCH_SHARE * f64::from(m) * each => Fit::Class(Growth::Logarithmic),
        (own, ..) => own,
    }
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
    fn the_add_is_chosen_by_the_measured_copy_and_bytes_decide_it() {
        let mut results = results(&[&[("trie", 1.0)]]);
        results.scaling = [Sweep::Copy, Sweep::AddUnshared, Sweep::AddShared]
            .map(|sweep| curve("trie", sweep, |_| 50.0))
            .into();
        results.scaling[2]
            .points
            .iter_mut()
            .for_each(|point| point.cost.bytes = f64::from(point.n.ilog2()) * 80.0);
        let add = |results: &Results| (cost_table(results)[1].sweep, cost_table(results)[1].fitted.clone());
        assert_eq!(add(&results), (Sweep::AddShared, "log n".into()));
        results.scaling[0] = curve("trie", Sweep::Copy, |n| n);
        assert_eq!(add(&results), (Sweep::AddUnshared, "1".into()));
    }

    #[test]
    fn a_restrict_is_logarithmic_only_if_it_rises_with_its_lookups() {
        let mut results = results(&[&[("a", 1.0)]]);
        results.representations[0].textbook.insert(Op::Restrict, Growth::Logarithmic);
        let mut class = |restrict| {
            let lookup = curve("a", Sweep::LookupHot, f64::log2);
            results.scaling =
                vec![lookup, curve("a", Sweep::RestrictM, |m| m), curve("a", Sweep::RestrictHot, restrict)];
            let cell = &cost_table(&results)[1];
            (cell.fitted.clone(), cell.agreement)
        };
        assert_eq!(class(|n| 300.0 + n.log2()), ("m·log n".into(), Agreement::Inferred));
        assert_eq!(class(|n| 3.0 + 4.0 * n.log2()), ("m·log n".into(), Agreement::Agrees));
        assert_eq!(class(|_| 300.0).0, "m");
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
