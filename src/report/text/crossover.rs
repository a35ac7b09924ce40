//! From what n on each hash table is faster than the list.

use super::table::Column::{Name, Prose};
use super::table::Table;
use crate::analysis::{Crossings, Estimate, crossings};
use crate::report::words::about;
use crate::results::{CrossoverCurves, Results};

const LIST: &str = "list";

pub(crate) fn crossover_table(results: &Results) -> Table {
    let curve = |study: &CrossoverCurves, name: &str| {
        Some(Vec::from_iter(
            study.sizes.iter().zip(study.ns.get(name)?).map(|(n, ns)| (f64::from(*n), Estimate::of(ns))),
        ))
    };
    let cell = |study, name: &str| Some(where_faster(&crossings(&curve(study, name)?, &curve(study, LIST)?)));
    let names = results.strategies.iter().map(|strategy| &*strategy.name);
    let names =
        Vec::from_iter(names.filter(|name| {
            *name != LIST && results.crossover.iter().any(|study| cell(study, name).is_some())
        }));
    let title = format!("With n variables in scope, where each is faster than {LIST}");
    let mut table =
        Table::new(title, &[Name("representation")], names.iter().map(|name| vec![name.to_string()]));
    for study in &results.crossover {
        table.push(Prose(study.shape.name()), names.iter().map(|name| cell(study, name)));
    }
    let largest = results.crossover.iter().filter_map(|study| study.sizes.last()).max().copied().unwrap_or(0);
    let shapes =
        results.crossover.iter().map(|study| format!("{}: {}", study.shape.name(), study.shape.summary()));
    table.notes.push(shapes.chain([format!("n goes up to {largest}.")]).collect::<Vec<_>>().join(" "));
    table
}

fn where_faster(Crossings { starts_lower, tied_below, changes }: &Crossings) -> String {
    let Some(starts_lower) = *starts_lower else { return "a tie throughout".into() };
    let bounds = Vec::from_iter(
        starts_lower
            .then_some(tied_below.map(about))
            .into_iter()
            .chain(changes.iter().map(|change| Some(about(change.size)))),
    );
    let spans = bounds.chunks(2).map(|span| match span {
        [Some(from)] => format!("from n = {from}"),
        [Some(from), Some(to)] => format!("from n = {from} to {to}"),
        [None, Some(to)] => format!("up to n = {to}"),
        _ => "always".into(),
    });
    let tie = if starts_lower && tied_below.is_some() { "a tie, then " } else { "" };
    spans.reduce(|a, b| format!("{a}, and {b}")).map_or("never".into(), |spans| format!("{tie}{spans}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_way_of_crossing_has_its_words() {
        let curve = |cost: fn(f64) -> f64| {
            Vec::from_iter((1..=10).map(|power| f64::from(1 << power)).map(|n| (n, Estimate::exact(cost(n)))))
        };
        let words = |cost: fn(f64) -> f64| where_faster(&crossings(&curve(cost), &curve(|n| n)));
        assert_eq!(words(|n: f64| n.min(8.0)), "a tie, then from n = 16");
        let costs: [fn(f64) -> f64; 6] =
            [|_| 93.0, |_| 1.0, |_| 5000.0, |n| n * n / 300.0, |n| (n * n / 300.0).max(12.0), |n| n];
        assert_eq!(
            costs.map(words),
            ["from n = 93", "always", "never", "up to n = 300", "from n = 12 to 300", "a tie throughout"]
        );
    }
}
