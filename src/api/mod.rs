//! The library's public face: programs in, typed answers out. The crate root re-exports all of it.

mod automaton;
mod formula;
mod header;
mod models;
mod node;
mod outcome;
mod program;
mod sharing;
mod solver;
mod spell;
mod tree_terms;
mod trees;
mod variable;

pub use formula::{Formula, Position, Set};
pub use header::Header;
pub use models::Models;
pub use outcome::{Answer, Difference, Example, Outcome};
pub use program::{Program, Reader};
pub use solver::{Canceller, Solver};
pub use trees::TreeAutomaton;
pub use variable::Variable;
