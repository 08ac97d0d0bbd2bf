//! The tuned numbers of guards. They change how a guard is written, never the letters that it admits.

/// A guard is written as a sum of products, or a product of sums, if that takes at most so many literals for each node
/// of its diagram. Such a form is the easiest to read, and can be exponentially longer than a nested one.
pub const COVER_LITERALS_PER_NODE: usize = 3;

/// The results that the writer of an automaton's guards remembers from state to state: memory against repeated work.
pub const REMEMBERED_RESULTS: usize = 1 << 19;

/// The paths of a guard up to which JSON's `letters` are merged into fewer patterns, which takes long.
pub const MOST_MERGED_PATHS: u32 = 2000;

/// A part of a guard with at most so many literals stays on one line of a drawing.
pub const UNBROKEN_LITERALS: u64 = 6;

/// The characters on a line of an edge's label: the width of a drawing against its height.
pub const LABEL_WIDTH: usize = 40;
