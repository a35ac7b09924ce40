//! Why one strategy beat another, as far as the same run shows it.

use super::estimate::median;
use super::model::{allocations_per_add, shares, worst_loss};
use crate::env::strategy::Capture;
use crate::results::{Op, Results, Shape, WorkloadResults};

/// A figure stands out if the loser's is this many times the winner's.
const STANDS_OUT: f64 = 1.2;

/// Fewer extra allocations for each call than this explain nothing.
const FEWEST_ALLOCATIONS: f64 = 0.05;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Cause {
    /// For each call or `let`, under the winner and under the loser.
    Allocations(f64, f64),
    /// The nanoseconds of a lookup under each, and the newer bindings that the loser's typically passes.
    Lookups { ns: (f64, f64), depth: Option<f64> },
    /// The loser's closures typically clone this many values, and the winner's share their scope.
    Clones(f64),
}

/// `None` if nothing stands out.
pub(super) fn cause(
    results: &Results,
    workloads: &[&WorkloadResults],
    winner: &str,
    loser: &str,
) -> Option<Cause> {
    let capture = |strategy| Some(results.strategy(strategy)?.capture);
    let typical = |size: fn(&Shape) -> u32| {
        let shapes = workloads.iter().flat_map(|workload| &workload.shapes);
        let own = shapes.filter(|shape| Some(shape.capture) == capture(loser));
        median(own.map(|shape| f64::from(size(shape)))).filter(|size| *size >= 1.0)
    };
    let lookup_ns = |strategy| {
        median(
            workloads
                .iter()
                .filter_map(|w| Some(shares(w.cell(strategy)?).get(Op::Lookup as usize)?.ns_per_call)),
        )
    };
    let allocations = || {
        let (own, other) =
            allocations_per_add(workloads, winner).zip(allocations_per_add(workloads, loser))?;
        (other > STANDS_OUT * own + FEWEST_ALLOCATIONS).then_some(Cause::Allocations(own, other))
    };
    let clones = || {
        let differ = (capture(winner)?, capture(loser)?) == (Capture::Linked, Capture::Restrict);
        typical(|shape| shape.m.median).filter(|_| differ).map(Cause::Clones)
    };
    match worst_loss(workloads, winner, loser).map(|(op, _)| op) {
        Some(Op::Lookup) => {
            let ns =
                lookup_ns(winner).zip(lookup_ns(loser)).filter(|(own, other)| *other > STANDS_OUT * own)?;
            Some(Cause::Lookups { ns, depth: typical(|shape| shape.depth.median) })
        }
        Some(Op::Copy | Op::Add) => allocations(),
        Some(Op::Restrict) | None => clones().or_else(allocations),
    }
}
