//! Other formulas of the same meaning, which are usually cheaper to decide.

mod confine;
mod eliminate;
mod rebase;
mod rewriter;
mod witness;
