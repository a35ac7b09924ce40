//! `envbench::pick`, with a caller's own values and representation.

use std::cell::Cell;
use std::time::Duration;

use envbench::Representation;
use envbench::env::{Info, List, ListEnv};
use envbench::pick::{Pick, Ranked, Verdict};

const TRACE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../traces/format-2.trace");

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

struct Mine;

impl Representation for Mine {
    type Env<V: Clone + 'static> = ListEnv<V>;

    const INFO: Info = Info::new("mine", "a list of my own", List::INFO.costs);
}

#[test]
fn own_values_are_replayed_and_an_own_representation_is_the_baseline() {
    let advice =
        Pick::new(TRACE, [Value(None, [0; 3])]).with::<Mine>().current("mine").by_name().run().unwrap();
    assert!(CLONES.get() > 1000);
    let row = |name| advice.ranking().iter().find(|row| row.strategy == name);
    assert!(row("mine").unwrap().saving_ns == Some(0.0) && row("frames").is_none(), "{advice}");
    assert_eq!(advice.verdict() == Some(Verdict::Keep), advice.choice() == "mine");
    assert!(advice.to_string().contains(advice.choice()));
    assert!(advice.json().contains(&format!("\"value_bytes\": {}", size_of::<Value>())));
}

#[test]
fn every_option_is_taken() {
    let pick =
        Pick::new(TRACE, [Value(None, [0; 3])]).current("chained-hash").run_time(Duration::from_secs(1));
    let advice =
        pick.no_restrict().string_keys().sip_hash().globals_in_env().optimize_memory().run().unwrap();
    let settings =
        [r#""keys": "string""#, r#""hasher": "sip""#, r#""globals": "env""#, r#""optimize": "memory""#];
    assert!(settings.iter().all(|setting| advice.json().contains(setting)), "{}", advice.json());
    let best: &Ranked = &advice.ranking()[0];
    assert!(best.ns.is_some() && best.saving_ns.is_some());
}

#[test]
fn no_values_and_no_file_are_errors() {
    assert!(Pick::<Value>::new(TRACE, []).run().unwrap_err().to_string().contains("at least one value"));
    assert!(
        Pick::new("none.trace", [Value(None, [0; 3])]).run().unwrap_err().to_string().contains("none.trace")
    );
}
