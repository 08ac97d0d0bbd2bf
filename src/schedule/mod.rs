//! The scheduler: which subformulas are tabulated, by which plan, in which order and on which thread.
//!
//! To *tabulate* a subformula is to build its minimal table. Each subformula that is still wanted is a *goal*. Work on
//! the goals is divided among *lanes*, each with a fixed share:
//!
//! | Lane | What it does |
//! | --- | --- |
//! | rewritten | tabulates the rewritten formula from the bottom up, and is usually the fastest |
//! | shortcuts | goes round an obstacle by derivatives: searches for an example, or for a witness of a quantifier |
//! | written | computes as MONA does, so that no rewrite can cost more than a constant times MONA's work |
//! | mixed | tries the rewritten form of just those goals on which the written plan is stuck |
//!
//! The scheduler sees tables only through [`Tables`](tables::Tables), which words and trees implement. Budgets count work, never
//! time. While the output could depend on which task finishes first, one thread runs them in a fixed order; after
//! that, only canonical results leave here.

pub mod claim;
pub mod embed;
mod engine;
mod evict;
pub mod goal;
mod job;
mod lanes;
mod merge;
pub mod options;
pub mod planner;
pub mod policy;
mod question;
mod settle;
mod shortcuts;
mod state;
pub mod statistics;
mod step;
pub mod tables;
pub mod task;
mod temporal_task;
pub mod trees;
pub mod view;
mod walk;
pub mod word_task;
pub mod words;
mod workers;
mod written;

pub use engine::{Decision, Engine};
pub use question::Question;
