//! The tuned numbers of regular expressions.

/// The work that the likeliest way to an answer does alone. More spares small questions the others' start, and delays
/// the questions that only another way can answer.
pub const HEAD_START: u64 = 20_000;

/// A factor in the middle of two concatenations cancels from this size on, with repetitions written out. Smaller ones
/// are often alike by chance, and cutting there leaves parts that differ.
pub const LEAST_TO_CANCEL_IN_THE_MIDDLE: u32 = 12;
