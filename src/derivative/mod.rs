//! Traytel's procedure: a formula is a state, and its derivative by a letter is another formula.

mod accepts;
pub mod arena;
pub mod atoms;
pub mod closure;
mod deepen;
pub mod derive;
pub mod explore;
mod linear;
mod subsume;
