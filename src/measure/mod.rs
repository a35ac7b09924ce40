//! Cases, the sampler that times them, and the results.

pub(crate) mod analysis;
mod batch;
mod contender;
mod host;
mod job;
mod operation;
mod plan;
mod prefix;
pub(crate) mod results;
mod sampler;
mod scaling;
mod storage;
mod studies;

pub(crate) use contender::Contender;
pub(crate) use plan::{Effort, Plan, Subject};
pub(crate) use sampler::External;
pub use sampler::Routine;

/// Of every random choice, so that two runs time the same cases.
const SEED: u64 = 0xCE4;

fn rng() -> rand::rngs::Xoshiro256PlusPlus {
    rand::SeedableRng::seed_from_u64(SEED)
}
