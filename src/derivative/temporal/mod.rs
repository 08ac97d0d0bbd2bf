//! Claims that are temporal formulas, in whichever language they were written.
//!
//! `ex1 y: x <= y & …` says something of the rest of the word from `x` on, and it says the same wherever `x` is. The
//! derivatives of the quantifier do not show that: each level of nesting has its own copy of all the levels below it.
//! So `recognise` restates such a claim without position variables, and two searches look for its least example:
//! `progress` for long words, and `unroll` for short words of wide formulas.

mod formula;
mod progress;
mod recognise;
mod unroll;
mod window;

pub use formula::TemporalClaim;
pub use progress::least_word_by_progression;
pub use recognise::recognise;
pub use unroll::least_word_by_unrolling;
