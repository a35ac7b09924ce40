//! The comparison as Markdown.

use crate::files::Workload;
use crate::system::System;

/// The seconds that each round took, or why a run did not count.
pub type Cell = Result<Vec<f64>, String>;

pub struct Row {
    name: String,
    stress: bool,
    /// One for each system. The first is envbench.
    pub cells: Vec<Cell>,
}

impl Row {
    pub fn new(workload: &Workload, systems: usize) -> Self {
        let stress = workload.text.lines().any(|line| line.trim_end() == ";; kind: stress");
        Self { name: workload.name.clone(), stress, cells: vec![Ok(Vec::new()); systems] }
    }

    fn milliseconds(&self, system: usize) -> Option<f64> {
        Some(1000.0 * median(self.cells[system].clone().ok()?))
    }

    /// The time of envbench over the peer's. Runs of one round are paired, so that drift cancels.
    fn ratio(&self, peer: usize) -> Option<f64> {
        let (ours, theirs) = (self.cells[0].as_ref().ok()?, self.cells[peer].as_ref().ok()?);
        Some(median(ours.iter().zip(theirs).map(|(ours, theirs)| ours / theirs).collect()))
    }
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    (values[(values.len() - 1) / 2] + values[values.len() / 2]) / 2.0
}

pub fn markdown(systems: &[System], missing: &[String], start_up: &Row, rows: &[Row], rounds: u32) -> String {
    let mut blocks = vec![
        "# envbench against other Scheme interpreters".to_owned(),
        format!(
            "From `cargo bench --bench peers -- --rounds {rounds}`: whole-process time on each workload at its long \
             size, with the output\nchecked, as the median of interleaved rounds. A peer's column is envbench's time \
             (strategy `flat`) divided by\nthe peer's, so below 1 envbench is faster."
        ),
    ];
    if cfg!(debug_assertions) {
        blocks.push(
            "**This is a debug build of envbench. Its times say nothing about a release build.**".into(),
        );
    }
    for (title, stress) in [("Ordinary workloads", false), ("Stress shapes", true)] {
        let group: Vec<_> = rows.iter().filter(|row| row.stress == stress).collect();
        if !group.is_empty() {
            blocks.extend([format!("## {title}"), ratios(systems, &group)]);
        }
    }
    blocks.extend(["## Systems".to_owned(), versions(systems, start_up)]);
    blocks.extend_from_slice(missing);
    for row in std::iter::once(start_up).chain(rows) {
        blocks.extend(systems.iter().zip(&row.cells).filter_map(|(system, cell)| {
            Some(format!("`{}` failed on `{}`: {}.", system.name, row.name, cell.as_ref().err()?))
        }));
    }
    blocks.join("\n\n") + "\n"
}

fn ratios(systems: &[System], rows: &[&Row]) -> String {
    let peers = 1..systems.len();
    let mut lines = vec![
        line("workload", "envbench, ms", systems[1..].iter().map(|peer| format!("÷ {}", peer.name))),
        line("---", "--:", peers.clone().map(|_| "--:".to_owned())),
    ];
    for row in rows {
        let ratios = peers.clone().map(|peer| figure(row.ratio(peer), 2));
        lines.push(line(&row.name, &figure(row.milliseconds(0), 0), ratios));
    }
    lines.push(line("**geometric mean**", "", peers.map(|peer| geometric_mean(rows, peer))));
    lines.join("\n")
}

fn geometric_mean(rows: &[&Row], peer: usize) -> String {
    let logs: Vec<_> = rows.iter().filter_map(|row| row.ratio(peer)).map(f64::ln).collect();
    let mean = (!logs.is_empty()).then(|| (logs.iter().sum::<f64>() / logs.len() as f64).exp());
    if logs.len() == rows.len() {
        format!("**{}**", figure(mean, 2))
    } else {
        format!("**{}** ({} of {})", figure(mean, 2), logs.len(), rows.len())
    }
}

fn versions(systems: &[System], start_up: &Row) -> String {
    let mut lines = vec!["| command | version | start-up, ms |".to_owned(), "| --- | --- | --: |".to_owned()];
    for (index, system) in systems.iter().enumerate() {
        let time = figure(start_up.milliseconds(index), 1);
        lines.push(line(&format!("`{}`", system.command_line()), &system.version, [time]));
    }
    lines.join("\n")
}

fn line(first: &str, second: &str, rest: impl IntoIterator<Item = String>) -> String {
    rest.into_iter().fold(format!("| {first} | {second} |"), |line, cell| format!("{line} {cell} |"))
}

fn figure(value: Option<f64>, decimals: usize) -> String {
    value.map_or("failed".to_owned(), |value| format!("{value:.decimals$}"))
}
