//! What stored results would be on another allocator.

use crate::results::{Cell, Results, Time};
use crate::statistics::geometric_mean;

/// It hardly allocates, so its time shows the speed of the machine.
const YARDSTICK: &str = "flat";

/// `stored`, with each allocation of a program charged what it costs in `rerun`, on a machine of the stored one's speed.
/// Unchanged unless both timed an allocation.
pub(crate) fn on_allocator_of(stored: &Results, rerun: &Results) -> Results {
    let mut expected = stored.clone();
    let time = |results: &Results| {
        let times: Option<Vec<f64>> =
            results.workloads.iter().map(|w| Some(w.cell(YARDSTICK)?.samples()?.time())).collect();
        times.filter(|_| !results.allocation.0.is_empty()).map(geometric_mean)
    };
    let Some((before, now)) = time(stored).zip(time(rerun)) else { return expected };
    let dearer = rerun.allocation.time() * before / now - stored.allocation.time();
    for Cell { time, stats, .. } in expected.workloads.iter_mut().flat_map(|workload| &mut workload.cells) {
        if let (Time::Measured { ns, .. }, Some(stats)) = (time, stats) {
            let factor = 1.0 + stats.env_allocations as f64 * dearer / ns.time();
            ns.0.iter_mut().for_each(|ns| *ns *= factor);
        }
    }
    expected
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::fixture::results;
    use crate::results::Samples;

    #[test]
    fn a_cheaper_allocation_helps_what_allocates_and_a_slower_machine_changes_nothing() {
        let run = |flat: f64, allocation: f64| Results {
            allocation: Samples(vec![allocation; 5]),
            ..results(&[&[("flat", flat), ("list", 300.0)]])
        };
        let mut stored = run(100.0, 10.0);
        stored.workloads[0].cells[1].stats.as_mut().unwrap().env_allocations = 15;
        let list = |rerun: Results| {
            on_allocator_of(&stored, &rerun).workloads[0].cells[1].samples().unwrap().time().round()
        };
        assert_eq!([run(100.0, 4.0), run(200.0, 20.0), run(200.0, 8.0)].map(list), [210.0, 300.0, 210.0]);
    }
}
