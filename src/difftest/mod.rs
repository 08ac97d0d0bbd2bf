//! Differential testing against MONA: on the user's files, on random programs, and for slowdowns.
//!
//! Nothing here prints. A difference counts as MONA's own bug only on evidence: a second run, with just that bug
//! taken out of the way, must agree.

// The property tests use these too.
pub mod generate;
pub mod large;
pub mod scratch;
pub mod setup;
pub mod shrink;
pub mod sketch;

#[cfg(feature = "cli")]
mod bugs;
#[cfg(feature = "cli")]
pub mod compare;
#[cfg(feature = "cli")]
mod editor;
#[cfg(feature = "cli")]
pub mod expected;
#[cfg(feature = "cli")]
pub mod files;
#[cfg(feature = "cli")]
pub mod peer;
#[cfg(feature = "cli")]
pub mod random;
#[cfg(feature = "cli")]
pub mod slowdowns;
#[cfg(feature = "cli")]
mod trees;
