//! The bundled programs, embedded from `workloads/`.

use serde::{Deserialize, Serialize};

use crate::syntax::Source;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Kind {
    Classic,
    /// Also a user's own program or trace.
    Program,
    /// A shape that has hurt real interpreters. Kept out of the overall ranking.
    Stress,
    /// Call by need, for `lazy-cesk`. Ranked apart.
    Lazy,
}

#[derive(Clone, Debug)]
pub(crate) struct Workload {
    pub name: &'static str,
    /// What it stresses.
    pub summary: &'static str,
    pub kind: Kind,
    pub source: Source,
    pub expected: &'static str,
}

/// Every workload, by kind and then by name.
pub(crate) fn all() -> Vec<Workload> {
    todo!()
}

/// A program whose live bytes are plotted against its size.
#[derive(Clone, Debug)]
pub(crate) struct SpaceProgram {
    pub name: &'static str,
    pub summary: &'static str,
    /// Each size, with the program at that size.
    pub sizes: Vec<(u64, Source)>,
}

pub(crate) fn space_programs() -> Vec<SpaceProgram> {
    todo!()
}
