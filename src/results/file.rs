//! `results.json` on disk.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::instructions::Executed;
use super::upgrade::upgrade;
use super::{Cell, FORMAT, FORMAT_VERSION, Results, Samples, Time};
use crate::error::{Error, Result};
use crate::syntax::decode;

/// Names the run in `reports/`, which is part of the build.
pub(crate) const PUBLISHED: &str = "published";

/// In a report's folder: its results, and those that they replaced.
pub(crate) const FILE: &str = "results.json";
pub(crate) const PREVIOUS: &str = "previous.json";

/// No time in nanoseconds, count or size comes near it, and products of such figures stay finite.
const MAX_FIGURE: f64 = 1e18;

/// Writes each float in its shortest form, such as `1.234e7`, since the file is mostly samples.
struct Brief;

impl serde_json::ser::Formatter for Brief {
    fn write_f64<W: std::io::Write + ?Sized>(&mut self, out: &mut W, value: f64) -> std::io::Result<()> {
        out.write_all(std::cmp::min_by_key(format!("{value}"), format!("{value:e}"), String::len).as_bytes())
    }
}

impl Results {
    pub(crate) fn to_json(&self) -> String {
        let mut json = Vec::new();
        self.serialize(&mut serde_json::Serializer::with_formatter(&mut json, Brief))
            .expect("results have only string keys");
        String::from_utf8_lossy(&json).into_owned() + "\n"
    }

    /// `path` is a results file, a report folder that has one, or [`PUBLISHED`] where no such file has that name.
    pub(crate) fn read(given: &Path) -> Result<Self> {
        Ok(Self::read_with_bytes(given)?.0)
    }

    pub(crate) fn read_with_bytes(given: &Path) -> Result<(Self, Vec<u8>)> {
        let path = if given.is_dir() { &given.join(FILE) } else { given };
        let bytes = match given.as_os_str() == PUBLISHED && !path.exists() {
            true => include_bytes!("../../reports/results.json").into(),
            false => std::fs::read(path).map_err(|cause| Error::file("read", path, &cause))?,
        };
        let results = Self::parse(&decode(&bytes));
        Ok((results.map_err(|problem| Error::input(format!("{} {problem}", path.display())))?, bytes))
    }

    /// Whether a report in `folder` would replace what [`read`](Self::read) finds at `given`.
    pub(crate) fn is_stored_in(given: &Path, folder: &Path) -> bool {
        let path = if given.is_dir() { &given.join(FILE) } else { given };
        [FILE, PREVIOUS].iter().any(|name| same_file::is_same_file(path, folder.join(name)).unwrap_or(false))
    }

    /// The error goes on a sentence that starts with the file's name.
    pub(crate) fn parse(text: &str) -> std::result::Result<Self, String> {
        #[derive(Deserialize)]
        struct Header {
            format: String,
            version: u32,
        }

        let version = match serde_json::from_str::<Header>(text) {
            Err(_) if text.trim().is_empty() => return Err("is empty".into()),
            Err(cause) if cause.is_eof() => return Err(format!("is truncated: {cause}")),
            Err(cause) => return Err(format!("is not an envbench results file: {cause}")),
            Ok(header) if header.format != FORMAT => return Err("is not an envbench results file".into()),
            Ok(Header { version, .. }) if version > FORMAT_VERSION => {
                return Err(format!(
                    "has format version {version}, from a newer envbench: this one reads up to {FORMAT_VERSION}"
                ));
            }
            Ok(header) => header.version,
        };
        let results = match version {
            FORMAT_VERSION => serde_json::from_str(text),
            _ => serde_json::from_str(text).and_then(|mut old| {
                upgrade(&mut old, version);
                serde_json::from_value(old)
            }),
        };
        let results: Self = results.map_err(|cause| format!("is damaged: {cause}"))?;
        results.flaw().map_or(Ok(()), |flaw| Err(format!("is damaged: {flaw}"))).map(|()| results)
    }

    /// What reports may take for granted.
    fn flaw(&self) -> Option<String> {
        let sound = |samples: &Samples| {
            !samples.0.is_empty() && samples.0.iter().all(|ns| (0.0..MAX_FIGURE).contains(ns))
        };
        let positive = |samples: &Samples| sound(samples) && samples.0.iter().all(|ns| *ns >= 1e-3);
        let is_representation = |name: &String| self.representations.iter().any(|known| known.name == *name);
        let is_strategy = |name: &str| self.strategies.iter().any(|known| known.name == *name);
        if let Some(strategy) =
            self.strategies.iter().find(|strategy| !is_representation(&strategy.representation))
        {
            return Some(format!("the strategy {:?} has no representation", &*strategy.name));
        }
        for curve in &self.scaling {
            let points = curve
                .points
                .iter()
                .all(|point| point.n > 0 && point.m != Some(0) && positive(&point.cost.ns));
            if !points || curve.points.is_empty() || !is_representation(&curve.representation) {
                return Some(format!(
                    "the {} curve of {:?} is not valid",
                    curve.sweep.name(),
                    curve.representation
                ));
            }
        }
        let is_sound = |cell: &Cell| {
            let time = match &cell.time {
                Time::Measured { ns, collector_ns } => positive(ns) && sound(collector_ns),
                Time::OverBudget { ns } => (1.0..MAX_FIGURE).contains(ns),
                Time::OverMemory => true,
            };
            time && is_strategy(&cell.strategy)
                && cell.large_values.iter().all(|replay| positive(&replay.ns))
                && cell.operations.values().chain(&cell.restrict_cost).all(|cost| sound(&cost.ns))
        };
        for workload in self.workloads.iter().chain(&self.growth) {
            let name = &workload.name;
            if let Some(cell) =
                workload.cells.iter().chain(&workload.string_keys).find(|cell| !is_sound(cell))
            {
                return Some(format!("the figures of {name:?} under {:?} are not valid", &*cell.strategy));
            }
            if !workload.other_times.iter().all(|other| positive(&other.ns)) {
                return Some(format!("the times of {name:?} are not valid"));
            }
        }
        let space = self.space.iter().all(|study| {
            !study.sizes.contains(&0)
                && study
                    .peak_live_bytes
                    .iter()
                    .all(|(name, peaks)| is_strategy(name) && peaks.len() == study.sizes.len())
        });
        let substitution = self
            .substitution
            .iter()
            .all(|point| point.body_size > 0 && positive(&point.ck_ns) && positive(&point.cek_ns));
        let crossover = self.crossover.iter().all(|study| {
            let is_whole = |ns: &Vec<Samples>| ns.len() == study.sizes.len() && ns.iter().all(positive);
            study.sizes.first().is_some_and(|least| *least > 0)
                && study.sizes.is_sorted_by(|a, b| a < b)
                && study.ns.iter().all(|(name, ns)| is_strategy(name) && is_whole(ns))
        });
        let is_count = |count: &f64| (0.0..MAX_FIGURE).contains(count);
        let instructions = self.instructions.iter().all(|counts| {
            let mut cells = counts.workloads.iter().flat_map(|workload| &workload.cells);
            cells.all(|cell| {
                let is_within = |part: &Executed| part.program < cell.all.program;
                is_strategy(&cell.strategy)
                    && cell.all.program > 0
                    && cell.in_allocator.iter().all(is_within)
                    && cell
                        .in_allocator
                        .iter()
                        .chain([&cell.all])
                        .flat_map(|part| part.operations.values())
                        .all(is_count)
            }) && counts.scaling.iter().all(|curve| {
                is_representation(&curve.representation)
                    && curve.points.iter().all(|point| point.size > 0 && is_count(&point.instructions))
            })
        });
        if !instructions {
            return Some("its counts of instructions are not valid".into());
        }
        (!space
            || !substitution
            || !crossover
            || !(self.allocation.0.is_empty() || positive(&self.allocation)))
        .then(|| "a study's figures are not valid".into())
    }
}
