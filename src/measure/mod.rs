//! Takes samples and returns results. It draws no conclusion.

mod batch;
mod contender;
mod execute;
mod host;
mod operation;
pub(crate) mod plan;
pub(crate) mod plans;
mod prefix;
mod program;
mod sampler;
mod subject;

pub(crate) use contender::{Contender, Entry};
pub use execute::Routine;
