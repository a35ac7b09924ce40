//! From what n on each design is faster than the list.

use std::cmp::Ordering;

use super::table::Column::{Design, Prose};
use super::table::Table;
use crate::analysis::{Stretch, stretches};
use crate::report::words::about;
use crate::results::{CrossoverCurves, Results};

const LIST: &str = "list";

pub(crate) fn crossover_table(results: &Results) -> Table {
    let cell = |study: &CrossoverCurves, name: &str| {
        let curve =
            |name| Some(Vec::from_iter(study.sizes.iter().map(|n| f64::from(*n)).zip(study.ns.get(name)?)));
        Some(where_faster(&stretches(&curve(name)?, &curve(LIST)?)))
    };
    let names = results.strategies.iter().map(|strategy| &*strategy.name);
    let names =
        Vec::from_iter(names.filter(|name| {
            *name != LIST && results.crossover.iter().any(|study| cell(study, name).is_some())
        }));
    let title = format!("With n variables in scope, when each design is faster than {LIST}");
    let mut table = Table::new(title, &[Design("design")], names.iter().map(|name| vec![name.to_string()]));
    for study in &results.crossover {
        table.push(Prose(study.shape.name()), names.iter().map(|name| cell(study, name)));
    }
    let largest = results.crossover.iter().filter_map(|study| study.sizes.last()).max().copied().unwrap_or(0);
    let shapes =
        results.crossover.iter().map(|study| format!("{}: {}", study.shape.name(), study.shape.summary()));
    table.notes.push(shapes.chain([format!("n goes up to {largest}.")]).collect::<Vec<_>>().join(" "));
    table
}

/// It is slower at the sizes that this does not name.
fn where_faster(all: &[Stretch]) -> String {
    let faster = if all.iter().any(|stretch| stretch.order.is_none()) { "faster " } else { "" };
    let words = all.iter().enumerate().filter_map(|(place, stretch)| {
        let from = (place > 0).then(|| about(stretch.crossing.map_or(stretch.sizes[0], |at| at.0)));
        let to = all.get(place + 1).map(|next| about(next.crossing.map_or(stretch.sizes[1], |at| at.0)));
        let is_tie = stretch.order.is_none();
        let sizes = match (from, to) {
            _ if stretch.order == Some(Ordering::Greater) => return None,
            (None, None) => (if is_tie { "throughout" } else { "always" }).into(),
            (None, Some(to)) => format!("up to n = {to}"),
            (Some(from), None) => format!("from n = {from}"),
            (Some(from), Some(to)) if from == to => format!("at n = {from}"),
            (Some(from), Some(to)) => format!("from n = {from} to {to}"),
        };
        Some(format!("{}{sizes}", if is_tie { "a tie " } else { faster }))
    });
    words.reduce(|a, b| format!("{a}; {b}")).unwrap_or("never".into())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::results::Samples;

    fn words(cost: fn(f64) -> f64) -> String {
        let sizes = Vec::from_iter((1..=10).map(|power| f64::from(1 << power)));
        let [own, list] =
            [cost, |n| n].map(|cost| Vec::from_iter(sizes.iter().map(|n| Samples(vec![cost(*n); 5]))));
        let [own, list] = [&own, &list].map(|samples| Vec::from_iter(sizes.iter().copied().zip(samples)));
        where_faster(&stretches(&own, &list))
    }

    #[test]
    fn each_way_of_crossing_has_its_words() {
        assert_eq!(words(|n| n.min(8.0)), "a tie up to n = 8; faster from n = 16");
        assert_eq!(words(|_| 1024.0), "a tie from n = 1,000");
        let costs: [fn(f64) -> f64; 6] =
            [|_| 93.0, |_| 1.0, |_| 5000.0, |n| n * n / 300.0, |n| (n * n / 300.0).max(12.0), |n| n];
        assert_eq!(
            costs.map(words),
            ["from n = 93", "always", "never", "up to n = 300", "from n = 12 to 300", "a tie throughout"]
        );
    }
}
