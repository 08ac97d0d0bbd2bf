//! Larger programs, for the hunt for slowdowns: generated in the styles that people write, or mutated from a given file.

mod mutate;
mod styles;
mod tree_styles;
mod writer;

pub use mutate::{mutant, outline};
pub use styles::Style;
