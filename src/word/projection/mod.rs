//! Projection: forgetting some tracks of a table, and the subset construction that makes the result deterministic.
//!
//! First the bound tracks are taken out of each state's diagram, whose leaves become sets of states ([`forget`],
//! [`nfa`]). A set of states then steps by walking all their diagrams together ([`walk`], [`rounds`]). If many sets
//! turn up, some work goes into finding the states that others make redundant ([`simulation`], [`subsumption`]),
//! and some into reading the machine backwards ([`reversal`], [`backwards`]).

mod backwards;
mod bits;
mod cuts;
mod forget;
mod nfa;
mod preorder;
mod race;
mod reversal;
mod rounds;
mod sets;
mod simulation;
mod subsumption;
#[cfg(test)]
mod tests;
mod walk;

pub use race::Race;
pub use rounds::Projection;
