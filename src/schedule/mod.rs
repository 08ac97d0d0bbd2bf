//! Decides which subformulas are tabulated, which are left to derivatives, and on which thread.

pub mod embed;
pub mod goal;
mod merge;
mod policy;
mod root;
mod sweep;
mod task;
pub mod view;

pub use crate::derivative::Sparse;
pub use policy::{Decision, Engine};
pub use root::Question;
