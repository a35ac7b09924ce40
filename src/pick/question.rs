//! What `pick` is asked.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::RangedU64ValueParser;
use serde::Serialize;

use crate::env::parts::naming::{Hasher, Keys};
use crate::error::{Error, Result};
use crate::hosts::Host;
use crate::limits::Limits;
use crate::syntax::Globals;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Goal {
    /// The shortest time
    #[default]
    Time,
    /// The fewest bytes alive at once
    Memory,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Words {
    /// Words that are simply copied, as under a tracing collector
    Word,
    /// Reference-counted pointers
    Rc,
}

/// The options of `envbench pick`.
#[derive(Clone, Debug, Default, clap::Args)]
pub(crate) struct Question {
    /// What to rank by
    #[arg(long = "optimize", value_name = "GOAL", default_value = "time")]
    pub goal: Goal,
    /// The language of your interpreter: a trace is replayed on its runtime [default: rust]
    #[arg(long)]
    pub host: Option<Host>,
    /// The rustc, python, java, go or node to replay on [default: the one on the PATH]
    #[arg(long, value_name = "PATH")]
    pub runtime: Option<PathBuf>,
    /// The strategy that your interpreter has now, so that the advice is a saving and keeps the meaning
    /// of your programs: chained-hash for a chain of tables, resolved-hash if it also has a resolver, as Lox
    /// does. With --host it can also be a file that gives your own environment the operations of `envbench recipe chained-hash`
    #[arg(long, value_name = "STRATEGY|FILE")]
    pub current: Option<String>,
    /// How long the traced run takes untraced, such as 58ms or 1.5s, so that the saving is a share of it
    #[arg(long, value_name = "DURATION", value_parser = duration)]
    pub run_time: Option<Duration>,
    /// Rule out a resolver, as dynamic scope, eval and run-time macros do
    #[arg(long)]
    pub by_name: bool,
    /// Rule out what needs the free variables of closures, as with eval, late definitions or run-time macros
    #[arg(long)]
    pub no_restrict: bool,
    /// What a trace's environments hold [default: --value-bytes 40]
    #[arg(long)]
    pub values: Option<Words>,
    /// A trace's values are reference-counted enums of about N bytes, and a closure is one of them
    #[arg(long, value_name = "N", value_parser = RangedU64ValueParser::<usize>::new().range(1..=65535))]
    pub value_bytes: Option<usize>,
    /// How a trace's names are held [default: interned, but string if nothing is described]
    #[arg(long)]
    pub keys: Option<Keys>,
    /// How a trace's names are hashed [default: fast, but sip if nothing is described]
    #[arg(long)]
    pub hasher: Option<Hasher>,
    /// Where a program's top-level definitions, or a trace's outermost scope, live [default: table]
    #[arg(long)]
    pub globals: Option<Globals>,
    /// How long to measure for at most, once all is loaded and compiled [default: 30s, and 60s where recipes are timed]
    #[arg(long, value_name = "DURATION", value_parser = duration)]
    pub budget: Option<Duration>,
    /// Show the whole ranking, and how the replay was made
    #[arg(long)]
    pub verbose: bool,
    #[arg(skip)]
    pub limits: Limits,
}

impl Question {
    /// The language of the interpreter, unless it is Rust.
    pub(crate) fn foreign_host(&self) -> Option<Host> {
        self.host.filter(|host| !host.is_native())
    }

    /// For the rounds. Those of recipes get more by default, since each starts and warms up a process.
    pub(super) fn budget(&self, times_recipes: bool) -> Duration {
        let usual = Duration::from_secs(if times_recipes { 60 } else { 30 });
        // A longer time than a year could overflow the clock.
        self.budget.unwrap_or(usual).min(Duration::from_secs(365 * 24 * 3600))
    }
}

fn duration(text: &str) -> Result<Duration> {
    humantime::parse_duration(text).ok().filter(|time| !time.is_zero()).ok_or_else(|| {
        Error::usage("expected a time above zero with its unit, such as 300us, 58ms, 1.5s or 2min")
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn durations() {
        for (text, micros) in [("300us", 300), ("58ms", 58_000), ("1.5 s", 1_500_000), ("2min", 120_000_000)]
        {
            assert_eq!(duration(text).unwrap(), Duration::from_micros(micros));
        }
        for text in ["", "58", "0s", "-1s", "s", "5 laps", "inf s", "1e99s"] {
            assert!(duration(text).is_err(), "{text}");
        }
    }
}
