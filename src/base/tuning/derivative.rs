//! The tuned numbers of derivatives, subsumption and searches.

/// The work that subsumption may spend in a tabulation before it has earned any. More lets it prune the first states,
/// which have the most descendants; less wastes less where nothing is subsumed.
pub const SUBSUMPTION_FIRST_CREDIT: i64 = 20_000;

/// Subsumption counts as paying while one in this many pruned states is a state that the table has already.
pub const SUBSUMPTION_TRIES_PER_HIT: u64 = 4;

/// While subsumption pays, it may spend this many times the rest of the tabulation's work.
pub const SUBSUMPTION_PAYING_FACTOR: u64 = 2;

/// While it does not pay, it gets the rest of the work divided by this: enough to notice that it would pay again.
pub const SUBSUMPTION_IDLE_DIVISOR: u64 = 8;

/// When the credit runs out on a state, the next try waits for this many times as much. More wastes fewer tries, and
/// lets more states go unpruned meanwhile.
pub const SUBSUMPTION_SAVING_FACTOR: i64 = 2;

/// One look ahead of iterative deepening may take the search's budget divided by this. A longer look rules out bits
/// sooner, but one large operand could use up the budget.
pub const LOOK_AHEAD_DIVISOR: u64 = 32;
