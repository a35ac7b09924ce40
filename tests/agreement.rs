//! Every table, plot and sentence drawn from one set of results agrees on each ratio, tie and crossing.

use std::fs;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};
use tempfile::tempdir;

use crate::common::envbench_in;

const NAMES: [&str; 5] = ["list", "im-hash", "mut-hash", "tree", "rerooting"];
const SIZES: [u32; 6] = [2, 8, 32, 128, 512, 2048];

/// Rounds of about `ns`, some of which fall in a slow spell.
fn rounds(rng: &mut Xoshiro256PlusPlus, ns: f64) -> Value {
    let mut round = || ns * rng.random_range(1.0..1.1) * if rng.random_bool(0.2) { 1.6 } else { 1.0 };
    json!([(); 7].map(|()| round()))
}

/// The designs are close enough for some to tie, and their curves for some to cross.
fn made_up(seed: u64) -> Value {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
    let speeds = NAMES.map(|_| rng.random_range(1e6..2e6));
    let workloads = ["w0", "w1"].map(|workload| {
        let cells = Vec::from_iter(NAMES.iter().zip(speeds).map(|(name, speed)| {
            let ns = speed * rng.random_range(1.0..1.3);
            let lookup = json!({"ns": [1, 1, 1, 1], "allocations": 0, "bytes": 0});
            let time = json!({"measured": {"ns": rounds(rng, ns), "collector_ns": [0]}});
            json!({"strategy": name, "operations": {"lookup": lookup}, "time": time})
        }));
        json!({"name": workload, "summary": "", "kind": "program", "globals": "table", "shapes": [], "cells": cells})
    });
    let curves = serde_json::Map::from_iter(NAMES.map(|name| {
        let power = rng.random_range(0.0..0.4);
        (name.into(), json!(SIZES.map(|n| rounds(rng, 100.0 * (f64::from(n) / 50.0).powf(power)))))
    }));
    json!({
        "format": "envbench-results", "version": 4, "scaling": [], "space": [], "substitution": [],
        "host": {"cpu": "", "cores": 2, "os": "", "compiler": "", "allocator": "", "debug_build": false, "crates": {}},
        "run": {"command": "", "census": 4, "seed": 1, "seconds": 1, "notes": []},
        "representations": NAMES.map(|name| {
            json!({"name": name, "summary": "", "slot_indexed": false, "textbook": {}, "bytes_per_binding": 8})
        }),
        "strategies": NAMES.map(|name| json!({"name": name, "representation": name, "capture": "linked"})),
        "workloads": workloads,
        "crossover": [{"shape": "many-calls", "sizes": SIZES, "ns": curves}],
    })
}

/// The plain reference: the mean of the fastest three of seven rounds.
fn time(rounds: &Value) -> f64 {
    let mut all: Vec<f64> = serde_json::from_value(rounds.clone()).unwrap();
    all.sort_by(f64::total_cmp);
    all[..3].iter().sum::<f64>() / 3.0
}

/// Of each design against the fastest, on these workloads.
fn ratios(results: &Value, workloads: &[usize]) -> [f64; 5] {
    let mean = |design: usize| {
        let own = |workload: &usize| {
            time(&results["workloads"][workload]["cells"][design]["time"]["measured"]["ns"])
        };
        workloads.iter().map(own).product::<f64>().powf(1.0 / workloads.len() as f64)
    };
    std::array::from_fn(|design| mean(design) / (0..5).map(mean).fold(f64::INFINITY, f64::min))
}

/// Whether it is `value`, to the digits that it has.
#[track_caller]
fn assert_shows(text: &str, value: f64) {
    let figure = text.split('×').next().unwrap();
    let decimals = figure.split_once('.').map_or(0, |(_, decimals)| decimals.len());
    assert_eq!(figure, format!("{value:.decimals$}"));
}

fn labels(svg: &str) -> Vec<String> {
    svg.split("</text>").filter_map(|part| Some(part.rsplit_once('>')?.1.to_owned())).collect()
}

/// The cells of the first row under `heading` that has this design.
fn row<'p>(page: &'p str, heading: &str, design: &str) -> Vec<&'p str> {
    let mut lines = page.lines().skip_while(|line| !line.contains(heading));
    lines.find(|line| line.contains(&format!("|[{design}]|"))).unwrap().trim_matches('|').split('|').collect()
}

#[test]
fn all_that_is_drawn_from_made_up_samples_agrees() {
    let (mut ties, mut leads, mut crossings) = (0, 0, 0);
    for seed in 0..12 {
        let (folder, results) = (tempdir().unwrap(), made_up(seed));
        let run = |line: &str| envbench_in(folder.path(), &Vec::from_iter(line.split(' '))).ok();
        let read = |name: &str| fs::read_to_string(folder.path().join(name)).unwrap();
        let plot = |what: &str| {
            labels(&(run(&format!("plot {what} results.json --out one.svg")) + &read("one.svg")))
        };
        fs::write(folder.path().join("results.json"), results.to_string()).unwrap();
        run("report results.json --out .");
        let (front, rankings, csv) = (read("README.md"), read("rankings.md"), run("table . --format csv"));
        let advice = front.lines().find(|line| line.starts_with("**Without a resolver")).unwrap();
        let heat_map = labels(&read("heat-map-table.svg"));
        for (design, name) in NAMES.into_iter().enumerate() {
            let (mean, alone) = (ratios(&results, &[0, 1])[design], ratios(&results, &[1])[design]);
            let [rank, _, ratio, interval, ..] = row(&rankings, "|rank|", name)[..] else {
                panic!("{rankings}")
            };
            let line = Vec::from_iter(csv.lines().find(|line| line.starts_with(name)).unwrap().rsplit(','));
            let [high, low] = [line[0], line[1]].map(|end| end.parse::<f64>().unwrap());
            for shown in [ratio, line[2], row(&front, "|programs|", name).last().unwrap()] {
                assert_shows(shown, mean);
            }
            assert_eq!(interval, if mean == 1.0 { "-".into() } else { format!("{low:.2}..{high:.2}") });
            assert!(!rank.starts_with("1=") || low <= 1.0, "{name} {rank} {low}");

            let bar = plot(&format!("ranking --env {name}"))
                .into_iter()
                .rfind(|label| label.contains('×'))
                .unwrap();
            assert_shows(&bar, mean);
            assert_eq!(
                bar.split_once("(=").map(|(_, rank)| rank.replace(')', "=")).as_deref(),
                rank.ends_with('=').then_some(rank)
            );
            let bar = plot(&format!("ranking --env {name} --workload w1"))
                .into_iter()
                .rfind(|label| label.contains('×'));
            assert_shows(&bar.unwrap(), alone);
            assert_shows(&heat_map[heat_map.iter().position(|label| label == name).unwrap() + 2], alone);

            if advice.contains(&format!("use [{name}]")) {
                assert_eq!(
                    (rank.starts_with('1'), rank.ends_with('=')),
                    (true, advice.contains("It ties with"))
                );
            } else if let Some((_, rest)) = advice.split_once(&format!("The next best, [{name}], takes ")) {
                assert!(
                    !rank.starts_with('1') && rest.split(' ').next().unwrap().parse::<f64>().unwrap() > 1.0
                );
                leads += 1;
            }
            ties += usize::from(rank.ends_with('='));

            if name != "list" {
                let words = row(&front, "many-calls|", name)[1];
                let drawn = plot(&format!("crossover --env list,{name}"));
                let rings = Vec::from_iter(drawn.iter().rev().skip(1).take_while(|label| *label != name));
                assert!(
                    rings
                        .iter()
                        .all(|size| words.split([' ']).any(|word| word.trim_end_matches(';') == *size)),
                    "{words} {rings:?}"
                );
                let at = |name: &str, size: usize| time(&results["crossover"][0]["ns"][name][size]);
                let is_ever_lower = (0..SIZES.len()).any(|size| at(name, size) < 0.5 * at("list", size));
                assert!(words != "never" || (rings.is_empty() && !is_ever_lower));
                crossings += rings.len();
            }
        }
    }
    assert!(ties > 5 && leads > 5 && crossings > 5, "{ties} {leads} {crossings}");
}
