//! The tuned numbers of derivatives and searches.

/// One look ahead of iterative deepening may take the search's budget divided by this. A longer look rules out bits
/// sooner, but one large operand could use up the budget.
pub const LOOK_AHEAD_DIVISOR: u64 = 32;
