//! The textbook machines, one file each.

use crate::cek::{Options, Outcome, Stats};
use crate::env::strategy::Strategy;
use crate::error::Result;
use crate::syntax::{Globals, Source};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Machine {
    /// Substitution, with no environment
    Ck,
    /// Environments and closures
    Cek,
    /// Variables name addresses in a store
    Cesk,
    /// Call by need
    LazyCesk,
    /// Continuations in the store, and call/cc
    CeskStar,
    /// The rules of cesk-star with finitely many addresses (0CFA)
    Abstract,
}

/// Runs a program to its value, which goes to `options.console`. Counts only if `stats` is set.
pub(crate) fn run(
    _machine: Machine,
    _sources: &[Source],
    _strategy: Strategy,
    _globals: Globals,
    _options: &Options,
    _stats: bool,
) -> Result<(Outcome, Option<Stats>)> {
    todo!()
}
