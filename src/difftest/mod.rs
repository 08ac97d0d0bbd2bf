//! Differential testing against MONA: on the user's files, and on random programs.
//!
//! Nothing here prints. A difference counts as MONA's own bug only on evidence: a second run, with just that bug
//! taken out of the way, must agree.

mod compare;
mod files;
pub mod generate;
mod peer;
mod random;
pub mod setup;
pub mod shrink;
pub mod sketch;

pub use compare::first_difference;
pub use files::{Comparison, Finding, compare_file, programs_under};
pub use peer::{Ending, Limits, Run, Solver};
pub use random::{Campaign, Difference, Kind, Trial};

/// The cases in which MONA is known to be wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum MonaBug {
    Let0,
    LargeNumber,
    Optimiser,
    Encoding,
}

impl std::fmt::Display for MonaBug {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(match self {
            MonaBug::Let0 => "it drops the body of a let0",
            MonaBug::LargeNumber => "it wraps a number past 32 bits",
            MonaBug::Optimiser => "its default level disagrees with its -o0",
            MonaBug::Encoding => "it cannot read the file's encoding",
        })
    }
}
