//! The four operations, and the sweeps that time them against size.

use serde::{Deserialize, Serialize};

use crate::cek::Stats;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Op {
    Copy,
    Add,
    Lookup,
    Restrict,
}

impl Op {
    pub(crate) const ALL: [Self; 4] = [Self::Copy, Self::Add, Self::Lookup, Self::Restrict];

    pub(crate) fn calls(self, Stats { counts, .. }: Stats) -> u64 {
        [counts.copy, counts.add, counts.lookup, counts.restrict][self as usize]
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Copy => "copy",
            Self::Add => "add",
            Self::Lookup => "lookup",
            Self::Restrict => "restrict",
        }
    }
}

/// One way to exercise an operation on synthetic environments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Sweep {
    Copy,
    /// The mean of the adds that take an environment which nothing shares from 0 to n bindings.
    AddUnshared,
    /// To one that must stay as it is: a copy and an add together.
    AddShared,
    LookupNewest,
    LookupOldest,
    LookupRandom,
    /// Of the same few names at every n, so that depth shows and the cache does not.
    LookupHot,
    /// m = min(n, 4) as n grows.
    RestrictN,
    /// A fixed n as m grows.
    RestrictM,
    /// To 4 of the hot names, so that only the search for them changes with n.
    RestrictHot,
    /// Of n variables that were added since the last restrict. Only where closures always restrict, since there the
    /// other sweeps are of n captures.
    CopyLocals,
    /// Lookups in two versions of one environment by turns, which are n adds apart.
    LookupChanges,
}

impl Sweep {
    pub(crate) const ALL: [Self; 12] = [
        Self::Copy,
        Self::CopyLocals,
        Self::AddUnshared,
        Self::AddShared,
        Self::LookupNewest,
        Self::LookupOldest,
        Self::LookupRandom,
        Self::LookupHot,
        Self::LookupChanges,
        Self::RestrictN,
        Self::RestrictM,
        Self::RestrictHot,
    ];

    pub(crate) fn op(self) -> Op {
        match self {
            Self::Copy | Self::CopyLocals => Op::Copy,
            Self::AddUnshared | Self::AddShared => Op::Add,
            Self::LookupNewest
            | Self::LookupOldest
            | Self::LookupRandom
            | Self::LookupHot
            | Self::LookupChanges => Op::Lookup,
            Self::RestrictN | Self::RestrictM | Self::RestrictHot => Op::Restrict,
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Copy => "copy",
            Self::CopyLocals => "copy-locals",
            Self::LookupChanges => "lookup-changes",
            Self::AddUnshared => "add-unshared",
            Self::AddShared => "add-shared",
            Self::LookupNewest => "lookup-newest",
            Self::LookupOldest => "lookup-oldest",
            Self::LookupRandom => "lookup-random",
            Self::LookupHot => "lookup-hot",
            Self::RestrictHot => "restrict-hot",
            Self::RestrictN => "restrict-n",
            Self::RestrictM => "restrict-m",
        }
    }
}
