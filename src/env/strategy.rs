//! A representation together with what a closure captures.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::registry;
use super::representation::Info;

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
