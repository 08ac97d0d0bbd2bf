//! Traytel's procedure: a formula is a state, and its derivative by a letter is another formula.

mod accepts;
mod arena;
mod atoms;
mod closure;
mod deepen;
mod derive;
mod explore;
mod linear;
mod subsume;

pub use arena::{Arena, Futurization, Id};
pub use atoms::Counter;
pub use closure::Closure;
pub use deepen::deepen;
pub use derive::BOUND;
pub use explore::{Sparse, least_word};
