//! An interpreter that ships one representation needs none of the harness.

#[test]
fn a_closure_keeps_what_it_captured() {
    use envbench::env::FlatEnv;
    use envbench::{Env, Name, Slot, Var};

    let [x, y] = [0, 1].map(|i| Var::new(Name(i), Slot(i)));
    let env = FlatEnv::empty().extended(&[x, y], &["x".to_owned(), "y".to_owned()]);
    let closure = env.restrict(&[y]);
    assert_eq!(closure.lookup(Var::new(y.name, Slot(0))).as_deref(), Some("y"));
    assert_eq!(closure.lookup(Var::new(x.name, Slot(1))), None);
}
