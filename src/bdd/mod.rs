//! Shared multi-terminal decision diagrams, and the flat hash tables that build them.

mod pair_map;

pub use pair_map::PairMap;

use hashbrown::HashTable;

use crate::limits::bytes_of;

/// The most nodes or leaves that one store can name.
pub const MAX_IDS: usize = (1 << 31) - (1 << 24);

/// A diagram: a leaf that names a state, or the index of a [`Node`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Edge(pub u32);

impl Edge {
    const LEAF: u32 = 1 << 31;
    /// No diagram: a blank for memo vectors.
    pub const NONE: Edge = Edge(u32::MAX);

    #[inline]
    pub fn leaf(state: usize) -> Edge {
        Edge(state as u32 | Edge::LEAF)
    }

    #[inline]
    pub fn node(index: usize) -> Edge {
        Edge(index as u32)
    }

    #[inline]
    pub fn is_leaf(self) -> bool {
        self.0 & Edge::LEAF != 0
    }

    /// The state of a leaf, or the index of a node.
    #[inline]
    pub fn index(self) -> usize {
        (self.0 & !Edge::LEAF) as usize
    }
}

/// A test of one track. Tracks grow on the way down, and children precede their parent in the store.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Node {
    pub track: u32,
    pub low: Edge,
    pub high: Edge,
}

/// Spreads the bits of two words over one.
#[inline]
pub fn mix(a: u64, b: u64) -> u64 {
    let product = u128::from(a ^ 0x243f_6a88_85a3_08d3) * u128::from(b ^ 0x9e37_79b9_7f4a_7c15);
    product as u64 ^ (product >> 64) as u64
}

impl Node {
    #[inline]
    fn hash(&self) -> u64 {
        mix(u64::from(self.low.0) << 32 | u64::from(self.high.0), u64::from(self.track))
    }
}

/// A store of reduced diagrams: equal functions get equal edges.
#[derive(Default)]
pub struct Store {
    pub nodes: Vec<Node>,
    unique: HashTable<u32>,
}

impl Store {
    pub fn with_capacity(nodes: usize) -> Store {
        Store { nodes: Vec::with_capacity(nodes), unique: HashTable::with_capacity(nodes) }
    }

    #[inline]
    pub fn branch(&mut self, track: u32, low: Edge, high: Edge) -> Edge {
        if low == high {
            return low;
        }
        let (node, nodes) = (Node { track, low, high }, &mut self.nodes);
        let entry = self.unique.entry(node.hash(), |&at| nodes[at as usize] == node, |&at| nodes[at as usize].hash());
        let index = entry.or_insert_with(|| {
            nodes.push(node);
            nodes.len() as u32 - 1
        });
        Edge(*index.get())
    }

    pub fn bytes(&self) -> usize {
        bytes_of(&self.nodes) + self.unique.allocation_size()
    }
}
