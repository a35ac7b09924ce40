//! What an allocation costs here. It differs threefold between allocators, and decides most of the gaps between designs.

use std::hint::black_box;

use super::sampler::nanoseconds;
use crate::meter::Stopwatch;

/// About a millisecond's worth.
const CALLS: u32 = 25_000;

/// A call and a `let` inside it bind about so many variables, and a node for one takes so many words.
const BLOCKS: usize = 4;
const WORDS: usize = 5;

/// The nanoseconds to allocate a small block and free it.
pub(super) fn sample() -> f64 {
    let watch = Stopwatch::start();
    for _ in 0..CALLS {
        black_box([(); BLOCKS].map(|()| Box::<[usize; WORDS]>::new_uninit()));
    }
    nanoseconds(watch.elapsed(), f64::from(CALLS) * BLOCKS as f64)
}
