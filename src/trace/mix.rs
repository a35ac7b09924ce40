//! What a program asks of its environments, counted cheaply enough to follow a long run.

use std::cell::Cell;

/// Two stretches of a run differ if this share of their counts does.
const DIFFERENT: f64 = 0.2;

#[derive(Clone, Copy)]
pub(super) enum Count {
    Copies,
    Bindings,
    Lookups,
    Closures,
    Captures,
}

thread_local! {
    static TOTALS: [Cell<u64>; 5] = const { [const { Cell::new(0) }; 5] };
}

pub(super) fn count(what: Count, amount: usize) {
    TOTALS.with(|totals| totals[what as usize].set(totals[what as usize].get() + amount as u64));
}

/// This thread's totals at one step of a recorded run.
#[derive(Clone, Copy)]
pub(crate) struct Mix {
    steps: u64,
    totals: [u64; 5],
}

impl Mix {
    pub(crate) fn at(steps: u64) -> Self {
        Self { steps, totals: TOTALS.with(|totals| totals.each_ref().map(Cell::get)) }
    }

    fn for_each_step_since(self, earlier: Self) -> [f64; 5] {
        let steps = (self.steps - earlier.steps).max(1) as f64;
        std::array::from_fn(|i| (self.totals[i] - earlier.totals[i]) as f64 / steps)
    }

    /// Whether the last tenth of a run is unlike the whole of it. `marks` are evenly spaced.
    pub(crate) fn is_changing(marks: &[Self]) -> bool {
        let [first, .., last] = *marks else { return false };
        let recent = marks[(marks.len() - 1) * 9 / 10];
        let pairs = || last.for_each_step_since(first).into_iter().zip(last.for_each_step_since(recent));
        let gap: f64 = pairs().map(|(whole, late)| (whole - late).abs()).sum();
        gap > DIFFERENT * pairs().map(|(whole, late)| whole.max(late)).sum::<f64>()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_short_set_up_is_no_change_but_a_late_phase_is() {
        let closures_from = |start: u64| {
            let mark = |steps: u64| Mix {
                steps,
                totals: [steps, steps, 2 * steps, 0, 5 * steps.saturating_sub(start)],
            };
            Mix::is_changing(&Vec::from_iter((0..=100).map(mark)))
        };
        assert_eq!([2, 50, 95, 100].map(closures_from), [false, true, true, false]);
    }
}
