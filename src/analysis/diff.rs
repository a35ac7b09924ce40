//! What changed between two results.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use super::ranking::{Ranking, Values};
use super::walk::{Change, Pair, Walk};
use crate::results::{Op, Results, WorkloadResults};
use crate::statistics::{Estimate, Resampled, ln};

/// What a change of time is a mean over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Breadth {
    Strategy,
    Program,
    Case,
}

#[derive(Debug)]
pub(crate) struct Shift {
    pub(super) breadth: Breadth,
    /// In nanoseconds.
    pub change: Change<f64>,
    /// How many cases it is the geometric mean of.
    pub count: usize,
    /// New over old.
    pub ratio: Estimate,
}

impl Shift {
    /// Whether it is beyond the noise, and over `limit` times as long, or as short. One case in twenty lies outside its
    /// interval by chance, and there are hundreds, so a case must be beyond the limit with the whole of that.
    pub(crate) fn beyond(&self, limit: f64) -> Option<Ordering> {
        let order = self.ratio.against(1.0)?;
        let nearest = if order == Ordering::Greater { self.ratio.low } else { self.ratio.high };
        (ln(if self.breadth == Breadth::Case { nearest } else { self.ratio.value }).abs() > ln(limit))
            .then_some(order)
    }
}

/// For each strategy, each program and each case, of those that both results timed. A mean of one case has its name.
pub(super) fn shifts<'a, 'r: 'a>(cases: impl Iterator<Item = &'a Pair<'r>>) -> Vec<Shift> {
    let mut groups: BTreeMap<(Breadth, String), Vec<_>> = BTreeMap::new();
    for (case, (old, new)) in cases.filter_map(|case| Some((case, case.both(|side| side.ns)?))) {
        let keys = [
            (Breadth::Strategy, &case.strategy),
            (Breadth::Program, &case.program),
            (Breadth::Case, &case.name()),
        ];
        for (breadth, name) in keys {
            groups.entry((breadth, name.clone())).or_default().push((case, [&old.0[..], &new.0]));
        }
    }
    let mut found: Vec<Shift> = Vec::new();
    for ((breadth, name), members) in groups {
        let what = if let [(case, _)] = members[..] { case.name() } else { name };
        if found.iter().all(|shift| shift.change.what != what) {
            let [old, new] = [0, 1].map(|side| Resampled::of(members.iter().map(|(_, both)| both[side])));
            let change = Change { what, old: old.value(), new: new.value() };
            found.push(Shift { breadth, change, count: members.len(), ratio: new.since(&old) });
        }
    }
    found
}

pub(crate) struct Diff<'r> {
    pub walk: Walk<'r>,
    /// What differs between the two machines and builds.
    pub settings: Vec<Change<String>>,
    /// The means first, and the largest first of those.
    pub times: Vec<Shift>,
    /// Counts and bytes that differ.
    pub exact: Vec<Change<f64>>,
    /// Only if the processors differ: the old ranking and the new, on the workloads of both and against one strategy.
    pub rankings: Option<[Ranking<'r>; 2]>,
}

pub(crate) fn diff<'r>(old: &'r Results, new: &'r Results) -> Diff<'r> {
    let walk = Walk::of(old, new);
    let mut times = shifts(walk.cases.iter());
    let size = |shift: &Shift| ln(shift.ratio.value).abs();
    times.sort_by(|a, b| a.breadth.cmp(&b.breadth).then(size(b).total_cmp(&size(a))));
    let of_studies = changes(figures(old, walk.has_one_census()), &figures(new, walk.has_one_census()));
    Diff {
        settings: changes(settings(old), &settings(new)),
        times,
        exact: walk
            .cases
            .iter()
            .flat_map(|case| counts(case, walk.has_one_census()))
            .chain(of_studies)
            .collect(),
        rankings: if old.host.cpu == new.host.cpu { None } else { rankings(old, new) },
        walk,
    }
}

pub(super) fn counts(case: &Pair, with_memory: bool) -> Vec<Change<f64>> {
    let Some((old, new)) = case.both(|side| side.stats) else { return Vec::new() };
    let calls = Op::ALL.map(|op| (op.name(), op.calls(old), op.calls(new)));
    let memory = [
        ("env_allocations", old.env_allocations, new.env_allocations),
        ("peak_live_bytes", old.peak_live_bytes, new.peak_live_bytes),
    ];
    let all = calls.into_iter().chain(memory.into_iter().filter(|_| with_memory));
    let change = |(what, old, new)| Change {
        what: format!("{} {what}", case.name()),
        old: old as f64,
        new: new as f64,
    };
    all.filter(|(_, old, new)| old != new).map(change).collect()
}

/// Of what both have.
fn changes<T: Clone + PartialEq>(old: BTreeMap<String, T>, new: &BTreeMap<String, T>) -> Vec<Change<T>> {
    let change =
        |(what, old)| Some(Change { new: new.get(&what).filter(|new| **new != old)?.clone(), what, old });
    old.into_iter().filter_map(change).collect()
}

/// What repeats exactly in the sweeps and the study of space.
fn figures(results: &Results, with_peaks: bool) -> BTreeMap<String, f64> {
    let mut all = BTreeMap::new();
    for curve in &results.scaling {
        for point in &curve.points {
            let name =
                format!("{} {} at {}", curve.representation, curve.sweep.name(), point.size(curve.sweep));
            all.insert(format!("{name}: allocations"), point.cost.allocations);
            all.insert(format!("{name}: bytes"), point.cost.bytes);
        }
    }
    for info in &results.representations {
        all.insert(format!("{}: bytes a binding", info.name), info.bytes_per_binding);
    }
    for study in results.space.iter().filter(|_| with_peaks) {
        for (strategy, peaks) in &study.peak_live_bytes {
            let name = |size| format!("{} {strategy} at {size}: bytes", study.name);
            all.extend(study.sizes.iter().zip(peaks).map(|(size, bytes)| (name(size), *bytes as f64)));
        }
    }
    all
}

fn settings(Results { host, run, .. }: &Results) -> BTreeMap<String, String> {
    let all = [
        ("machines", format!("{}, {} cores, {}", host.cpu, host.cores, host.os)),
        ("compilers", host.compiler.clone()),
        ("allocators", host.allocator.clone()),
        ("builds", if host.debug_build { "debug" } else { "release" }.to_owned()),
        ("seeds", run.seed.to_string()),
    ];
    let crates = host.crates.iter().map(|(name, version)| (format!("versions of {name}"), version.clone()));
    all.into_iter().map(|(what, value)| (what.to_owned(), value)).chain(crates).collect()
}

fn rankings<'r>(old: &'r Results, new: &'r Results) -> Option<[Ranking<'r>; 2]> {
    let twin = |own: &'r WorkloadResults| {
        let key = |w: &'r WorkloadResults| (&w.name, w.globals, w.timed_steps);
        Some((own, new.workloads.iter().find(|other| key(other) == key(own))?))
    };
    let first = Ranking::all(old, Values::Words).into_iter().next()?;
    let (olds, news): (Vec<_>, Vec<_>) = first.workloads.into_iter().filter_map(twin).unzip();
    let after = Ranking::of(news, Values::Words)?;
    let olds = olds.into_iter().filter(|own| !after.left_out.contains(&&*own.name));
    let before = Ranking::of(olds, Values::Words)?.among(|name| after.finished(name).is_some())?;
    let after = after.against(before.base)?;
    Some([before, after])
}
