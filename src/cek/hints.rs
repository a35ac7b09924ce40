//! Hints to the compiler and the linker, which change the speed of the code and not what it does.
//!
//! Left alone, the compiler inlines differently here and in a crate that uses this one, which can make two copies of one
//! `Env` differ by 10%. So every function that a step runs is `inline(always)` or `inline(never)`, and starts on a cache
//! line. None of it depends on a Cargo profile.
#![allow(unsafe_code)]

/// Makes the calling function start on a cache line, so that the same code has the same layout in any crate.
#[inline(always)]
pub(super) fn align() {
    #[cfg(all(target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64"), not(miri)))]
    // SAFETY: the directive aligns the function's section, and emits at most one byte, which does nothing.
    unsafe {
        std::arch::asm!(".p2align 6, , 1", options(nomem, nostack, preserves_flags));
    }
}

/// Keeps the test before it a jump of its own, which the processor can guess. The compiler would otherwise make it
/// a conditional move, or merge it with the tests after it and put them in another order.
#[inline(always)]
pub(super) fn keep_branch() {
    #[cfg(all(any(target_arch = "x86_64", target_arch = "aarch64"), not(miri)))]
    // SAFETY: there is no instruction.
    unsafe {
        std::arch::asm!("", options(nomem, nostack, preserves_flags));
    }
}

/// Marks its path as the rarer one, which the compiler then lays out of the way.
#[cold]
#[inline(always)]
pub(super) fn cold() {}
