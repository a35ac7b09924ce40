//! Where the values of variables are kept.

use serde::{Deserialize, Serialize};

/// Where top-level definitions live.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, clap::ValueEnum,
)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Globals {
    /// Outside the environment, as in Scheme systems
    Table,
    /// In the environment, as in Nix, Nickel and Plutus
    Env,
}

impl std::fmt::Display for Globals {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(match self {
            Self::Table => "table",
            Self::Env => "env",
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Storage {
    /// The environment holds the value.
    Direct,
    /// It is assigned or `letrec`-bound, so the environment holds a store cell.
    Cell,
}
