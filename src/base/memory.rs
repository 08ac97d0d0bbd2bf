//! What large tables need of memory: to be counted before they grow, cleared, and fetched ahead of their use.

use hashbrown::HashTable;

/// The bytes that a vector has reserved once `more` are pushed. A large one grows without being copied.
pub fn vector_bytes_with<T>(vector: &Vec<T>, more: usize) -> usize {
    let (needed, capacity) = (vector.len() + more, vector.capacity());
    size_of::<T>() * if needed <= capacity { capacity } else { needed.max(2 * capacity) }
}

/// The most bytes that a hash table takes while `more` are inserted. As it doubles, it has both its old and new slots.
pub fn table_bytes_with<T>(table: &HashTable<T>, more: usize) -> usize {
    table.allocation_size() * if table.len() + more <= table.capacity() { 1 } else { 3 }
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
