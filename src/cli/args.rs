//! Arguments that several subcommands take.

use std::path::PathBuf;

use crate::env::strategy::Strategy;
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::measure::plan::Evaluation;
use crate::results::{Results, Selection};
use crate::syntax::Source;
use crate::textbook::{Machine, Mistake};

/// A program, as files or as an expression.
#[derive(clap::Args)]
#[group(required = true, multiple = true)]
pub(super) struct ProgramArgs {
    /// Scheme files, run in order as one program
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Evaluate this after the files, and write its value
    #[arg(short, value_name = "EXPR", allow_hyphen_values = true)]
    pub expression: Option<String>,
}

impl ProgramArgs {
    pub(super) fn sources(&self) -> Result<Vec<Source>> {
        let expression = self.expression.iter().map(|text| Ok(Source::new("<expression>", text)));
        self.files.iter().map(|path| Source::read(path)).chain(expression).collect()
    }
}

#[derive(clap::Args)]
pub(super) struct MachineArgs {
    /// Evaluate by need
    #[arg(long)]
    lazy: bool,
}

impl MachineArgs {
    pub(super) fn evaluation(&self) -> Evaluation {
        if self.lazy { Evaluation::ByNeed } else { Evaluation::ByValue }
    }
}

#[derive(clap::Args)]
pub(super) struct LimitArgs {
    /// Stop after this many steps [default: no limit]
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,
    /// Stop at this much memory, in bytes or with a unit: 500M, 4GiB
    #[arg(long, value_name = "SIZE", default_value = "2GiB", value_parser = memory_size)]
    max_memory: u64,
}

impl LimitArgs {
    pub(super) fn limits(&self) -> Limits {
        Limits { max_steps: self.max_steps, max_memory: self.max_memory }
    }
}

/// A part of stored results.
#[derive(clap::Args)]
pub(super) struct SelectionArgs {
    /// Only these strategies
    #[arg(long, value_name = "STRATEGY,…", value_delimiter = ',')]
    env: Vec<String>,
    /// Only these workloads
    #[arg(long, value_name = "NAME,…")]
    workload: Vec<String>,
}

impl SelectionArgs {
    pub(super) fn of(self, results: &Results) -> Selection {
        // The name of a user's program may have a comma in it.
        let known = results.workload_names();
        let names = |list: &String| match known.contains(&list.as_str()) {
            true => vec![list.clone()],
            false => list.split(',').map(String::from).collect(),
        };
        Selection { strategies: self.env, workloads: self.workload.iter().flat_map(names).collect() }
    }
}

pub(super) fn check_mistake(mistake: Option<Mistake>, machine: Machine) -> Result<()> {
    match mistake.is_some() && machine != Machine::Cek {
        true => Err(Error::usage(format!("--mistake is for the cek machine, not {machine}"))),
        false => Ok(()),
    }
}

/// Finds a built-in strategy. Also a clap `value_parser`.
pub(super) fn strategy(name: &str) -> Result<Strategy> {
    let all = Strategy::builtin();
    let found = all.iter().find(|strategy| strategy.to_string() == name).copied();
    found.ok_or_else(|| Error::unknown("strategy", name, all))
}

/// Values index the heap with 32 bits, and the smallest object takes 8 bytes.
const MOST_MEMORY: u64 = 30 << 30;

fn memory_size(text: &str) -> Result<u64> {
    (parse_size::Config::new().with_binary().parse_size(text).ok())
        .filter(|bytes| (1..=MOST_MEMORY).contains(bytes))
        .ok_or_else(|| Error::usage("expected a size from 1 byte to 30GiB, such as 500M or 4GiB"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn memory_sizes() {
        for (text, bytes) in [("4096", 4096), ("64M", 64 << 20), ("1.5 GiB", 3 << 29), ("2kb", 2048)] {
            assert_eq!(memory_size(text).unwrap(), bytes);
        }
        for text in ["", "0", "-1", "lots", "5T", "31G"] {
            assert!(memory_size(text).is_err(), "{text}");
        }
    }
}
