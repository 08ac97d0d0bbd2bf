//! Random programs over the whole language. A seed and an index fix the program on every machine.
//!
//! Each program uses a random part of the language (swarm testing), so that rare forms meet each other often and no
//! single form, such as a restriction that never holds, hides the rest.

mod files;
mod formula;
mod layout;
mod program;
mod shapes;
mod state;
mod term;
mod tree_term;

pub use files::{EXPORTED, IMPORTED};
pub use layout::Layouts;
pub use program::{LAST_POSITION_HEADER, program, tree_program};
#[cfg(test)]
pub use {program::shaped_program, shapes::Shape};
