//! Each thread's running totals, which the allocator must reach without allocating.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

/// Only its own thread changes it, so an addition need not be one atomic step. It wraps round.
pub(super) struct Total(AtomicU64);

impl Total {
    #[inline(always)]
    pub(super) fn get(&self) -> u64 {
        self.0.load(Relaxed)
    }

    #[inline(always)]
    pub(super) fn add(&self, amount: i64) {
        self.0.store(self.get().wrapping_add_signed(amount), Relaxed);
    }
}

pub(super) struct Totals {
    pub held_bytes: Total,
    pub meters: Total,
    pub allocations: Total,
    pub allocated_bytes: Total,
}

impl Totals {
    const fn new() -> Self {
        let [held_bytes, meters, allocations, allocated_bytes] = [const { Total(AtomicU64::new(0)) }; 4];
        Self { held_bytes, meters, allocations, allocated_bytes }
    }

    #[cfg(not(all(windows, target_env = "gnu")))]
    #[inline(always)]
    pub(super) fn with<T>(f: impl FnOnce(&Self) -> T) -> T {
        thread_local!(static TOTALS: Totals = const { Totals::new() });
        TOTALS.with(f)
    }

    /// Here a thread-local may allocate on its first use, which would enter the allocator again without end.
    #[cfg(all(windows, target_env = "gnu"))]
    #[inline(always)]
    #[allow(unsafe_code)]
    pub(super) fn with<T>(f: impl FnOnce(&Self) -> T) -> T {
        // SAFETY: this is its signature, and it has no precondition.
        #[link(name = "kernel32")]
        unsafe extern "system" {
            safe fn GetCurrentThreadId() -> u32;
        }
        f(by_id::totals(GetCurrentThreadId()))
    }
}

#[cfg(any(test, all(windows, target_env = "gnu")))]
mod by_id {
    use std::sync::atomic::AtomicU32;
    use std::sync::atomic::Ordering::Relaxed;

    use super::Totals;

    /// A prime, since thread ids are multiples of four.
    const PLACES: usize = 4093;

    /// Each with its thread's id, which is never 0.
    static TABLE: [(AtomicU32, Totals); PLACES] = [const { (AtomicU32::new(0), Totals::new()) }; PLACES];

    /// A thread that gets an ended one's id goes on from its totals, of which only differences are read. In a
    /// full table it shares another's.
    pub(super) fn totals(id: u32) -> &'static Totals {
        let home = id as usize % PLACES;
        let claims = |owner: &AtomicU32| {
            owner.load(Relaxed) == id || owner.compare_exchange(0, id, Relaxed, Relaxed).is_ok()
        };
        &TABLE[(home..PLACES).chain(0..home).find(|place| claims(&TABLE[*place].0)).unwrap_or(home)].1
    }

    #[test]
    fn threads_whose_ids_collide_keep_their_own_totals_without_allocating() {
        let (ids, meter) = ([1, 2, 3].map(|turn| (turn * PLACES - 1) as u32), crate::meter::Meter::start());
        ids.iter().zip(1..).for_each(|(id, amount)| totals(*id).held_bytes.add(amount));
        assert_eq!(ids.map(|id| totals(id).held_bytes.get()), [1, 2, 3]);
        assert_eq!(meter.read().allocations, 0);
    }
}
