//! The published run is judged against itself, after changes that a wrong table or a noisy machine would make.

use super::*;
use crate::analysis::fixture::Noise;
use crate::analysis::on_allocator_of;
use crate::results::{PUBLISHED, Samples, Sweep, Time};
use crate::syntax::Globals;
use crate::workload::Kind;

fn published() -> Results {
    let mut results = Results::read(PUBLISHED.as_ref()).unwrap();
    results
        .workloads
        .retain(|w| w.globals == Globals::Table && matches!(w.kind, Kind::Classic | Kind::Program));
    results
}

fn verdicts(stored: &Results, rerun: &Results, wanted: fn(&Claim) -> bool) -> Vec<Verdict> {
    let stored = on_allocator_of(stored, rerun);
    let judged = judge(&Findings::of(&stored), &Findings::of(rerun));
    judged.iter().filter(|judged| wanted(&judged.claim)).map(|judged| judged.verdict).collect()
}

fn change_times(results: &mut Results, mut change: impl FnMut(&str, &mut Samples)) {
    for cell in results.workloads.iter_mut().flat_map(|workload| &mut workload.cells) {
        if let Time::Measured { ns, .. } = &mut cell.time {
            change(&cell.strategy, ns);
        }
    }
}

#[test]
fn a_run_bears_itself_out_also_on_a_machine_of_another_speed() {
    let (stored, mut rerun) = (published(), published());
    change_times(&mut rerun, |_, ns| ns.0.iter_mut().for_each(|ns| *ns *= 3.0));
    rerun.allocation.0.iter_mut().for_each(|ns| *ns *= 3.0);
    let all = verdicts(&stored, &rerun, |_| true);
    assert!(all.len() > 40 && all.iter().all(|verdict| *verdict == Verdict::Held), "{all:?}");
}

#[test]
fn two_rows_whose_times_were_swapped_fail() {
    let rerun = published();
    for (one, other) in [("flat", "vector"), ("list", "mut-hash"), ("mut-hash", "im-hash")] {
        let mut stored = rerun.clone();
        for workload in &mut stored.workloads {
            let [a, b] = [one, other]
                .map(|name| workload.cells.iter().position(|cell| cell.strategy == name).unwrap());
            (workload.cells[a].time, workload.cells[b].time) =
                (workload.cells[b].time.clone(), workload.cells[a].time.clone());
        }
        assert!(
            verdicts(&stored, &rerun, |claim| matches!(claim, Claim::Order { .. }))
                .contains(&Verdict::Failed)
        );
    }
}

#[test]
fn a_changed_class_fails_whether_in_the_curve_or_in_the_textbook() {
    let (rerun, is_class) = (published(), |claim: &Claim| matches!(claim, Claim::Class { .. }));
    for (name, ns) in [("list", (|_| 2.0) as fn(f64) -> f64), ("vector", |n| n), ("mut-hash", f64::log2)] {
        let mut stored = rerun.clone();
        let curve = stored
            .scaling
            .iter_mut()
            .find(|c| c.representation == name && c.sweep == Sweep::LookupHot)
            .unwrap();
        curve.points.iter_mut().for_each(|point| point.cost.ns.0.fill(ns(point.n.into())));
        assert!(verdicts(&stored, &rerun, is_class).contains(&Verdict::Failed), "{name}");
    }
    let mut stored = rerun.clone();
    stored.representations[0].textbook.insert(Op::Lookup, Growth::Constant);
    assert!(verdicts(&stored, &rerun, is_class).contains(&Verdict::Failed));
}

#[test]
fn one_more_allocation_fails_unless_a_crate_has_changed() {
    let (stored, mut rerun) = (published(), published());
    rerun.workloads[3].cells[0].stats.as_mut().unwrap().env_allocations += 1;
    let first = |rerun: &Results| verdicts(&stored, rerun, |claim| matches!(claim, Claim::Counts { .. }))[0];
    assert_eq!(first(&rerun), Verdict::Failed);
    rerun.host.crates.insert("rpds".into(), "9".into());
    assert_eq!(first(&rerun), Verdict::Undecided);
}

#[test]
fn wrong_advice_fails() {
    let (stored, mut rerun) = (published(), published());
    change_times(&mut rerun, |name, ns| {
        ns.0.iter_mut().for_each(|ns| *ns *= if name == "flat" { 2.0 } else { 1.0 })
    });
    assert_eq!(
        verdicts(&stored, &rerun, |claim| matches!(claim, Claim::Advice { choice: "flat", .. })),
        [Verdict::Failed]
    );
}

#[test]
fn noise_leaves_ratios_undecided_and_fails_none() {
    let (stored, mut rerun, mut noise) = (published(), published(), Noise::new(1));
    change_times(&mut rerun, |_, ns| ns.0.iter_mut().for_each(|ns| *ns *= noise.factor(9.0)));
    assert!(!verdicts(&stored, &rerun, |_| true).contains(&Verdict::Failed));
    let far = verdicts(&stored, &rerun, |claim| matches!(claim, Claim::Ratio { claimed: 4.0.., .. }));
    assert!(far.len() > 1 && far.iter().all(|verdict| *verdict == Verdict::Undecided), "{far:?}");
}
