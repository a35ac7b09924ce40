//! Where a function starts within a cache line changes its speed by several per cent, and is the linker's choice.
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
