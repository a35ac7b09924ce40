//! The [`Env`] trait and the built-in representations.
//!
//! # Dropping an environment
//!
//! - A long chain of scopes is dropped in a loop. But a value that holds a closure, whose environment holds another,
//!   and so on, is dropped recursively, as nested `Box`es are. Nested deeply enough, that overflows the stack.
//! - A panic in a value's `Drop` aborts the process if the value lies in [`SharedFrames`], which [`FramesEnv`],
//!   [`ChainedVectorEnv`], [`CowVectorEnv`], [`FlatEnv`] and [`ContextsEnv`] are made of.

#[cfg(feature = "laws")]
pub(crate) mod erased;
pub(crate) mod facts;
mod interface;
#[cfg(feature = "laws")]
pub mod laws;
#[cfg(feature = "harness")]
pub(crate) mod registry;
mod representation;
#[cfg(feature = "harness")]
pub(crate) mod strategy;
#[cfg(all(test, feature = "harness"))]
mod tests;
mod tracer;
mod var;

/// A file for each representation.
mod representations {
    pub(super) mod chained_hash;
    pub(super) mod chained_vector;
    pub(super) mod contexts;
    pub(super) mod cow_vector;
    pub(super) mod flat;
    pub(super) mod frames;
    pub(super) mod list;
    pub(super) mod mut_hash;
    #[cfg(feature = "persistent")]
    pub(super) mod persistent_maps;
    pub(super) mod rerooting;
    #[cfg(feature = "harness")]
    pub(super) mod resolved_hash;
    pub(super) mod skew_list;
    pub(super) mod vector;
}

/// What several representations are made of.
pub(crate) mod parts {
    pub(super) mod chain;
    pub(super) mod hasher;
    pub(crate) mod key;
    pub(super) mod locals;
    #[cfg(feature = "harness")]
    pub(crate) mod naming;
    pub(super) mod shared_frames;
    pub(super) mod table;
}

use interface::BOUND;
pub use interface::Env;
pub use parts::shared_frames::SharedFrames;
pub use representation::{Costs, Growth, Info, Representation};
pub use representations::chained_hash::{ChainedHash, ChainedHashEnv};
pub use representations::chained_vector::{ChainedVector, ChainedVectorEnv};
pub use representations::contexts::{Contexts, ContextsEnv};
pub use representations::cow_vector::{CowVector, CowVectorEnv};
pub use representations::flat::{Flat, FlatEnv};
pub use representations::frames::{Frames, FramesEnv};
pub use representations::list::{List, ListEnv};
pub use representations::mut_hash::{MutHash, MutHashEnv};
#[cfg(feature = "persistent")]
pub use representations::persistent_maps::{
    ImHash, ImHashEnv, ImblHash, ImblHashEnv, RpdsHash, RpdsHashEnv, Tree, TreeEnv,
};
pub use representations::rerooting::{Rerooting, RerootingEnv};
#[cfg(feature = "harness")]
pub(crate) use representations::resolved_hash::ResolvedHash;
pub use representations::skew_list::{SkewList, SkewListEnv};
pub use representations::vector::{Vector, VectorEnv};
pub use tracer::Tracer;
use tracer::point;
pub use var::{Name, Slot, Var};
