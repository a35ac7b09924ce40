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

/// What became of a block of memory.
#[derive(Clone, Copy)]
pub(super) enum Event {
    /// It is that many bytes long, and all zero.
    Allocated(*const u8, usize),
    /// It is about to be freed.
    Freed(*const u8),
}

thread_local! {
    static OBSERVER: Cell<Option<fn(Event)>> = const { Cell::new(None) };
}

/// Tells `observer` of every block that this thread allocates or frees while it holds a [`Meter`].
pub(super) fn observe(observer: Option<fn(Event)>) {
    OBSERVER.set(observer);
}

/// Does `work` so that what it allocates is neither counted nor observed.
fn unmetered<T>(work: impl FnOnce() -> T) -> T {
    let (meters, gauge) = (Totals::with(|totals| totals.meters.get()) as i64, Gauge::start());
    Totals::with(|totals| totals.meters.add(-meters));
    let result = work();
    let held = gauge.net_bytes();
    Totals::with(|totals| {
        totals.meters.add(meters);
        totals.held_bytes.add(-held);
    });
    result
}

/// Keeps the running total, and tells whether this thread holds a [`Meter`].
#[inline(always)]
fn count(allocated: usize, freed: usize) -> bool {
    Totals::with(|totals| {
        totals.held_bytes.add(allocated as i64 - freed as i64);
        totals.meters.get() != 0
    })
}

/// Counts an allocation of `size`, and returns the observer if there is one.
fn meter(size: usize) -> Option<fn(Event)> {
    Totals::with(|totals| {
        totals.allocations.add((size != 0).into());
        totals.allocated_bytes.add(size as i64);
    });
    unmetered(|| OBSERVER.get())
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// The ways of a thread that holds a [`Meter`]. They are apart, so that a timed run pays one test for them. Each has the
/// contract of its namesake in [`GlobalAlloc`].
impl Counting {
    #[cold]
    #[inline(never)]
    unsafe fn metered_alloc(layout: Layout, is_zeroed: bool) -> *mut u8 {
        let observer = meter(layout.size());
        // SAFETY: the caller upholds the same contract.
        let block = unsafe {
            if is_zeroed || observer.is_some() { Inner.alloc_zeroed(layout) } else { Inner.alloc(layout) }
        };
        if let Some(observer) = observer.filter(|_| !block.is_null()) {
            unmetered(|| observer(Event::Allocated(block, layout.size())));
        }
        block
    }

    #[cold]
    #[inline(never)]
    unsafe fn metered_dealloc(block: *mut u8, layout: Layout) {
        meter(0).inspect(|observer| unmetered(|| observer(Event::Freed(block))));
        // SAFETY: the caller upholds the same contract, and `Inner` allocated the block.
        unsafe { Inner.dealloc(block, layout) }
    }

    #[cold]
    #[inline(never)]
    unsafe fn metered_realloc(block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller promises that `block` is live with `layout`, and that `size` makes a valid layout. The new
        // block is another one, and no more is copied than either holds.
        unsafe {
            // An observer sees a new block and the end of the old one, as it would of a block that cannot grow in place.
            if meter(0).is_some() {
                let new = Self::metered_alloc(Layout::from_size_align_unchecked(size, layout.align()), true);
                if !new.is_null() {
                    new.copy_from_nonoverlapping(block, size.min(layout.size()));
                    Self::metered_dealloc(block, layout);
                }
                return new;
            }
            meter(size);
            Inner.realloc(block, layout, size)
        }
    }
}

// Never inlined, since it could be only in this crate, which would favour the built-in representations.
//
// SAFETY: every block comes from `Inner` with the layout that was asked for, and goes back to it. `count` and `meter`
// neither allocate nor unwind. An observer runs unmetered, so what it allocates does not come back to it.
unsafe impl GlobalAlloc for Counting {
    #[inline(never)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller upholds the same contract.
        unsafe {
            if count(layout.size(), 0) { Self::metered_alloc(layout, false) } else { Inner.alloc(layout) }
        }
    }

    #[inline(never)]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller upholds the same contract.
        unsafe {
            if count(layout.size(), 0) {
                Self::metered_alloc(layout, true)
            } else {
                Inner.alloc_zeroed(layout)
            }
        }
    }

    #[inline(never)]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller upholds the same contract, and `Inner` allocated the block.
        unsafe {
            if count(0, layout.size()) {
                Self::metered_dealloc(block, layout)
            } else {
                Inner.dealloc(block, layout)
            }
        }
    }

    #[inline(never)]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller upholds the same contract, and `Inner` allocated the block.
        unsafe {
            if count(size, layout.size()) {
                Self::metered_realloc(block, layout, size)
            } else {
                Inner.realloc(block, layout, size)
            }
        }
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
