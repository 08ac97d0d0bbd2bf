//! The tuned numbers of reading and rewriting.

/// A conjunction with more operands than this stays whole inside another, so that nesting costs linear time.
pub const MOST_OPERANDS_TO_FLATTEN: usize = 256;
/// A longer chain of `<=>` is balanced even as written, so that n variables cost n log n.
pub const LONGEST_WRITTEN_EQUIVALENCE: usize = 256;
/// Substituting anything but a variable makes a copy of the formula, whose tables are not shared with the original's.
/// That pays, and stays polynomial, up to this size as a tree.
pub const LARGEST_TO_COPY: u32 = 2000;

/// Rewriting may take this many times the work on formulas before it. What it has not reached by then stays as it is.
pub const REWRITING_PER_TRANSLATION: u64 = 50;
/// It may take this much in any case.
pub const LEAST_REWRITING: u64 = 300_000;

/// The largest disjunction, as a tree, that guards are copied into.
pub const LARGEST_TO_DISTRIBUTE: u32 = 20_000;
/// A conjunct smaller than this joins a bucket that has all its variables, and keeps the bucket's table small.
pub const LARGEST_FILTER: u32 = 20;
/// A variable in more conjuncts than this is scored again only when its turn comes.
pub const MOST_OCCURRENCES_TO_RESCORE: usize = 32;

/// Beside a conjunct with more variables than this, a bucket's width is only estimated.
pub const WIDEST_TO_COUNT: usize = 256;

/// The most subformulas that the guess of a witness looks at.
pub const WITNESS_FUEL: usize = 1000;
/// The same for all guesses over trees that take a set to be not empty. One quantifier may use half of what is left.
pub const FILLED_WITNESS_FUEL: usize = 40_000;

/// The states that conjuncts must spend together on the way to far positions, for sharing the way to pay.
pub const LEAST_REBASING_GAIN: u64 = 20_000;
/// The most conjuncts that are stated from one helper position.
pub const REBASED_GROUP: usize = 8;
/// The largest conjunct, as a tree, that is restated from a helper position.
pub const LARGEST_TO_REBASE: u32 = 500;

/// How many connectives deep to look for a bound that keeps a variable inside the word.
pub const CONFINEMENT_DEPTH: usize = 5;
/// How often to look again, for variables that are bounded by others of the same block.
pub const CONFINEMENT_PASSES: usize = 4;

/// The tokens or expressions that a front end reads between two looks at the limits. More notice a limit later.
pub const ITEMS_PER_CHECK: usize = 1 << 10;
