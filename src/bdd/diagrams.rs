//! What the operations of this folder need to know of a store of diagrams.
//!
//! A diagram maps letters to leaves. It is either a leaf or a test of one track, and tracks grow on the way down. The
//! operations never look into a leaf, so a leaf may be a table's state, a formula or anything else with an id.

use std::hash::Hash;

use super::edge::{Edge, Node};
use crate::base::limits::Stop;

/// A store whose diagrams can be read.
pub trait Diagrams {
    /// The name of a diagram. Memos hold it as a number below `u32::MAX`.
    type Id: Copy + Eq + Hash + From<u32> + Into<u32>;

    /// The first track that the diagram tests, unless it is a leaf.
    fn track(&self, diagram: Self::Id) -> Option<u32>;

    /// What is left of the diagram after a 0 and after a 1 on `track`, which must not come after its first track.
    fn halves(&self, diagram: Self::Id, track: u32) -> [Self::Id; 2];

    /// The first track that either diagram tests, with the pair that is left after a 0 and the pair after a 1.
    #[inline]
    fn split(&self, [left, right]: [Self::Id; 2]) -> Option<(u32, [[Self::Id; 2]; 2])> {
        let track = self.track(left).unwrap_or(u32::MAX).min(self.track(right).unwrap_or(u32::MAX));
        if track == u32::MAX {
            return None;
        }
        let (left, right) = (self.halves(left, track), self.halves(right, track));
        Some((track, [[left[0], right[0]], [left[1], right[1]]]))
    }

    /// The leaf for the letter with these bits.
    #[cfg(test)]
    fn leaf_for(&self, mut diagram: Self::Id, bit: impl Fn(u32) -> bool) -> Self::Id {
        while let Some(track) = self.track(diagram) {
            diagram = self.halves(diagram, track)[usize::from(bit(track))];
        }
        diagram
    }
}

/// A store that makes diagrams and keeps them reduced, so that equal functions get equal ids.
pub trait Builder: Diagrams {
    /// The diagram that tests `track`, which must come before every track of the two halves.
    fn branch(&mut self, track: u32, low: Self::Id, high: Self::Id) -> Self::Id;

    /// Counts an operation's work, and stops it at a limit.
    fn work(&mut self, amount: usize) -> Result<(), Stop>;
}

impl From<u32> for Edge {
    fn from(number: u32) -> Edge {
        Edge(number)
    }
}

impl From<Edge> for u32 {
    fn from(edge: Edge) -> u32 {
        edge.0
    }
}

/// The diagrams of a table.
impl Diagrams for [Node] {
    type Id = Edge;

    #[inline]
    fn track(&self, diagram: Edge) -> Option<u32> {
        (!diagram.is_leaf()).then(|| self[diagram.index()].track)
    }

    #[inline]
    fn halves(&self, diagram: Edge, track: u32) -> [Edge; 2] {
        match (!diagram.is_leaf()).then(|| self[diagram.index()]) {
            Some(node) if node.track == track => [node.low, node.high],
            _ => [diagram; 2],
        }
    }
}
