//! Cases, the sampler that times them, and the results.

pub(crate) mod analysis;
pub(crate) mod results;
