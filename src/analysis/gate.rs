//! `diff --fail-above`: whether any whole program got slower. One that could not be compared has not passed.

use std::cmp::Ordering;

use super::diff::{Breadth, shifts};
use super::walk::{Fate, Pair, Walk};

/// In percent. The same build takes so much longer now and then, so times can show no smaller change.
pub(crate) const LEAST_BY_TIME: f64 = 15.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Objection {
    /// With new over old.
    MoreInstructions(f64),
    Slower(f64),
    /// With the highest that it may be.
    TooNoisy(f64),
    /// It finished before, and this became of it now.
    Became(Fate),
    /// Before, it did not run to its end under any strategy.
    Was(Fate),
    /// It has only times, which cannot decide, for this reason.
    Uncounted(&'static str),
}

pub(crate) struct Gate {
    pub percent: f64,
    /// How many cases each meter judged.
    pub by_instructions: usize,
    pub by_time: usize,
    /// What those of `by_time` are held to.
    pub time_percent: f64,
    pub objections: Vec<(String, Objection)>,
}

impl Gate {
    pub(crate) fn of(walk: &Walk, percent: f64) -> Self {
        let time_percent = percent.max(LEAST_BY_TIME);
        let [limit, time_limit] = [percent, time_percent].map(|percent| 1.0 + percent / 100.0);
        let (mut objections, mut timed, mut by_instructions) = (Vec::new(), Vec::new(), 0);
        let no_times = why_times_cannot_decide(walk, percent);
        for cases in walk.cases.chunk_by(|a, b| a.program == b.program) {
            // A strategy that was too slow for a program before has nothing to lose, but the program must be judged.
            let is_judged = cases.iter().any(|case| case.old.fate == Fate::Finished);
            for case in cases {
                let objection = match (case.old.fate, case.new.fate, case.both(|side| side.instructions)) {
                    (Fate::Missing, ..) => None,
                    (Fate::Finished, Fate::Finished, Some((old, new))) => {
                        by_instructions += 1;
                        Some(new as f64 / old as f64)
                            .filter(|ratio| *ratio > limit)
                            .map(Objection::MoreInstructions)
                    }
                    (Fate::Finished, Fate::Finished, None) if case.both(|side| side.ns).is_none() => {
                        Some(Objection::Uncounted("one run has times alone, and the other instructions"))
                    }
                    (Fate::Finished, Fate::Finished, None) => {
                        timed.extend(no_times.is_none().then_some(case));
                        no_times.map(Objection::Uncounted)
                    }
                    (Fate::Finished, now, _) => Some(Objection::Became(now)),
                    (before, ..) => (!is_judged).then_some(Objection::Was(before)),
                };
                objections.extend(objection.map(|objection| (case.name(), objection)));
            }
        }
        let [before, now] = walk.results.map(|results| &results.run.skipped);
        objections.extend(
            now.iter()
                .filter(|name| before.contains(name))
                .map(|name| (name.clone(), Objection::Was(Fate::Failed))),
        );
        objections.extend(by_time(&timed, time_limit));
        Self { percent, by_instructions, by_time: timed.len(), time_percent, objections }
    }
}

fn why_times_cannot_decide(walk: &Walk, percent: f64) -> Option<&'static str> {
    let [old, new] = walk.results.map(|results| &results.host);
    let has_counts = walk.cases.iter().any(|case| case.both(|side| side.instructions).is_some());
    [
        (old.cpu != new.cpu, "the processors differ"),
        (old.debug_build != new.debug_build, "one build is a debug build"),
        (percent < LEAST_BY_TIME && !has_counts, "times cannot show so small a change"),
    ]
    .into_iter()
    .find_map(|(applies, reason)| applies.then_some(reason))
}

fn by_time(cases: &[&Pair], limit: f64) -> Vec<(String, Objection)> {
    let judged = shifts(cases.iter().copied()).into_iter().filter_map(|shift| {
        // Every case is in the mean of its strategy, so it is those that must be sure enough.
        let is_open = shift.breadth == Breadth::Strategy
            && shift.ratio.high > limit
            && 1.0 + shift.ratio.margin() > limit;
        let objection = match shift.beyond(limit) {
            Some(Ordering::Greater) => Objection::Slower(shift.ratio.value),
            _ if is_open => Objection::TooNoisy(shift.ratio.high),
            _ => return None,
        };
        Some((shift.change.what, objection))
    });
    judged.collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::fixture::{Noise, measured, results};
    use crate::results::{Results, Time};

    /// 400 cases, each with a bias that lasts the whole run and noise in each round.
    fn run(seed: u64, slowdown: impl Fn(usize, usize) -> f64) -> Results {
        let names = Vec::from_iter((0..20).map(|i| format!("s{i}")));
        let cells = Vec::from_iter(names.iter().map(|name| (&**name, 1.0)));
        let (mut results, mut noise) = (results(&[&cells[..]; 20]), Noise::new(seed));
        for (program, workload) in results.workloads.iter_mut().enumerate() {
            for (strategy, cell) in workload.cells.iter_mut().enumerate() {
                let ns = 1000.0 * noise.factor(0.2) * slowdown(program, strategy);
                cell.time = measured([ns; 5].map(|ns| ns * noise.factor(0.05)));
            }
        }
        results
    }

    fn named(old: &Results, new: &Results, percent: f64) -> Vec<String> {
        Gate::of(&Walk::of(old, new), percent).objections.into_iter().map(|(name, _)| name).collect()
    }

    #[test]
    fn noise_passes_and_a_slower_strategy_program_or_case_is_named() {
        let (old, by) = (run(1, |_, _| 1.0), |is_slowed: bool, factor| if is_slowed { factor } else { 1.0 });
        assert_eq!(named(&old, &run(2, |_, _| 1.0), 15.0), [""; 0]);
        assert_eq!(named(&old, &run(2, |_, strategy| by(strategy == 3, 1.3)), 15.0)[0], "s3");
        assert_eq!(named(&old, &run(2, |program, _| by(program == 7, 1.3)), 15.0)[0], "w7 (globals table)");
        let one = run(2, |program, strategy| by((program, strategy) == (7, 3), 1.7));
        assert_eq!(named(&old, &one, 15.0), ["w7 (globals table) s3"]);
        assert_eq!(named(&one, &old, 15.0), [""; 0]);
    }

    #[test]
    fn noise_that_could_hide_a_slowdown_does_not_pass() {
        let (old, mut new) = (results(&[&[("a", 100.0)]]), results(&[&[("a", 100.0)]]));
        new.workloads[0].cells[0].time = measured([90.0, 130.0, 170.0, 210.0, 250.0]);
        assert!(matches!(
            Gate::of(&Walk::of(&old, &new), 25.0).objections[..],
            [(_, Objection::TooNoisy(_))]
        ));
    }

    #[test]
    fn a_run_that_no_longer_finishes_fails_and_one_that_never_did_only_if_it_is_alone() {
        let old = results(&[&[("a", 100.0), ("b", 100.0)]]);
        for time in [Time::OverBudget { ns: 900.0 }, Time::OverMemory] {
            let mut new = old.clone();
            new.workloads[0].cells[1].time = time;
            assert_eq!(named(&old, &new, 25.0), ["w0 (globals table) b"]);
            assert_eq!([named(&new, &old, 25.0), named(&new, &new, 25.0)], [[""; 0]; 2]);
            new.workloads[0].cells.remove(0);
            assert_eq!(named(&new, &new, 25.0), ["w0 (globals table) b"]);
        }
    }
}
