//! The tuned numbers of tables over trees.

/// How many cells of a matrix make a unit of work. A cell is far cheaper to pass over than a diagram node is to build.
pub const CELLS_PER_UNIT: usize = 4;

/// How often minimisation passes over a whole table before it indexes the table and follows single changes. The index
/// costs several passes, and few tables need this many.
pub const WHOLE_PASSES: usize = 32;

/// What a state space costs an operation, however little is in it.
pub const WORK_PER_SPACE: usize = 16;

/// The work between two counts of a construction's memory. A count looks at every space, so more is cheaper, and less
/// keeps closer to the memory limit.
pub const WORK_BETWEEN_WEIGHINGS: u64 = 1 << 14;

/// How many members of sets make a unit of work, as a subset construction passes over them.
pub const MEMBERS_PER_UNIT: usize = 24;

/// A product with up to this many first-order variables keeps track of all of them, which makes it minimal on the
/// trees that matter. With more, that could multiply its states by a power of 2, so it follows only the shared ones.
pub const MOST_POSITIONS_TO_COUNT: usize = 8;

/// A subset construction looks for a simulation once a space has this many more states than in its body.
pub const SUBSUMPTION_AFTER_STATES: usize = 16;
/// That search gets one part in this many of the projection's work. More finds a simulation sooner, and loses more
/// where it does not help.
pub const SIMULATION_SHARE: u64 = 3;

/// A projection tries pairwise unions once its cells have taken so much work, and then for one part in [`PAIRWISE_SHARE`]
/// of their further work. Sooner and more find out sooner where these are quicker, and lose more elsewhere.
pub const PAIRWISE_AFTER: usize = 1 << 13;
pub const PAIRWISE_SHARE: usize = 6;
/// How many times quicker they must be to take over, than the mean of so many cells. Cells cost more as their sets grow.
pub const PAIRWISE_SAVING: usize = 2;
pub const RECENT_CELLS: usize = 128;
/// The work that they get at once when tests ask for them on small inputs. It is little, so that both methods make cells.
pub const EAGER_PAIRWISE_WORK: usize = 20;
/// The members of sets that cost as much as looking up one pairwise union.
pub const MEMBERS_PER_PAIR: usize = 4;
