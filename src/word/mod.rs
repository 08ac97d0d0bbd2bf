//! Closed machines: tables, the operations on them, and the finished automata that users see.

mod automaton;
mod coalgebra;
mod empty_word;
mod enumerate;
pub(crate) mod external;
pub(crate) mod futurize;
pub(crate) mod guard;
mod letters;
mod lines;
mod minimise;
pub(crate) mod numbering;
mod parents;
pub(crate) mod product;
pub(crate) mod projection;
mod table;
#[cfg(test)]
mod tests;

pub use automaton::Automaton;
pub use enumerate::Enumeration;
pub use letters::Word;
pub use table::Table;
