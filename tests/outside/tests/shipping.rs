//! An interpreter that ships one of our types needs none of the harness.
#![forbid(unsafe_code)]

use std::any::TypeId;
use std::cell::Cell;

use envbench::env::*;

fn var(number: u32) -> Var {
    Var::new(Name(number), Slot(number))
}

/// A closure is a value that holds an environment of values.
macro_rules! assert_each_holds_a_closure {
    ($($env:ident)*) => {$({
        #[derive(Clone)]
        enum Value {
            Number(i64),
            Closure($env<Value>),
        }

        let outer = $env::empty().extended(&[var(0)], &[Value::Number(7)]);
        let inner = outer.extended(&[var(1)], &[Value::Closure(outer.restrict(&[var(0)]))]);
        let Some(Value::Closure(captured)) = inner.lookup(var(1)) else { panic!(stringify!($env)) };
        assert!(matches!(captured.lookup(var(0)), Some(Value::Number(7))) && captured.lookup(var(1)).is_none());
    })*};
}

#[test]
fn a_value_can_hold_an_environment_of_values() {
    assert_each_holds_a_closure!(ListEnv SkewListEnv FramesEnv CowVectorEnv ChainedVectorEnv ChainedHashEnv RerootingEnv);
    #[cfg(feature = "persistent")]
    assert_each_holds_a_closure!(TreeEnv RpdsHashEnv ImHashEnv ImblHashEnv);
}

#[test]
fn a_flat_closure_keeps_only_what_it_captured() {
    let [x, y] = [0, 1].map(var);
    let env = FlatEnv::empty().extended(&[x, y], &["x".to_owned(), "y".to_owned()]);
    let closure = env.restrict(&[y]);
    assert_eq!(closure.lookup(Var::new(y.name, Slot(0))).as_deref(), Some("y"));
    assert_eq!(closure.lookup(Var::new(x.name, Slot(1))), None);
}

fn through_packed_forms<E: Env<u8> + Clone>(keep: Option<&[Var]>) -> [Option<u8>; 2] {
    assert!(E::PACKS);
    let (mut env, mut room) = (E::empty(), vec![None; E::ROOM]);
    env.add_scope(&[var(0)], &[7], &[Slot(0)]);
    let shared = env.close(keep, &mut room);
    let mut call = E::open(&room, &shared);
    call.add_scope(&[var(1)], &[8], &[]);
    let mut own = Vec::new();
    let (shared, first) = call.clone().save(|value| own.push(*value));
    let restored = E::restore(&own, &shared, first);
    [0, 1].map(|number| restored.lookup(var(number)))
}

#[test]
fn packed_forms_keep_the_bindings() {
    assert_eq!(through_packed_forms::<FlatEnv<u8>>(Some(&[var(0)])), [Some(7), Some(8)]);
    assert_eq!(through_packed_forms::<ContextsEnv<u8>>(None), [Some(7), Some(8)]);
}

#[test]
fn shared_frames_can_be_built_and_read() {
    struct Sum(usize);
    impl Tracer<usize> for Sum {
        fn visit(&mut self, value: &usize) {
            self.0 += value;
        }
        fn first_visit(&mut self, _: *const ()) -> bool {
            true
        }
    }
    let (mut frames, mut sum) = (SharedFrames::EMPTY, Sum(0));
    frames.push(Slot(0), 3, |i| 10 * i);
    frames.clone().trace(&mut sum);
    assert_eq!(
        (frames.get(Slot(1)), frames.end(), frames.values().count(), sum.0),
        (Some(&10), Slot(3), 3, 30)
    );
}

/// A destructor of the wrong type could hand a short-lived string to a function that keeps it.
#[test]
fn environments_are_covariant_and_drop_a_value_as_the_type_that_it_was_added_as() {
    type General = for<'a> fn(&'a str);
    type Narrow = fn(&'static str);
    thread_local!(static DROPPED_AS: Cell<Option<TypeId>> = const { Cell::new(None) });
    #[derive(Clone)]
    struct Value<F: 'static>(F);
    impl<F> Drop for Value<F> {
        fn drop(&mut self) {
            DROPPED_AS.set(Some(TypeId::of::<F>()));
        }
    }
    macro_rules! check {
        ($($env:ident)*) => {$(
            let mut env: $env<Value<General>> = $env::empty();
            env.add(var(0), Value(|_| ()));
            let mut env: $env<Value<Narrow>> = env;
            env.add(var(1), Value(|_| ()));
            drop(env);
            assert_eq!(DROPPED_AS.take(), Some(TypeId::of::<Narrow>()), stringify!($env));
        )*};
    }
    check!(FramesEnv CowVectorEnv ChainedVectorEnv FlatEnv);
}
