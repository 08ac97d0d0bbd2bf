//! Deciding formulas: one mechanism, from lazy to eager.
//!
//! A state is a formula in the [`arena`], and its left derivative ([`derive`]) is a diagram over the tracks with
//! formulas as leaves. To *tabulate* a subformula is to explore its derivatives to closure, minimise, and use the table
//! as a base formula from then on. Tabulate nothing and this is Traytel's procedure; tabulate everything and it is
//! MONA's. The [`policy`] lies between.

mod accepts;
mod arena;
mod atoms;
mod closure;
mod deepen;
mod derive;
mod embed;
mod explore;
mod goal;
#[cfg(test)]
mod laws;
mod linear;
mod merge;
mod policy;
mod root;
mod subsume;
mod sweep;
mod task;
mod view;

pub use explore::Sparse;
pub use policy::{Decision, Engine};
pub use root::Question;
