//! The nodes and edges of the diagrams in a table, whose leaves are numbered states.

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
    pub const fn leaf(state: usize) -> Edge {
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

    /// A number for each leaf and each node, where the nodes come after this many states.
    #[inline(always)]
    pub fn slot(self, states: usize) -> usize {
        u64::from(self.0 ^ Edge::LEAF).min(u64::from(self.0) + states as u64) as usize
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
