//! Making the parts of results, and finding them by name.

use super::{
    Cell, Cost, Curve, Op, Point, RepresentationInfo, Results, Samples, Shape, StrategyInfo, Sweep, Time,
    WorkloadResults,
};
use crate::env::strategy::{Capture, StrategyName};
use crate::statistics::{self, Estimate};
use crate::syntax::Globals;
use crate::trace::Script;
use crate::workload::Kind;

impl Results {
    pub(crate) fn strategy(&self, name: &str) -> Option<&StrategyInfo> {
        self.strategies.iter().find(|strategy| strategy.name == name)
    }

    pub(crate) fn restricts(&self, strategy: &str) -> bool {
        self.strategy(strategy).is_some_and(|strategy| strategy.capture == Capture::Restrict)
    }

    /// Whether its closures always restrict, so that it has one strategy.
    pub(crate) fn always_restricts(&self, representation: &str) -> bool {
        self.restricts(representation)
    }

    pub(crate) fn curve(&self, representation: &str, sweep: Sweep) -> Option<&Curve> {
        self.scaling.iter().find(|curve| curve.representation == representation && curve.sweep == sweep)
    }

    /// Those with any cells, by kind and then by name, with n2 before n16.
    pub(crate) fn in_order(&self, globals: Globals) -> Vec<&WorkloadResults> {
        let mut found =
            Vec::from_iter(self.workloads.iter().filter(|w| w.globals == globals && !w.cells.is_empty()));
        found.sort_by(|a, b| a.kind.cmp(&b.kind).then(natord::compare(&a.name, &b.name)));
        found
    }

    pub(crate) fn needs_slots(&self, strategy: &str) -> bool {
        self.representation_of(strategy).is_some_and(|info| info.slot_indexed)
    }

    pub(crate) fn representation_of(&self, strategy: &str) -> Option<&RepresentationInfo> {
        let name = &self.strategy(strategy)?.representation;
        self.representations.iter().find(|info| info.name == *name)
    }
}

impl WorkloadResults {
    pub(crate) fn new(name: &str, summary: &str, kind: Kind, globals: Globals, cells: Vec<Cell>) -> Self {
        Self {
            name: name.into(),
            summary: summary.into(),
            kind,
            globals,
            shapes: Vec::new(),
            cells,
            string_keys: None,
            other_times: Vec::new(),
            replay_limit: 0,
            timed_steps: None,
            unsteady_steps: None,
        }
    }

    pub(crate) fn cell(&self, strategy: &str) -> Option<&Cell> {
        self.cells.iter().find(|cell| cell.strategy == strategy)
    }

    /// A closure that keeps its whole environment never restricts, so that cost comes from the other strategy.
    pub(crate) fn cost(&self, strategy: &str, op: Op) -> Option<&Cost> {
        let cell = self.cell(strategy)?;
        let of_variant = || self.cell(&StrategyName::restricting(strategy))?.operations.get(&op);
        let borrowed = || cell.restrict_cost.as_ref().or_else(of_variant).filter(|_| op == Op::Restrict);
        cell.operations.get(&op).or_else(borrowed)
    }
}

impl Shape {
    pub(crate) fn of((capture, Script { profile, .. }): &(Capture, Script)) -> Self {
        Self { capture: *capture, n: profile.n, m: profile.m, depth: profile.depth }
    }
}

impl Point {
    /// What `sweep` varies.
    pub(crate) fn size(&self, sweep: Sweep) -> u32 {
        self.m.filter(|_| sweep == Sweep::RestrictM).unwrap_or(self.n)
    }
}

impl Samples {
    pub(crate) fn time(&self) -> f64 {
        statistics::time(&self.0)
    }

    pub(crate) fn estimate(&self) -> Estimate {
        Estimate::of(&[&self.0])
    }
}

impl Cell {
    pub(crate) fn new(strategy: &str, ns: Samples) -> Self {
        let time = Time::Measured { collector_ns: Samples(vec![0.0; ns.0.len()]), ns };
        Self {
            strategy: strategy.into(),
            time,
            stats: None,
            operations: [].into(),
            restrict_cost: None,
            large_values: None,
        }
    }

    /// The whole program's times, if it finished.
    pub(crate) fn samples(&self) -> Option<&Samples> {
        match &self.time {
            Time::Measured { ns, .. } => Some(ns),
            Time::OverBudget { .. } | Time::OverMemory => None,
        }
    }
}
