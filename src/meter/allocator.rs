//! The global allocator. It keeps one running total of bytes, by which the collector is paced as in any
//! runtime. It counts allocations only on a thread that holds a [`Meter`], which no timed run does.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout};
use std::marker::PhantomData;

#[cfg(feature = "mimalloc")]
use mimalloc::MiMalloc as Inner;
#[cfg(not(feature = "mimalloc"))]
use std::alloc::System as Inner;

use super::totals::Totals;

pub(crate) const ALLOCATOR_NAME: &str = if cfg!(feature = "mimalloc") { "mimalloc" } else { "system" };

/// Sizes are those requested, without the allocator's own rounding and headers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Usage {
    /// Calls that allocated or resized a block.
    pub allocations: u64,
    pub allocated_bytes: u64,
    pub freed_bytes: u64,
}

impl Usage {
    /// Negative when more was freed than allocated.
    pub(crate) fn net_bytes(self) -> i64 {
        self.allocated_bytes.wrapping_sub(self.freed_bytes) as i64
    }
}

/// Tells how many more bytes this thread holds than when the gauge started. It adds no cost.
#[derive(Clone, Copy)]
pub(crate) struct Gauge {
    start: u64,
    this_thread: PhantomData<*const ()>,
}

impl Gauge {
    pub(crate) fn start() -> Self {
        Self { start: Totals::with(|totals| totals.held_bytes.get()), this_thread: PhantomData }
    }

    pub(crate) fn net_bytes(self) -> i64 {
        Self::start().start.wrapping_sub(self.start) as i64
    }
}

/// Counts this thread's allocations for as long as it lives. Meters nest.
pub(crate) struct Meter {
    gauge: Gauge,
    allocations: u64,
    allocated_bytes: u64,
}

impl Meter {
    pub(crate) fn start() -> Self {
        Totals::with(|totals| {
            totals.meters.add(1);
            let (allocations, allocated_bytes) = (totals.allocations.get(), totals.allocated_bytes.get());
            Self { gauge: Gauge::start(), allocations, allocated_bytes }
        })
    }

    pub(crate) fn read(&self) -> Usage {
        let allocated_bytes = Totals::with(|totals| totals.allocated_bytes.get()) - self.allocated_bytes;
        Usage {
            allocations: Totals::with(|totals| totals.allocations.get()) - self.allocations,
            allocated_bytes,
            freed_bytes: allocated_bytes.wrapping_sub(self.gauge.net_bytes() as u64),
        }
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        Totals::with(|totals| totals.meters.add(-1));
    }
}

#[inline(always)]
fn count(allocated: usize, freed: usize) {
    Totals::with(|totals| {
        totals.held_bytes.add(allocated as i64 - freed as i64);
        if allocated != 0 && totals.meters.get() != 0 {
            totals.allocations.add(1);
            totals.allocated_bytes.add(allocated as i64);
        }
    });
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// Never inlined, since it could be only in this crate, which would favour the built-in representations.
//
// SAFETY: every method hands its arguments to `Inner` unchanged. `count` touches only `Totals`, so it
// neither allocates nor unwinds.
unsafe impl GlobalAlloc for Counting {
    #[inline(never)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size(), 0);
        // SAFETY: the caller upholds the same contract.
        unsafe { Inner.alloc(layout) }
    }

    #[inline(never)]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count(layout.size(), 0);
        // SAFETY: the caller upholds the same contract.
        unsafe { Inner.alloc_zeroed(layout) }
    }

    #[inline(never)]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(0, layout.size());
        // SAFETY: the caller upholds the same contract, and `Inner` allocated the block.
        unsafe { Inner.dealloc(block, layout) }
    }

    #[inline(never)]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(size, layout.size());
        // SAFETY: the caller upholds the same contract, and `Inner` allocated the block.
        unsafe { Inner.realloc(block, layout, size) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn meters_nest_and_see_frees() {
        let outer = Meter::start();
        let block = std::hint::black_box(vec![1u8; 100]);
        let inner = Meter::start();
        drop(block);
        assert_eq!(inner.read().net_bytes(), -100);
        assert_eq!(outer.read(), Usage { allocations: 1, allocated_bytes: 100, freed_bytes: 100 });
    }
}
