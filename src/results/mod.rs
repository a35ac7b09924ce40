//! Everything that a run measured: the contents of `results.json`.
//!
//! Only raw samples and exact counts are stored. Intervals, classes and rankings are derived from them.
//! Any list may be empty or partial, since a run can be filtered.

mod file;
pub(crate) mod instructions;
mod lookup;
mod operation;
mod select;
mod upgrade;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

pub(crate) use self::file::{FILE, PREVIOUS, PUBLISHED};
use self::instructions::Instructions;
pub(crate) use self::operation::{Op, Sweep};
pub(crate) use self::select::Selection;
use crate::cek::Stats;
use crate::env::Growth;
use crate::env::strategy::{Capture, StrategyName};
use crate::syntax::Globals;
pub(crate) use crate::trace::Spread;
use crate::workload::Kind;

pub(crate) const FORMAT: &str = "envbench-results";
pub(crate) const FORMAT_VERSION: u32 = 4;

/// Numbers the way in which this build counts the bytes and allocations of a program.
pub(crate) const CENSUS: u32 = 4;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Results {
    pub format: String,
    pub version: u32,
    pub host: Platform,
    pub run: Run,
    /// In the order of the tables.
    pub representations: Vec<RepresentationInfo>,
    /// In the order of the tables.
    pub strategies: Vec<StrategyInfo>,
    pub scaling: Vec<Curve>,
    /// The time to allocate a small block and free it, in the rounds of the programs. It may be empty.
    #[serde(default)]
    pub allocation: Samples,
    pub workloads: Vec<WorkloadResults>,
    /// One workload at rising sizes.
    #[serde(default)]
    pub growth: Vec<WorkloadResults>,
    pub space: Vec<SpaceCurves>,
    pub substitution: Vec<SubstitutionPoint>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub crossover: Vec<CrossoverCurves>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub instructions: Option<Instructions>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Platform {
    pub cpu: String,
    pub cores: usize,
    pub os: String,
    pub compiler: String,
    pub allocator: String,
    pub debug_build: bool,
    /// Versions of envbench and of the crates that it times.
    pub crates: BTreeMap<String, String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Run {
    /// The command that measures the same again.
    pub command: String,
    /// The [`CENSUS`] of the build that measured. Only figures that were counted alike can be compared.
    pub census: u32,
    pub seed: u64,
    pub seconds: f64,
    /// What the user should know about how it was measured.
    pub notes: Vec<String>,
    /// How many strategies it could have measured, if that is known.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub available_strategies: Option<usize>,
    /// A user's programs that failed.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub skipped: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct RepresentationInfo {
    pub name: String,
    pub summary: String,
    pub slot_indexed: bool,
    /// From another crate.
    #[serde(default)]
    pub outside: bool,
    /// The textbook's classes. That of restrict is for each variable kept.
    pub textbook: BTreeMap<Op, Growth>,
    /// What an environment of 1,024 bindings holds, for each binding.
    pub bytes_per_binding: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct StrategyInfo {
    pub name: StrategyName,
    pub representation: String,
    pub capture: Capture,
}

/// Nanoseconds, one figure for each round, without the warm-up. Sample i of every case of a comparison comes from round i.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Samples(pub Vec<f64>);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Curve {
    pub representation: String,
    pub sweep: Sweep,
    pub points: Vec<Point>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Point {
    pub n: u32,
    pub m: Option<u32>,
    pub cost: Cost,
}

/// What one call costs, the drop of what it allocated included.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Cost {
    pub ns: Samples,
    pub allocations: f64,
    pub bytes: f64,
}

/// One workload in one globals mode.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct WorkloadResults {
    /// May come from a user's file name: text only, never markup or a path.
    pub name: String,
    pub summary: String,
    pub kind: Kind,
    pub globals: Globals,
    /// One for each capture policy that was measured.
    pub shapes: Vec<Shape>,
    pub cells: Vec<Cell>,
    /// `chained-hash` with string keys and SipHash, which is where the steps of the ladder start.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub string_keys: Option<Cell>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub other_times: Vec<OtherTime>,
    /// The operations and the replays are those of so many first operations.
    #[serde(default)]
    pub replay_limit: usize,
    /// Present if every figure is for so many first steps, and not for the whole program.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub timed_steps: Option<u64>,
    /// The steps of an early run and of a later one, if they did different work.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unsteady_steps: Option<[u64; 2]>,
}

/// A time from which no conclusion is drawn. It has a row in `results.csv`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct OtherTime {
    pub kind: String,
    pub strategy: StrategyName,
    pub ns: Samples,
}

/// What a workload asks of its environments under one capture policy.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Shape {
    pub capture: Capture,
    /// Over all operations.
    pub n: Spread,
    /// Over the closures made.
    pub m: Spread,
    /// Over the lookups: how many newer bindings lie before the one found.
    pub depth: Spread,
}

/// One workload under one strategy.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Cell {
    pub strategy: StrategyName,
    pub time: Time,
    /// Absent if the untimed run was over its budget.
    pub stats: Option<Stats>,
    /// The cost of a call on this workload's own environments. Absent for an operation that it never uses.
    pub operations: BTreeMap<Op, Cost>,
    /// What a restrict would cost its representation, if the strategy that restricts has no cell.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub restrict_cost: Option<Cost>,
    /// A replay of its operations, with reference-counted values of 40 bytes.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub large_values: Option<Replay>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Replay {
    pub ns: Samples,
    pub peak_live_bytes: Option<u64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Time {
    /// The whole program, and the part of that spent collecting.
    Measured { ns: Samples, collector_ns: Samples },
    /// Stopped after this long, so the true time is higher.
    OverBudget { ns: f64 },
    /// Stopped by the memory limit, where other strategies finished.
    OverMemory,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct SpaceCurves {
    pub name: String,
    pub summary: String,
    pub sizes: Vec<u64>,
    /// By strategy, one figure for each size.
    pub peak_live_bytes: BTreeMap<StrategyName, Vec<u64>>,
}

/// The time for one call of a function, most of whose body never runs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct SubstitutionPoint {
    pub body_size: u32,
    pub ck_ns: Samples,
    pub cek_ns: Samples,
}

/// One shape of program, run with more and more variables in scope.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct CrossoverCurves {
    pub shape: LoopShape,
    pub sizes: Vec<u32>,
    /// By strategy, the time of one turn of its loop at each size.
    pub ns: BTreeMap<StrategyName, Vec<Samples>>,
}

/// What the loop of such a program mostly does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum LoopShape {
    #[serde(rename = "many-lookups")]
    Lookups,
    #[serde(rename = "many-calls")]
    Calls,
    #[serde(rename = "many-closures")]
    Closures,
}

impl LoopShape {
    pub(crate) const ALL: [Self; 3] = [Self::Lookups, Self::Calls, Self::Closures];

    pub(crate) fn name(self) -> &'static str {
        ["many-lookups", "many-calls", "many-closures"][self as usize]
    }

    pub(crate) fn summary(self) -> &'static str {
        match self {
            Self::Lookups => "A turn of the loop is one call, which reads 32 variables.",
            Self::Calls => "A turn makes four more calls, which read one variable each.",
            Self::Closures => "A turn makes four closures of one variable each, and calls one.",
        }
    }
}
