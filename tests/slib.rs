//! Third-party code: files of SLIB give what they give in Guile. Needs the Debian packages `slib` and `guile-3.0`:
//! `cargo test slib:: -- --ignored`.
//!
//! The first line of each case in `slib/cases/` names the SLIB files to load before it.

use crate::guile::reference;

use std::fs;
use std::path::{Path, PathBuf};

use crate::common::{command, finish};

/// The shim and the SLIB files that a case needs, in order.
fn libraries(case: &Path) -> Vec<PathBuf> {
    let slib = PathBuf::from(std::env::var_os("SCHEME_LIBRARY_PATH").unwrap_or("/usr/share/slib".into()));
    assert!(slib.is_dir(), "no SLIB in {}: install it, or set SCHEME_LIBRARY_PATH", slib.display());
    let text = fs::read_to_string(case).unwrap();
    let names = text.lines().next().and_then(|line| line.strip_prefix(";; files:")).unwrap();
    let files = names.split_whitespace().map(|name| slib.join(name).with_extension("scm"));
    std::iter::once(Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/slib/lib/host.scm"))
        .chain(files)
        .collect()
}

fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/slib")
}

#[test]
#[ignore = "needs Guile and SLIB"]
fn slib_files_match_guile() {
    let cases: Vec<_> =
        fs::read_dir(folder().join("cases")).unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(cases.len() >= 10);
    for case in &cases {
        let libraries = libraries(case);
        let loads = libraries.iter().flat_map(|library| [Path::new("-l"), library]);
        let expected = reference::guile(&loads.chain([case.as_path()]).collect::<Vec<_>>());
        for options in [["--env", "flat", "--globals", "table"], ["--env", "frames", "--globals", "env"]] {
            let output = finish(command().arg("run").args(&libraries).arg(case).args(options), b"").ok();
            reference::assert_same(&output, &expected, &format!("{} with {options:?}", case.display()));
        }
    }
}
