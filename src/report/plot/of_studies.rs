//! The figures of a cost against a size.

use super::curves::{Curves, Datum, Line, Style};
use super::paper::{Figure, label};
use super::scale::Unit;
use crate::analysis::{RUNGS, Ranking, Values};
use crate::env::strategy::StrategyName;
use crate::report::style::Look;
use crate::report::workloads::with_margin;
use crate::results::{CrossoverCurves, Results, Samples, SpaceCurves, SubstitutionPoint, Sweep};
use crate::statistics::Estimate;

const ONE_CALL: (&str, Unit) = ("time for one call", Unit::Nanoseconds);
const BANDS: &str = "Both scales are logarithmic, and bands are 95% intervals.";

/// `None` if there is nothing to draw.
fn figure(title: impl Into<String>, key: String, mut curves: Curves) -> Option<Figure> {
    curves.panels.iter_mut().for_each(|(_, lines)| lines.retain(|line| !line.points.is_empty()));
    curves.panels.retain(|(_, lines)| !lines.is_empty());
    let lines = &curves.panels.first()?.1;
    let rings = match &lines[..] {
        [first, _, ..] if curves.style == Style::Crossings => {
            format!(
                " A ring marks a crossing, and its number where a line crosses {}.",
                label(&first.look.name)
            )
        }
        _ => String::new(),
    };
    Some(Figure { title: title.into(), key: key + &rings, body: Box::new(curves) })
}

fn alone(lines: impl IntoIterator<Item = Line>) -> Vec<(String, Vec<Line>)> {
    vec![(String::new(), lines.into_iter().collect())]
}

fn timed(variable: &str, x: u32, samples: &Samples) -> Datum {
    let y = samples.estimate();
    Datum {
        x: f64::from(x),
        y,
        samples: samples.clone(),
        tip: format!("{variable} = {x}: {}", with_margin(y)),
    }
}

/// A line for each strategy that has `points`.
fn by_strategy(results: &Results, points: impl Fn(&StrategyName) -> Option<Vec<Datum>>) -> Vec<Line> {
    let names = results.strategies.iter().map(|strategy| &strategy.name);
    names.filter_map(|name| Some(Line { look: Look::of(results, name), points: points(name)? })).collect()
}

pub(super) fn sweep(results: &Results, sweep: Sweep) -> Option<Figure> {
    let title = match sweep {
        Sweep::Copy => "Copy",
        Sweep::CopyLocals => "Copy of a call's own variables",
        Sweep::AddUnshared => "Add to an unshared environment",
        Sweep::AddShared => "Copy, then add to the copy",
        Sweep::LookupNewest => "Lookup of the newest binding",
        Sweep::LookupOldest => "Lookup of the oldest binding",
        Sweep::LookupRandom => "Lookup of a random binding",
        Sweep::LookupHot => "Lookup of the same 16 names",
        Sweep::LookupChanges => "Lookups in two versions by turns",
        Sweep::RestrictHot => "Restrict to a few of the same 16 names",
        Sweep::RestrictN => "Restrict, as the environment grows",
        Sweep::RestrictM => "Restrict, as more is kept",
    };
    let curves = || results.scaling.iter().filter(|curve| curve.sweep == sweep);
    let largest = curves().flat_map(|curve| &curve.points).max_by_key(|point| point.n)?;
    let (axis, variable, fixed) = match (sweep, largest.m) {
        (Sweep::RestrictM, _) => ("m, bindings kept", "m", format!(" n is {}.", largest.n)),
        (Sweep::LookupChanges, _) => ("bindings in which the versions differ", "changes", String::new()),
        (_, m) => (
            "n, bindings in the environment",
            "n",
            m.map(|m| format!(" m is at most {m}.")).unwrap_or_default(),
        ),
    };
    let of_captures = |name: &str| {
        results.always_restricts(name)
            && !matches!(sweep, Sweep::CopyLocals | Sweep::AddUnshared | Sweep::LookupChanges)
    };
    let captures = curves().filter(|curve| of_captures(&curve.representation));
    let captures: String = captures
        .map(|curve| format!(" For {}, n counts captured variables.", label(&curve.representation)))
        .collect();
    let lines = curves().map(|curve| Line {
        look: Look::of(results, &curve.representation),
        points: curve.points.iter().map(|point| timed(variable, point.size(sweep), &point.cost.ns)).collect(),
    });
    let curves =
        Curves { x: (axis, Unit::Count), y: ONE_CALL, panels: alone(lines), style: Style::Crossings };
    figure(title, format!("{BANDS}{fixed}{captures}"), curves)
}

pub(super) fn crossover(results: &Results, studies: &[CrossoverCurves]) -> Option<Figure> {
    let panel = |study: &CrossoverCurves| {
        let points = |name: &StrategyName| {
            Some(study.sizes.iter().zip(study.ns.get(name)?).map(|(n, ns)| timed("n", *n, ns)).collect())
        };
        (study.shape.name().into(), by_strategy(results, points))
    };
    let shape = if let [only] = studies { format!("{} ", only.shape.summary()) } else { String::new() };
    let (x, y) = (("n, variables in scope", Unit::Count), ("time for one turn of a loop", Unit::Nanoseconds));
    let curves = Curves { x, y, panels: studies.iter().map(panel).collect(), style: Style::Crossings };
    figure("Whole programs with n variables in scope", shape + BANDS, curves)
}

pub(super) fn space(results: &Results, studies: &[SpaceCurves]) -> Option<Figure> {
    let datum = |(&size, &bytes): (&u64, &u64)| {
        let (x, y) = (size as f64, bytes as f64);
        Datum {
            x,
            y: Estimate::exact(y),
            samples: Samples::default(),
            tip: format!("size {size}: {}", Unit::Bytes.show(y)),
        }
    };
    let panel = |study: &SpaceCurves| {
        let points = |name: &StrategyName| {
            Some(study.sizes.iter().zip(study.peak_live_bytes.get(name)?).map(datum).collect())
        };
        (label(&study.name), by_strategy(results, points))
    };
    let (x, y) = (("problem size", Unit::Count), ("peak live bytes", Unit::Bytes));
    let curves = Curves { x, y, panels: studies.iter().map(panel).collect(), style: Style::Lines };
    figure(
        "What closures keep alive",
        "Both scales are logarithmic. The bytes are counted, and so repeat exactly.".into(),
        curves,
    )
}

pub(super) fn against_live_size(results: &Results) -> Option<Figure> {
    let sizes = Vec::from_iter(results.growth.iter().filter_map(|size| Ranking::of([size], Values::Words)));
    let name = &results.growth.first()?.name;
    let mut lines = by_strategy(results, |strategy| {
        let points = sizes.iter().filter_map(|size| {
            let x = size.entries.iter().filter_map(|entry| entry.peak_live_bytes).reduce(f64::min)?;
            let y = size.finished(strategy)?.ratio;
            Some(Datum {
                x,
                y,
                samples: Samples::default(),
                tip: format!("{} alive: {:.2}×", Unit::Bytes.show(x), y.value),
            })
        });
        Some(points.collect())
    });
    lines.iter_mut().for_each(|line| line.look.featured |= RUNGS.contains(&&*line.look.name));
    let (x, y) = (
        ("peak live bytes under the leanest strategy", Unit::Bytes),
        ("time against the fastest", Unit::Ratio),
    );
    let key = format!("{} at rising sizes. {BANDS}", label(name.split(' ').next()?));
    figure("Time against live size", key, Curves { x, y, panels: alone(lines), style: Style::Lines })
}

pub(super) fn substitution(results: &Results) -> Option<Figure> {
    let line = |name, variant, ns: fn(&SubstitutionPoint) -> &Samples| Line {
        look: Look { variant, ..Look::of(results, name) },
        points: results.substitution.iter().map(|point| timed("size", point.body_size, ns(point))).collect(),
    };
    let lines =
        [line("ck (substitution)", true, |p| &p.ck_ns), line("cek (environments)", false, |p| &p.cek_ns)];
    let curves = Curves {
        x: ("size of the function's body", Unit::Count),
        y: ONE_CALL,
        panels: alone(lines),
        style: Style::Lines,
    };
    figure(
        "What environments buy: ck against cek",
        format!("One call of a function, most of whose body never runs. {BANDS}"),
        curves,
    )
}
