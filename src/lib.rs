//! A solver for WS1S and M2L-Str.

mod automaton;
mod bdd;
mod check;
mod engine;
mod limits;
mod logic;
mod search;
mod solve;
mod span;
mod translate;
