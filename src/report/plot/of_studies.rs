//! The figures of a cost against a size.

use super::curves::{Curves, Datum, Line};
use super::figure::{Figure, short};
use super::scale::Unit;
use crate::analysis::{Ranking, Values};
use crate::env::strategy::StrategyName;
use crate::report::style::Look;
use crate::results::{CrossoverCurves, Results, Samples, SpaceCurves, SubstitutionPoint, Sweep};
use crate::statistics::Estimate;

const ONE_CALL: (&str, Unit) = ("time for one call", Unit::Nanoseconds);
const BANDS: &str = "Both scales are logarithmic. A band shows where a rerun should find a line.";

fn figure(title: String, key: String, mut curves: Curves) -> Figure {
    curves.panels.iter_mut().for_each(|(_, lines)| lines.retain(|line| !line.points.is_empty()));
    curves.panels.retain(|(_, lines)| !lines.is_empty());
    Figure { title, key, body: Box::new(curves) }
}

fn line(results: &Results, name: &str, points: impl IntoIterator<Item = Datum>) -> Line {
    Line {
        look: Look::of(results, name),
        points: Vec::from_iter(points),
        remark: String::new(),
        is_hidden: false,
    }
}

fn alone(lines: impl IntoIterator<Item = Line>) -> Vec<(String, Vec<Line>)> {
    vec![(String::new(), lines.into_iter().collect())]
}

fn timed(x: u32, samples: &Samples) -> Datum {
    Datum { x: f64::from(x), y: samples.estimate(), samples: Some(samples.clone()) }
}

/// A line for each strategy that has `points`.
fn by_strategy(results: &Results, points: impl Fn(&StrategyName) -> Option<Vec<Datum>>) -> Vec<Line> {
    results
        .strategies
        .iter()
        .filter_map(|info| Some(line(results, &info.name, points(&info.name)?)))
        .collect()
}

pub(super) fn sweep(results: &Results, sweep: Sweep) -> Figure {
    let curves = || results.scaling.iter().filter(|curve| curve.sweep == sweep);
    let fixed = match curves().flat_map(|curve| &curve.points).max_by_key(|point| point.n) {
        Some(largest) if sweep == Sweep::RestrictM => {
            format!(" The environment has {} variables.", largest.n)
        }
        largest => largest
            .and_then(|point| point.m)
            .map(|m| format!(" At most {m} variables are kept."))
            .unwrap_or_default(),
    };
    let lines = curves().map(|curve| {
        let name = &curve.representation;
        let mut line =
            line(results, name, curve.points.iter().map(|point| timed(point.size(sweep), &point.cost.ns)));
        if results.always_restricts(name)
            && !matches!(sweep, Sweep::CopyLocals | Sweep::AddUnshared | Sweep::LookupChanges)
        {
            line.remark = format!(" For {}, n counts the variables that a closure captured.", short(name));
        }
        line
    });
    let (variable, meaning) = sweep.variable();
    let x = (format!("{variable}, the {meaning}"), Unit::Count);
    figure(sweep.title().into(), format!("{BANDS}{fixed}"), Curves { x, y: ONE_CALL, panels: alone(lines) })
}

pub(super) fn crossover(results: &Results, studies: &[CrossoverCurves]) -> Figure {
    let panel = |study: &CrossoverCurves| {
        let points = |name: &StrategyName| {
            Some(study.sizes.iter().zip(study.ns.get(name)?).map(|(n, ns)| timed(*n, ns)).collect())
        };
        (study.shape.name().into(), by_strategy(results, points))
    };
    let (of, key) = match studies {
        [only] => (format!("The loop {}", only.shape.name()), format!("{} {BANDS}", only.shape.summary())),
        _ => ("Loops".into(), BANDS.into()),
    };
    let (x, y) = (
        ("n, the variables in scope".into(), Unit::Count),
        ("time for one turn of the loop", Unit::Nanoseconds),
    );
    figure(
        format!("{of} with n variables in scope"),
        key,
        Curves { x, y, panels: studies.iter().map(panel).collect() },
    )
}

pub(super) fn space(results: &Results, studies: &[SpaceCurves]) -> Figure {
    let datum = |(&size, &bytes): (&u64, &u64)| Datum {
        x: size as f64,
        y: Estimate::exact(bytes as f64),
        samples: None,
    };
    let panel = |study: &SpaceCurves| {
        let points = |name: &StrategyName| {
            Some(study.sizes.iter().zip(study.peak_live_bytes.get(name)?).map(datum).collect())
        };
        (short(&study.name), by_strategy(results, points))
    };
    let (place, summary) = match studies {
        [only] => (format!(" in {}", short(&only.name)), format!("{} ", only.summary)),
        _ => Default::default(),
    };
    let (x, y) = (("size of the problem".into(), Unit::Count), ("peak memory", Unit::Bytes));
    figure(
        format!("What closures keep alive{place}"),
        format!("{summary}Both scales are logarithmic. The bytes are counted, and so repeat exactly."),
        Curves { x, y, panels: studies.iter().map(panel).collect() },
    )
}

pub(super) fn against_live_size(results: &Results) -> Option<Figure> {
    let sizes = Vec::from_iter(results.growth.iter().filter_map(|size| Ranking::of([size], Values::Words)));
    let lines = by_strategy(results, |strategy| {
        let points = sizes.iter().filter_map(|size| {
            let x = size.entries.iter().filter_map(|entry| entry.peak_live_bytes).reduce(f64::min)?;
            Some(Datum { x, y: size.finished(strategy)?.ratio, samples: None })
        });
        Some(points.collect())
    });
    let (x, y) = (
        ("peak memory of the leanest design".into(), Unit::Bytes),
        ("time against the fastest", Unit::Ratio),
    );
    let title =
        format!("The time of {} as its heap grows", short(results.growth.first()?.name.split(' ').next()?));
    Some(figure(title, BANDS.into(), Curves { x, y, panels: alone(lines) }))
}

pub(super) fn substitution(results: &Results) -> Figure {
    let machine = |name, variant, ns: fn(&SubstitutionPoint) -> &Samples| Line {
        look: Look { variant, ..Look::of(results, name) },
        ..line(results, name, results.substitution.iter().map(|point| timed(point.body_size, ns(point))))
    };
    let lines = [
        machine("substitution", true, |point| &point.ck_ns),
        machine("environments", false, |point| &point.cek_ns),
    ];
    let curves =
        Curves { x: ("size of the function's body".into(), Unit::Count), y: ONE_CALL, panels: alone(lines) };
    let key = format!("One call of a function, most of whose body never runs. {BANDS}");
    figure("A call with substitution, and with environments".into(), key, curves)
}
