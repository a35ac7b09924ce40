//! Takes samples and returns results. It draws no conclusion.

mod allocation;
mod batch;
pub(crate) mod choose;
mod contender;
mod execute;
mod explain;
pub(crate) mod instructions;
mod operation;
pub(crate) mod plan;
pub(crate) mod plans;
mod platform;
pub(crate) mod program;
pub(crate) mod sampler;
mod stdin;
mod subject;
mod synthetic;

pub(crate) use contender::{Contender, Entry};
pub use execute::Routine;
