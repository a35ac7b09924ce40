//! What every representation must do, and what each may allocate.

use std::any::TypeId;
use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::Growth::Constant;
use super::erased::Kind;
use super::parts::key::{Key, Keyed};
use super::parts::naming::{Sip, Spellings};
use super::registry::{Visitor, infos, visit_all};
use super::*;
use crate::meter::Meter;

fn vars(slots: std::ops::Range<u32>) -> Vec<Var> {
    slots.map(|i| Var::new(Name(i), Slot(i))).collect()
}

/// Allocations and bytes.
fn usage<T>(work: impl FnOnce() -> T) -> (u64, u64) {
    let meter = Meter::start();
    let _kept = work();
    let usage = meter.read();
    (usage.allocations, usage.allocated_bytes)
}

fn allocations<T>(work: impl FnOnce() -> T) -> u64 {
    usage(work).0
}

fn spellings() -> Spellings {
    Spellings::new((0..64).map(|i| format!("variable-{i}")))
}

#[test]
fn every_representation_keeps_the_laws_with_interned_names_and_with_strings() {
    struct Check;
    impl Visitor for Check {
        type Output = ();
        fn visit<R: Keyed>(&mut self) {
            laws::check::<R>().unwrap();
            laws::search(R::INFO.name, &Kind::of::<R::With<_, String, Sip>>()).unwrap();
            let has_keys = TypeId::of::<R::With<(), String, Sip>>() != TypeId::of::<R::With<(), Name, Sip>>();
            assert_eq!(has_keys, !R::INFO.slot_indexed, "{}", R::INFO.name);
        }
    }
    let _installed = spellings().install();
    visit_all(Check);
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
    fn owners<E: Env<Rc<()>>>() -> usize {
        let (value, mut oldest) = (Rc::new(()), E::empty());
        oldest.add(vars(0..1)[0], value.clone());
        let newest = vars(1..1_000_000)
            .iter()
            .fold(oldest.copy(), |env, var| env.extended(&[*var], std::slice::from_ref(&value)));
        drop((newest, oldest));
        Rc::strong_count(&value)
    }
    assert_eq!([owners::<ListEnv<_>>(), owners::<FramesEnv<_>>(), owners::<SkewListEnv<_>>()], [1; 3]);
    assert_eq!(
        [owners::<ChainedHashEnv<_>>(), owners::<RerootingEnv<_>>(), owners::<ChainedVectorEnv<_>>()],
        [1; 3]
    );
}

#[test]
fn allocations_of_each_operation() {
    struct Count;
    impl Visitor for Count {
        type Output = (&'static str, [u64; 6]);
        fn visit<R: Keyed>(&mut self) -> Self::Output {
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
        ("rerooting", [1, 0, 0, 3, 2, 3]),
        ("cow-vector", [0, 0, 0, 1, 1, 1]),
        ("chained-vector", [0, 0, 0, 1, 1, 1]),
        ("tree", [0, 0, 0, 6, 6, 40]),
        ("contexts", [0, 0, 0, 1, 1, 1]),
    ];
    let found = visit_all(Count);
    for row in expected {
        assert_eq!(found.iter().find(|(name, _)| *name == row.0), Some(&row));
    }
}

#[test]
fn a_string_is_cloned_for_each_binding_and_copied_entry_but_never_for_a_lookup() {
    fn counts<E: Env<u64>>() -> [u64; 3] {
        let (old, new) = (vars(0..4), vars(4..6));
        let mut env = E::empty();
        env.add_frame(&old, &[0; 4]);
        [
            allocations(|| env.lookup(old[0])),
            allocations(|| env.copy()),
            allocations(|| env.extended(&new, &[0; 2])),
        ]
    }
    fn strings<R: Keyed>() -> [u64; 3] {
        let (interned, strings) = (counts::<R::Env<u64>>(), counts::<R::With<u64, String, Sip>>());
        [0, 1, 2].map(|i| strings[i] - interned[i])
    }
    let _installed = spellings().install();
    assert_eq!(strings::<List>(), [0, 0, 2]);
    assert_eq!(strings::<ChainedHash>(), [0, 0, 2]);
    assert_eq!(strings::<ChainedVector>(), [0, 0, 2]);
    assert_eq!(strings::<Tree>(), [0, 0, 2]);
    assert_eq!(strings::<MutHash>(), [0, 4, 6]);
}

#[test]
fn spellings_are_installed_until_their_guard_is_dropped() {
    let spelling = || <String as Key>::of(Name(0));
    let _outer = Spellings::new(["outer"]).install();
    let inner = Spellings::new(["inner"]).install();
    assert_eq!(spelling(), "inner");
    drop(inner);
    assert_eq!(spelling(), "outer");
}

#[test]
fn a_frame_of_any_width_is_one_allocation_of_its_size() {
    let closure = FramesEnv::empty().extended(&vars(0..1), &[0u64]);
    let header = 2 * size_of::<usize>() as u64 + 16;
    for width in [1, 4, 5, 9, 1000] {
        let (vars, values) = (vars(1..1 + width), vec![0; width as usize]);
        let call = usage(|| closure.extended(&vars, &values));
        assert_eq!(call, (1, header + 8 * u64::from(width)));
    }
}

#[test]
fn adds_to_an_unshared_array_double_it() {
    fn growths<E: Env<u64>>() -> u64 {
        let (vars, mut env) = (vars(0..1 << 20), E::empty());
        let growths = allocations(|| vars.iter().for_each(|var| env.add(*var, var.slot.0.into())));
        assert_eq!(env.lookup(vars[77]), Some(77));
        growths
    }
    for growths in [growths::<FramesEnv<_>>(), growths::<ChainedVectorEnv<_>>(), growths::<CowVectorEnv<_>>()]
    {
        assert!(growths <= 20, "{growths}");
    }
}

#[test]
fn closures_of_the_empty_environment_share_one_rerooting_table() {
    let (top, x) = (RerootingEnv::empty(), vars(0..1));
    let (linked, restricted) = (top.copy(), top.restrict(&[]));
    let caller = linked.extended(&x, &[1]);
    for closure in [&linked, &restricted, &caller.restrict(&[])] {
        // The undo record, and no table.
        assert_eq!(allocations(|| closure.extended(&x, &[2])), 1);
        assert_eq!((caller.lookup(x[0]), closure.lookup(x[0])), (Some(1), None));
    }
}

/// A value that holds an environment, as in an interpreter with no collector.
struct Closure<R: Representation> {
    _env: Rc<R::Env<Self>>,
    _alive: Rc<()>,
}

impl<R: Representation> Clone for Closure<R> {
    fn clone(&self) -> Self {
        Self { _env: self._env.clone(), _alive: self._alive.clone() }
    }
}

#[test]
fn closures_bound_in_later_versions_of_their_environment_do_not_leak() {
    const LINKED: [&str; 5] = ["list", "frames", "chained-hash", "chained-vector", "rerooting"];
    struct Definitions;
    impl Visitor for Definitions {
        type Output = usize;
        fn visit<R: Keyed>(&mut self) -> usize {
            let (alive, mut env) = (Rc::new(()), R::Env::<Closure<R>>::empty());
            for var in vars(0..if LINKED.contains(&R::INFO.name) { 100_000 } else { 20 }) {
                env = env.extended(&[var], &[Closure { _env: Rc::new(env.copy()), _alive: alive.clone() }]);
            }
            drop(env);
            Rc::strong_count(&alive)
        }
    }
    for (info, owners) in infos().iter().zip(visit_all(Definitions)) {
        assert_eq!(owners, 1, "{}", info.name);
    }
}

#[test]
fn the_collector_visits_the_copies_of_an_environment_once() {
    #[derive(Default)]
    struct Count(usize, HashSet<*const ()>);
    impl Tracer<u64> for Count {
        fn visit(&mut self, _: &u64) {
            self.0 += 1;
        }
        fn first_visit(&mut self, part: *const ()) -> bool {
            self.1.insert(part)
        }
    }
    struct Copies;
    impl Visitor for Copies {
        type Output = usize;
        fn visit<R: Keyed>(&mut self) -> usize {
            let (vars, mut count) = (vars(0..100), Count::default());
            let built = R::Env::empty().extended(&vars, &[0; 100]);
            let env = if R::INFO.always_restricts { built.restrict(&vars) } else { built };
            [env.copy(), env.copy(), env].iter().for_each(|env| env.trace(&mut count));
            count.0
        }
    }
    for (info, visits) in infos().iter().zip(visit_all(Copies)) {
        assert_eq!(visits, if info.costs.copy == Constant { 100 } else { 300 }, "{}", info.name);
    }
}
