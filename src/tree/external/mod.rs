//! MONA's external format for guided tree automata, as `export`, `import` and `-xw` use it.
//!
//! A file lists the guide and the variables, and then for each state space a full matrix of diagrams: a row for each
//! state of the left child, and a column for each state of the right one.

mod header;
mod read;
mod write;

pub use read::{is_automaton, read};
pub use write::write;
