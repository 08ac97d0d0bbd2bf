//! Hints to the processor and the system about large tables. None of them changes what memory holds.

use super::tuning::word::HUGE_PAGES_FROM;

const PAGE: usize = 4 << 10;
const HUGE_PAGE: usize = 2 << 20;

/// What an allocator adds to a block that it maps by itself, at most.
const HEADER: usize = 64;

/// The size to allocate for a block of `bytes`. Linux aligns a mapping to huge pages only if it is a multiple of one.
#[inline]
pub fn padded(bytes: usize) -> usize {
    let is_padded = cfg!(target_os = "linux") && (HUGE_PAGES_FROM..isize::MAX as usize / 2).contains(&bytes);
    if is_padded { (bytes + HEADER).next_multiple_of(HUGE_PAGE) - HEADER } else { bytes }
}

/// Asks for huge pages for a large block. The system may refuse.
#[inline]
pub fn prefer_huge_pages(block: *mut u8, bytes: usize) {
    #[cfg(target_os = "linux")]
    if bytes >= HUGE_PAGES_FROM && !block.is_null() {
        // The advice covers whole pages, since a mapping that is advised only in part can no longer grow in place.
        let offset = block.addr() % PAGE;
        // SAFETY: this advice changes neither what memory holds nor whether it is mapped, wherever it is.
        let _ = unsafe {
            rustix::mm::madvise(block.wrapping_sub(offset).cast(), bytes + offset, rustix::mm::Advice::LinuxHugepage)
        };
    }
    let _ = (block, bytes, PAGE);
}

/// A vector of atomics, or the like, that are all zero.
pub fn zeroed<T: Default>(len: usize) -> Vec<T> {
    std::iter::repeat_with(T::default).take(len).collect()
}

/// Starts to bring a value into the cache, without waiting for it.
#[inline(always)]
pub fn prefetch<T>(value: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch of any address has no effect that the program can see, and every x86-64 has the instruction.
    unsafe {
        std::arch::x86_64::_mm_prefetch(value.cast(), std::arch::x86_64::_MM_HINT_T0);
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: a prefetch of any address has no effect that the program can see, and every AArch64 has the instruction.
    unsafe {
        std::arch::asm!("prfm pldl1keep, [{}]", in(reg) value, options(nostack, readonly, preserves_flags));
    }
    let _ = value;
}
