//! Tests the error bars and `diff`: measures the same again in fresh processes, and counts.
//!
//! `cargo bench --bench calibration [-- RUNS [ARGUMENTS OF envbench bench]]`

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const RUNS: usize = 6;
const SLOWDOWN: f64 = 1.5;

fn envbench() -> Command {
    Command::new(env!("CARGO_BIN_EXE_envbench"))
}

fn main() -> Result<()> {
    let mut args: Vec<String> = std::env::args().skip(1).collect();
    // `cargo test --all-targets` runs benchmarks too, without this flag.
    let Some(flag) = args.iter().position(|arg| arg == "--bench") else { return Ok(()) };
    args.remove(flag);
    let runs: usize =
        if args.is_empty() { RUNS } else { args.remove(0).parse().map_err(|_| "RUNS must be a number")? };
    if runs < 2 {
        return Err("RUNS must be 2 or more".into());
    } else if args.is_empty() {
        args.push("--quick".into());
    }
    let home = Path::new(env!("CARGO_TARGET_TMPDIR")).join("calibration");
    let folders: Vec<PathBuf> = (1..=runs).map(|run| home.join(run.to_string())).collect();
    for (run, folder) in folders.iter().enumerate() {
        let Output { status, stdout, stderr } =
            envbench().arg("bench").args(&args).arg("--out").arg(folder).output()?;
        if !status.success() {
            return Err(String::from_utf8_lossy(&stderr).into());
        }
        let is_noisy = String::from_utf8_lossy(&stdout).contains("This run was noisy");
        println!("run {} of {runs}: {}", run + 1, if is_noisy { "noisy" } else { "quiet" });
    }
    let mut tally = Tally::default();
    for (old, new) in folders
        .iter()
        .flat_map(|old| folders.iter().map(move |new| (old, new)))
        .filter(|(old, new)| old != new)
    {
        tally.compare(old, new, &home.join("slowed.json"))?;
    }
    let Tally { pairs, covered, ratios, failures, listed, most_listed, planted, caught } = tally;
    println!("Over {pairs} ordered pairs of runs:");
    println!(
        "- the intervals cover {covered} of {ratios} ratios ({:.1}%)",
        100.0 * covered as f64 / ratios as f64
    );
    println!("- `diff --fail-above 25` fails {failures} times");
    println!("- `diff` lists {listed} changes, and at most {most_listed} for one pair");
    println!(
        "- it catches {caught} of {planted} slowdowns of {SLOWDOWN} times, planted in one strategy or in all"
    );
    Ok(())
}

#[derive(Default)]
struct Tally {
    pairs: usize,
    covered: usize,
    ratios: usize,
    failures: usize,
    listed: usize,
    most_listed: usize,
    planted: usize,
    caught: usize,
}

impl Tally {
    fn compare(&mut self, old: &Path, new: &Path, scratch: &Path) -> Result<()> {
        let (failed, text) = diff(old, new)?;
        let coverage =
            text.lines().find(|line| line.contains("ranked ratios")).ok_or("the runs rank nothing")?;
        let numbers: Vec<usize> = coverage.split(' ').filter_map(|word| word.parse().ok()).collect();
        let listed: usize = text.split(' ').next().and_then(|word| word.parse().ok()).unwrap_or(0);
        (self.covered, self.ratios) = (self.covered + numbers[0], self.ratios + numbers[1]);
        (self.listed, self.most_listed) = (self.listed + listed, self.most_listed.max(listed));
        self.failures += usize::from(failed);

        let results: Value = serde_json::from_slice(&std::fs::read(new.join("results.json"))?)?;
        let strategies = results["strategies"].as_array().ok_or("the results have no strategies")?;
        // A different strategy for each pair.
        for victim in [strategies[self.pairs % strategies.len()]["name"].as_str(), None] {
            std::fs::write(scratch, slowed(results.clone(), victim).to_string())?;
            let (_, text) = diff(old, scratch)?;
            let is_named =
                |line: &str| victim.is_none_or(|name| line.split([' ', ',']).any(|word| word == name));
            self.planted += 1;
            self.caught += usize::from(text.lines().any(|line| line.ends_with("slower") && is_named(line)));
        }
        self.pairs += 1;
        Ok(())
    }
}

/// Whether it found a regression, and what it printed.
fn diff(old: &Path, new: &Path) -> Result<(bool, String)> {
    let output = envbench().arg("diff").args([old, new]).args(["--fail-above", "25"]).output()?;
    match output.status.code() {
        Some(status @ (0 | 3)) => Ok((status == 3, String::from_utf8(output.stdout)?)),
        _ => Err(String::from_utf8_lossy(&output.stderr).into()),
    }
}

/// With the whole programs of `victim`, or of every strategy, slowed.
fn slowed(mut results: Value, victim: Option<&str>) -> Value {
    fn items<'v>(value: &'v mut Value, path: &str) -> impl Iterator<Item = &'v mut Value> + use<'v> {
        value.pointer_mut(path).and_then(Value::as_array_mut).into_iter().flatten()
    }
    let cells = items(&mut results, "/workloads").flat_map(|workload| items(workload, "/cells"));
    let chosen = cells.filter(|cell| victim.is_none_or(|name| cell["strategy"] == name));
    chosen
        .flat_map(|cell| items(cell, "/time/measured/ns"))
        .for_each(|ns| *ns = (ns.as_f64().unwrap_or(0.0) * SLOWDOWN).into());
    results
}
