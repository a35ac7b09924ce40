//! The global allocator. It counts only on a thread that holds a [`Meter`], so a timed run pays one
//! untaken branch.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout};
use std::cell::Cell;
use std::marker::PhantomData;

#[cfg(feature = "mimalloc")]
use mimalloc::MiMalloc as Inner;
#[cfg(not(feature = "mimalloc"))]
use std::alloc::System as Inner;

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

thread_local! {
    static METERS: Cell<u32> = const { Cell::new(0) };
    static TOTAL: Cell<Usage> = const { Cell::new(Usage { allocations: 0, allocated_bytes: 0, freed_bytes: 0 }) };
}

/// Counts this thread's allocations for as long as it lives. Meters nest.
pub(crate) struct Meter {
    start: Usage,
    this_thread: PhantomData<*const ()>,
}

impl Meter {
    pub(crate) fn start() -> Self {
        METERS.set(METERS.get() + 1);
        Self { start: TOTAL.get(), this_thread: PhantomData }
    }

    pub(crate) fn read(&self) -> Usage {
        let now = TOTAL.get();
        Usage {
            allocations: now.allocations - self.start.allocations,
            allocated_bytes: now.allocated_bytes - self.start.allocated_bytes,
            freed_bytes: now.freed_bytes - self.start.freed_bytes,
        }
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        METERS.set(METERS.get() - 1);
    }
}

#[inline(always)]
fn count(allocated: usize, freed: usize) {
    if METERS.get() != 0 {
        let mut total = TOTAL.get();
        total.allocations += u64::from(allocated != 0);
        total.allocated_bytes += allocated as u64;
        total.freed_bytes += freed as u64;
        TOTAL.set(total);
    }
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: every method hands its arguments to `Inner` unchanged. `count` touches only thread-locals that
// have constant initialisers and no destructors, so it neither allocates nor unwinds.
unsafe impl GlobalAlloc for Counting {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size(), 0);
        // SAFETY: the caller upholds the same contract.
        unsafe { Inner.alloc(layout) }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count(layout.size(), 0);
        // SAFETY: the caller upholds the same contract.
        unsafe { Inner.alloc_zeroed(layout) }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(0, layout.size());
        // SAFETY: the caller upholds the same contract, and `Inner` allocated the block.
        unsafe { Inner.dealloc(block, layout) }
    }

    #[inline]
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
