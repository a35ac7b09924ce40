//! Making the parts of results, and finding them by name.

use super::{
    Cell, Point, RepresentationInfo, Results, Samples, Shape, StrategyInfo, Sweep, Time, WorkloadResults,
};
use crate::env::strategy::Capture;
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
            control: Vec::new(),
            reference: Samples::default(),
            replay_reference: Samples::default(),
            operation_reference: Samples::default(),
            large_value_reference: Samples::default(),
            replay_limit: 0,
            timed_steps: None,
            unsteady_steps: None,
        }
    }

    pub(crate) fn cell(&self, strategy: &str) -> Option<&Cell> {
        self.cells.iter().find(|cell| cell.strategy == strategy)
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
    pub(crate) fn least(&self) -> f64 {
        self.0.iter().copied().fold(f64::INFINITY, f64::min)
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
            replay: None,
            pick_replay: None,
            final_replay: None,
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
