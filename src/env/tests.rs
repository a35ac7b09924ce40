//! What every representation must do, and what each may allocate.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use super::Growth::Constant;
use super::registry::{Visitor, visit_all, visit_named};
use super::*;
use crate::meter::Meter;

fn vars(slots: std::ops::Range<u32>) -> Vec<Var> {
    slots.map(|i| Var::new(Name(i), Slot(i))).collect()
}

#[test]
fn every_representation_keeps_the_laws() {
    struct Check;
    impl Visitor for Check {
        type Output = Result<(), laws::Violation>;
        fn visit<R: Representation>(&mut self) -> Self::Output {
            laws::check::<R>()
        }
    }
    visit_all(&mut Check).into_iter().for_each(Result::unwrap);
}

#[test]
fn a_table_shared_on_copy_breaks_the_laws() {
    struct Shared<V>(Rc<RefCell<HashMap<Name, V>>>);
    impl<V: Clone> Env<V> for Shared<V> {
        fn empty() -> Self {
            Self(Rc::default())
        }
        fn copy(&self) -> Self {
            Self(self.0.clone())
        }
        fn add(&mut self, var: Var, value: V) {
            self.0.borrow_mut().insert(var.name, value);
        }
        fn lookup(&self, var: Var) -> Option<V> {
            self.0.borrow().get(&var.name).cloned()
        }
        fn restrict(&self, keep: &[Var]) -> Self {
            Self(Rc::new(RefCell::new(
                keep.iter().map(|var| (var.name, self.lookup(*var).unwrap())).collect(),
            )))
        }
        fn for_each_value(&self, f: impl FnMut(&V)) {
            self.0.borrow().values().for_each(f);
        }
    }
    impl Representation for Shared<()> {
        type Env<V: Clone + 'static> = Shared<V>;
        const INFO: Info = Info::new("shared", "", Costs::new(Constant, Constant, Constant, Constant));
    }
    let violation = laws::check::<Shared<()>>().unwrap_err().to_string();
    assert!(violation.contains("`shared` breaks") && violation.contains("lookup of"), "{violation}");
}

#[test]
fn a_million_links_drop_without_recursion() {
    struct Long;
    impl Visitor for Long {
        type Output = usize;
        fn visit<R: Representation>(&mut self) -> usize {
            let value = Rc::new(());
            let mut oldest = R::Env::empty();
            oldest.add(vars(0..1)[0], value.clone());
            let newest = vars(1..1_000_000)
                .iter()
                .fold(oldest.copy(), |env, var| env.extended(&[*var], std::slice::from_ref(&value)));
            drop((newest, oldest));
            Rc::strong_count(&value)
        }
    }
    for name in ["list", "frames", "skew-list", "chained-hash", "rerooting", "chained-vector"] {
        assert_eq!(visit_named(name, &mut Long), Some(1), "{name}");
    }
}

#[test]
fn allocations_of_each_operation() {
    struct Count;
    impl Visitor for Count {
        type Output = (&'static str, [u64; 6]);
        fn visit<R: Representation>(&mut self) -> Self::Output {
            fn allocations<T>(work: impl FnOnce() -> T) -> u64 {
                let meter = Meter::start();
                let _kept = work();
                meter.read().allocations
            }
            let (old, new, wide) = (vars(0..3), vars(3..5), vars(0..20));
            let [env, large] =
                [&old, &wide].map(|vars| R::Env::empty().extended(vars, &vec![0u64; vars.len()]));
            let counts = [
                allocations(|| (R::Env::<u64>::empty().copy().extended(&[], &[]), env.restrict(&[]))),
                allocations(|| env.lookup(old[0])),
                allocations(|| env.copy()),
                allocations(|| env.extended(&new, &[0, 0])),
                allocations(|| env.restrict(&old)),
                allocations(|| large.restrict(&wide)),
            ];
            (R::INFO.name, counts)
        }
    }
    // Nothing, lookup, copy, a call with two arguments, and restricts to 3 and to 20 variables.
    let expected = [
        ("list", [0, 0, 0, 2, 3, 20]),
        ("rpds-hash", [0, 0, 0, 7, 8, 45]),
        ("im-hash", [0, 0, 0, 1, 1, 1]),
        ("mut-hash", [0, 0, 1, 1, 1, 1]),
        ("vector", [0, 0, 1, 1, 1, 1]),
        ("flat", [0, 0, 0, 0, 0, 1]),
        ("frames", [0, 0, 0, 1, 1, 1]),
        ("skew-list", [0, 0, 0, 2, 3, 20]),
        ("chained-hash", [0, 0, 0, 2, 2, 2]),
        ("imbl-hash", [0, 0, 0, 1, 1, 1]),
        ("rerooting", [1, 0, 0, 2, 2, 2]),
        ("cow-vector", [0, 0, 0, 1, 1, 1]),
        ("chained-vector", [0, 0, 0, 1, 1, 1]),
        ("tree", [0, 0, 0, 6, 6, 40]),
    ];
    assert_eq!(visit_all(&mut Count), expected);
}
