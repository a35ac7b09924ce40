//! The global allocator. It keeps one running total of bytes, by which the collector is paced as in any
//! runtime. It counts allocations only on a thread that holds a [`Meter`], which no timed run does. Such a thread may
//! also have an observer, which is told of each block.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout};
use std::cell::Cell;
use std::marker::PhantomData;

#[cfg(feature = "mimalloc")]
use mimalloc::MiMalloc as Inner;
#[cfg(not(feature = "mimalloc"))]
use std::alloc::System as Inner;

use super::totals::{BYTE_BITS, OPENING_BALANCE, Totals};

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
        Self { start: Totals::with(|totals| totals.balance.get()), this_thread: PhantomData }
    }

    pub(crate) fn net_bytes(self) -> i64 {
        // The shifts drop the bits that count meters, and keep the sign.
        let above = u64::BITS - BYTE_BITS;
        (Self::start().start.wrapping_sub(self.start) << above) as i64 >> above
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
            totals.balance.add(-1 << BYTE_BITS);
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
        Totals::with(|totals| totals.balance.add(1 << BYTE_BITS));
    }
}

/// What became of a block of memory.
#[derive(Clone, Copy)]
pub(super) enum Event {
    Allocated { address: usize, bytes: usize },
    Freed { address: usize },
}

thread_local! {
    static OBSERVER: Cell<Option<fn(Event)>> = const { Cell::new(None) };
}

/// Tells `observer` of every block that this thread allocates or frees while it holds a [`Meter`].
pub(super) fn observe(observer: Option<fn(Event)>) {
    OBSERVER.set(observer);
}

/// Counts `event`, and tells the observer. What that allocates is neither counted nor observed.
fn record(event: Event) {
    Totals::with(|totals| {
        if let Event::Allocated { bytes, .. } = event {
            totals.allocations.add(1);
            totals.allocated_bytes.add(bytes as i64);
        }
        let balance = totals.balance.get();
        totals.balance.set(OPENING_BALANCE);
        OBSERVER.get().inspect(|observer| observer(event));
        totals.balance.set(balance);
    });
}

/// Records a new block, unless there was no room for it.
fn recorded(block: *mut u8, bytes: usize) -> *mut u8 {
    if !block.is_null() {
        record(Event::Allocated { address: block.addr(), bytes });
    }
    block
}

/// The alignment that `malloc` gives to any block that is at least as large.
const USUAL_ALIGNMENT: usize = 16;

// These have the contracts of their namesakes in `GlobalAlloc`. They are never inlined, since they could be only in this
// crate, which would favour the built-in representations. All that is rare is apart, so that the usual path saves no
// register and ends in a jump to `malloc` or `free`.

#[inline(never)]
unsafe fn alloc(size: usize, align: usize) -> *mut u8 {
    // SAFETY: the caller upholds the same contract.
    unsafe {
        if Totals::count(size as i64) {
            return metered_alloc(size, align);
        }
        if align > USUAL_ALIGNMENT.min(size) {
            return aligned_alloc(size, align);
        }
        Inner.alloc(Layout::from_size_align_unchecked(size, align))
    }
}

#[cold]
#[inline(never)]
unsafe fn aligned_alloc(size: usize, align: usize) -> *mut u8 {
    // SAFETY: the caller upholds the same contract.
    unsafe { Inner.alloc(Layout::from_size_align_unchecked(size, align)) }
}

#[cold]
#[inline(never)]
unsafe fn metered_alloc(size: usize, align: usize) -> *mut u8 {
    // SAFETY: the caller upholds the same contract.
    recorded(unsafe { aligned_alloc(size, align) }, size)
}

#[inline(never)]
unsafe fn dealloc(block: *mut u8, size: usize, align: usize) {
    // SAFETY: the caller upholds the same contract, and `Inner` allocated the block.
    unsafe {
        if Totals::count(-(size as i64)) {
            return metered_dealloc(block, size, align);
        }
        Inner.dealloc(block, Layout::from_size_align_unchecked(size, align));
    }
}

#[cold]
#[inline(never)]
unsafe fn metered_dealloc(block: *mut u8, size: usize, align: usize) {
    record(Event::Freed { address: block.addr() });
    // SAFETY: the caller upholds the same contract, and `Inner` allocated the block.
    unsafe { Inner.dealloc(block, Layout::from_size_align_unchecked(size, align)) }
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: every block comes from `Inner` with the layout that was asked for, and goes back to it. Counting neither
// allocates nor unwinds. An observer runs unmetered, so what it allocates does not come back to it.
unsafe impl GlobalAlloc for Counting {
    #[inline(always)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller upholds the same contract.
        unsafe { alloc(layout.size(), layout.align()) }
    }

    #[inline(always)]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller upholds the same contract.
        unsafe { dealloc(block, layout.size(), layout.align()) }
    }

    #[inline(never)]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller upholds the same contract.
        let block = unsafe { Inner.alloc_zeroed(layout) };
        if Totals::count(layout.size() as i64) { recorded(block, layout.size()) } else { block }
    }

    #[inline(never)]
    unsafe fn realloc(&self, old: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller upholds the same contract, and `Inner` allocated the block.
        let block = unsafe { Inner.realloc(old, layout, size) };
        // It counts as a new block, since whether it grows in place depends on the allocator.
        if !block.is_null() && Totals::count(size as i64 - layout.size() as i64) {
            record(Event::Freed { address: old.addr() });
            record(Event::Allocated { address: block.addr(), bytes: size });
        }
        block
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

    #[test]
    fn a_gauge_sees_only_its_own_thread_whatever_meters_come_and_go() {
        let mut foreign = std::thread::spawn(|| vec![1u8; 1 << 20]).join().unwrap();
        let gauge = Gauge::start();
        foreign.truncate(1000);
        foreign.shrink_to_fit();
        let meter = Meter::start();
        assert_eq!(gauge.net_bytes(), 1000 - (1 << 20));
        let other = std::thread::spawn(|| std::hint::black_box(vec![0u8; 1 << 20]).leak().len());
        assert_eq!(other.join().unwrap(), 1 << 20);
        assert!(meter.read().allocated_bytes < 1 << 20);
    }
}
