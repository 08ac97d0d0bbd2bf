//! Shared multi-terminal decision diagrams, and the flat hash tables that build them.

mod pair_map;

pub use pair_map::PairMap;

use hashbrown::HashTable;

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

/// A store of reduced diagrams: equal functions get equal edges.
///
/// Most nodes are the first parent of a child made just before them. Such a node is filed with that child, where the
/// memory is still warm, and only the others go through the hash table.
#[derive(Default)]
pub struct Store {
    pub nodes: Vec<Node>,
    /// For each node, the first one that had it as its younger child.
    first_parents: Vec<Edge>,
    /// The other nodes, each with half of its hash.
    others: HashTable<(u32, Edge)>,
}

/// A hash for a table, from the half that an entry keeps.
#[inline]
pub fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

impl Store {
    pub fn with_capacity(nodes: usize) -> Store {
        let others = HashTable::with_capacity(nodes / 4);
        Store { nodes: Vec::with_capacity(nodes), first_parents: Vec::with_capacity(nodes), others }
    }

    #[inline]
    pub fn branch(&mut self, track: u32, low: Edge, high: Edge) -> Edge {
        if low == high {
            return low;
        }
        let (node, fresh) = (Node { track, low, high }, Edge::node(self.nodes.len()));
        // As signed numbers, leaves are negative.
        let younger = (low.0 as i32).max(high.0 as i32) as usize;
        match self.first_parents.get_mut(younger) {
            Some(first) if *first == Edge::NONE => *first = fresh,
            Some(&mut first) if self.nodes[first.index()] == node => return first,
            _ => {
                let hash = mix(u64::from(low.0) << 32 | u64::from(high.0), u64::from(track)) as u32;
                let is_it = |entry: &(u32, Edge)| entry.0 == hash && self.nodes[entry.1.index()] == node;
                let found =
                    self.others.entry(spread(hash), is_it, |entry| spread(entry.0)).or_insert((hash, fresh)).get().1;
                if found != fresh {
                    return found;
                }
            }
        }
        self.nodes.push(node);
        self.first_parents.push(Edge::NONE);
        fresh
    }
}
