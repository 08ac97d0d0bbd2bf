//! Differential testing against MONA: on the user's files, and on random programs.
//!
//! Nothing here prints. A difference counts as MONA's own bug only on evidence: a second run, with just that bug
//! taken out of the way, must agree.

mod bugs;
mod compare;
mod files;
pub mod generate;
mod peer;
mod random;
pub mod scratch;
pub mod setup;
pub mod shrink;
pub mod sketch;

pub use compare::first_difference;
pub use files::{Comparison, Finding, compare_file, programs_under};
pub use peer::{Ending, Limits, Run, Solver};
pub use random::{Campaign, Difference, Kind, Trial};
