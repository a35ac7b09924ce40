//! The [`Env`] trait and the built-in representations.

mod chain;
mod chained_hash;
mod chained_vector;
mod contexts;
mod cow_vector;
mod flat;
#[cfg(feature = "harness")]
#[path = "flat.rs"]
#[allow(clippy::duplicate_mod, dead_code, reason = "the control of every run")]
pub(crate) mod flat_twin;
mod frames;
mod hasher;
mod im_hash;
mod imbl_hash;
mod interface;
pub(crate) mod key;
#[cfg(feature = "laws")]
pub mod laws;
mod list;
#[cfg(feature = "harness")]
#[path = "list.rs"]
#[allow(clippy::duplicate_mod, dead_code, reason = "the control of every run")]
pub(crate) mod list_twin;
mod mut_hash;
#[cfg(feature = "harness")]
pub(crate) mod naming;
mod persistent;
#[cfg(feature = "harness")]
pub(crate) mod registry;
mod representation;
mod rerooting;
mod rpds_hash;
mod shared_frames;
mod skew_list;
#[cfg(feature = "harness")]
pub(crate) mod strategy;
mod table;
#[cfg(all(test, feature = "harness"))]
mod tests;
mod tracer;
mod tree;
mod var;
mod vector;

pub use chained_hash::{ChainedHash, ChainedHashEnv};
pub use chained_vector::{ChainedVector, ChainedVectorEnv};
pub use contexts::{Contexts, ContextsEnv};
pub use cow_vector::{CowVector, CowVectorEnv};
pub use flat::{Flat, FlatEnv};
pub use frames::{Frames, FramesEnv};
pub use im_hash::{ImHash, ImHashEnv};
pub use imbl_hash::{ImblHash, ImblHashEnv};
pub use interface::Env;
pub use list::{List, ListEnv};
pub use mut_hash::{MutHash, MutHashEnv};
pub use representation::{Costs, Growth, Info, Representation};
pub use rerooting::{Rerooting, RerootingEnv};
pub use rpds_hash::{RpdsHash, RpdsHashEnv};
pub use shared_frames::SharedFrames;
pub use skew_list::{SkewList, SkewListEnv};
pub use tracer::Tracer;
pub use tree::{Tree, TreeEnv};
pub use var::{Name, Slot, Var};
pub use vector::{Vector, VectorEnv};
