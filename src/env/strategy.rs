//! A representation together with what a closure captures.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::registry;
use super::representation::Info;

/// These are over 15% faster than the same design in safe Rust, as `cargo bench --bench recipes` shows. `contexts` has
/// no safe version to compare with, and is built from the same storage as `flat`.
const NEEDS_THIS_CRATE: [&str; 4] = ["chained-vector", "frames", "contexts", "flat"];

/// What an author can write alone comes first, and then what needs this crate's type. Each group goes by what else must
/// be built: nothing, then a library or a subtle structure, then a resolver, then an analysis of closures.
const SIMPLEST_FIRST: [&str; 15] = [
    "list",
    "chained-hash",
    "mut-hash",
    "tree",
    "rpds-hash",
    "imbl-hash",
    "im-hash",
    "rerooting",
    "vector",
    "cow-vector",
    "skew-list",
    "chained-vector",
    "frames",
    "contexts",
    "flat",
];

/// The capture policy.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Capture {
    /// A closure copies the whole environment.
    Linked,
    /// A closure keeps only its free variables.
    Restrict,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Strategy {
    pub info: Info,
    pub capture: Capture,
}

impl Strategy {
    /// The one or two strategies of a representation.
    pub(crate) fn of(info: Info) -> impl Iterator<Item = Self> {
        [Capture::Linked, Capture::Restrict]
            .into_iter()
            .filter(move |capture| *capture == Capture::Restrict || !info.always_restricts)
            .map(move |capture| Self { info, capture })
    }

    pub(crate) fn builtin() -> Vec<Self> {
        registry::infos().into_iter().flat_map(Self::of).collect()
    }
}

impl fmt::Display for Strategy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.capture == Capture::Restrict && !self.info.always_restricts {
            f.pad(&format!("{}+restrict", self.info.name))
        } else {
            f.pad(self.info.name)
        }
    }
}

/// Whether the strategy's figures hold only with this crate's type, and not with one that an author would write.
pub(crate) fn needs_this_crate(strategy: &str) -> bool {
    NEEDS_THIS_CRATE.contains(&strategy.strip_suffix("+restrict").unwrap_or(strategy))
}

/// Orders strategies by name, the simplest to build first, and those from outside last. Restricting is the last
/// step of the ladder, since it needs free variables and cells for the assigned ones.
pub(crate) fn simplicity(strategy: &str) -> impl Ord + Copy + use<> {
    let representation = strategy.strip_suffix("+restrict");
    let rank = SIMPLEST_FIRST.iter().position(|name| *name == representation.unwrap_or(strategy));
    let always = || registry::infos().iter().any(|info| info.name == strategy && info.always_restricts);
    (rank.is_none(), representation.is_some() || always(), rank)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn simplicity_follows_the_ladder_and_puts_outsiders_last() {
        let order = [
            "list",
            "chained-vector",
            "frames",
            "list+restrict",
            "vector+restrict",
            "flat",
            "mine",
            "mine+restrict",
        ];
        assert!(order.map(simplicity).is_sorted_by(|a, b| a < b));
        for strategy in Strategy::builtin() {
            assert!(simplicity(&strategy.to_string()) < simplicity("mine"), "{strategy} has no rank");
        }
    }
}
