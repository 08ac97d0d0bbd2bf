//! Minimisation by partition refinement on shared diagrams.
//!
//! Each class of states has a random name, and each node a hash of its diagram with those names for leaves. States are
//! split by the hashes of their rows until no class splits. Then states and nodes with equal hashes are merged. Hashes
//! only propose the merger: it is checked exactly, and a collision starts the refinement over with other names.

mod ancestors;
mod hashes;
mod hopcroft;
mod moore;
mod quotient;
mod repeats;
mod sieve;
