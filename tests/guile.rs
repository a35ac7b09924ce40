//! Comparisons with Guile. They need `guile` on the path: `cargo test guile:: -- --ignored`.

use crate::random_programs::generator;
use crate::workloads::files;
pub mod reference;

use std::path::Path;

use crate::common::{GLOBALS, command, finish};
use files::workloads;
use reference::guile;

fn assert_envbench_prints(program: &Path, options: &[&str], expected: &str) {
    let output = finish(command().arg("run").arg(program).args(options), b"").ok();
    reference::assert_same(&output, expected, &format!("{} with {options:?}", program.display()));
}

#[test]
#[ignore = "needs Guile"]
fn workloads_match_guile() {
    let folder = tempfile::tempdir().unwrap();
    for (subfolder, size) in
        [(".", "small"), (".", "standard"), ("space", "standard"), ("large", "small"), ("large", "standard")]
    {
        for workload in workloads(subfolder, size) {
            let program = workload.save(folder.path());
            assert_eq!(guile(&[&program]), workload.expected, "{} at its {size} size", workload.name);
            assert_envbench_prints(&program, &[], &workload.expected);
        }
    }
}

#[test]
#[ignore = "needs Guile"]
fn lazy_workloads_match_their_rewriting_with_delay_and_force() {
    let folder = tempfile::tempdir().unwrap();
    let rewriter = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/guile/call-by-need.scm");
    for workload in ["small", "standard"].into_iter().flat_map(|size| workloads("lazy", size)) {
        let program = workload.save(folder.path());
        assert_eq!(guile(&[&rewriter, &program]), workload.expected, "{}", workload.name);
    }
}

#[test]
#[ignore = "needs Guile"]
fn random_programs_match_guile() {
    let folder = tempfile::tempdir().unwrap();
    for start in (0..400).step_by(50) {
        let program = folder.path().join(format!("seeds-from-{start}.scm"));
        std::fs::write(&program, generator::batch(start..start + 50)).unwrap();
        let expected = guile(&[&program]);
        for globals in GLOBALS {
            for strategy in ["flat", "list"] {
                assert_envbench_prints(&program, &["--env", strategy, "--globals", globals], &expected);
            }
        }
    }
}
