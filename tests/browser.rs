//! The pages, used in Chromium at the width of a desk and of a phone.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};
use tempfile::{TempDir, tempdir};

use crate::common::{envbench_in, finish};
use crate::textbook::courses::{COURSE_FILES, path};

const WIDTHS: [u32; 2] = [1280, 375];

/// What the function `use` in `script` returns for the page. A window cannot be as narrow as a phone, but a frame can.
fn used(folder: &Path, page: &str, width: u32, script: &str) -> Value {
    let height = if width < 700 { 667 } else { width * 9 / 16 };
    let host = format!(
        "<meta charset=utf-8><iframe src='{page}' width={width} height={height}></iframe><script type=module>{script}
         onload = async () => {{
           let found;
           try {{ found = await use(frames[0].document); }} catch (error) {{ found = {{ error: error.stack }}; }}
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
        "--virtual-time-budget=5000",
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

/// Of the published run.
fn report(narrowed: &[&str]) -> TempDir {
    let folder = tempdir().unwrap();
    envbench_in(folder.path(), &[&["report", "published", "--out", "."], narrowed].concat()).ok();
    folder
}

/// After checking what must hold of every page.
fn layout(folder: &TempDir, page: &str, width: u32) -> Value {
    let found = used(folder.path(), page, width, include_str!("browser/layout.mjs"));
    let titles = list(&found["titles"]);
    assert_eq!(BTreeSet::from_iter(titles.iter().map(Value::as_str)).len(), titles.len(), "{titles:?}");
    assert_eq!(found["contents"], found["sections"]);
    assert_eq!(found["barsShareAScale"], true);
    assert_eq!([&found["cutOff"], &found["empty"]], [&json!([]), &json!(0)], "{page}");
    assert!(found["smallestText"].as_f64().unwrap() >= 12.0, "{page}");
    found
}

#[test]
#[ignore = "needs chromium"]
fn the_advice_is_on_the_first_screen_and_every_page_can_be_read() {
    let folder = report(&[]);
    for (width, height) in [(1280, 720.0), (375, 800.0)] {
        let found = layout(&folder, "index.html", width);
        assert_eq!(found["costTableHasColumns"], true);
        let answers = list(&found["answers"]);
        assert_eq!(answers.len(), 2);
        for (answer, start) in answers.iter().zip(["With a resolver, use ", "Without a resolver, use "]) {
            assert!(answer["text"].as_str().unwrap().starts_with(start), "{answer}");
            assert!(answer["bottom"].as_f64().unwrap() < height, "{answer}");
        }
    }
    for page in ["designs.html", "rankings.html", "sweeps.html"] {
        layout(&folder, page, 375);
    }
    assert_eq!(layout(&folder, "workloads.html", 375)["namesStay"], json!([true, true]));
}

#[test]
#[ignore = "needs chromium"]
fn a_name_leads_to_its_design_and_back_to_the_chosen_advice() {
    let found = used(
        report(&["--workload", "tak,queens"]).path(),
        "index.html",
        1280,
        include_str!("browser/back.mjs"),
    );
    let name = found["link"].as_str().unwrap().trim_end_matches("+restrict");
    assert_eq!(found["design"], json!({ "name": name, "sketch": "PRE" }));
    let [shown] = list(&found["shown"]) else { panic!("{found}") };
    assert_eq!(found["chosen"], "A lazy language");
    assert!(shown.as_str().unwrap().starts_with("If your language is lazy"), "{shown}");
}

#[test]
#[ignore = "needs chromium"]
fn a_plot_gives_every_value_and_crossing_and_fits_the_chosen_lines() {
    let folder = report(&["--workload", "tak"]);
    for width in WIDTHS {
        let found = used(folder.path(), "sweeps.html", width, include_str!("browser/sweeps.mjs"));
        let tips = Vec::from_iter(list(&found["tapped"]).iter().map(|tip| tip.as_str().unwrap()));
        assert_eq!(found["tapped"], found["pressed"]);
        assert!(tips.len() > 3 && BTreeSet::from_iter(&tips).len() == tips.len(), "{tips:?}");
        for name in list(&found["names"]) {
            assert!(
                tips.iter().all(|tip| tip.contains(&format!("\n{}: ", name.as_str().unwrap()))),
                "{tips:?}"
            );
        }
        let crossings = list(&found["crossings"]);
        assert!(crossings.iter().any(|plot| plot["isPromised"] == true));
        for plot in crossings {
            assert!(
                plot["isPromised"] == (plot["numbers"] != 0) && plot["numbers"] == plot["rings"],
                "{plot}"
            );
        }
        let number = |key: &str| found[key].as_f64().unwrap();
        assert_eq!(found["namesAfter"], json!(["vector", "cow-vector"]));
        assert!(number("ticks") >= 2.0 && number("markersOffBy") < 0.5, "{found}");
        assert!(number("heightAfter") > 2.0 * number("heightBefore"), "{found}");
    }
}

#[test]
#[ignore = "needs chromium"]
fn a_narrowed_report_says_only_what_it_has() {
    let found = layout(&report(&["--env", "list,flat", "--workload", "tak"]), "index.html", 375);
    let text = found["text"].as_str().unwrap();
    assert_eq!(found["answers"][1]["text"], "Without a resolver, use list.");
    assert!(text.contains("restrict was not measured") && !text.contains("m = 0"), "{text}");
    assert!(!text.contains("(list) to") && !text.contains("These loops"), "{text}");

    let found = layout(&report(&["--workload", "queens"]), "index.html", 375);
    let has_heading = list(&found["sections"]).contains(&json!("The cost table"));
    assert_eq!(has_heading, found["text"].as_str().unwrap().contains("in nanoseconds"), "{found}");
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
    for ([machine, program, answer, expression], width) in PROGRAMS.iter().zip(WIDTHS.into_iter().cycle()) {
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
        assert_eq!(last["ending"], format!("answer: {answer}"));
        assert!(steps.iter().any(|step| step["marked"] == *expression), "{program}");
        let has_store = |step: &Value| step["panels"].to_string().contains("a1: ");
        assert_eq!(steps.iter().any(has_store), *machine != "cek");
        for (strategy, panel) in strategies.iter().zip(list(&last["panels"])) {
            let stats: Value =
                serde_json::from_str(&run(&["run", "--stats=json", "--env", strategy]).stderr).unwrap();
            let totals = panel["totals"].as_str().unwrap().split(',').take(3);
            let totals = totals.map(|total| total.split(' ').find_map(|word| word.parse::<u64>().ok()));
            assert!(
                totals.eq(["env_allocations", "env_bytes", "values_copied"].map(|key| stats[key].as_u64())),
                "{stats} {panel}"
            );
        }

        let mut operations = (0..).zip(steps).filter(|(_, step)| step["panels"][0]["caption"] != "");
        let [first, second] = [0; 2].map(|_| operations.next().unwrap().0);
        assert_eq!(
            found["moves"],
            Value::from([first, second, first, first + 1, first + 2, first + 1, first].to_vec())
        );
        assert_eq!(found["slidTo"], steps[3]);
        check_boxes(steps);
    }
}

#[test]
#[ignore = "needs chromium"]
fn a_course_file_can_be_followed_on_a_projector_and_on_a_phone() {
    let folder = tempdir().unwrap();
    for ([name, printed, answer], (width, least_text)) in
        COURSE_FILES.into_iter().zip([(1920, 20.0), (1280, 13.0), (375, 11.0)])
    {
        envbench_in(folder.path(), &["step", &path(name), "--html", "steps.html"]).ok();
        let found = used(folder.path(), "steps.html#step=7", width, include_str!("browser/steps.mjs"));
        assert!(
            found["start"] == 7 && found["address"] == "#step=0" && found["overflows"] == false,
            "{name}"
        );
        assert!(found["textSize"].as_f64().unwrap() >= least_text, "{}", found["textSize"]);
        let steps = list(&found["steps"]);
        let last = &steps[steps.len() - 1];
        assert!(last["ending"] == format!("answer: {answer}") && last["printed"] == printed, "{last}");
        assert!(steps[0]["ending"].is_null() && steps[0]["printed"] == "");
        let changes: Vec<_> =
            steps.iter().flat_map(|step| list(&step["panels"][0]["changeInView"])).collect();
        assert!(
            changes.len() > 2 && changes.iter().all(|is_in_view| **is_in_view == true),
            "{name}: {changes:?}"
        );
        check_boxes(steps);
    }
}

#[test]
#[ignore = "needs chromium"]
fn the_next_operation_stops_where_a_wrong_machine_first_differs() {
    let folder = tempdir().unwrap();
    let args = ["step", "--mistake", "frame", "-e", "(λx.λy.y) 8 x", "--html", "steps.html"];
    envbench_in(folder.path(), &args).ok();
    let found = used(folder.path(), "steps.html", WIDTHS[0], include_str!("browser/steps.mjs"));
    let marked = &list(&found["steps"])[found["marker"].as_u64().unwrap() as usize];
    assert!(
        list(&found["stops"]).contains(&found["marker"]) && marked["panels"][0]["caption"] == "",
        "{found}"
    );
}

/// No two boxes overlap, and a closure has one place for the whole run.
fn check_boxes(steps: &[Value]) {
    let mut places = std::collections::HashMap::new();
    for (strategy, panel) in steps.iter().flat_map(|step| list(&step["panels"]).iter().enumerate()) {
        let (boxes, number) = (list(&panel["boxes"]), |each: &Value, key: &str| each[key].as_f64().unwrap());
        let is_above = |one, other| number(one, "top") + number(one, "height") < number(other, "top");
        for (place, own) in boxes.iter().enumerate() {
            let is_apart = |other| {
                number(own, "left") != number(other, "left") || is_above(own, other) || is_above(other, own)
            };
            assert!(boxes[..place].iter().all(is_apart), "{panel}");
            let title = own["rows"][0].as_str().unwrap();
            assert!(
                !title.starts_with("closure")
                    || *places.entry((strategy, title)).or_insert(&own["top"]) == &own["top"],
                "{panel}"
            );
        }
    }
}
