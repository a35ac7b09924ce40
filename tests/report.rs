//! `envbench report`, and what it may do to a folder.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use crate::common::{Ran, envbench};
use serde_json::{Value, json};
use tempfile::{TempDir, tempdir};

const STORED: &str = include_str!("fixtures/results-v1.json");
const WHOLE_V1: &str = include_str!("fixtures/results-v1-whole.json");
const WHOLE_V2: &str = include_str!("fixtures/results-v2.json");

fn stored() -> Value {
    serde_json::from_str(STORED).unwrap()
}

fn report_on_file(results: &Path, out: &Path) -> Ran {
    envbench(&["report", results.to_str().unwrap(), "--out", out.to_str().unwrap()])
}

fn report(results: &str, out: &Path) -> Ran {
    let input = tempdir().unwrap();
    let path = input.path().join("input.json");
    fs::write(&path, results).unwrap();
    report_on_file(&path, out)
}

fn drawn(results: &str) -> TempDir {
    let out = tempdir().unwrap();
    report(results, out.path()).ok();
    out
}

fn files(folder: impl AsRef<Path>) -> BTreeMap<String, String> {
    let entries = fs::read_dir(folder.as_ref()).unwrap().map(Result::unwrap);
    entries.map(|e| (e.file_name().into_string().unwrap(), fs::read_to_string(e.path()).unwrap())).collect()
}

fn without(keys: &[&str]) -> String {
    let mut results = stored();
    keys.iter().for_each(|key| results[key] = json!([]));
    results.to_string()
}

#[test]
fn a_report_redrawn_from_its_own_results_is_identical() {
    let out = drawn(STORED);
    let first = files(&out);
    report_on_file(&out.path().join("results.json"), out.path()).ok();
    assert!(first == files(&out) && first == files(drawn(STORED)));
}

fn sections(page: &str) -> Vec<&str> {
    page.lines().filter_map(|line| line.strip_prefix("## ")).collect()
}

/// The pages with this ending, joined.
fn pages(files: &BTreeMap<String, String>, ending: &str) -> String {
    files.iter().filter(|(name, _)| name.ends_with(ending)).map(|(_, text)| text.as_str()).collect()
}

#[test]
fn the_pages_open_with_the_answer_and_show_every_plot() {
    for stored in [STORED, WHOLE_V1, WHOLE_V2, include_str!("fixtures/results-v3.json")] {
        let files = files(drawn(stored));
        let (markdown, html) = (pages(&files, ".md"), pages(&files, ".html"));
        assert_eq!(sections(&files["README.md"])[..2], ["What should I use?", "The cost table"]);
        assert!(files["README.md"].lines().count() <= 500);
        let plots: Vec<_> = files.keys().filter(|name| name.ends_with(".svg")).collect();
        for plot in &plots {
            assert!(markdown.contains(&format!("]({plot})")), "{plot}");
        }
        for link in markdown.split("](").skip(1) {
            assert!(
                link.starts_with('#') || files.contains_key(link.split(')').next().unwrap()),
                "{link:.40}"
            );
        }
        assert!(files.contains_key("copy.svg") && files.contains_key("heat-map-table.svg"));
        assert_eq!(html.matches("<figure").count(), plots.len());
        assert!(!html.contains(" src=") && !html.contains("<link") && !html.contains("url("));
        assert!(!markdown.contains("globals in the") && !html.contains("globals in the"));
    }
}

#[test]
fn a_whole_run_gives_every_section_and_situation() {
    let files = files(drawn(WHOLE_V2));
    let front = [
        "What should I use?",
        "The cost table",
        "Do the costs add up?",
        "What each step buys",
        "How far to trust this run",
    ];
    assert_eq!(sections(&files["README.md"]), front);
    let others = ["rankings.md", "workloads.md", "sweeps.md"].map(|page| sections(&files[page]).len());
    assert_eq!(others, [7, 3, 5]);
    assert_eq!(files["index.html"].matches("<option>").count(), 6);
    assert!(files.contains_key("growth.svg"));
    let again: Value = serde_json::from_str(&files["results.json"]).unwrap();
    assert_eq!(again["workloads"][0]["control"].as_array().unwrap().len(), 2);
}

#[test]
fn version_1_gives_the_rows_and_studies_that_it_has() {
    let files = files(drawn(WHOLE_V1));
    let rows = [
        "With a resolver, use [flat]",
        "Without a resolver, use [list]",
        "|A lazy language|",
        "|Long-lived closures|[flat]|",
    ];
    assert!(rows.iter().all(|row| files["README.md"].contains(row)), "{}", files["README.md"]);
    assert!(!files["README.md"].contains("|Large reference-counted values|"));
    assert!(["space-1.svg", "space-2.svg", "substitution.svg"].iter().all(|plot| files.contains_key(*plot)));
}

#[test]
fn the_csv_has_a_row_for_every_program_and_point() {
    let (results, csv) = (stored(), files(drawn(STORED)).remove("results.csv").unwrap());
    assert!(csv.starts_with("kind,workload,globals,strategy,op,n,m,ns,ns_low,ns_high,"));
    for (kind, outer, inner) in [("program,", "workloads", "cells"), ("scaling,", "scaling", "points")] {
        let groups = results[outer].as_array().unwrap().iter();
        let expected: usize = groups.map(|group| group[inner].as_array().unwrap().len()).sum();
        assert_eq!(csv.lines().filter(|line| line.starts_with(kind)).count(), expected);
    }
    assert!(csv.lines().all(|line| line.split(',').count() == 15));
}

#[test]
fn a_partial_run_has_no_empty_section() {
    for keys in [&["scaling"][..], &["workloads"], &["scaling", "workloads", "space", "substitution"]] {
        let readme = pages(&files(drawn(&without(keys))), ".md");
        assert_eq!(readme.contains("## Lookup"), !keys.contains(&"scaling"));
        assert_eq!(readme.contains("## Ordinary programs"), !keys.contains(&"workloads"));
        assert!(readme.split("\n## ").skip(1).all(|section| section.trim().lines().count() > 1));
    }
}

#[test]
fn bad_results_are_refused_and_leave_the_report_whole() {
    let out = drawn(STORED);
    let before = files(&out);
    let mut newer = stored();
    newer["version"] = json!(99);
    report(&STORED[..STORED.len() / 2], out.path()).fails(1, &["input.json"]);
    report("{\"name\": \"a package\"}", out.path()).fails(1, &["input.json", "envbench"]);
    report(&newer.to_string(), out.path()).fails(1, &["input.json", "99"]);
    assert!(before == files(&out));
}

#[test]
fn files_that_envbench_did_not_write_are_never_replaced() {
    for name in ["README.md", "index.html", "sweeps.md", "results.json", "results.csv", "copy.svg"] {
        let out = tempdir().unwrap();
        fs::write(out.path().join(name), "mine").unwrap();
        report(STORED, out.path()).fails(2, &[name, "not part of an envbench report"]);
        assert_eq!(files(&out), [(name.to_owned(), "mine".to_owned())].into());
    }
}

#[test]
fn stale_plots_go_and_other_files_stay() {
    let out = drawn(STORED);
    fs::copy(out.path().join("copy.svg"), out.path().join("kept.svg")).unwrap();
    // An earlier release drew this one, and the user made the next.
    fs::copy(out.path().join("copy.svg"), out.path().join("model.svg")).unwrap();
    fs::write(out.path().join("logo.svg"), "<svg/>").unwrap();
    let page = fs::read_to_string(out.path().join("README.md")).unwrap();
    fs::write(out.path().join("README.md"), page + "![a](model.svg) ![b](logo.svg)").unwrap();
    report(&without(&["scaling"]), out.path()).ok();
    let files = files(&out);
    assert!(files.contains_key("logo.svg") && !files.contains_key("model.svg"));
    assert!(
        files.contains_key("kept.svg") && !files.contains_key("copy.svg") && !files.contains_key("sweeps.md")
    );
}

#[test]
fn a_checkout_with_other_line_ends_is_still_a_report() {
    let (original, checkout) = (files(drawn(STORED)), tempdir().unwrap());
    for (name, text) in &original {
        fs::write(checkout.path().join(name), text.replace('\n', "\r\n")).unwrap();
    }
    report(STORED, checkout.path()).ok();
    let mut redrawn = files(&checkout);
    redrawn.remove("previous.json");
    assert!(original == redrawn);
}

#[test]
#[cfg(unix)]
fn a_link_is_not_followed_out_of_the_folder() {
    let (out, elsewhere) = (tempdir().unwrap(), tempdir().unwrap());
    std::os::unix::fs::symlink(elsewhere.path().join("target"), out.path().join("index.html")).unwrap();
    report(STORED, out.path()).fails(2, &["index.html"]);
    assert!(files(&elsewhere).is_empty());
}

#[test]
fn a_folder_that_cannot_be_made_is_named() {
    let file = tempfile::NamedTempFile::new().unwrap();
    report(STORED, &file.path().join("out")).fails(1, &["cannot create the folder"]);
}

#[test]
fn awkward_names_stay_text() {
    let mut results = stored();
    results["workloads"][0]["name"] = json!("=1+1<u>\"&|[a](b)\n# ../c");
    results["workloads"][0]["summary"] = json!("# <u>*d*");
    let files = files(drawn(&results.to_string()));
    assert!(files.keys().eq(self::files(drawn(STORED)).keys()));
    for (name, text) in files.iter().filter(|(name, _)| !name.starts_with("results.")) {
        assert!(!text.contains("<u>") && !text.contains("\n# ../c"), "{name}");
    }
    assert!(files["workloads.html"].contains("=1+1&lt;u&gt;&quot;&amp;|[a](b)"));
    assert!(files["workloads.md"].contains(r#"=1+1&lt;u&gt;"&amp;\|\[a\](b)"#));
    assert!(files["workloads.md"].contains("\n\\# &lt;u&gt;\\*d\\*\n"));
    assert!(files["results.csv"].contains("program,\"'=1+1") && !files["results.csv"].contains(",\"=1"));
}

#[test]
fn a_report_can_be_of_some_strategies_and_workloads_alone() {
    let out = tempdir().unwrap();
    let chosen = ["--env", "list,mut-hash", "--workload", "tak,cpstak"];
    envbench(&[&["report", "published", "--out", out.path().to_str().unwrap()], &chosen[..]].concat()).ok();
    let pages = pages(&files(&out), ".md");
    assert!(pages.contains("|[mut-hash]|") && pages.contains("cpstak"), "{pages}");
    assert!(!pages.contains("|[vector]|") && !pages.contains("nqueens"), "{pages}");
}

#[test]
fn workloads_are_in_the_order_of_their_numbers() {
    let mut results = stored();
    let named = |name: &str| {
        let mut workload = results["workloads"][0].clone();
        workload["name"] = json!(name);
        workload
    };
    results["workloads"] = ["n128", "n16", "n2"].map(named).to_vec().into();
    let page = files(drawn(&results.to_string())).remove("workloads.md").unwrap();
    assert!(["n2", "n16", "n128"].map(|name| page.find(name).unwrap()).is_sorted());
}
