//! The tuned numbers of tables over words.

/// The words of memory that a projection's memo of inner nodes may take before it is emptied, if the result is smaller.
/// A larger memo repeats less work, and misses the cache more.
pub const PROJECTION_MEMO_WORDS: usize = 1 << 18;

/// The members of a set that a projection handles for one unit of work.
pub const MEMBERS_PER_UNIT: usize = 8;
/// The units of work that it takes to look up and to file a set, however small.
pub const UNITS_PER_SET: usize = 3;

/// The most rows of a projection that a thread takes on at a time. Neighbours share more diagrams, and long jobs end
/// less evenly.
pub const ROWS_PER_JOB: usize = 32;

/// Once a subset construction has so many sets for each state of its operand, a simulation earns this percentage of its
/// further work. More finds a useful simulation sooner, and wastes more on a useless one.
pub const SIMULATION_SHARES: [(usize, usize); 3] = [(2, 15), (8, 50), (32, 100)];
/// The least credit with which a simulation starts, and the passes that the credit must cover. Starting later risks
/// less on a construction that is about to end.
pub const SIMULATION_LEAST_CREDIT: usize = 1 << 12;
pub const SIMULATION_PASSES_AHEAD: usize = 2;
/// A simulation may take as much memory as the construction, or this much.
pub const SIMULATION_FREE_BYTES: usize = 2 << 20;
/// The factor by which a simulation must shrink the sets to be worth starting again, and pruning each new set.
pub const SIMULATION_SAVING: usize = 2;
/// The pairs of diagrams that a simulation compares for one unit of work.
pub const PAIRS_PER_UNIT: usize = 1 << 10;

/// Once a subset construction has so many sets for each state of its operand, double reversal earns this percentage of
/// its further work.
pub const REVERSAL_SHARE: (usize, usize) = (2, 25);
/// Double reversal may take this percentage of the construction's memory, or so many bytes. It fills memory far faster
/// than the construction, so this is what limits one that leads nowhere.
pub const REVERSAL_MEMORY_PERCENT: usize = 33;
pub const REVERSAL_FREE_BYTES: usize = 2 << 20;
/// It starts once there is this much room for each diagram of each cut.
pub const REVERSAL_BYTES_PER_COLUMN: usize = 32;
/// The columns of a batch of rows that it moves for one unit of work. Each row costs one more.
pub const COLUMNS_PER_UNIT: usize = 16;

/// Projecting all tracks at once goes first, for a unit of work per state and node for each further track, up to this many.
/// One at a time would cost no less, unless the table shrinks.
pub const RACE_HEAD_START: usize = 6;
/// Its work then counts this many times, until a table in between is larger than the first.
pub const RACE_HANDICAP: u64 = 3;
/// It starts again from a table in between that is smaller by this factor.
pub const RACE_SHRINKAGE: usize = 2;
/// A turn in that race is the work so far over this, and at least so long. Longer turns keep the caches warm.
pub const RACE_TURN_FRACTION: u64 = 8;
pub const RACE_LEAST_TURN: u64 = 1 << 13;

/// The credits with which a simulation and double reversal start when tests ask for them on small inputs. The second lets
/// reversal finish only on the smallest, so that the others go on to the sets.
pub const EAGER_SIMULATION_CREDIT: isize = 1 << 22;
pub const EAGER_REVERSAL_CREDIT: isize = 1 << 8;

/// A product's memo starts as a matrix if it has at most this many cells. A matrix is quicker to look up, and has to be
/// cleared first.
pub const SMALL_MATRIX_CELLS: usize = 1 << 15;

/// A full hashed memo becomes a matrix if that has at most this many cells for each pair expected: speed against memory.
pub const MATRIX_CELLS_PER_PAIR: usize = 6;

/// A product looks up each node before it makes it, which takes about as long as it spares the minimisation for a copy. It
/// gives that up once it has [`INDEX_TRIAL`] nodes, and this many more for each copy found. Copies grow commoner as it goes.
pub const INDEXED_PER_COPY: usize = 8;
pub const INDEX_TRIAL: usize = 1 << 12;

/// How many times its present size a product with many states waiting is expected to reach. Looking further ahead
/// saves doublings of the memo, and wastes more memory when it is wrong.
pub const FORESIGHT: usize = 4;

/// How full a hashed memo gets before it doubles, if it has fewer than [`LARGE_MEMO_SLOTS`] and if it has more: memory
/// against longer probes.
pub const MEMO_LOAD_PERCENT: [usize; 2] = [45, 72];
pub const LARGE_MEMO_SLOTS: usize = 1 << 19;

/// The segments of a hashed memo that a thread moves in one job.
pub const SEGMENTS_PER_JOB: usize = 64;

/// A memo of this size is taken to stay in the cache. For a larger one, scouting ahead saves more than it costs.
pub const CACHED_MEMO_BYTES: usize = 2 << 20;

/// The pairs that a scout aims to fetch at a time. More overlap better, but must stay in the cache until they are used.
pub const SCOUTED_PAIRS: usize = 1 << 10;

/// The nodes whose children a scout fetches together. More hide the wait better, and stray further from the walk.
pub const SCOUT_WIDTH: usize = 64;

/// The work of a round on one thread. Longer rounds restart less often, and notice limits later.
pub const LONE_ROUND: usize = 1 << 14;

/// The size from which a table's construction and minimisation are shared among threads. A thread takes as long to
/// start and to end as some thousand units of work.
pub const SHARED_FROM: usize = 1 << 17;

/// The work that each thread is given in a round. Larger shares start fewer threads, and make more copies of nodes.
pub const SHARE: usize = 1 << 15;

/// The least work for which a thread is started.
pub const LEAST_SHARE: usize = 1 << 12;

/// The nodes or states in one job of a minimisation. Longer jobs are handed out less often, and overtake each other more.
pub const STRETCH: usize = 1 << 12;

/// A round of Moore's rule is slow if the classes grow by less than this. There are only log n of the other rounds.
pub const BRISK_GROWTH_PERCENT: usize = 25;

/// The slow rounds after which Hopcroft's rule takes over. Setting that up costs about as much as they do.
pub const SLOW_ROUNDS: usize = 2;

/// The same for a table of at most [`SMALL_TABLE`] states and nodes, whose rounds cost little beside any set-up.
pub const SLOW_ROUNDS_IF_SMALL: usize = 12;
pub const SMALL_TABLE: usize = 256;

/// Hopcroft's rule hashes all nodes in order if more than one state in this many was renamed, and else only the
/// nodes above those, each of which takes far longer.
pub const RENAMED_SHARE_FOR_FULL_ROUND: usize = 12;

/// The hashes for which the search for repeats reads their list once more, up to [`MOST_READINGS`], a power of 2. Each
/// reading takes time, and makes the table of hashes smaller.
pub const HASHES_PER_READING: usize = 1 << 15;
pub const MOST_READINGS: usize = 4;

/// A list of so many hashes is sieved first, until more than one in [`SIEVED_SHARE`] seems to be a repeat. A shorter list's
/// table is in the cache anyway, and more repeats leave the sieve too little to save.
pub const SIEVED_FROM: usize = 1 << 12;
pub const SIEVED_SHARE: usize = 5;

/// The hashes and the merged nodes whose memory a minimisation fetches together. The first is at most 256. More hide the
/// wait better, and must stay in the cache until they are used.
pub const FETCHED_HASHES: usize = 256;
pub const FETCHED_NODES: usize = 128;

/// What a minimisation does for one unit of work: nodes hashed in order, hashed out of order, and merged.
pub const HASHES_PER_UNIT: usize = 16;
pub const STRAY_HASHES_PER_UNIT: usize = 2;
pub const MERGED_PER_UNIT: usize = 3;

/// The size from which a block of memory asks for huge pages. They save page faults and misses of the processor's page
/// table, and may waste up to one page for each block.
pub const HUGE_PAGES_FROM: usize = 2 << 20;

/// The nodes of an automaton file that are spelled in one go. More need fewer writes, and must stay in the cache.
pub const LINES_AT_ONCE: usize = 1 << 12;

/// How far ahead the nodes are fetched while they are numbered. It should be more than a row has, and stay in the cache.
pub const NODES_AHEAD: usize = 256;
