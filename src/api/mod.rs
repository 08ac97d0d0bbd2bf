//! The library's public face: programs in, typed answers out. The crate root re-exports all of it.

mod automaton;
mod formula;
mod node;
mod outcome;
mod program;
mod solver;
mod spell;
mod trees;

pub use formula::{Formula, Position, Set};
pub use outcome::{Answer, Difference, Example, Outcome};
pub use program::{Program, Reader};
pub use solver::{Canceller, Solver};
pub use trees::TreeAutomaton;
