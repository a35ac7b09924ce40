//! One operation against n, and restrict against m, on seeded synthetic environments.

use std::time::Duration;

use rand::RngExt;
use rand::seq::SliceRandom;

use super::{Field, Subject};
use crate::env::{Name, Slot, Var};
use crate::error::Result;
use crate::measure::batch::{Batch, Bench, Snapshot, SnapshotId, Vars};
use crate::measure::contender::Contender;
use crate::measure::plan::SweepCase;
use crate::measure::sampler::{Sampler, calibrate, hundredths, nanoseconds, rng};
use crate::meter::Meter;
use crate::results::{Cost, Curve, Point, Results, Samples, Sweep};
use crate::trace::{EnvId, Script};

/// n is each power of two up to this.
const MAX_N: u32 = 4096;

/// The n at which m is swept, up to n itself, and at which bytes per binding are counted.
const FIXED_N: u32 = 1024;

/// The m at which n is swept.
const FIXED_M: u32 = 4;

/// The bindings of one scope, for the representations that keep scopes apart.
const FRAME_SIZE: usize = 4;

/// The different calls in a batch: enough to meet both the lucky and the unlucky names.
const VARIETY: usize = 64;

const SAMPLE_TIME: Duration = Duration::from_micros(100);

struct Case {
    curve: usize,
    n: u32,
    m: Option<u32>,
    bench: Box<dyn Bench>,
    batch: Batch,
    repeats: u64,
    ns: Samples,
}

/// `n` variables whose names are in random order, as an interner's would be.
fn variables(n: u32) -> Vec<Var> {
    let mut names: Vec<Name> = (0..n).map(Name).collect();
    names.shuffle(&mut rng());
    names.into_iter().zip((0..).map(Slot)).map(|(name, slot)| Var::new(name, slot)).collect()
}

fn script(contender: &Contender, vars: &[Var]) -> Script {
    // Where closures always restrict, a large environment is one of many captures.
    Script::building(vars, FRAME_SIZE, contender.info.always_restricts)
}

/// What a [`script`] builds.
fn environment(contender: &Contender, script: &Script) -> Box<dyn Bench> {
    (contender.bench)(script, &[Snapshot { position: script.calls.len(), env: EnvId(0) }])
}

fn batch(sweep: Sweep, vars: &[Var], m: u32) -> Batch {
    let (env, n, mut rng) = (SnapshotId(0), vars.len() as u32, rng());
    let fresh = |i: u32| Vars::from([Var::new(Name(n + i), Slot(n))]);
    match sweep {
        Sweep::Copy => Batch::Copies(vec![(env, false); VARIETY]),
        Sweep::AddUnshared => Batch::Growths(vec![
            (env, vars.iter().map(|var| Vars::from([*var])).collect());
            VARIETY.div_ceil(vars.len())
        ]),
        Sweep::AddShared => Batch::Growths((0..VARIETY as u32).map(|i| (env, vec![fresh(i)])).collect()),
        Sweep::LookupNewest => Batch::Lookups(vec![(env, vars[vars.len() - 1]); VARIETY]),
        Sweep::LookupOldest => Batch::Lookups(vec![(env, vars[0]); VARIETY]),
        Sweep::LookupRandom => {
            Batch::Lookups((0..4 * VARIETY).map(|_| (env, vars[rng.random_range(0..vars.len())])).collect())
        }
        Sweep::RestrictN | Sweep::RestrictM => {
            let keep = |_| {
                let mut slots = rand::seq::index::sample(&mut rng, vars.len(), m as usize).into_vec();
                slots.sort_unstable();
                (env, slots.into_iter().map(|slot| vars[slot]).collect())
            };
            Batch::Restricts((0..(4 * VARIETY).div_ceil(m as usize)).map(keep).collect())
        }
    }
}

pub(crate) fn sizes(sweep: Sweep) -> impl Iterator<Item = u32> {
    let largest = if sweep == Sweep::RestrictM { FIXED_N } else { MAX_N };
    (0..=largest.ilog2()).map(|power| 1 << power)
}

pub(super) struct Sweeps {
    curves: Vec<Curve>,
    cases: Vec<Case>,
}

impl Sweeps {
    pub(super) fn new(points: &[SweepCase]) -> Self {
        let (mut curves, mut cases) = (Vec::new(), Vec::new());
        for curve in
            points.chunk_by(|a, b| (a.contender.info.name, a.sweep) == (b.contender.info.name, b.sweep))
        {
            for SweepCase { contender, sweep, size } in curve.iter().copied() {
                let (n, m) = match sweep {
                    Sweep::RestrictM => (FIXED_N, Some(size)),
                    Sweep::RestrictN => (size, Some(size.min(FIXED_M))),
                    _ => (size, None),
                };
                let vars = variables(n);
                let start = if sweep == Sweep::AddUnshared { &[] } else { vars.as_slice() };
                let (bench, batch) = (
                    environment(&contender, &script(&contender, start)),
                    batch(sweep, &vars, m.unwrap_or(0)),
                );
                cases.push(Case {
                    curve: curves.len(),
                    n,
                    m,
                    bench,
                    batch,
                    repeats: 1,
                    ns: Samples::default(),
                });
            }
            let SweepCase { contender, sweep, .. } = curve[0];
            curves.push(Curve { representation: contender.info.name.into(), sweep, points: Vec::new() });
        }
        Self { curves, cases }
    }
}

impl Subject for Sweeps {
    fn title(&self) -> &str {
        "operations against n"
    }

    fn prepare(&mut self, _: &mut Sampler) -> Result<()> {
        for case in &mut self.cases {
            case.repeats = calibrate(SAMPLE_TIME, |repeats| case.bench.time(&case.batch, repeats));
        }
        Ok(())
    }

    /// A curve's points are taken together, so that a slow spell changes its level and not its shape.
    fn order(&self, sampler: &mut Sampler, _: Field) -> Vec<usize> {
        let (places, mut order) = (sampler.order(self.curves.len()), sampler.order(self.cases.len()));
        order.sort_by_key(|i| places[self.cases[*i].curve]);
        order
    }

    /// One run is one call.
    fn time(&mut self, case: usize, calls: u64) -> Result<Duration> {
        let Case { bench, batch, .. } = &mut self.cases[case];
        let repeats = calls.div_ceil(batch.calls() as u64);
        let share = calls as f64 / (repeats.max(1) as f64 * batch.calls() as f64);
        Ok(bench.time(batch, repeats).mul_f64(share).max(Duration::from_nanos(1)))
    }

    fn sample(&mut self, case: usize) -> Result<()> {
        let Case { bench, batch, repeats, ns, .. } = &mut self.cases[case];
        // The other cases have pushed this one out of the caches.
        bench.time(batch, *repeats / 8 + 1);
        ns.0.push(nanoseconds(bench.time(batch, *repeats), *repeats as f64 * batch.calls() as f64));
        Ok(())
    }

    fn finish(mut self: Box<Self>, _: &mut Sampler, results: &mut Results) -> Result<()> {
        for Case { curve, n, m, mut bench, batch, ns, .. } in self.cases {
            let [allocations, bytes] =
                bench.allocations(&batch).map(|total| hundredths(total / batch.calls() as f64));
            self.curves[curve].points.push(Point { n, m, cost: Cost { ns, allocations, bytes } });
        }
        results.scaling = self.curves;
        Ok(())
    }
}

pub(crate) fn bytes_per_binding(contender: &Contender) -> f64 {
    let held = |vars: &[Var]| {
        let script = script(contender, vars);
        let meter = Meter::start();
        let _bench = environment(contender, &script);
        // The bench also has a value for each variable of the widest frame.
        meter.read().net_bytes() - 8 * script.widest_frame().max(1) as i64
    };
    let bytes = held(&variables(FIXED_N)) - held(&[]) + contender.handle_bytes as i64;
    hundredths(bytes as f64 / f64::from(FIXED_N))
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;
    use crate::analysis::{Agreement, cost_table};
    use crate::env::Growth::Constant;
    use crate::env::{Costs, Env, Info, ListEnv, Representation};
    use crate::results::{Op, RepresentationInfo, Results};

    thread_local! {
        static WORK: Cell<u64> = const { Cell::new(0) };
    }

    /// Counts the bindings that a lookup passes, in place of the clock.
    struct Liar<V>(ListEnv<V>, u32);

    impl<V: Clone> Env<V> for Liar<V> {
        fn empty() -> Self {
            Self(ListEnv::empty(), 0)
        }
        fn copy(&self) -> Self {
            Self(self.0.copy(), self.1)
        }
        fn add(&mut self, var: Var, value: V) {
            self.0.add(var, value);
            self.1 += 1;
        }
        fn lookup(&self, var: Var) -> Option<V> {
            WORK.set(WORK.get() + u64::from(self.1 - var.slot.0));
            self.0.lookup(var)
        }
        fn restrict(&self, keep: &[Var]) -> Self {
            Self(self.0.restrict(keep), keep.len() as u32)
        }
        fn for_each_value(&self, f: impl FnMut(&V)) {
            self.0.for_each_value(f);
        }
    }

    impl Representation for Liar<()> {
        type Env<V: Clone + 'static> = Liar<V>;
        const INFO: Info = Info::new("liar", "", Costs::new(Constant, Constant, Constant, Constant));
    }

    #[test]
    fn a_linear_env_that_declares_itself_constant_is_found_out() {
        let (contender, sweep) = (Contender::of::<Liar<()>>(), Sweep::LookupRandom);
        let mut sweeps =
            Sweeps::new(&Vec::from_iter(sizes(sweep).map(|size| SweepCase { contender, sweep, size })));
        for case in &mut sweeps.cases {
            WORK.set(0);
            case.bench.time(&case.batch, 1);
            case.ns = Samples(vec![3.0 + WORK.get() as f64 / case.batch.calls() as f64; 5]);
        }
        let textbook = [(Op::Lookup, Liar::<()>::INFO.costs.lookup)].into();
        let info = RepresentationInfo {
            name: "liar".into(),
            summary: String::new(),
            slot_indexed: false,
            textbook,
            bytes_per_binding: 0.0,
        };
        let mut results = Results { representations: vec![info], ..Results::default() };
        Box::new(sweeps).finish(&mut Sampler::new(0), &mut results).unwrap();
        let cell = &cost_table(&results)[0];
        assert_eq!((cell.textbook, cell.fitted.as_str(), cell.agreement), ("1", "n", Agreement::Disagrees));
    }

    #[test]
    fn bytes_per_binding_are_what_the_layouts_give() {
        let bytes = |contender: Contender| bytes_per_binding(&contender).round();
        // Two reference counts, a name, a value and a link.
        assert_eq!(bytes(Contender::of::<crate::env::List>()), 40.0);
        assert_eq!(bytes(Contender::of::<crate::env::Flat>()), 8.0);
    }
}
