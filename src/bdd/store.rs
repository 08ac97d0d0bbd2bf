//! The store that keeps the diagrams of a table reduced and shared.

use hashbrown::HashTable;

use super::edge::{Edge, Node};
use super::hash::{mix, spread};
use crate::base::memory::{table_bytes_with, vector_bytes_with};

/// A store of reduced diagrams: equal functions get equal edges.
#[derive(Default)]
pub struct Store {
    pub nodes: Vec<Node>,
    index: NodeIndex,
}

impl Store {
    pub fn with_capacity(nodes: usize) -> Store {
        Store { nodes: Vec::with_capacity(nodes), index: NodeIndex::with_capacity(nodes) }
    }

    pub fn bytes(&self) -> usize {
        self.bytes_with(0)
    }

    /// The most bytes that it takes while so many nodes are added.
    pub fn bytes_with(&self, more: usize) -> usize {
        vector_bytes_with(&self.nodes, more) + self.index.bytes_with(more)
    }

    /// Frees all but the nodes.
    pub fn into_nodes(self) -> Vec<Node> {
        self.nodes
    }

    #[inline]
    pub fn branch(&mut self, track: u32, low: Edge, high: Edge) -> Edge {
        if low == high { low } else { self.index.find_or_push(&mut self.nodes, Node { track, low, high }) }
    }
}

/// Finds a node in a list that it has filled itself.
///
/// Most nodes are the first parent of a child made just before them. Such a node is filed with that child, where the
/// memory is still warm, and only the others go through the hash table.
#[derive(Default)]
pub struct NodeIndex {
    /// For each node, the first one that had it as its younger child.
    first_parents: Vec<Edge>,
    /// The other nodes, each with half of its hash.
    others: HashTable<(u32, Edge)>,
}

impl NodeIndex {
    pub fn with_capacity(nodes: usize) -> NodeIndex {
        NodeIndex { first_parents: Vec::with_capacity(nodes), others: HashTable::with_capacity(nodes / 4) }
    }

    /// The most bytes that it takes while so many nodes are added.
    pub fn bytes_with(&self, more: usize) -> usize {
        vector_bytes_with(&self.first_parents, more) + table_bytes_with(&self.others, more)
    }

    #[inline]
    pub fn find_or_push(&mut self, nodes: &mut Vec<Node>, node: Node) -> Edge {
        let (Node { track, low, high }, fresh) = (node, Edge::node(nodes.len()));
        // As signed numbers, leaves are negative.
        let younger = (low.0 as i32).max(high.0 as i32) as usize;
        match self.first_parents.get_mut(younger) {
            Some(first) if *first == Edge::NONE => *first = fresh,
            Some(&mut first) if nodes[first.index()] == node => return first,
            _ => {
                let hash = mix(u64::from(low.0) << 32 | u64::from(high.0), u64::from(track)) as u32;
                let is_it = |entry: &(u32, Edge)| entry.0 == hash && nodes[entry.1.index()] == node;
                let found =
                    self.others.entry(spread(hash), is_it, |entry| spread(entry.0)).or_insert((hash, fresh)).get().1;
                if found != fresh {
                    return found;
                }
            }
        }
        nodes.push(node);
        self.first_parents.push(Edge::NONE);
        fresh
    }
}
