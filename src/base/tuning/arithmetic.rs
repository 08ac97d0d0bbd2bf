//! SMT-LIB scripts: the search for a model, and how it shares the work with automata.

/// The most case distinctions for the `ite`s of one constraint. The rest stay terms, which costs less room but hides
/// their values from the propositional solver.
pub const MOST_CASES: usize = 2000;

/// The work that the search may do alone. Most scripts need less, and so never pay for a thread or an automaton.
pub const HEAD_START: u64 = 200_000;

/// The work that one rival of a race may get ahead when they share a thread's time. Less switches more often.
pub const TURN: u64 = 100_000;

/// The work of a step on one constraint, beside that for its terms. With it a unit takes as long as one on a diagram.
pub const ROW_WORK: usize = 8;

/// A projection combines a variable's lower and upper bounds if they make at most so many pairs. Else it takes the
/// tightest one, which gives a shorter result that covers fewer cases.
pub const MOST_PAIRS: usize = 12;

/// From so many assertions on, `check-sat` first tries to mend the last model. Fewer are solved anew just as fast.
pub const ASSERTIONS_TO_MEND: usize = 16;

/// How often the mending widens the set of variables that may change, to their neighbours.
pub const MENDING_ROUNDS: usize = 3;

/// Branch and bound is tried before an elimination that would add more inequalities than this.
pub const MOST_GROWTH: isize = 4;

/// Branch and bound gives up after so many branchings, and on a path with so many. Elimination then goes on.
pub const MOST_BRANCHES: usize = 5000;
pub const DEEPEST_BRANCH: usize = 100;
