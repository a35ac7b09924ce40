//! Random programs mean the same under every strategy. `tests/guile.rs` checks what they mean.

pub mod generator;
use crate::common::{command, finish};
use crate::workloads::matrix;

use std::collections::HashSet;
use std::ops::Range;

use tempfile::NamedTempFile;

/// A batch in a file, and its output under the default strategy.
fn batch(seeds: Range<u64>) -> (NamedTempFile, String) {
    let file = NamedTempFile::new().unwrap();
    std::fs::write(&file, generator::batch(seeds.clone())).unwrap();
    let output = finish(command().arg("run").arg(file.path()), b"").ok();
    let results: HashSet<_> = output.lines().map(|line| line.split_once(' ').unwrap().1).collect();
    assert_eq!(output.lines().count(), seeds.count());
    assert!(results.len() * 2 > output.lines().count(), "the programs compute too little:\n{output}");
    (file, output)
}

#[test]
fn every_strategy_gives_the_same_output_and_counts() {
    let (file, output) = batch(0..6);
    matrix::assert_all_agree(file.path(), &["--stats=json"], &output);
}

#[test]
fn frequent_collections_change_no_output() {
    let (file, output) = batch(6..12);
    matrix::assert_all_agree(file.path(), &["--collect-every", "3"], &output);
}

#[test]
fn programs_repeat_and_use_the_forms_that_environments_get_wrong() {
    let text = generator::batch(0..12);
    assert_eq!(text, generator::batch(0..12));
    for form in ["(set! x ", "(set! top-", "(letrec ", "(call/cc ", "(set! back k)", "(define f ", " . "] {
        assert!(text.contains(form), "no {form}");
    }
}
