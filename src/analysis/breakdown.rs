//! Where the time of whole programs goes: how often each operation is called, times its cost, and the collector.

use super::ranking::{Entry, Ranking};
use crate::results::{Cell, Op, Time, WorkloadResults};
use crate::statistics::{geometric_mean, ln, median};

/// The windows on which operations are timed can miss one that has under a part in this many of all calls.
const RARE: u64 = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    /// What the yardstick's operations and collector leave of its time. Every strategy has the same machine.
    Machine,
    Op(Op),
    Collector,
    /// Negative if the other parts add up to more than the time.
    Unexplained,
}

impl Part {
    pub(crate) const MEASURED: [Self; 5] = [
        Self::Op(Op::Copy),
        Self::Op(Op::Add),
        Self::Op(Op::Lookup),
        Self::Op(Op::Restrict),
        Self::Collector,
    ];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Machine => "machine",
            Self::Op(op) => op.name(),
            Self::Collector => "collector",
            Self::Unexplained => "unexplained",
        }
    }
}

/// The nanoseconds of a whole run, and of each of [`Part::MEASURED`]. `None` unless all were measured.
pub(crate) fn parts(cell: &Cell) -> Option<(f64, [f64; 5])> {
    let (Time::Measured { ns, collector_ns }, stats) = (&cell.time, cell.stats?) else { return None };
    let of = |op: Op| match cell.operations.get(&op) {
        Some(cost) => Some(op.calls(stats) as f64 * cost.ns.time()),
        None => {
            (op.calls(stats) <= stats.counts.total() / RARE && !cell.operations.is_empty()).then_some(0.0)
        }
    };
    let [copy, add, lookup, restrict] = Op::ALL.map(of);
    Some((ns.time(), [copy?, add?, lookup?, restrict?, collector_ns.time()]))
}

/// The share of the time that the four operations take, under the strategy where that is most.
pub(super) fn largest_share(workload: &WorkloadResults) -> Option<f64> {
    let share = |cell| parts(cell).map(|(whole, parts)| parts[..Op::ALL.len()].iter().sum::<f64>() / whole);
    workload.cells.iter().try_fold(0.0, |most, cell| Some(f64::max(most, share(cell)?)))
}

/// One strategy on some workloads, in multiples of the time of a yardstick. Nothing in it is fitted.
#[derive(Clone, Debug)]
pub(crate) struct Breakdown {
    /// They add up to its ratio to the yardstick.
    pub parts: Vec<(Part, f64)>,
    /// The share of its distance from the yardstick that the measured parts explain: the median over the workloads.
    pub explained: f64,
    /// The measured part in which it loses most.
    pub largest_loss: Part,
}

/// What the difference of two figures is divided by, to give the logarithm of their ratio.
fn logarithmic_mean(a: f64, b: f64) -> f64 {
    if ln(a) == ln(b) { a } else { (a - b) / (ln(a) - ln(b)) }
}

impl Breakdown {
    /// For each entry that has one. The yardstick is the fastest, and the parts add up to the entry's ratio.
    pub(crate) fn all<'a, 'r>(ranking: &'a Ranking<'r>) -> impl Iterator<Item = (&'a Entry<'r>, Self)> {
        ranking.entries.iter().filter_map(|entry| {
            let mut own = Self::of(&ranking.workloads, entry.strategy, ranking.entries[0].strategy)?;
            own.parts.iter_mut().for_each(|part| part.1 *= ranking.entries[0].ratio.value);
            Some((entry, own))
        })
    }

    pub(super) fn of(workloads: &[&WorkloadResults], strategy: &str, yardstick: &str) -> Option<Self> {
        let both = |w: &&WorkloadResults| Some((parts(w.cell(strategy)?)?, parts(w.cell(yardstick)?)?));
        let all = workloads.iter().map(both).collect::<Option<Vec<_>>>()?;
        let (count, ratio) = (all.len() as f64, geometric_mean(all.iter().map(|(own, base)| own.0 / base.0)));
        // The ratio is a geometric mean, so plain means of the parts would not add up to it. Ang's logarithmic mean
        // Divisia index weighs each workload's differences so that they do.
        let (mut shared, mut losses) = ([0.0; 5], [0.0; 5]);
        for ((whole, own), (base_whole, base)) in &all {
            let weight = logarithmic_mean(ratio, 1.0) / logarithmic_mean(*whole, *base_whole) / count;
            for part in 0..own.len() {
                shared[part] += base[part] / base_whole / count;
                losses[part] += (own[part] - base[part]) * weight;
            }
        }
        let sum = |parts: &[f64; 5]| parts.iter().sum::<f64>();
        let measured = Part::MEASURED.into_iter().enumerate().map(|(i, part)| (part, shared[i] + losses[i]));
        let ends = [(Part::Machine, 1.0 - sum(&shared)), (Part::Unexplained, ratio - 1.0 - sum(&losses))];
        let explained = all.iter().map(|(own, base)| (sum(&own.1) - sum(&base.1)) / (own.0 - base.0));
        Some(Self {
            parts: [ends[0]].into_iter().chain(measured).chain([ends[1]]).collect(),
            explained: median(explained.filter(|share| share.is_finite())).unwrap_or(1.0),
            largest_loss: Part::MEASURED.into_iter().zip(losses).max_by(|a, b| a.1.total_cmp(&b.1))?.0,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::fixture::{results, with_lookups};

    #[test]
    fn the_machine_is_the_same_in_every_row_and_a_miss_is_shown() {
        let mut results = results(&[&[("a", 100.0), ("b", 150.0), ("c", 400.0)]]);
        with_lookups(&mut results, &[1.0, 6.0, 16.0]);
        let row = |name| Breakdown::of(&[&results.workloads[0]], name, "a").unwrap();
        let percents = |name| Vec::from_iter(row(name).parts.iter().map(|part| (100.0 * part.1).round()));
        assert_eq!(percents("b"), [90.0, 0.0, 0.0, 60.0, 0.0, 0.0, 0.0]);
        assert_eq!(percents("c"), [90.0, 0.0, 0.0, 160.0, 0.0, 0.0, 150.0]);
        assert_eq!([row("b").explained, row("c").explained], [1.0, 0.5]);
        assert_eq!(row("c").largest_loss, Part::Op(Op::Lookup));
    }

    #[test]
    fn parts_that_explain_each_workload_explain_their_geometric_mean() {
        let [mut short, mut long] =
            [(10.0, 20.0), (1e3, 9e3)].map(|(a, b)| results(&[&[("a", a), ("b", b)]]));
        with_lookups(&mut short, &[0.1, 1.1]);
        with_lookups(&mut long, &[30.0, 830.0]);
        let parts = Breakdown::of(&[&short.workloads[0], &long.workloads[0]], "b", "a").unwrap().parts;
        assert!((parts.iter().map(|part| part.1).sum::<f64>() - 18_f64.sqrt()).abs() < 1e-9);
        assert!(parts[6].1.abs() < 1e-9, "{parts:?}");
    }

    #[test]
    fn only_a_rare_operation_may_go_untimed() {
        let mut results = results(&[&[("a", 1e6)]]);
        with_lookups(&mut results, &[1.0]);
        let cell = &mut results.workloads[0].cells[0];
        cell.stats.as_mut().unwrap().counts.restrict = 6;
        assert!(parts(cell).is_none());
        cell.stats.as_mut().unwrap().counts.lookup = 100_000;
        assert_eq!(parts(cell), Some((1e6, [0.0, 0.0, 1e5, 0.0, 0.0])));
    }
}
