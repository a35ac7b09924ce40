//! What closures keep alive, from the study of space.

use crate::results::{Results, SpaceCurves};

/// A program of the space study at its largest size.
#[derive(Clone, Copy)]
pub(crate) struct Retention<'r> {
    pub program: &'r str,
    pub bytes: u64,
    pub other_bytes: u64,
}

/// The program on which `strategy` keeps the most bytes alive against `other`, if that is twice as many or more.
pub(crate) fn retention<'r>(results: &'r Results, strategy: &str, other: &str) -> Option<Retention<'r>> {
    let compared = |program: &'r SpaceCurves| {
        let peak = |name| program.peak_live_bytes.get(name)?.last().copied();
        Some(Retention { program: &program.name, bytes: peak(strategy)?, other_bytes: peak(other)? })
    };
    let gap = |found: &Retention| found.bytes / found.other_bytes.max(1);
    results.space.iter().filter_map(compared).max_by_key(gap).filter(|found| gap(found) >= 2)
}
