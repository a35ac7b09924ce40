//! The whole output of the commands that draw from stored results.
//!
//! After a change that is meant, `INSTA_UPDATE=always cargo test snapshots` stores the new output for review.

use std::fs;

use crate::common::{envbench, fixture};

#[test]
fn table() {
    for version in ["v1-whole", "v2", "v3", "v4"] {
        let table = envbench(&["table", &fixture(version), "--verbose"]).ok();
        insta::assert_snapshot!(format!("table-{version}"), table);
    }
    for format in ["markdown", "latex", "csv"] {
        let table =
            |more: &[&str]| envbench(&[&["table", &fixture("v3"), "--format", format], more].concat()).ok();
        insta::assert_snapshot!(format!("table-{format}"), table(&[]) + &table(&["--instructions"]));
    }
}

#[test]
fn diff() {
    insta::assert_snapshot!(envbench(&["diff", &fixture("v1-whole"), &fixture("v2")]).ok());
}

#[test]
fn report() {
    for (version, pages) in [("v1-whole", &["README"][..]), ("v2", &["README", "rankings", "workloads"])] {
        let folder = tempfile::tempdir().unwrap();
        envbench(&["report", &fixture(version), "--out", folder.path().to_str().unwrap()]).ok();
        for page in pages {
            let text = fs::read_to_string(folder.path().join(page).with_extension("md")).unwrap();
            insta::assert_snapshot!(format!("report-{version}-{page}"), text);
        }
    }
}
