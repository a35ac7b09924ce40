//! What `pick` is asked.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use serde::Serialize;

use crate::env::parts::naming::{Hasher, Keys};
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

/// What the variables of an interpreter in Rust hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Held {
    Word,
    Rc,
    /// Of so many bytes.
    Enum(usize),
}

/// The options of `envbench pick`. What was not given is `None`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Question {
    pub goal: Goal,
    /// Rules out what needs a resolver.
    pub by_name: bool,
    /// Rules out what needs the free variables of closures.
    pub no_restrict: bool,
    /// The strategy that the interpreter has now, or the name of the author's file.
    pub current: Option<String>,
    /// Of the traced run, untraced.
    pub run_time: Option<Duration>,
    pub budget: Option<Duration>,
    pub limits: Limits,
    pub globals: Option<Globals>,
    pub host: Option<Host>,
    /// The program that runs the host's language, if it is not the one on the `PATH`.
    pub runtime: Option<PathBuf>,
    pub values: Option<Held>,
    pub keys: Option<Keys>,
    pub hasher: Option<Hasher>,
    pub verbose: bool,
}

impl Question {
    /// The language of the interpreter, unless it is Rust.
    pub(crate) fn foreign_host(&self) -> Option<Host> {
        self.host.filter(|host| !host.is_native())
    }

    /// A runtime gets more time by default, since it must compile the recipes and warm up.
    pub(super) fn budget(&self, start: Instant, has_runtime: bool) -> Budget {
        let usual = Duration::from_secs(if has_runtime { 60 } else { 30 });
        // A longer time than a year could overflow the clock.
        Budget { start, whole: self.budget.unwrap_or(usual).min(Duration::from_secs(365 * 24 * 3600)) }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Budget {
    start: Instant,
    pub whole: Duration,
}

impl Budget {
    /// The time until this share of it is spent.
    pub(super) fn left_of(self, share: f64) -> Duration {
        self.whole.mul_f64(share).saturating_sub(self.start.elapsed())
    }
}
