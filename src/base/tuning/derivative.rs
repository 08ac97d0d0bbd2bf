//! The tuned numbers of derivatives and searches.

/// One look ahead of iterative deepening may take the search's budget divided by this. A longer look rules out bits
/// sooner, but one large operand could use up the budget.
pub const LOOK_AHEAD_DIVISOR: u64 = 32;

/// Restating a claim as a temporal formula may take this many times the work on formulas so far, plus this much. More
/// admits predicates that are called with many choices of arguments, and is lost on claims that turn out not to be one.
pub const RECOGNITION_PER_TRANSLATION: u64 = 4;
pub const LEAST_RECOGNITION: u64 = 100_000;
/// A quantifier over fewer positions than this, at fixed distances, is written out as one case for each.
pub const WIDEST_WINDOW: i64 = 256;

/// The most work for one fixpoint of right derivatives, under the lazy strategy. It is below the shortest turn of a
/// task, so that a task is not paused in the same fixpoint again and again.
pub const LONGEST_FIXPOINT: u64 = 10_000;
