//! The copy/add/lookup/restrict table: the textbook's classes beside the fitted ones.

use super::fit::{Fit, Series};
use crate::env::Growth;
use crate::results::{Curve, Op, Point, RepresentationInfo, Results, Sweep};

/// What a cost is measured in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Meter {
    Time,
    Instructions,
}

impl Meter {
    /// The one that gives the classes. Instructions have no noise, and no cache that overflows.
    pub(crate) fn of_classes(results: &Results) -> Self {
        let is_counted = results.instructions.as_ref().is_some_and(|counts| !counts.scaling.is_empty());
        if is_counted { Self::Instructions } else { Self::Time }
    }
}

/// The class of one curve.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Found {
    pub sweep: Sweep,
    pub fit: Fit,
    /// How many times the cost rises from the small sizes to the large.
    pub factor: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct CostCell<'r> {
    pub representation: &'r str,
    pub sweep: Sweep,
    pub textbook: String,
    pub fitted: String,
    /// What `fitted` is made of: the growth in n, and then that in m, in locals or in changes.
    pub fits: Vec<Found>,
    /// Whether the curves rule out the textbook's class.
    pub disagrees: bool,
}

/// The measured cells of the headline table, by representation and then by operation.
pub(crate) fn cost_table(results: &Results, meter: Meter) -> Vec<CostCell<'_>> {
    let cell = |info, op| {
        headline(results, meter, info, op)
            .into_iter()
            .find_map(|sweep| cost_cell(results, meter, info, sweep))
    };
    results
        .representations
        .iter()
        .flat_map(|info| Op::ALL.into_iter().filter_map(move |op| cell(info, op)))
        .collect()
}

/// The sweep that the textbook has in mind, and the next best.
fn headline(results: &Results, meter: Meter, info: &RepresentationInfo, op: Op) -> [Sweep; 2] {
    let copy = || find(results, meter, &info.name, Sweep::Copy).map(|found| found.fit);
    match op {
        Op::Copy => [Sweep::Copy; 2],
        // A structure that shares is persistent, and its add keeps the old version.
        Op::Add if copy() == Some(Fit::Class(Growth::Constant)) => [Sweep::AddShared, Sweep::AddUnshared],
        Op::Add => [Sweep::AddUnshared; 2],
        Op::Lookup => [Sweep::LookupHot, Sweep::LookupRandom],
        Op::Restrict => [Sweep::RestrictHot, Sweep::RestrictN],
    }
}

fn find(results: &Results, meter: Meter, representation: &str, sweep: Sweep) -> Option<Found> {
    let (fit, factor) = match meter {
        Meter::Time => {
            let curve = results.curve(representation, sweep)?;
            let factors = [times(curve), bytes(curve)].map(|series| series.factor().unwrap_or(1.0));
            (fit(curve), factors[0].max(factors[1]))
        }
        Meter::Instructions => {
            let points = &results.instructions.as_ref()?.curve(representation, sweep)?.points;
            let series = Series::new(points.iter().map(|point| (point.size.into(), point.instructions)));
            (series.fit_counts(), series.factor().unwrap_or(1.0))
        }
    };
    Some(Found { sweep, fit, factor })
}

pub(crate) fn cost_cell<'r>(
    results: &'r Results,
    meter: Meter,
    info: &'r RepresentationInfo,
    sweep: Sweep,
) -> Option<CostCell<'r>> {
    let find = |sweep| find(results, meter, &info.name, sweep);
    let own = find(sweep)?;
    // A restrict spends most of its time building its result, which can hide the logarithm of its searches.
    let may_hide = meter == Meter::Time
        && sweep == Sweep::RestrictHot
        && own.fit == Fit::Class(Growth::Constant)
        && find(Sweep::LookupHot).is_some_and(|lookup| lookup.fit != own.fit);
    let found = if may_hide { Fit::ConstantOrLogarithmic } else { own.fit };
    let (claimed, copy) = (info.textbook.get(&sweep.op()).copied(), info.textbook.get(&Op::Copy).copied());
    let (expected, terms) = match sweep {
        Sweep::RestrictN | Sweep::RestrictHot => (claimed, TIMES_M),
        Sweep::RestrictM => (Some(Growth::Linear), IN_M),
        // It is a copy and an add.
        Sweep::AddShared => (claimed.max(copy), IN_N),
        // The four claims say nothing of these.
        Sweep::LookupNewest | Sweep::LookupChanges | Sweep::CopyLocals => (None, IN_N),
        _ => (claimed, IN_N),
    };
    let mut cell = CostCell {
        representation: &info.name,
        sweep,
        textbook: expected.map_or("-", |growth| term(growth, terms)).into(),
        fitted: label(found, terms),
        fits: vec![Found { fit: found, ..own }],
        disagrees: rules_out(found, expected),
    };
    // Where copies share, the textbook's add is one that keeps the old version. One in place may cost less.
    if sweep == Sweep::AddUnshared && copy == Some(Growth::Constant) && claimed > copy {
        cell.textbook.insert_str(0, "≤ ");
        cell.disagrees &= matches!(found, Fit::Class(growth) if Some(growth) > claimed);
    }
    let second = |sweep| find(sweep).unwrap_or(Found { sweep, fit: Fit::TooFewPoints, factor: 1.0 });
    match sweep {
        _ if terms == TIMES_M => cell.in_m(second(Sweep::RestrictM)),
        Sweep::Copy if results.always_restricts(&info.name) => cell.in_other(second(Sweep::CopyLocals)),
        Sweep::LookupHot => cell.in_other(second(Sweep::LookupChanges)),
        _ => {}
    }
    Some(cell)
}

impl CostCell<'_> {
    /// A restrict's class assumes that it is linear in m.
    fn in_m(&mut self, in_m: Found) {
        if in_m.fit != Fit::Class(Growth::Linear) {
            self.fitted = format!("{} in n, {} in m", label(self.fits[0].fit, IN_N), label(in_m.fit, IN_M));
            self.disagrees |= rules_out(in_m.fit, Some(Growth::Linear));
        }
        self.fits.push(in_m);
    }

    /// Names what else the cost grows with, where the class in n alone would mislead.
    fn in_other(&mut self, other: Found) {
        let variable = if other.sweep == Sweep::CopyLocals { "locals" } else { "changes" };
        let class = &self.fitted;
        self.fitted = match (self.fits[0].fit, other.fit) {
            (Fit::Class(Growth::Linear), _) => class.to_owned(),
            (Fit::Class(Growth::Constant), Fit::Class(Growth::Linear)) => variable.to_owned(),
            (_, Fit::Class(Growth::Linear)) => format!("{class} + {variable}"),
            (_, Fit::TooFewPoints) if other.sweep == Sweep::CopyLocals => format!("{class} in captures"),
            _ => class.to_owned(),
        };
        self.fits.extend((other.fit != Fit::TooFewPoints).then_some(other));
    }

    /// The timed points at its smallest and its largest size.
    pub(crate) fn ends<'r>(&self, results: &'r Results) -> Option<[&'r Point; 2]> {
        let (curve, size) =
            (results.curve(self.representation, self.sweep)?, |point: &&Point| point.size(self.sweep));
        Some([comparable(curve).min_by_key(size)?, comparable(curve).max_by_key(size)?])
    }
}

/// While n is below the fixed m, fewer variables are kept, and that is not growth in n.
fn comparable(curve: &Curve) -> impl Iterator<Item = &Point> {
    let full_m = curve.points.iter().filter_map(|point| point.m).max();
    curve.points.iter().filter(move |point| curve.sweep != Sweep::RestrictN || point.m == full_m)
}

fn times(curve: &Curve) -> Series {
    Series::new(comparable(curve).map(|point| (f64::from(point.size(curve.sweep)), point.cost.ns.time())))
}

fn bytes(curve: &Curve) -> Series {
    Series::new(comparable(curve).map(|point| (f64::from(point.size(curve.sweep)), point.cost.bytes)))
}

/// Bytes are exact, and a call takes at least as long as it does to write them. So they settle what times leave open.
fn fit(curve: &Curve) -> Fit {
    match (times(curve).fit(), bytes(curve).fit()) {
        (Fit::Class(Growth::Linear), _) | (_, Fit::Class(Growth::Linear)) => Fit::Class(Growth::Linear),
        (_, Fit::Class(Growth::Logarithmic)) => Fit::Class(Growth::Logarithmic),
        (by_time, _) => by_time,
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

fn rules_out(fit: Fit, expected: Option<Growth>) -> bool {
    expected.is_some_and(|expected| match fit {
        Fit::Class(found) => found != expected,
        Fit::ConstantOrLogarithmic => expected == Growth::Linear,
        Fit::TooFewPoints => false,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::fixture::{curve, results};
    use crate::env::strategy::Capture;
    use crate::results::instructions::{CountedCurve, CountedPoint, Instructions};

    fn cost_table(results: &Results) -> Vec<CostCell<'_>> {
        super::cost_table(results, Meter::of_classes(results))
    }

    #[test]
    fn a_cell_names_what_else_its_cost_grows_with() {
        let mut results = results(&[&[("a", 1.0)]]);
        results.strategies[0].capture = Capture::Restrict;
        let labels =
            |results: &Results| Vec::from_iter(cost_table(results).into_iter().map(|cell| cell.fitted));
        results.scaling = [Sweep::Copy, Sweep::LookupHot].map(|sweep| curve("a", sweep, |_| 2.0)).into();
        assert_eq!(labels(&results), ["1 in captures", "1"]);
        results
            .scaling
            .extend([Sweep::CopyLocals, Sweep::LookupChanges].map(|sweep| curve("a", sweep, |n| n)));
        assert_eq!(labels(&results), ["locals", "changes"]);
    }

    #[test]
    fn instructions_give_the_class_where_there_are_any() {
        let mut results = results(&[&[("a", 1.0)]]);
        results.scaling = vec![curve("a", Sweep::Copy, |n| 1.0 + n.log2())];
        for (rise, class) in [(0.0, "1"), (9.0, "log n")] {
            let point =
                |power: u32| CountedPoint { size: 1 << power, instructions: 50.0 + rise * f64::from(power) };
            let counted = CountedCurve {
                representation: "a".into(),
                sweep: Sweep::Copy,
                points: (0..13).map(point).collect(),
            };
            results.instructions = Some(Instructions { scaling: vec![counted], ..Instructions::default() });
            assert_eq!(cost_table(&results)[0].fitted, class);
        }
    }

    #[test]
    fn an_add_in_place_may_beat_the_claim_of_a_structure_that_shares() {
        let mut results = results(&[&[("cow", 1.0)]]);
        results.representations[0].textbook.insert(Op::Add, Growth::Linear);
        results.scaling = vec![curve("cow", Sweep::AddUnshared, |_| 3.0)];
        let cell = &cost_table(&results)[0];
        assert_eq!((&*cell.textbook, cell.disagrees), ("≤ n", false));
    }

    #[test]
    fn a_false_claim_of_constant_time_is_caught() {
        let mut results = results(&[&[("liar", 1.0)]]);
        results.scaling =
            vec![curve("liar", Sweep::Copy, |_| 2.0), curve("liar", Sweep::LookupRandom, |n| 2.0 + n)];
        let table = cost_table(&results);
        let cells: Vec<_> =
            table.iter().map(|cell| (&*cell.textbook, &*cell.fitted, cell.disagrees)).collect();
        assert_eq!(cells, [("1", "1", false), ("1", "n", true)]);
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
    fn times_leave_open_a_level_restrict_whose_lookups_rise() {
        let mut results = results(&[&[("a", 1.0)]]);
        results.representations[0].textbook.insert(Op::Restrict, Growth::Logarithmic);
        let mut class = |restrict| {
            let lookup = curve("a", Sweep::LookupHot, f64::log2);
            results.scaling =
                vec![lookup, curve("a", Sweep::RestrictM, |m| m), curve("a", Sweep::RestrictHot, restrict)];
            let cell = &cost_table(&results)[1];
            (cell.fitted.clone(), cell.disagrees)
        };
        assert_eq!(class(|n| 300.0 + n.log2()), ("m or m·log n".into(), false));
        assert_eq!(class(|n| 3.0 + 4.0 * n.log2()), ("m·log n".into(), false));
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
        assert_eq!((cell.ends(&results).unwrap()[0].n, &*cell.fitted), (4, "1 in n, ? in m"));
    }
}
