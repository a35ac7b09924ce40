//! Tests the intervals and the gate: measures the same again in fresh processes, and counts.
//!
//! `cargo bench --bench calibration [-- RUNS [ARGUMENTS OF envbench bench]]`. Every third run has a busy neighbour.

use std::collections::BTreeMap;
use std::error::Error;
use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::atomic::{AtomicBool, Ordering};

use serde_json::Value;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const RUNS: usize = 6;
const SLOWDOWN: f64 = 1.3;
const THRESHOLD: &str = "15";

/// The classic rows but `flat`, which they are set against.
const ROWS: &str = "list,rpds-hash,im-hash,mut-hash,vector";

/// By workload and row: a ratio, and the two ends of its interval. The workload "" is the mean of all.
type Ratios = BTreeMap<(String, String), [f64; 3]>;

fn envbench(command: &str) -> Command {
    let mut envbench = Command::new(env!("CARGO_BIN_EXE_envbench"));
    envbench.arg(command);
    envbench
}

fn printed(command: &mut Command) -> Result<String> {
    let Output { status, stdout, stderr } = command.output()?;
    if status.success() {
        Ok(String::from_utf8(stdout)?)
    } else {
        Err(String::from_utf8_lossy(&stderr).into())
    }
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
    for (run, folder) in (1..).zip(&folders) {
        let is_busy = run % 3 == 0;
        let text =
            beside_neighbour(is_busy, || printed(envbench("bench").args(&args).arg("--out").arg(folder)))?;
        let warning = if text.contains("This run was noisy") { ", and it warned of noise" } else { "" };
        println!(
            "run {run} of {runs}: {}{warning}",
            if is_busy { "beside a busy neighbour" } else { "alone" }
        );
    }
    let pairs = Vec::from_iter(
        (0..runs).flat_map(|old| (0..runs).filter(move |new| *new != old).map(move |new| (old, new))),
    );
    let ratios =
        folders.iter().map(|folder| ratios(folder, &home.join("part"))).collect::<Result<Vec<_>>>()?;
    println!("Over {} ordered pairs of runs:", pairs.len());
    for (what, is_mean) in [("the classic ratios to flat", true), ("the same on single workloads", false)] {
        let own =
            |run: usize| ratios[run].iter().filter(move |((workload, _), _)| workload.is_empty() == is_mean);
        let both =
            pairs.iter().flat_map(|(old, new)| own(*old).map(|(key, ratio)| (*ratio, ratios[*new][key][0])));
        let both = Vec::from_iter(both);
        let held = both.iter().filter(|([_, low, high], other)| (low..=high).contains(&other)).count();
        let most =
            |share: fn(&([f64; 3], f64)) -> f64| 100.0 * (both.iter().map(share).fold(1.0, f64::max) - 1.0);
        println!(
            "- {what} differ by up to {:.1}%; their intervals reach up to ±{:.1}%, and hold {held} of {} ({:.1}%)",
            most(|([ratio, ..], other)| other / ratio),
            most(|([ratio, _, high], _)| high / ratio),
            both.len(),
            100.0 * held as f64 / both.len() as f64
        );
    }
    let (mut alarms, mut caught, slowed_file) = (0, 0, home.join("slowed.json"));
    for (turn, (old, new)) in pairs.iter().enumerate() {
        alarms += usize::from(fails(&folders[*old], &folders[*new])?.is_some());
        let results = read(&folders[*new])?;
        // Another strategy and another workload for each pair.
        for list in ["strategies", "workloads"] {
            let all = results[list].as_array().ok_or("the results are empty")?;
            let victim = all[turn % all.len()]["name"].as_str().unwrap_or_default();
            std::fs::write(&slowed_file, slowed(results.clone(), victim).to_string())?;
            let is_named =
                |line: &str| line.ends_with("slower by time") && line.split(' ').next() == Some(victim);
            caught += usize::from(
                fails(&folders[*old], &slowed_file)?.is_some_and(|text| text.lines().any(is_named)),
            );
        }
    }
    println!("- `diff --fail-above {THRESHOLD}` fails {alarms} times");
    println!(
        "- it names {caught} of {} slowdowns of {SLOWDOWN} times, planted in a strategy or a workload",
        2 * pairs.len()
    );
    Ok(())
}

/// The neighbour keeps a core busy, and goes through more memory than its caches hold.
fn beside_neighbour<T>(is_busy: bool, work: impl FnOnce() -> T) -> T {
    let goes_on = AtomicBool::new(is_busy);
    std::thread::scope(|scope| {
        scope.spawn(|| {
            while goes_on.load(Ordering::Relaxed) {
                black_box(Vec::from_iter((0..1 << 20).map(Box::new)));
            }
        });
        let result = work();
        goes_on.store(false, Ordering::Relaxed);
        result
    })
}

fn read(folder: &Path) -> Result<Value> {
    Ok(serde_json::from_slice(&std::fs::read(folder.join("results.json"))?)?)
}

fn ratios(folder: &Path, scratch: &Path) -> Result<Ratios> {
    let (results, mut ratios) = (read(folder)?, Ratios::new());
    let is_ordinary = |workload: &&Value| workload["string_keys"].is_object();
    let workloads = results["workloads"].as_array().into_iter().flatten().filter(is_ordinary);
    for workload in workloads.filter_map(|workload| workload["name"].as_str()).chain([""]) {
        let only = ["--workload", workload].into_iter().filter(|_| !workload.is_empty());
        printed(envbench("report").arg(folder).args(only).arg("--out").arg(scratch))?;
        let table = printed(envbench("table").arg(scratch).args([
            "--env",
            ROWS,
            "--against",
            "flat",
            "--format",
            "csv",
        ]))?;
        for row in table.lines().skip(1).map(|line| Vec::from_iter(line.split(','))) {
            let [strategy, .., ratio, low, high] = row[..] else {
                return Err("the table has no ratios".into());
            };
            ratios.insert((workload.into(), strategy.into()), [ratio.parse()?, low.parse()?, high.parse()?]);
        }
    }
    Ok(ratios)
}

/// What the gate printed, if it failed.
fn fails(old: &Path, new: &Path) -> Result<Option<String>> {
    let output = envbench("diff").args([old, new]).args(["--fail-above", THRESHOLD, "--all"]).output()?;
    match output.status.code() {
        Some(0) => Ok(None),
        Some(3) => Ok(Some(String::from_utf8(output.stdout)?)),
        _ => Err(String::from_utf8_lossy(&output.stderr).into()),
    }
}

/// With the whole programs of the strategy or workload `victim` slowed.
fn slowed(mut results: Value, victim: &str) -> Value {
    fn items<'v>(value: &'v mut Value, path: &str) -> impl Iterator<Item = &'v mut Value> + use<'v> {
        value.pointer_mut(path).and_then(Value::as_array_mut).into_iter().flatten()
    }
    for workload in items(&mut results, "/workloads") {
        let is_victim = workload["name"] == victim;
        let cells = items(workload, "/cells").filter(|cell| is_victim || cell["strategy"] == victim);
        for ns in cells.flat_map(|cell| items(cell, "/time/measured/ns")) {
            *ns = (ns.as_f64().unwrap_or(0.0) * SLOWDOWN).into();
        }
    }
    results
}
