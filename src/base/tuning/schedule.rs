//! The tuned numbers of the scheduler.

/// A task that needs more work than this is paused, so that the cheap goals around it are done first. Several
/// thresholds below are multiples of it.
pub const CHEAP: u64 = 20_000;
/// What setting up and booking a task costs, so that many tiny tasks count as work too.
pub const TASK_OVERHEAD: u64 = 50;

/// The work that may go into the whole automaton, for the examples' `X` marks, before the search for them starts.
pub const SMALL_AMOUNT: u64 = 100_000;
/// The same where the automaton's size is to be reported.
pub const GENEROUS_AMOUNT: u64 = 25_000_000;

/// The shares of the rewritten plan, the shortcuts, the written plan and the mixed one, when examples are wanted. More for
/// the written plan tightens the bound against MONA, and costs time wherever the rewritten plan wins.
pub const SHARES: [u64; 4] = [12, 4, 14, 2];
/// The same for a temporal claim. More for its searches finds examples sooner, and delays the claims that only tables refute.
pub const TEMPORAL_SHARES: [u64; 4] = [8, 8, 14, 2];
/// The same when only the whole table will do. The shortcuts are then closures, which seldom win and cost more a unit.
pub const TABLE_SHARES: [u64; 4] = [15, 2, 14, 1];

/// The shortest turn, in multiples of [`CHEAP`]. Longer turns keep the caches warm, and overshoot the shares further.
pub const LEAST_TURN: u64 = 2;
/// A turn is at least the lane's work so far over this.
pub const TURN_FRACTION: u64 = 16;

/// The rewritten plan's head start, in multiples of [`CHEAP`]. Most runs end within it and never pay for a second plan.
pub const WRITTEN_AFTER: u64 = 8;
/// The head start grows by this many times the work of translating, since the written plan translates again.
pub const WRITTEN_AFTER_TRANSLATIONS: u64 = 4;
/// The work, in multiples of [`CHEAP`], that the written plan spends in a goal before its rewritten form is tried.
pub const MIXED_AFTER: u64 = 2;
/// The work, in multiples of [`CHEAP`], after which a further thread is worth its start-up.
pub const THREADS_AFTER: u64 = 8;

/// A failed shortcut's budget grows by this factor. Less repeats more work, and more overshoots further.
pub const SHORTCUT_GROWTH: u64 = 3;
/// The first deepening gets this much for each variable, if that is more than [`CHEAP`], and then starts at once.
pub const DEEPENING_PER_VARIABLE: u64 = 200;
/// Deepening gets this many times less than the breadth-first search, which can also show that there is no example.
pub const DEEPENING_HANDICAP: u64 = 2;

/// The most partners looked at for one product, so that long conjunctions take linear time.
pub const MERGE_CANDIDATES: usize = 256;
/// The variables of a table through which partners are looked for.
pub const MERGE_VARIABLES: usize = 64;
/// The fewest and the most partners looked at for each of those variables.
pub const MERGE_CANDIDATES_PER_VARIABLE: (usize, usize) = (4, 32);
/// A partner that shares all variables is as good as one that shares none and is smaller by this power of 2.
pub const MERGE_OVERLAP_WEIGHT: f64 = 17.3;

/// A conjunction is dense if it has at least this many variables, no table reads more than [`DENSE_WIDTH`] of them,
/// and the square of their number is at most [`DENSE_PAIRS`] times the tables that tie two together.
pub const DENSE_VARIABLES: usize = 6;
pub const DENSE_WIDTH: usize = 3;
pub const DENSE_PAIRS: usize = 3;

/// A product remembers its factors for deepening if it is larger than this many times their sizes, plus this much.
pub const FACTOR_SAVING: (usize, usize) = (2, 200);

/// A table up to this size is kept after its last use, since another plan may want it.
pub const LARGEST_SPARE_TABLE: usize = 2000;
/// The memory for all such tables.
pub const SPARE_TABLE_BYTES: usize = 1 << 20;

/// A task is crowded if the others hold more than one part in this many of the memory, and they are to blame if it
/// holds less than that.
pub const CROWDED: usize = 4;

/// Futurizing is one light pass over a table: this many nodes count as a unit of work.
pub const FUTURIZED_NODES_PER_UNIT: usize = 4;

/// Under a deadline, each of a claim's turns is this many times as long as its last. Less shares the time out more
/// evenly, and starts the searches anew more often.
pub const CLAIM_TURN_GROWTH: u64 = 2;
