//! Shared multi-terminal decision diagrams, and the flat hash tables that build them.

mod edge;
mod hash;
mod pair_map;
mod store;

pub use edge::{Edge, MAX_IDS, Node};
pub use hash::{mix, spread};
pub use pair_map::PairMap;
pub use store::Store;
