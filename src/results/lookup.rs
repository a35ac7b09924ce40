//! Finding the parts of results by name.

use super::{Cell, RepresentationInfo, Results, Samples, StrategyInfo, Time, WorkloadResults};

impl Results {
    pub(crate) fn strategy(&self, name: &str) -> Option<&StrategyInfo> {
        self.strategies.iter().find(|strategy| strategy.name == name)
    }

    pub(crate) fn representation_of(&self, strategy: &str) -> Option<&RepresentationInfo> {
        let name = &self.strategy(strategy)?.representation;
        self.representations.iter().find(|info| info.name == *name)
    }
}

impl WorkloadResults {
    pub(crate) fn cell(&self, strategy: &str) -> Option<&Cell> {
        self.cells.iter().find(|cell| cell.strategy == strategy)
    }
}

impl Samples {
    pub(crate) fn least(&self) -> f64 {
        self.0.iter().copied().fold(f64::INFINITY, f64::min)
    }
}

impl Cell {
    /// The whole program's times, if it finished.
    pub(crate) fn samples(&self) -> Option<&Samples> {
        match &self.time {
            Time::Measured { ns, .. } => Some(ns),
            Time::OverBudget { .. } | Time::OverMemory => None,
        }
    }
}
