//! Each thread's running totals, which the allocator must reach without allocating.
#![allow(unsafe_code)]

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

/// Only its own thread changes it, so an addition need not be one atomic step. It wraps round.
#[repr(transparent)]
pub(super) struct Total(AtomicU64);

impl Total {
    #[inline(always)]
    pub(super) fn get(&self) -> u64 {
        self.0.load(Relaxed)
    }

    #[inline(always)]
    pub(super) fn set(&self, total: u64) {
        self.0.store(total, Relaxed);
    }

    #[inline(always)]
    pub(super) fn add(&self, amount: i64) {
        self.set(self.get().wrapping_add_signed(amount));
    }
}

/// The low bits of a balance, which count bytes.
pub(super) const BYTE_BITS: u32 = 48;

/// It leaves room for a thread to free more than it has allocated.
pub(super) const OPENING_BALANCE: u64 = 1 << (BYTE_BITS - 1);

#[repr(C)]
pub(super) struct Totals {
    /// The opening balance plus the bytes held. Each meter takes one from the bits above those, which makes it negative.
    /// So the allocator's one addition also tells whether there is more to count.
    pub balance: Total,
    pub allocations: Total,
    pub allocated_bytes: Total,
}

impl Totals {
    /// Changes the balance, and tells whether this thread holds a meter.
    #[cfg(not(all(target_os = "linux", target_arch = "x86_64")))]
    #[inline(always)]
    pub(super) fn count(bytes: i64) -> bool {
        Self::with(|totals| {
            totals.balance.add(bytes);
            (totals.balance.get() as i64) < 0
        })
    }

    #[cfg(any(test, not(all(target_os = "linux", target_arch = "x86_64"))))]
    const fn new() -> Self {
        let [allocations, allocated_bytes] = [const { Total(AtomicU64::new(0)) }; 2];
        Self { balance: Total(AtomicU64::new(OPENING_BALANCE)), allocations, allocated_bytes }
    }

    #[cfg(not(any(all(target_os = "linux", target_arch = "x86_64"), all(windows, target_env = "gnu"))))]
    #[inline(always)]
    pub(super) fn with<T>(f: impl FnOnce(&Self) -> T) -> T {
        thread_local!(static TOTALS: Totals = const { Totals::new() });
        TOTALS.with(f)
    }

    /// Here a thread-local may allocate on its first use, which would enter the allocator again without end.
    #[cfg(all(windows, target_env = "gnu"))]
    #[inline(always)]
    pub(super) fn with<T>(f: impl FnOnce(&Self) -> T) -> T {
        // SAFETY: this is its signature, and it has no precondition.
        #[link(name = "kernel32")]
        unsafe extern "system" {
            safe fn GetCurrentThreadId() -> u32;
        }
        f(by_id::totals(GetCurrentThreadId()))
    }
}

/// Here the compiler takes a library's use of a thread-local for a call, and saves registers round it. That was half of
/// the allocator's instructions, so the thread-local is declared by hand.
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
mod by_hand {
    use std::arch::{asm, global_asm};

    use super::{OPENING_BALANCE, Totals};

    global_asm!(
        ".pushsection .tdata, \"awT\", @progbits",
        ".globl envbench_totals",
        ".hidden envbench_totals",
        ".balign 8",
        "envbench_totals: .quad {}, 0, 0",
        ".popsection",
        const OPENING_BALANCE,
    );

    impl Totals {
        #[inline(always)]
        pub(in crate::meter) fn count(bytes: i64) -> bool {
            // SAFETY: it changes only the first word of this thread's totals, which is the balance.
            unsafe {
                asm!(
                    "mov rax, [rip + envbench_totals@gottpoff]",
                    "add fs:[rax], {}",
                    "js {}",
                    in(reg) bytes,
                    label { return true },
                    out("rax") _,
                    options(nostack),
                );
            }
            false
        }

        #[inline(always)]
        pub(in crate::meter) fn with<T>(f: impl FnOnce(&Self) -> T) -> T {
            let totals: *const Self;
            // SAFETY: `fs:[0]` plus the offset is the address of this thread's copy of the three words above. They are
            // laid out as `Totals`, and last as long as the thread.
            f(unsafe {
                asm!(
                    "mov {0}, [rip + envbench_totals@gottpoff]",
                    "add {0}, fs:[0]",
                    out(reg) totals,
                    options(nostack, readonly),
                );
                &*totals
            })
        }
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
        ids.iter().zip(1..).for_each(|(id, amount)| totals(*id).balance.add(amount));
        assert_eq!(ids.map(|id| totals(id).balance.get() - super::OPENING_BALANCE), [1, 2, 3]);
        assert_eq!(meter.read().allocations, 0);
    }
}
