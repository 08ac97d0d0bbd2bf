//! Traytel's procedure: a formula is a state, and its derivative by a letter is another formula.
//!
//! To follow the thesis, read `left`, `right`, `accepts` and `coalgebra`, in that order. `docs/derivatives.md` works
//! through an example.

mod accepts;
mod arena;
mod atoms;
mod bases;
mod closure;
mod coalgebra;
mod connectives;
mod constraint;
mod counter;
mod formulas;
mod forward;
mod id;
mod left;
mod left_base;
mod letters;
mod linear;
mod memos;
mod nodes;
mod pre_image;
mod right;
mod scopes;
mod sets;
mod symbolic;
pub mod temporal;

pub use crate::search::Sparse;
pub use arena::{Arena, Futurization};
pub use closure::Closure;
pub use coalgebra::{least_difference, least_word};
pub use counter::Counter;
pub use id::Id;
pub use scopes::BOUND;
pub use symbolic::deepen;
#[cfg(test)]
pub use {accepts::accepts, left::left, right::right};
