//! The comparison as Markdown.

use crate::system::System;

pub const TITLE: &str = "# envbench against other Scheme interpreters";

/// The seconds that each round took, or why a run did not count.
pub type Cell = Result<Vec<f64>, String>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Group {
    Ordinary,
    Styles,
    Stress,
}

pub struct Row {
    name: String,
    group: Group,
    /// One for each system. The first is envbench.
    pub cells: Vec<Cell>,
}

impl Row {
    pub fn new(name: &str, group: Group, systems: usize) -> Self {
        Self { name: name.to_owned(), group, cells: vec![Ok(Vec::new()); systems] }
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

pub fn markdown(systems: &[System], missing: &[String], rows: &[Row], rounds: u32) -> String {
    let mut blocks = vec![
        TITLE.to_owned(),
        format!(
            "From `cargo bench --bench peers -- --rounds {rounds}`, with every output checked. A time is that of a \
             process at the\nprogram's long size less that of one at its small size, which leaves out starting, reading \
             and compiling. A\npeer's column is envbench's time (strategy `flat`) divided by the peer's, as the median \
             of interleaved rounds,\nso below 1 envbench is faster."
        ),
    ];
    if cfg!(debug_assertions) {
        blocks.push(
            "**This is a debug build of envbench. Its times say nothing about a release build.**".into(),
        );
    }
    let groups = [
        ("Ordinary workloads", Group::Ordinary),
        ("Styles that are hard for a CEK machine", Group::Styles),
        ("Stress shapes", Group::Stress),
    ];
    for (title, group) in groups {
        let group: Vec<_> = rows.iter().filter(|row| row.group == group).collect();
        if !group.is_empty() {
            blocks.extend([format!("## {title}"), ratios(systems, &group)]);
        }
    }
    blocks.extend(["## Systems".to_owned(), summary(systems, rows)]);
    blocks.extend_from_slice(missing);
    for row in rows {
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

/// The stress shapes are left out, since they are made to be slow for some environments, a peer's among them.
fn summary(systems: &[System], rows: &[Row]) -> String {
    let rows: Vec<_> = rows.iter().filter(|row| row.group != Group::Stress).collect();
    let mut lines = vec![
        "| command | version | geometric mean, without the stress shapes | highest ratio |".to_owned(),
        "| --- | --- | --: | --: |".to_owned(),
    ];
    for (index, system) in systems.iter().enumerate() {
        let highest = rows.iter().filter_map(|row| row.ratio(index)).reduce(f64::max);
        let figures = match index {
            1.. if !rows.is_empty() => [geometric_mean(&rows, index), figure(highest, 2)],
            _ => [String::new(), String::new()],
        };
        lines.push(line(&format!("`{}`", system.command_line()), &system.version, figures));
    }
    lines.join("\n")
}

fn line(first: &str, second: &str, rest: impl IntoIterator<Item = String>) -> String {
    rest.into_iter().fold(format!("| {first} | {second} |"), |line, cell| format!("{line} {cell} |"))
}

fn figure(value: Option<f64>, decimals: usize) -> String {
    value.map_or("failed".to_owned(), |value| format!("{value:.decimals$}"))
}
