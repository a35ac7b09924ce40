//! The pages, used in Chromium at the width of a desk and of a phone.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::Value;
use tempfile::tempdir;

use crate::common::{envbench_in, finish};

const WIDTHS: [u32; 2] = [1280, 375];

/// What the function `use` in `script` returns for the page. A window cannot be as narrow as a phone, but a frame can.
fn used(folder: &Path, page: &str, width: u32, script: &str) -> Value {
    let host = format!(
        "<meta charset=utf-8><iframe src='{page}' width={width} height=800></iframe><script type=module>{script}
         onload = () => {{
           let found;
           try {{ found = use(frames[0].document); }} catch (error) {{ found = {{ error: error.stack }}; }}
           document.body.textContent = 'FOUND' + encodeURIComponent(JSON.stringify(found)) + 'FOUND';
         }};</script>"
    );
    fs::write(folder.join("host.html"), host).unwrap();
    let mut chromium = Command::new("chromium");
    chromium.args([
        "--headless",
        "--no-sandbox",
        "--disable-gpu",
        "--allow-file-access-from-files",
        "--dump-dom",
    ]);
    chromium.args([
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-dev-shm-usage",
    ]);
    chromium
        .arg(format!("--user-data-dir={}", folder.join("profile").display()))
        .arg(folder.join("host.html"));
    let dom = finish(&mut chromium, b"").ok();
    let mut parts = dom.split("FOUND").nth(1).unwrap().split('%');
    let mut json = parts.next().unwrap().as_bytes().to_vec();
    for part in parts {
        json.extend([u8::from_str_radix(&part[..2], 16).unwrap()].iter().chain(&part.as_bytes()[2..]));
    }
    let found: Value = serde_json::from_slice(&json).unwrap();
    assert!(found["error"].is_null(), "{found}");
    found
}

#[test]
#[ignore = "needs chromium"]
fn hiding_a_line_rescales_the_plot_and_no_table_is_cut_off() {
    let folder = tempdir().unwrap();
    envbench_in(folder.path(), &["report", "published", "--out", "."]).ok();
    for width in WIDTHS {
        let found = used(folder.path(), "sweeps.html", width, include_str!("browser/sweeps.mjs"));
        let (before, after) = (&found["before"], &found["after"]);
        assert!(before["listIsShown"] == true && after["listIsShown"] == false, "{found}");
        assert!(
            after["lineHeight"].as_f64().unwrap() > 2.0 * before["lineHeight"].as_f64().unwrap(),
            "{found}"
        );
        assert!(after["nameOffBy"].as_f64().unwrap() < 1.5, "{found}");
        assert_eq!(
            used(folder.path(), "index.html", width, include_str!("browser/width.mjs")),
            Value::Array(vec![])
        );
    }
}

/// A machine and a program, with its answer and an expression that must be marked on the way.
const PROGRAMS: [[&str; 4]; 5] = [
    ["cek", "(λx.λy.x + y) 7 2", "9", "x + y"],
    ["cek", "(define (fact n) (if (= n 0) 1 (* n (fact (- n 1))))) (fact 3)", "6", "(fact (- n 1))"],
    [
        "cesk",
        "(define (counter n) (λ () (set! n (+ n 1)) n)) (let ((next (counter 0))) (next) (next))",
        "2",
        "(+ n 1)",
    ],
    ["cesk-star", "(let ((x 1)) (+ x (call/cc (λ (k) (* 10 (k 2))))))", "3", "(k 2)"],
    [
        "lazy-cesk",
        "; </script><u>é<!--<script>\n((λ (<u> unused) (cons <u> '</script>)) (+ 1 2) (car 0))",
        "(3 . </script>)",
        "<u>",
    ],
];

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

#[test]
#[ignore = "needs chromium"]
fn a_run_is_stepped_through_by_keys_buttons_and_the_slider() {
    let (folder, strategies) = (tempdir().unwrap(), ["list", "mut-hash", "flat"]);
    for ([machine, program, answer, expression], width) in
        PROGRAMS.iter().flat_map(|each| WIDTHS.map(|width| (each, width)))
    {
        let run = |args: &[&str]| {
            envbench_in(folder.path(), &[args, &["--machine", machine, "-e", program]].concat())
        };
        run(&["step", "--html", "steps.html", "--env", &strategies.join(",")]).ok();
        let found = used(folder.path(), "steps.html", width, include_str!("browser/steps.mjs"));
        assert!(
            found["overflows"] == false && found["source"] == *program && found["elements"] == 0,
            "{program}"
        );

        let steps = list(&found["steps"]);
        let last = &steps[steps.len() - 1];
        assert_eq!(last["state"], format!("answer: {answer}"));
        assert!(steps.iter().any(|step| step["marked"] == *expression), "{program}");
        let has_store = |step: &Value| step["panels"].to_string().contains("store σ");
        assert_eq!(steps.iter().any(has_store), *machine != "cek");
        for (strategy, panel) in strategies.iter().zip(list(&last["panels"])) {
            let stats: Value =
                serde_json::from_str(&run(&["run", "--stats=json", "--env", strategy]).stderr).unwrap();
            let totals = panel["totals"].as_str().unwrap().split([',', '\n']).take(3);
            let totals = totals.map(|total| total.split(' ').find_map(|word| word.parse::<u64>().ok()));
            assert!(
                totals.eq(["env_allocations", "env_bytes", "values_copied"].map(|key| stats[key].as_u64())),
                "{stats} {panel}"
            );
        }

        let mut operations =
            (0..).zip(steps).filter(|(_, step)| !step["operations"].as_str().unwrap().ends_with("none"));
        let [first, second] = [0; 2].map(|_| operations.next().unwrap().0);
        assert_eq!(
            found["moves"],
            Value::from([steps.len() - 2, 0, first, second, first, first + 1].to_vec())
        );
        assert_eq!(found["slidTo"], steps[3]);
        steps.windows(2).for_each(|pair| check_boxes(&pair[0], &pair[1]));
    }
}

/// No two boxes overlap, and a closure stays where it was.
fn check_boxes(before: &Value, after: &Value) {
    for (before, after) in list(&before["panels"]).iter().zip(list(&after["panels"])) {
        let (boxes, number) = (list(&after["boxes"]), |each: &Value, key: &str| each[key].as_f64().unwrap());
        for (place, own) in boxes.iter().enumerate() {
            let is_apart = |other: &Value| {
                (number(own, "left") - number(other, "left")).abs() > 50.0
                    || number(own, "bottom") < number(other, "top")
                    || number(other, "bottom") < number(own, "top")
            };
            assert!(boxes[..place].iter().all(is_apart), "{after}");
            let is_closure = own["rows"][0].as_str().unwrap().starts_with("closure");
            let earlier =
                list(&before["boxes"]).iter().find(|other| is_closure && other["rows"][0] == own["rows"][0]);
            assert!(
                earlier.is_none_or(|earlier| (number(earlier, "top") - number(own, "top")).abs() < 0.5),
                "{after}"
            );
        }
    }
}
