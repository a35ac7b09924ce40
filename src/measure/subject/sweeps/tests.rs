//! The cost table of representations whose classes are known, with counted work in place of the clock.

use std::cell::Cell;

use super::*;
use crate::analysis::{Meter, cost_table};
use crate::env::Growth::{Constant, Linear, Logarithmic};
use crate::env::{Costs, Env, Growth, Info, Representation, SkewListEnv, Var};
use crate::results::{Op, RepresentationInfo};

thread_local! {
    static WORK: Cell<u64> = const { Cell::new(0) };
}

const CLASSES: [Growth; 3] = [Constant, Logarithmic, Linear];

/// Its add and its lookup do the work of these two of [`CLASSES`]. It claims that all is constant.
struct Known<V, const ADD: usize, const LOOKUP: usize>(SkewListEnv<V>, u32);

fn work(class: usize, n: u32) {
    // A trie of 32 children, with a step where inline storage ends.
    WORK.set(WORK.get() + u64::from([if n > 8 { 3 } else { 1 }, 2 * (n.max(1).ilog2() / 5 + 1), n][class]));
}

impl<V: Clone, const ADD: usize, const LOOKUP: usize> Env<V> for Known<V, ADD, LOOKUP> {
    fn empty() -> Self {
        Self(SkewListEnv::empty(), 0)
    }
    fn copy(&self) -> Self {
        Self(self.0.copy(), self.1)
    }
    fn add(&mut self, var: Var, value: V) {
        work(ADD, self.1);
        self.0.add(var, value);
        self.1 += 1;
    }
    fn lookup(&self, var: Var) -> Option<V> {
        work(LOOKUP, self.1);
        self.0.lookup(var)
    }
    fn restrict(&self, keep: &[Var]) -> Self {
        // Building the result outweighs a short search.
        WORK.set(WORK.get() + 60 * keep.len() as u64);
        keep.iter().for_each(|_| work(LOOKUP, self.1));
        Self(self.0.restrict(keep), keep.len() as u32)
    }
    fn for_each_value(&self, f: impl FnMut(&V)) {
        self.0.for_each_value(f);
    }
}

impl<const ADD: usize, const LOOKUP: usize> Representation for Known<(), ADD, LOOKUP> {
    type Env<V: Clone + 'static> = Known<V, ADD, LOOKUP>;
    const INFO: Info = Info::new("known", "", Costs::new(Constant, Constant, Constant, Constant));
}

/// Each cell's class, with a `!` if it disagrees with the claim.
fn row<R: Representation>() -> Vec<String> {
    let contender = Contender {
        bench: crate::measure::batch::prepare::<R::Env<_>>,
        info: R::INFO,
        ..Contender::of::<crate::env::List>()
    };
    let points = synthetic::points(contender, 12).map(|(sweep, size)| SweepCase { contender, sweep, size });
    let mut sweeps = Sweeps::new(&Vec::from_iter(points));
    for case in &mut sweeps.cases {
        WORK.set(0);
        sweeps.benches[case.bench.0].run(&case.batch, 1);
        case.ns = Samples(vec![2.0 + WORK.get() as f64 / case.batch.calls() as f64; 5]);
    }
    let info = RepresentationInfo {
        name: "known".into(),
        summary: String::new(),
        slot_indexed: true,
        outside: true,
        textbook: Op::ALL.map(|op| (op, CLASSES[0])).into(),
        bytes_per_binding: 0.0,
    };
    let mut results = Results { representations: vec![info], ..Results::default() };
    Box::new(sweeps).finish(&mut Sampler::new(None), &mut results).unwrap();
    cost_table(&results, Meter::Time)
        .iter()
        .map(|cell| format!("{}{}", cell.fitted, if cell.disagrees { " !" } else { "" }))
        .collect()
}

#[test]
fn the_fit_finds_each_class_whatever_is_claimed() {
    assert_eq!(row::<Known<(), 0, 0>>(), ["1", "1", "1", "m"]);
    assert_eq!(row::<Known<(), 2, 1>>(), ["1", "n !", "log n !", "m or m·log n"]);
    assert_eq!(row::<Known<(), 1, 2>>(), ["1", "log n !", "n !", "m·n !"]);
}

#[test]
fn the_sweep_of_m_never_fills_a_hash_trie_for_free() {
    let (contender, sweep) = (Contender::of::<crate::env::ImHash>(), Sweep::RestrictM);
    let points = synthetic::points(contender, 12).filter(|point| point.0 == sweep);
    let points = Vec::from_iter(points.map(|(_, size)| SweepCase { contender, sweep, size }));
    let mut results = Results::default();
    Box::new(Sweeps::new(&points)).finish(&mut Sampler::new(None), &mut results).unwrap();
    let [.., quarter, _, all] = &results.scaling[0].points[..] else { panic!("too few points") };
    assert!(all.cost.bytes > 2.0 * quarter.cost.bytes, "{quarter:?} {all:?}");
}
