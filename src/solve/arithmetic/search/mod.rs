//! The search for a model of an arithmetic formula, without automata.
//!
//! A propositional solver picks constraints that make the formula true ([`skeleton`]), and the Omega test solves them or
//! names some that contradict each other ([`omega`], with [`simplex`] for dense systems).
//! A quantifier that the model must refute is checked by a search
//! of its own, and each counter-example is widened to a lemma ([`project`]). Every step is exact.

mod cases;
mod omega;
mod project;
mod rows;
mod simplex;
mod skeleton;

pub use cases::satisfy;
