//! `envbench table` and `plot`, on stored results.

use std::fs;
use std::process::Command;

use tempfile::tempdir;

use crate::common::{envbench, envbench_in, finish, fixture, published};

const CLASSIC: &str = "list,rpds-hash,im-hash,mut-hash,vector,flat";

#[test]
fn the_table_is_one_screen_and_its_classic_rows_are_whole() {
    assert!(envbench(&["table", "published"]).ok().lines().count() <= 48);
    assert!(envbench(&["table", "published", "--verbose"]).ok().lines().count() > 100);
    for meter in [&[][..], &["--instructions"]] {
        let csv =
            envbench(&[&["table", "published", "--env", CLASSIC, "--format", "csv"], meter].concat()).ok();
        let rows: Vec<Vec<_>> = csv.lines().skip(1).map(|line| line.split(',').collect()).collect();
        assert_eq!(rows.iter().map(|row| row[0]).collect::<Vec<_>>().join(","), CLASSIC);
        let mut costs = rows.iter().flat_map(|row| &row[1..17]);
        assert!(costs.all(|cell| !cell.is_empty() && !cell.contains(" or ")), "{csv}");
        assert_eq!(rows[5][4], "locals", "{csv}");
    }
}

#[test]
fn an_awkward_name_stays_text_in_every_format() {
    let folder = tempdir().unwrap();
    let renamed = published().to_string().replace("\"list\"", r#""a_b%&<|$""#);
    fs::write(folder.path().join("results.json"), renamed).unwrap();
    let run =
        |args: &[&str]| envbench_in(folder.path(), &[args, &[".", "--env", "a_b%&<|$,flat"]].concat()).ok();
    for (format, name) in [
        ("text", "a_b%&<|$ "),
        ("csv", "a_b%&<|$,"),
        ("markdown", r"a\_b%&amp;&lt;\|"),
        ("latex", r"a\_b\%\&"),
    ] {
        let table = run(&["table", "--format", format]);
        assert!(table.contains(name), "{table}");
    }
    run(&["plot", "ranking", "--out", "a.svg"]);
    assert!(fs::read_to_string(folder.path().join("a.svg")).unwrap().contains("a_b%&amp;&lt;|$"));
}

#[test]
fn a_name_that_a_format_cannot_show_is_said_with_one_that_can() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("results.json"), published().to_string().replace("\"list\"", "\"環境\""))
        .unwrap();
    let run = |args: &[&str]| envbench_in(folder.path(), &[args, &[".", "--env", "環境,flat"]].concat());
    run(&["plot", "ranking", "--out", "a.png"]).fails(2, &["環境", ".svg"]);
    run(&["plot", "ranking", "--out", "a.svg"]).ok();
    assert!(!folder.path().join("a.png").exists());
    run(&["table", "--format", "latex"]).fails(0, &["pdflatex cannot set", "環", "markdown"]);
    assert!(!envbench(&["table", "published", "--format", "latex", "--verbose"]).stderr.contains("pdflatex"));
}

#[test]
#[ignore = "needs pdflatex"]
fn latex_fits_a_column_and_breaks_across_pages() {
    let folder = tempdir().unwrap();
    let table = |more| envbench(&["table", "published", "--format", "latex", more]).ok();
    for layout in ["onecolumn", "twocolumn"] {
        let paper = format!(
            "\\documentclass[{layout}]{{article}}\\usepackage{{booktabs}}\\begin{{document}}\n{}{}\\end{{document}}",
            table("--instructions"),
            table("--verbose")
        );
        fs::write(folder.path().join("paper.tex"), paper).unwrap();
        let mut pdflatex = Command::new("pdflatex");
        let log = finish(pdflatex.args(["-halt-on-error", "paper.tex"]).current_dir(folder.path()), b"").ok();
        assert!(!log.contains("Overfull") && log.contains(" pages, "), "{log}");
    }
}

#[test]
fn a_plot_against_a_design_shows_that_one_as_1() {
    let folder = tempdir().unwrap();
    let plot = |kind| envbench_in(folder.path(), &["plot", kind, "--against", "frames", "--out", "a.svg"]);
    plot("ranking").ok();
    let svg = fs::read_to_string(folder.path().join("a.svg")).unwrap();
    assert!(
        [">frames<", ">time against frames<", ">1.00×", ">0."].iter().all(|text| svg.contains(text)),
        "{svg}"
    );
    plot("copy").fails(2, &["--against"]);
}

#[test]
fn a_plot_is_a_picture_of_the_size_asked_for_from_any_version() {
    let folder = tempdir().unwrap();
    for results in [fixture("v1-whole"), fixture("v2"), fixture("v3"), "published".into()] {
        envbench_in(folder.path(), &["plot", "ranking", &results, "--out", "a.PNG", "--size", "800x600"])
            .ok();
        let png = fs::read(folder.path().join("a.PNG")).unwrap();
        assert_eq!((&png[1..4], &png[16..24]), (&b"PNG"[..], &[0, 0, 3, 32, 0, 0, 2, 88][..]));
    }
    envbench_in(folder.path(), &["plot", "crossover", "--env", "list,mut-hash", "--out", "a.svg"]).ok();
    let svg = fs::read_to_string(folder.path().join("a.svg")).unwrap();
    assert!(svg.contains("mut-hash") && !svg.contains("vector"));
}

#[test]
fn asked_for_what_the_results_lack_it_says_what_they_have_and_writes_nothing() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("a.svg"), "mine").unwrap();
    let plot = |args: &[&str]| envbench_in(folder.path(), &[&["plot", "--out", "a.svg"], args].concat());
    plot(&["ranking", "--env", "heap"]).fails(2, &["heap", "mut-hash"]);
    plot(&["ranking", "--workload", "takk"]).fails(2, &["takk", "cpstak"]);
    plot(&["rank"]).fails(2, &["rank", "crossover"]);
    plot(&["crossover", &fixture("v2")]).fails(1, &["crossover", "ranking"]);
    plot(&["ranking", "--size", "5x5"]).fails(2, &["1600x900"]);
    assert_eq!(fs::read_to_string(folder.path().join("a.svg")).unwrap(), "mine");
    envbench(&["table", &fixture("v2"), "--instructions"]).fails(1, &["no counts"]);
}

#[test]
fn a_measured_table_is_saved_and_has_the_restrict_of_a_row_that_does_not_restrict() {
    let folder = tempdir().unwrap();
    let run = |args: &[&str]| envbench_in(folder.path(), &[&["table", "--format", "csv"], args].concat());
    let measured = run(&["--env", "vector", "--out", "saved"]).ok();
    assert!(!measured.contains(",,"), "{measured}");
    assert_eq!(run(&["saved"]).ok(), measured);
    run(&["saved", "--out", "again"]).fails(2, &["--out"]);
}
