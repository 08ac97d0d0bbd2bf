//! The explanations of `monaco check`.

use std::time::Duration;

/// An explanation may take this long, or [`EXPLANATION_FACTOR`] times as long as the verdicts did. Parts of a formula
/// can be far harder than the whole, and the verdict is known by then.
pub const EXPLANATION_TIME: Duration = Duration::from_secs(10);
pub const EXPLANATION_FACTOR: u32 = 4;

/// So many operands of a connective are evaluated in one run of the solver. They share its tables, but the work on
/// those after the deciding one is lost.
pub const OPERANDS_AT_ONCE: usize = 8;

/// A connective that all its operands decide together is explained by each of them if there are at most this many, and
/// if it lies within fewer than [`DEEPEST_FORK`] such connectives. More would bury the cause.
pub const WIDEST_FORK: usize = 4;
pub const DEEPEST_FORK: usize = 2;

/// The most lines of reasoning for one claim.
pub const MOST_REASONS: usize = 60;
