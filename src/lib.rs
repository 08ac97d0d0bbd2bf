//! A solver for WS1S and M2L-Str.

mod automaton;
mod bdd;
mod check;
#[doc(hidden)]
pub mod cli;
mod diagnostic;
mod engine;
mod error;
mod limits;
mod logic;
mod output;
mod report;
mod search;
mod solve;
mod source;
mod span;
mod syntax;
mod translate;
mod value;
