//! `envbench::pick`, with a caller's own values and representation.
#![cfg(feature = "harness")]

use std::cell::Cell;

use envbench::Representation;
use envbench::env::{Info, List, ListEnv};
use envbench::pick::Pick;

const TRACE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/traces/format-2.trace");

thread_local! {
    static CLONES: Cell<u64> = const { Cell::new(0) };
}

/// Recursive, as an interpreter's is.
struct Value(Option<ListEnv<Value>>, [u64; 3]);

impl Clone for Value {
    fn clone(&self) -> Self {
        CLONES.set(CLONES.get() + 1);
        Self(self.0.clone(), self.1)
    }
}

/// Has the name of a built-in representation that is newer than the first release.
struct Mine;

impl Representation for Mine {
    type Env<V: Clone + 'static> = ListEnv<V>;

    const INFO: Info = Info::new("cow-vector", "mine", List::INFO.costs);
}

#[test]
fn own_values_are_replayed_and_an_own_representation_keeps_its_name() {
    let pick = Pick::new(TRACE, [Value(None, [0; 3])]).with::<Mine>().current("cow-vector").by_name();
    let advice = pick.run().unwrap();
    assert!(CLONES.get() > 1000);
    // The built-in one of that name needs a resolver.
    let own: Vec<_> = advice.ranking().iter().filter(|row| row.strategy == "cow-vector").collect();
    assert!(matches!(own[..], [row] if row.saving_ns == Some(0.0)), "{advice}");
    assert!(advice.to_string().contains(&format!("Recommendation: {}", advice.recommendation())));
    let json: serde_json::Value = serde_json::from_str(advice.json()).unwrap();
    assert_eq!(json["value_bytes"], size_of::<Value>());
}

#[test]
fn no_values_and_no_file_are_errors() {
    assert!(Pick::<Value>::new(TRACE, []).run().unwrap_err().to_string().contains("at least one value"));
    assert!(
        Pick::new("none.trace", [Value(None, [0; 3])]).run().unwrap_err().to_string().contains("none.trace")
    );
}
