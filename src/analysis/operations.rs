//! What one copy, add, lookup and restrict costs in real programs.

use super::ranking::{Group, Ranking};
use crate::env::strategy::{CLASSIC, Capture, StrategyName};
use crate::results::instructions::{CountedCell, CountedWorkload, Executed};
use crate::results::{Op, Results, Shape};
use crate::statistics::{Estimate, geometric_mean, median};

/// Which instructions are meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Counted {
    All,
    OutsideAllocator,
}

#[derive(Clone)]
pub(crate) struct OperationCosts<'r> {
    /// `None` for times.
    pub counted: Option<Counted>,
    pub workloads: Vec<&'r str>,
    /// What whole programs are set against.
    pub base: &'r StrategyName,
    /// One for each strategy.
    pub rows: Vec<OperationRow<'r>>,
    /// Medians over the workloads: the bindings in an environment, and those that a closure uses.
    pub typical_n: Option<f64>,
    pub typical_m: Option<f64>,
}

#[derive(Clone)]
pub(crate) struct OperationRow<'r> {
    pub strategy: &'r StrategyName,
    /// In the order of [`Op::ALL`]. Each is the median of the workloads that use the operation.
    pub costs: [Option<Estimate>; 4],
    /// For each add.
    pub allocations: Option<f64>,
    pub programs: Estimate,
    /// It did not finish them all, so that is a lower bound.
    pub is_bound: bool,
}

/// The median of the figures, between the medians of their bounds.
fn typical(all: &[Estimate]) -> Option<Estimate> {
    let of = |part: fn(&Estimate) -> f64| median(all.iter().map(part));
    Some(Estimate { value: of(|one| one.value)?, low: of(|one| one.low)?, high: of(|one| one.high)? })
}

impl<'r> OperationCosts<'r> {
    /// On the workloads of `ranking`. `None` if no operation was timed.
    pub(crate) fn timed(results: &'r Results, ranking: &Ranking<'r>) -> Option<Self> {
        let workloads = &ranking.workloads;
        let rows = results.strategies.iter().filter_map(|info| {
            let whole = ranking.entry(&info.name)?;
            let cost = |op| {
                let costs = workloads.iter().filter_map(|workload| workload.cost(&info.name, op));
                typical(&Vec::from_iter(costs.map(|cost| cost.ns.estimate())))
            };
            let allocations = workloads.iter().map(|workload| {
                let stats = workload.cell(&info.name)?.stats.filter(|stats| stats.counts.add > 0)?;
                Some(stats.env_allocations as f64 / stats.counts.add as f64 / workloads.len() as f64)
            });
            Some(OperationRow {
                strategy: &info.name,
                costs: Op::ALL.map(cost),
                allocations: allocations.sum(),
                programs: whole.ratio,
                is_bound: !whole.unfinished.is_empty(),
            })
        });
        // Where both policies ran, n is that of the closures that keep everything.
        let shapes = || {
            workloads
                .iter()
                .filter_map(|w| w.shapes.iter().min_by_key(|shape| shape.capture == Capture::Restrict))
        };
        let size = |of: fn(&Shape) -> u32| median(shapes().map(|shape| f64::from(of(shape))));
        let costs = Self {
            counted: None,
            workloads: workloads.iter().map(|workload| &*workload.name).collect(),
            base: ranking.base,
            rows: rows.collect(),
            typical_n: size(|shape| shape.n.median),
            typical_m: size(|shape| shape.m.median).filter(|m| *m > 0.0),
        };
        costs.rows.iter().any(|row| row.costs != [None; 4]).then_some(costs)
    }

    /// Of the first group of workloads that was counted. Without a `base`, they are against the row that takes fewest
    /// instructions in all.
    pub(crate) fn counted(results: &'r Results, counted: Counted, base: Option<&str>) -> Option<Self> {
        let all = &results.instructions.as_ref()?.workloads;
        let first = all.iter().min_by_key(|w| (Group::of(w.kind) != Group::Overall, w.globals))?;
        let is_alike =
            |w: &&CountedWorkload| (Group::of(w.kind), w.globals) == (Group::of(first.kind), first.globals);
        let workloads = Vec::from_iter(all.iter().filter(is_alike));
        let counts = |name: &str, counted| -> Option<Vec<Executed>> {
            let part = |cell: &CountedCell| match counted {
                Counted::All => Some(cell.all.clone()),
                Counted::OutsideAllocator => cell.outside_allocator(),
            };
            workloads.iter().map(|workload| part(workload.cell(name)?)).collect()
        };
        let whole = |counts: &[Executed]| geometric_mean(counts.iter().map(|counts| counts.program as f64));
        let names = || results.strategies.iter().map(|info| &info.name);
        let bases = names().filter(|name| base.is_none_or(|base| *name == base));
        let bases = bases.filter_map(|name| Some((name, whole(&counts(name, Counted::All)?))));
        let (base, _) = bases.min_by(|a, b| a.1.total_cmp(&b.1))?;
        let yardstick = whole(&counts(base, counted)?);
        let rows = names().filter_map(|strategy| {
            let counts = counts(strategy, counted)?;
            let cost = |op| median(counts.iter().filter_map(|counts| counts.operations.get(&op).copied()));
            Some(OperationRow {
                strategy,
                costs: Op::ALL.map(|op| cost(op).map(Estimate::exact)),
                allocations: None,
                programs: Estimate::exact(whole(&counts) / yardstick),
                is_bound: false,
            })
        });
        let (rows, workloads) = (rows.collect(), workloads.iter().map(|workload| &*workload.name).collect());
        Some(Self { counted: Some(counted), workloads, base, rows, typical_n: None, typical_m: None })
    }

    pub(crate) fn row(&self, strategy: &str) -> Option<&OperationRow<'r>> {
        self.rows.iter().find(|row| row.strategy == strategy)
    }

    /// With the rows of these strategies, in their order. With none, those that a table has without being asked, the
    /// classic ones first.
    pub(crate) fn of_rows(self, strategies: &[String]) -> Self {
        let is_usual = |row: &&OperationRow| {
            row.strategy.is_table_row() || self.row(row.strategy.representation()).is_none()
        };
        let mut rows: Vec<_> = match strategies {
            [] => self.rows.iter().filter(is_usual).cloned().collect(),
            _ => strategies.iter().filter_map(|name| self.row(name)).cloned().collect(),
        };
        rows.sort_by_key(|row| strategies.is_empty() && !CLASSIC.contains(&&**row.strategy));
        Self { rows, ..self }
    }
}
