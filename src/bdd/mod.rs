//! Shared multi-terminal decision diagrams: their stores, and the operations that work with any kind of leaf.

mod apply;
mod diagrams;
mod edge;
mod hash;
mod pair_map;
mod project;
mod store;
#[cfg(test)]
mod tests;
mod walk;

pub use apply::{Binary, Inspection, Nary, apply, apply_all};
pub use diagrams::{Builder, Diagrams};
pub use edge::{Edge, MAX_IDS, Node};
pub use hash::{mix, spread};
pub use pair_map::PairMap;
pub use project::{Fate, Projection, project};
pub use store::{NodeIndex, Store};
pub use walk::{Walk, least_path};
