//! The tuned numbers of tables over words.

/// The words of memory that a projection's memo of inner nodes may take before it is emptied, if the result is smaller.
/// A larger memo repeats less work, and misses the cache more.
pub const PROJECTION_MEMO_WORDS: usize = 1 << 20;

/// The members of a set that a projection handles for one unit of work.
pub const MEMBERS_PER_UNIT: usize = 8;
