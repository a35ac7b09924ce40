//! The tables, pictures and pages in the repository are what the commands give for the published run.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::tempdir;

use crate::common::{envbench, envbench_in, finish};

fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn text(path: impl AsRef<Path>) -> String {
    fs::read_to_string(path).unwrap().replace("\r\n", "\n")
}

/// Checks that every file in `drawn` is the same in `folder` of the repository, and tells how many there are.
fn same_files(drawn: &Path, folder: &str) -> usize {
    let names = fs::read_dir(drawn).unwrap().map(|entry| entry.unwrap().file_name());
    let is_same = |name: &_| text(drawn.join(name)) == text(in_repository(folder).join(name));
    names.inspect(|name| assert!(is_same(name), "{folder}/{} is out of date", name.display())).count()
}

/// A table stands between `<!-- envbench ARG… -->` or `<!-- from the report -->`, and `<!-- end -->`.
#[test]
fn the_tables_in_the_docs_are_those_of_the_published_run() {
    let report = ["README", "sweeps", "rankings"]
        .map(|page| text(in_repository(&format!("reports/{page}.md"))))
        .concat()
        .replace(['[', ']'], "");
    let docs = fs::read_dir(in_repository("docs")).unwrap().map(|entry| entry.unwrap().path());
    let mut checked = 0;
    for path in docs.filter(|path| path.is_file()).chain([in_repository("README.md")]) {
        for (source, table) in text(&path).split("<!-- ").filter_map(|part| part.split_once(" -->\n")) {
            let table = table.trim().trim_start_matches("```text\n").trim_end_matches("```").trim();
            match source.strip_prefix("envbench ") {
                Some(args) => {
                    assert_eq!(table, envbench(&Vec::from_iter(args.split(' '))).ok().trim(), "{path:?}")
                }
                None if source == "from the report" => {
                    assert!(table.lines().all(|line| report.contains(line)), "{table}")
                }
                None => continue,
            }
            checked += 1;
        }
    }
    assert!(checked >= 3, "{checked}");
}

#[test]
fn the_readme_has_the_steps_of_the_report() {
    let (readme, csv) =
        (text(in_repository("README.md")), envbench(&["table", "published", "--format", "csv"]).ok());
    let programs = |name: &str| -> f64 {
        let row = csv.lines().find(|line| line.split(',').next() == Some(name)).unwrap();
        row.rsplit(',').nth(2).unwrap().parse().unwrap()
    };
    for name in ["list", "chained-vector", "frames", "flat"] {
        let row = readme.lines().find(|line| line.starts_with(&format!("| `{name}`"))).unwrap();
        let stated: f64 = row.split('|').nth(3).unwrap().trim().parse().unwrap();
        assert!((stated - programs(name) / programs("chained-hash")).abs() < 0.0075, "{row}");
    }
}

#[test]
fn the_report_is_drawn_by_this_build() {
    let folder = tempdir().unwrap();
    envbench_in(folder.path(), &["report", "published", "--out", "."]).ok();
    assert!(same_files(folder.path(), "reports") > 30);
}

#[test]
#[cfg(all(unix, target_pointer_width = "64"))]
#[ignore = "the sizes of blocks depend on the processor"]
fn the_pictures_are_drawn_by_this_build() {
    let (folder, built) = (tempdir().unwrap(), Path::new(env!("CARGO_BIN_EXE_envbench")).parent().unwrap());
    ["docs/pictures", "reports"]
        .iter()
        .for_each(|name| fs::create_dir_all(folder.path().join(name)).unwrap());
    let mut draw = Command::new("bash");
    draw.arg(in_repository("docs/pictures/draw.sh")).current_dir(&folder);
    finish(draw.env("PATH", format!("{}:{}", built.display(), std::env::var("PATH").unwrap())), b"").ok();
    assert_eq!(["docs/pictures", "reports"].map(|name| same_files(&folder.path().join(name), name)), [9, 1]);
}
