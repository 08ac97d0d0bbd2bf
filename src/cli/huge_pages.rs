//! Huge pages for large tables. Without them, page faults and page-table walks take a fifth of a large product's time.

use crate::base::tuning::word::HUGE_PAGES_FROM;

const PAGE: usize = 4 << 10;
const HUGE_PAGE: usize = 2 << 20;

/// What an allocator adds to a block that it maps by itself, at most.
const HEADER: usize = 64;

/// The size to allocate for a block of `bytes`. Linux aligns a mapping to huge pages only if it is a multiple of one.
#[inline]
pub fn padded(bytes: usize) -> usize {
    let is_padded = cfg!(target_os = "linux") && (HUGE_PAGES_FROM..isize::MAX as usize / 4).contains(&bytes);
    if is_padded { (bytes + HEADER).next_multiple_of(HUGE_PAGE) - HEADER } else { bytes }
}

/// Asks for huge pages for a large block. The system may refuse.
#[inline]
pub fn prefer_huge_pages(block: *mut u8, bytes: usize) {
    #[cfg(target_os = "linux")]
    if bytes >= HUGE_PAGES_FROM {
        // The advice covers whole pages, since a mapping that is advised only in part can no longer grow in place.
        let offset = block.addr() % PAGE;
        // SAFETY: this advice changes neither what memory holds nor whether it is mapped, wherever it is.
        let _ = unsafe {
            rustix::mm::madvise(block.wrapping_sub(offset).cast(), bytes + offset, rustix::mm::Advice::LinuxHugepage)
        };
    }
    let _ = (block, bytes, PAGE);
}
