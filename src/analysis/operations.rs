//! What one copy, add, lookup and restrict costs in real programs.

use super::costs::{CostCell, Meter, cost_table};
use super::estimate::{Estimate, geometric_mean, median};
use super::model::allocations_per_add;
use super::ranking::{Group, Ranking};
use crate::env::strategy::{Capture, StrategyName};
use crate::results::instructions::CountedWorkload;
use crate::results::{Op, Results, Shape};

pub(crate) struct OperationCosts<'r> {
    pub meter: Meter,
    pub workloads: Vec<&'r str>,
    /// What the time of whole programs is set against.
    pub fastest: &'r StrategyName,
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
    pub classes: [Option<CostCell<'r>>; 4],
    /// For each add.
    pub allocations: Option<f64>,
    pub programs: Estimate,
    /// It did not finish them all, so that is a lower bound.
    pub is_bound: bool,
}

fn classes<'r>(all: &[CostCell<'r>], representation: &str) -> [Option<CostCell<'r>>; 4] {
    Op::ALL.map(|op| {
        all.iter().find(|cell| cell.representation == representation && cell.sweep.op() == op).cloned()
    })
}

/// The median of the figures, between the medians of their bounds, and no surer than code layout allows.
fn typical(all: &[Estimate], layout: f64) -> Option<Estimate> {
    let [value, high] = [median(all.iter().map(|one| one.value))?, median(all.iter().map(|one| one.high))?];
    Some(Estimate::around(value, Estimate { value, low: value, high }.margin().hypot(layout)))
}

impl<'r> OperationCosts<'r> {
    /// Of the ordinary workloads. `None` if no operation was timed.
    pub(crate) fn timed(results: &'r Results, rankings: &[Ranking<'r>]) -> Option<Self> {
        let ranking = rankings.iter().find(|ranking| ranking.group == Group::Overall)?;
        let (workloads, all_classes) = (&ranking.workloads, cost_table(results, Meter::Time));
        let rows = results.strategies.iter().filter_map(|info| {
            let whole = ranking.entry(&info.name)?;
            let cost = |op| {
                let costs = workloads.iter().filter_map(|workload| workload.cost(&info.name, op));
                typical(&Vec::from_iter(costs.map(|cost| Estimate::of(&cost.ns))), ranking.layout)
            };
            Some(OperationRow {
                strategy: &info.name,
                costs: Op::ALL.map(cost),
                classes: classes(&all_classes, &info.representation),
                allocations: allocations_per_add(workloads, &info.name),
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
            meter: Meter::Time,
            workloads: workloads.iter().map(|workload| &*workload.name).collect(),
            fastest: ranking.entries[0].strategy,
            rows: rows.collect(),
            typical_n: size(|shape| shape.n.median),
            typical_m: size(|shape| shape.m.median),
        };
        costs.rows.iter().any(|row| row.costs != [None; 4]).then_some(costs)
    }

    /// Of the first group of workloads that was counted.
    pub(crate) fn counted(results: &'r Results) -> Option<Self> {
        let all = &results.instructions.as_ref()?.workloads;
        let first = all.iter().min_by_key(|w| (Group::of(w.kind) != Group::Overall, w.globals))?;
        let is_alike =
            |w: &&CountedWorkload| (Group::of(w.kind), w.globals) == (Group::of(first.kind), first.globals);
        let (workloads, all_classes) =
            (Vec::from_iter(all.iter().filter(is_alike)), cost_table(results, Meter::Instructions));
        let rows = results.strategies.iter().filter_map(|info| {
            let cells =
                workloads.iter().map(|workload| workload.cell(&info.name)).collect::<Option<Vec<_>>>()?;
            let cost = |op| median(cells.iter().filter_map(|cell| cell.operations.get(&op).copied()));
            Some(OperationRow {
                strategy: &info.name,
                costs: Op::ALL.map(|op| cost(op).map(Estimate::exact)),
                classes: classes(&all_classes, &info.representation),
                allocations: None,
                programs: Estimate::exact(geometric_mean(cells.iter().map(|cell| cell.program as f64))),
                is_bound: false,
            })
        });
        let mut rows: Vec<_> = rows.collect();
        let best = rows.iter().min_by(|a, b| a.programs.value.total_cmp(&b.programs.value))?;
        let (fastest, least) = (best.strategy, best.programs.value);
        rows.iter_mut().for_each(|row| row.programs = row.programs.over(least));
        let workloads = workloads.iter().map(|workload| &*workload.name).collect();
        Some(Self { meter: Meter::Instructions, workloads, fastest, rows, typical_n: None, typical_m: None })
    }

    pub(crate) fn row(&self, strategy: &str) -> Option<&OperationRow<'r>> {
        self.rows.iter().find(|row| row.strategy == strategy)
    }

    /// With the rows of these strategies, in their order. With none, those that a table has without being asked.
    pub(crate) fn of_rows(self, strategies: &[String]) -> Self {
        let is_usual = |row: &&OperationRow| {
            row.strategy.is_table_row() || self.row(row.strategy.representation()).is_none()
        };
        let rows = match strategies {
            [] => self.rows.iter().filter(is_usual).cloned().collect(),
            _ => strategies.iter().filter_map(|name| self.row(name)).cloned().collect(),
        };
        Self { rows, ..self }
    }
}
