//! Every workload gives its expected output under every strategy and both globals modes.

pub mod files;
pub mod matrix;

use crate::common::{command, finish, listed};
use files::workloads;

#[test]
fn small_sizes_give_their_output_and_equal_counts_under_frequent_collections() {
    // A prime interval, so that collections fall at every point of a loop.
    let flags = ["--stats=json", "--collect-every", "47"];
    let folder = tempfile::tempdir().unwrap();
    for workload in [workloads(".", "small"), workloads("large", "small"), workloads("space", "standard")]
        .into_iter()
        .flatten()
    {
        matrix::assert_all_agree(&workload.save(folder.path()), &flags, &workload.expected);
    }
}

#[test]
fn lazy_workloads_give_what_lazy_cesk_gives_with_equal_counts() {
    let folder = tempfile::tempdir().unwrap();
    for workload in workloads("lazy", "small") {
        let program = workload.save(folder.path());
        let literal = finish(command().arg("run").arg(&program).args(["--machine", "lazy-cesk"]), b"");
        assert_eq!(literal.ok(), workload.expected, "{}", workload.name);
        matrix::assert_all_agree(
            &program,
            &["--lazy", "--stats=json", "--collect-every", "47"],
            &workload.expected,
        );
    }
}

#[test]
fn standard_sizes_give_their_output() {
    let folder = tempfile::tempdir().unwrap();
    for (subfolder, options) in
        [(".", &[][..]), ("large", &[]), ("lazy", &["--lazy"]), ("lazy", &["--machine", "lazy-cesk"])]
    {
        for workload in workloads(subfolder, "standard") {
            let ran = finish(command().arg("run").arg(workload.save(folder.path())).args(options), b"");
            assert_eq!(ran.ok(), workload.expected, "{}", workload.name);
        }
    }
}

#[test]
fn every_file_is_embedded() {
    let files = [".", "lazy", "large"].into_iter().flat_map(|folder| workloads(folder, "standard"));
    let mut names: Vec<_> = files.map(|workload| workload.name).collect();
    let mut embedded = listed("workload");
    names.sort();
    embedded.sort();
    assert_eq!(names, embedded);
}
