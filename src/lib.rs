//! A solver for WS1S and M2L-Str.

mod automaton;
mod bdd;
mod check;
mod limits;
mod search;
mod solve;
mod span;
