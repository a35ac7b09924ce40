//! Made-up results for tests.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::cek::Stats;
use crate::env::Growth;
use crate::env::strategy::{Capture, StrategyName};
use crate::results::*;
use crate::syntax::Globals;
use crate::workload::Kind;

pub(crate) struct Noise(Xoshiro256PlusPlus);

impl Noise {
    pub(crate) fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    /// From 1 to `1 + most`.
    pub(crate) fn factor(&mut self, most: f64) -> f64 {
        1.0 + self.0.random_range(0.0..most)
    }
}

pub(crate) fn measured(ns: [f64; 5]) -> Time {
    Time::Measured { ns: Samples(ns.to_vec()), collector_ns: Samples(vec![0.0; 5]) }
}

pub(crate) fn cost(ns: f64) -> Cost {
    Cost { ns: Samples(vec![ns; 5]), allocations: 0.0, bytes: 0.0 }
}

pub(crate) fn curve(representation: &str, sweep: Sweep, ns: fn(f64) -> f64) -> Curve {
    let points = (0..13).map(|power| Point { n: 1 << power, m: None, cost: cost(ns(f64::from(1 << power))) });
    Curve { representation: representation.into(), sweep, points: points.collect() }
}

/// Workloads `w0`, `w1`, … from their strategies' times. Every strategy claims constant costs.
pub(crate) fn results(workloads: &[&[(&str, f64)]]) -> Results {
    let cell = |&(name, ns): &(&str, f64)| Cell {
        stats: Some(Stats { peak_live_bytes: 1000, ..Stats::default() }),
        ..Cell::new(name, Samples(vec![ns; 5]))
    };
    let workload = |(index, cells): (usize, &&[(&str, f64)])| {
        let cells = cells.iter().map(cell).collect();
        WorkloadResults::new(&format!("w{index}"), "", Kind::Program, Globals::Table, cells)
    };
    let names = || workloads[0].iter().map(|(name, _)| name.to_string());
    let strategy = |name: String| StrategyInfo {
        capture: if StrategyName::from(&*name).is_variant() { Capture::Restrict } else { Capture::Linked },
        name: name.as_str().into(),
        representation: name,
    };
    let representation = |name| RepresentationInfo {
        name,
        summary: String::new(),
        slot_indexed: false,
        outside: false,
        textbook: Op::ALL.map(|op| (op, Growth::Constant)).into(),
        bytes_per_binding: 8.0,
    };
    Results {
        representations: names().map(representation).collect(),
        strategies: names().map(strategy).collect(),
        workloads: workloads.iter().enumerate().map(workload).collect(),
        ..Results::default()
    }
}

/// Gives each cell of the first workload ten lookups at its own cost.
pub(crate) fn with_lookups(results: &mut Results, ns: &[f64]) {
    for (cell, ns) in results.workloads[0].cells.iter_mut().zip(ns) {
        cell.stats.as_mut().unwrap().counts.lookup = 10;
        cell.operations.insert(Op::Lookup, cost(*ns));
    }
}
