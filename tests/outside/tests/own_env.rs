//! The example's representation, from outside the crate.

#[path = "../../../examples/own_env.rs"]
#[expect(dead_code, reason = "its `main`")]
mod example;

use std::path::Path;

use envbench::env::{List, laws};
use envbench::suite::Suite;
use example::Cow;

#[test]
fn it_keeps_the_laws() {
    laws::check::<Cow>().unwrap();
}

#[test]
fn it_is_reported_beside_the_built_ins() {
    let out = Path::new(env!("CARGO_TARGET_TMPDIR")).join("outside-report");
    let _ = std::fs::remove_dir_all(&out);
    Suite::quick()
        .with::<Cow>()
        .strategies(["cow+restrict", "flat"])
        .workloads(["tak"])
        .out(&out)
        .run()
        .unwrap();
    let read = |name| std::fs::read_to_string(out.join(name)).unwrap();
    assert!(read("results.csv").contains("program,tak,table,cow+restrict,"));
    for file in ["README.md", "index.html", "lookup-random.svg"] {
        assert!(read(file).contains("cow") && read(file).contains("flat"), "{file}");
    }
}

#[test]
fn a_taken_name_is_refused() {
    let error = Suite::quick().with::<List>().run().unwrap_err();
    assert!(error.to_string().contains("`list` needs a name of its own"));
}
