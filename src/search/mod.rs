//! The search for a least word, over any machine that is given by its derivatives.
//!
//! Words are ordered by length, and then letter by letter. There are two orders of search, which find the same word:
//! [`bisimulate`] goes breadth-first and can show that there is none, and [`deepen`] goes depth-first.
//! [`Clauses`] finds it too, for a caller that can state the words up to some length as a circuit.

mod bisimulate;
mod clauses;
mod coalgebra;
mod deepen;
mod gates;
mod look_ahead;
mod symbolic;
#[cfg(test)]
mod tests;

pub use bisimulate::{Bisimulation, bisimulate};
pub use clauses::{Clauses, Literal};
pub use coalgebra::{Coalgebra, Pair, Step};
pub use deepen::deepen;
pub use symbolic::{Junction, Sparse, Symbolic};
