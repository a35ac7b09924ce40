//! One operation against n, and restrict against m.

use std::time::Duration;

use super::Subject;
use crate::env::Var;
use crate::error::Result;
use crate::measure::batch::{Batch, Bench};
use crate::measure::contender::Contender;
use crate::measure::plan::SweepCase;
use crate::measure::sampler::{Sampler, calibrate, hundredths, nanoseconds};
use crate::measure::synthetic::{self, HOT_NAMES};
use crate::meter::Stopwatch;
use crate::results::{Cost, Curve, Point, Results, Samples, Sweep};
use crate::trace::Script;

/// n is each power of two up to this, and each power of four beyond.
const SMALL_N: u32 = 4096;

/// The m at which n is swept.
const FIXED_M: u32 = 4;

/// m is swept up to this, at an n of [`SMALL_N`]. It stays well below n because all the names together are consecutive
/// numbers, which fill a hash trie without a collision. Keeping them all would be cheaper for each name than keeping some.
const LARGEST_M: u32 = SMALL_N / 4;

/// A cost that rises this much while n rises 16 times needs no larger n, and would take too long there.
const STEEP: f64 = 4.0;

/// The next size takes at least four times as long to build.
const LONGEST_BUILD: Duration = Duration::from_secs(2);

/// An outside representation may drop a long chain by recursion. Pages that it does not touch cost nothing.
const DROP_STACK: usize = 512 << 20;

const SAMPLE_TIME: Duration = Duration::from_micros(100);

/// The sweeps of the cost table go on to 2 to the `power`.
pub(crate) fn sizes(sweep: Sweep, power: u32) -> impl Iterator<Item = u32> {
    let range = match sweep {
        Sweep::RestrictM => 1..=LARGEST_M,
        Sweep::Copy | Sweep::AddShared => 1..=1 << power,
        Sweep::LookupHot | Sweep::RestrictHot => HOT_NAMES..=1 << power,
        _ => 1..=SMALL_N,
    };
    (0..=power)
        .map(|power| 1_u32 << power)
        .filter(move |n| range.contains(n) && (*n <= SMALL_N || n.ilog2() % 2 == 0))
}

/// An index into [`Sweeps::benches`].
#[derive(Clone, Copy)]
struct BenchId(usize);

struct Case {
    curve: usize,
    n: u32,
    m: Option<u32>,
    bench: BenchId,
    batch: Batch,
    /// Of one run of the batch, roughly.
    time: Duration,
    ns: Samples,
}

#[derive(Default)]
pub(super) struct Sweeps {
    curves: Vec<Curve>,
    cases: Vec<Case>,
    benches: Vec<Box<dyn Bench>>,
    /// How to build each of those again, if that is quick.
    small: Vec<(BenchId, Contender, Script)>,
    reference: Samples,
}

fn n_and_m(SweepCase { sweep, size, .. }: SweepCase) -> (u32, Option<u32>) {
    match sweep {
        Sweep::RestrictM => (SMALL_N, Some(size)),
        Sweep::RestrictN | Sweep::RestrictHot => (size, Some(size.min(FIXED_M))),
        _ => (size, None),
    }
}

impl Sweeps {
    pub(super) fn new(points: &[SweepCase]) -> Self {
        let mut sweeps = Self::default();
        for own in points.chunk_by(|a, b| a.contender.info.name == b.contender.info.name) {
            sweeps.add_representation(&own[0].contender, own.to_vec());
        }
        sweeps
    }

    /// Builds one environment of each size, from the smallest, for as long as a larger one has anything to show.
    fn add_representation(&mut self, contender: &Contender, mut points: Vec<SweepCase>) {
        let (first, mut sweeps) = (self.curves.len(), Vec::from_iter(points.iter().map(|point| point.sweep)));
        sweeps.dedup();
        let curve = |sweep| sweeps.iter().position(|other| *other == sweep).map(|place| first + place);
        let blank = |sweep: &Sweep| Curve {
            representation: contender.info.name.into(),
            sweep: *sweep,
            points: Vec::new(),
        };
        self.curves.extend(sweeps.iter().map(blank));
        points.sort_by_key(|point| n_and_m(*point).0);
        let (empty, mut last_build) = (self.add_bench(contender, &[]), Duration::ZERO);
        for same_n in points.chunk_by(|a, b| n_and_m(*a).0 == n_and_m(*b).0) {
            let n = n_and_m(same_n[0]).0;
            let goes_on = |sweep| n <= SMALL_N || curve(sweep).is_none_or(|curve| !self.is_steep(curve));
            let wanted: Vec<SweepCase> =
                same_n.iter().copied().filter(|point| goes_on(point.sweep)).collect();
            if !goes_on(Sweep::LookupHot) || !goes_on(Sweep::AddUnshared) || last_build > LONGEST_BUILD {
                break;
            }
            let (vars, start) = (synthetic::variables(n), Stopwatch::start());
            let full = self.add_bench(contender, &vars);
            last_build = start.elapsed();
            for point in wanted {
                let (bench, m) =
                    (if point.sweep == Sweep::AddUnshared { empty } else { full }, n_and_m(point).1);
                let batch = synthetic::batch(point.sweep, &vars, m.unwrap_or(0));
                let mut run = |repeats| self.benches[bench.0].sample(&batch, 0, repeats);
                let repeats = calibrate(SAMPLE_TIME / 4, &mut run);
                let time = run(repeats).div_f64(repeats as f64).max(Duration::from_nanos(1));
                let curve = curve(point.sweep).unwrap_or(first);
                self.cases.push(Case { curve, n, m, bench, batch, time, ns: Samples::default() });
            }
        }
    }

    fn add_bench(&mut self, contender: &Contender, vars: &[Var]) -> BenchId {
        let (id, script) = (BenchId(self.benches.len()), synthetic::script(contender, vars));
        self.benches.push(synthetic::environment(contender, &script));
        self.small.extend((vars.len() <= SMALL_N as usize).then_some((id, *contender, script)));
        id
    }

    /// Now and then an environment lies at addresses where the same code runs ten times slower, probably because they
    /// collide in the processor's cache. One that stayed there would be slow in every round, and its interval would not show it.
    fn move_environments(&mut self, sampler: &mut Sampler) {
        let mut old = Vec::new();
        for (bench, contender, script) in sampler.order(self.small.len()).into_iter().map(|i| &self.small[i])
        {
            old.push(std::mem::replace(
                &mut self.benches[bench.0],
                synthetic::environment(contender, script),
            ));
        }
    }

    fn is_steep(&self, curve: usize) -> bool {
        let mut largest_first = self.cases.iter().rev().filter(|case| case.curve == curve);
        let per_call = |case: &Case| case.time.as_secs_f64() / case.batch.calls() as f64;
        largest_first.next().is_some_and(|last| {
            let earlier = largest_first.find(|case| 16 * case.n <= last.n);
            earlier.is_some_and(|earlier| per_call(last) > STEEP * per_call(earlier))
        })
    }
}

impl Subject for Sweeps {
    fn title(&self) -> &str {
        "operations against n"
    }

    /// One run is one call.
    fn time(&mut self, case: usize, calls: u64) -> Result<Duration> {
        let Case { bench, batch, .. } = &self.cases[case];
        let repeats = calls.div_ceil(batch.calls() as u64);
        let share = calls as f64 / (repeats.max(1) as f64 * batch.calls() as f64);
        Ok(self.benches[bench.0].sample(batch, 0, repeats).mul_f64(share).max(Duration::from_nanos(1)))
    }

    /// A curve's points are taken together, so that drift changes its level and not its shape.
    fn round(&mut self, sampler: &mut Sampler, least: Duration) -> Result<()> {
        self.move_environments(sampler);
        let (places, mut order) = (sampler.order(self.curves.len()), sampler.order(self.cases.len()));
        order.sort_by_key(|case| places[self.cases[*case].curve]);
        for case in order {
            let Case { bench, batch, time, ns, .. } = &mut self.cases[case];
            let (bench, repeats) =
                (&mut self.benches[bench.0], least.max(SAMPLE_TIME).div_duration_f64(*time).ceil() as u64);
            // The other cases have pushed this one out of the caches, so it needs a warm-up.
            let time = sampler.undisturbed(|| bench.sample(batch, repeats / 8 + 1, repeats));
            ns.0.push(nanoseconds(time, repeats as f64 * batch.calls() as f64));
        }
        self.reference.0.extend(sampler.reference());
        Ok(())
    }

    fn finish(mut self: Box<Self>, _: &mut Sampler, results: &mut Results) -> Result<()> {
        for Case { curve, n, m, bench, batch, ns, .. } in std::mem::take(&mut self.cases) {
            let [allocations, bytes] = self.benches[bench.0]
                .allocations(&batch)
                .map(|total| hundredths(total / batch.calls() as f64));
            self.curves[curve].points.push(Point { n, m, cost: Cost { ns, allocations, bytes } });
        }
        results.scaling.extend(self.curves.drain(..).filter(|curve| !curve.points.is_empty()));
        results.scaling_reference.0.append(&mut self.reference.0);
        Ok(())
    }
}

impl Drop for Sweeps {
    fn drop(&mut self) {
        stacker::grow(DROP_STACK, || self.benches.clear());
    }
}

#[cfg(test)]
mod tests;
