//! Where whole programs disagree with the textbook's table.

use super::estimate::median;
use super::model::{allocations_per_add, dominant};
use super::ranking::{Entry, Ranking};
use crate::results::{Op, Results};

/// A strategy that loses to one whose textbook row is nowhere better and somewhere worse.
pub(crate) struct Contradiction<'r> {
    pub fast: &'r str,
    pub slow: &'r str,
    pub gap: f64,
    pub median_n: Option<f64>,
    /// Of the slow one, on most workloads.
    pub dearest: Option<Op>,
    /// For each add, under the slow one and under the fast one.
    pub allocations: Option<(f64, f64)>,
}

/// The widest.
pub(crate) fn contradiction<'r>(results: &Results, ranking: &Ranking<'r>) -> Option<Contradiction<'r>> {
    let row =
        |name: &str| Some((results.strategy(name)?.capture, &results.representation_of(name)?.textbook));
    let favours = |a, b| {
        row(a).zip(row(b)).is_some_and(|((capture, a), (other, b))| {
            capture == other && a != b && Op::ALL.iter().all(|op| a.get(op) <= b.get(op))
        })
    };
    let pairs = ranking.entries.iter().flat_map(|fast| ranking.entries.iter().map(move |slow| (fast, slow)));
    let (fast, slow, gap) = pairs
        .filter(|(fast, slow)| fast.unfinished.is_empty() && slow.ratio.low > 1.1 * fast.ratio.high)
        .filter(|(fast, slow)| favours(slow.strategy, fast.strategy))
        .map(|(fast, slow)| (fast.strategy, slow.strategy, slow.ratio.value / fast.ratio.value))
        .max_by(|a, b| a.2.total_cmp(&b.2))?;
    let shapes = ranking.workloads.iter().flat_map(|workload| &workload.shapes);
    let sizes = shapes.filter(|shape| Some(shape.capture) == row(slow).map(|row| row.0));
    let dearest: Vec<_> =
        ranking.workloads.iter().filter_map(|w| Some(dominant(w.cell(slow)?)?.op)).collect();
    Some(Contradiction {
        fast,
        slow,
        gap,
        median_n: median(sizes.map(|shape| f64::from(shape.n.median))),
        dearest: dearest.iter().max_by_key(|op| dearest.iter().filter(|other| other == op).count()).copied(),
        allocations: allocations_per_add(&ranking.workloads, slow)
            .zip(allocations_per_add(&ranking.workloads, fast)),
    })
}

/// Of the representations that ran both ways, how many restricting helps and harms beyond the noise.
pub(crate) struct Tally {
    pub faster: usize,
    pub slower: usize,
    pub total: usize,
}

pub(crate) fn restricting_tally(ranking: &Ranking) -> Option<Tally> {
    let change = |entry: &Entry| {
        let linked =
            ranking.entry(entry.strategy.representation()).filter(|_| entry.strategy.is_variant())?;
        let ratio = ranking.versus(entry.strategy, linked.strategy)?;
        Some((
            entry.unfinished.is_empty() && ratio.high < 1.0,
            linked.unfinished.is_empty() && ratio.low > 1.0,
        ))
    };
    let changes: Vec<(bool, bool)> = ranking.entries.iter().filter_map(change).collect();
    let (faster, slower) = (changes.iter().filter(|c| c.0).count(), changes.iter().filter(|c| c.1).count());
    (!changes.is_empty()).then_some(Tally { faster, slower, total: changes.len() })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::fixture::results;
    use crate::analysis::ranking::rankings;
    use crate::env::Growth;

    #[test]
    fn only_a_better_row_that_loses_contradicts_the_table() {
        let mut results = results(&[&[("hash", 30.0), ("list", 10.0)]]);
        assert!(contradiction(&results, &rankings(&results)[0]).is_none());
        results.representations[1].textbook.insert(Op::Lookup, Growth::Linear);
        let found = contradiction(&results, &rankings(&results)[0]).unwrap();
        assert_eq!((found.slow, found.fast, found.gap.round()), ("hash", "list", 3.0));
    }
}
