//! One operation against n, and restrict against m.

use std::collections::BTreeMap;
use std::time::Duration;

use super::Subject;
use crate::error::Result;
use crate::measure::batch::{Batch, Bench};
use crate::measure::contender::Contender;
use crate::measure::plan::SweepCase;
use crate::measure::sampler::{Sampler, calibrate, hundredths, nanoseconds};
use crate::measure::synthetic::{self, Blueprint, SMALL_N, Start};
use crate::meter::Stopwatch;
use crate::results::{Cost, Curve, Point, Results, Samples, Sweep};

/// A sweep goes no further once a call takes this long, since larger sizes would add only waiting. Only a linear cost
/// comes near it, so noise can end a sweep only when its class is already plain.
const LONGEST_CALL: Duration = Duration::from_micros(10);

/// The next size takes at least four times as long to build.
const LONGEST_BUILD: Duration = Duration::from_secs(2);

const SAMPLE_TIME: Duration = Duration::from_micros(100);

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
    small: Vec<(BenchId, Contender, Blueprint)>,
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
        let n_of = |point: &SweepCase| synthetic::n_and_m(point.sweep, point.size).0;
        points.sort_by_key(n_of);
        let mut last_build = Duration::ZERO;
        for same_n in points.chunk_by(|a, b| n_of(a) == n_of(b)) {
            let n = n_of(&same_n[0]);
            let goes_on = |sweep| n <= SMALL_N || curve(sweep).is_none_or(|curve| !self.is_slow(curve));
            let wanted: Vec<SweepCase> =
                same_n.iter().copied().filter(|point| goes_on(point.sweep)).collect();
            if !goes_on(Sweep::LookupHot) || last_build > LONGEST_BUILD {
                break;
            }
            let (vars, mut built) = (synthetic::variables(n), BTreeMap::new());
            for SweepCase { sweep, size, .. } in wanted {
                let bench = *built.entry(Start::of(sweep)).or_insert_with(|| {
                    let (id, watch) = (BenchId(self.benches.len()), Stopwatch::start());
                    let blueprint = Start::of(sweep).blueprint(contender, &vars);
                    self.benches.push(blueprint.build(contender));
                    self.small.extend((n <= SMALL_N).then_some((id, *contender, blueprint)));
                    last_build = watch.elapsed();
                    id
                });
                let m = synthetic::n_and_m(sweep, size).1;
                let batch = synthetic::batch(sweep, &vars, m.unwrap_or(0));
                let mut run = |repeats| self.benches[bench.0].sample(&batch, 0, repeats);
                let repeats = calibrate(SAMPLE_TIME / 4, &mut run);
                let time =
                    run(repeats).min(run(repeats)).div_f64(repeats as f64).max(Duration::from_nanos(1));
                let curve = curve(sweep).unwrap_or(first);
                self.cases.push(Case { curve, n, m, bench, batch, time, ns: Samples::default() });
            }
        }
    }

    /// Now and then an environment lies at addresses where the same code runs ten times slower, probably because they
    /// collide in the processor's cache. One that stayed there would be slow in every round, and its interval would not show it.
    fn move_environments(&mut self, sampler: &mut Sampler) {
        let mut old = Vec::new();
        for (bench, contender, blueprint) in
            sampler.order(self.small.len()).into_iter().map(|i| &self.small[i])
        {
            old.push(std::mem::replace(&mut self.benches[bench.0], blueprint.build(contender)));
        }
    }

    fn is_slow(&self, curve: usize) -> bool {
        let largest = self.cases.iter().rfind(|case| case.curve == curve);
        largest.is_some_and(|case| case.time > LONGEST_CALL * case.batch.calls() as u32)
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
            let time = bench.sample(batch, repeats / 8 + 1, repeats);
            ns.0.push(nanoseconds(time, repeats as f64 * batch.calls() as f64));
        }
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
        Ok(())
    }
}

impl Drop for Sweeps {
    fn drop(&mut self) {
        stacker::grow(synthetic::DROP_STACK, || self.benches.clear());
    }
}

#[cfg(test)]
mod tests;
