//! The system's allocator, except that large blocks get huge pages, and that a block which cannot be had ends the run
//! with a message and not with an abort.

use std::alloc::{GlobalAlloc, Layout, System};

use super::backstop::end_at_limit;
use super::huge_pages::{padded, prefer_huge_pages};
use super::resident;
use crate::base::limits::Stop;

pub struct Allocator;

/// A new block of this size is weighed against the memory limit first. The watchdog sees to smaller ones, and to the
/// room of a vector that has grown, which is filled only by and by.
const LARGE: usize = 1 << 20;

#[inline]
fn admit(bytes: usize) {
    if bytes >= LARGE && resident::leeway(bytes).is_none() {
        end_at_limit(Stop::Memory);
    }
}

#[inline]
fn checked(block: *mut u8, bytes: usize) -> *mut u8 {
    if block.is_null() {
        end_at_limit(Stop::Memory);
    }
    prefer_huge_pages(block, padded(bytes));
    block
}

#[inline]
fn with_padding(layout: Layout) -> Layout {
    // SAFETY: the alignment is a valid layout's. Padding changes only sizes below a quarter of the largest, by 2 MB at most.
    unsafe { Layout::from_size_align_unchecked(padded(layout.size()), layout.align()) }
}

// SAFETY: every method hands its arguments to `System`, with each size padded in the same way, and returns its result
// unchanged. So the caller's promises are the ones that `System` needs. `admit` and `checked` never unwind: they return
// or exit, and `System` is not in use when they allocate for a message.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        admit(layout.size());
        checked(unsafe { System.alloc(with_padding(layout)) }, layout.size())
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        admit(layout.size());
        checked(unsafe { System.alloc_zeroed(with_padding(layout)) }, layout.size())
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        checked(unsafe { System.realloc(block, with_padding(layout), padded(size)) }, size)
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, with_padding(layout)) }
    }
}
