//! The derivative of a connective over two tables, taken straight from their nodes.
//!
//! This is the commonest tabulation, and pairs of edges are already unique, so it needs neither the formula arena nor
//! a unique table: one memo look-up an edge.

mod cells;
mod hashed;
mod memo;
mod operands;
mod rounds;
mod walk;

pub use operands::Factor;
pub use rounds::Product;
