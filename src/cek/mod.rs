//! The measured machine: a CEK loop, compiled once for each representation.

mod apply;
mod closures;
mod code;
mod collect;
mod compile;
mod continuation;
mod ending;
mod envs;
mod hints;
mod machine;
mod mapping;
mod need;
mod operators;
mod pacing;
mod packing;
mod session;
mod shared;
mod stack;
mod store;

use std::time::Duration;

use serde::{Deserialize, Serialize};

pub(crate) use self::ending::{Ending, finish};
pub(crate) use self::pacing::{Pacing, Survivors};
use crate::env::{Env, Representation};
use crate::error::Result;
use crate::limits::Limits;
use crate::meter::{Counts, Metered};
use crate::runtime::{Console, LIBRARY, Runtime, Value};
use crate::syntax::core::Program;
use crate::syntax::{self, Dialect, Resolved, Source};

/// Expands `sources` as one program over the standard library.
pub(crate) fn load(sources: &[Source]) -> Result<Program> {
    syntax::expand(sources, LIBRARY, Dialect::Scheme)
}

/// The same under call by need, for the pure subset. The program writes its own value.
pub(crate) fn load_lazy(sources: &[Source]) -> Result<Program> {
    syntax::lazy::load(sources, LIBRARY)
}

#[derive(Clone, Default)]
pub(crate) struct Options<'a> {
    pub limits: Limits,
    pub console: Console,
    /// What `(command-line)` returns.
    pub command_line: Vec<String>,
    /// Writes the program's value after its output.
    pub write_value: bool,
    /// Also collects after every so many steps, to test the collector.
    pub collect_every: Option<u64>,
    /// Given the steps so far, about every thousand, and asked whether to stop.
    pub interrupt: Option<&'a dyn Fn(u64) -> bool>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum End {
    /// With 0, or with what the program gave to `exit`.
    Exited(u8),
    /// By [`Options::interrupt`].
    Interrupted,
}

#[derive(Clone, Debug)]
pub(crate) struct Outcome {
    pub end: End,
    /// Empty unless the console was captured.
    pub output: Vec<u8>,
    /// From the first step until the last environment is dropped. Compiling is left out.
    pub elapsed: Duration,
    /// The part of `elapsed` spent in collections.
    pub collecting: Duration,
    pub steps: u64,
    /// Present if the run was counted.
    pub stats: Option<Stats>,
}

/// What an untimed run counts. It repeats exactly.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Stats {
    #[serde(flatten)]
    pub counts: Counts,
    /// Allocations by environments.
    pub env_allocations: u64,
    /// Heap, closures, continuation and environments, with shared nodes counted once.
    pub peak_live_bytes: u64,
}

/// The machine for one representation.
#[derive(Clone, Copy)]
pub(crate) struct Runner {
    pub run: fn(&Resolved, &Options) -> Result<Outcome>,
    /// Counts as it runs, so its times mean nothing.
    pub profile: fn(&Resolved, &Options) -> Result<Outcome>,
}

impl Runner {
    pub(crate) fn of<R: Representation>() -> Self {
        Self { run: run::<R::Env<Value>>, profile: profile::<R::Env<Value>> }
    }
}

impl Options<'_> {
    pub(crate) fn runtime(&self, program: &Resolved) -> Runtime {
        Runtime::new(program.context.symbols.clone(), self.limits, &self.console, self.command_line.clone())
    }
}

pub(crate) fn run<E: Env<Value>>(program: &Resolved, options: &Options) -> Result<Outcome> {
    session::run::<E, false>(program, options)
}

fn profile<E: Env<Value>>(program: &Resolved, options: &Options) -> Result<Outcome> {
    session::run::<Metered<E>, true>(program, options)
}
