//! Instructions, as valgrind counted them. The same build gives the same figures on every run.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Op, Sweep};
use crate::env::strategy::StrategyName;
use crate::syntax::Globals;
use crate::workload::Kind;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Instructions {
    /// The version of valgrind.
    pub counter: String,
    pub workloads: Vec<CountedWorkload>,
    pub scaling: Vec<CountedCurve>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct CountedWorkload {
    pub name: String,
    pub kind: Kind,
    pub globals: Globals,
    /// Present if only so many first steps were counted.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub steps: Option<u64>,
    pub cells: Vec<CountedCell>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct CountedCell {
    pub strategy: StrategyName,
    #[serde(flatten)]
    pub all: Executed,
    /// Those of them that ran inside the allocator, if they were counted apart.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub in_allocator: Option<Executed>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Executed {
    pub program: u64,
    /// The mean of one call. The restrict is that of the representation's strategy that restricts.
    pub operations: BTreeMap<Op, f64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct CountedCurve {
    pub representation: String,
    pub sweep: Sweep,
    pub points: Vec<CountedPoint>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct CountedPoint {
    /// What the sweep varies.
    pub size: u32,
    /// The mean of one call.
    pub instructions: f64,
}

impl Instructions {
    pub(crate) fn curve(&self, representation: &str, sweep: Sweep) -> Option<&CountedCurve> {
        self.scaling.iter().find(|curve| curve.representation == representation && curve.sweep == sweep)
    }
}

impl CountedCell {
    pub(crate) fn outside_allocator(&self) -> Option<Executed> {
        let (all, inside) = (&self.all, self.in_allocator.as_ref()?);
        let less =
            |(op, count): (&Op, &f64)| (*op, (count - inside.operations.get(op).unwrap_or(&0.0)).max(0.0));
        Some(Executed {
            program: all.program - inside.program,
            operations: all.operations.iter().map(less).collect(),
        })
    }
}

impl CountedWorkload {
    pub(crate) fn cell(&self, strategy: &str) -> Option<&CountedCell> {
        self.cells.iter().find(|cell| cell.strategy == strategy)
    }
}
