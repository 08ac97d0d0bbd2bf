//! A table's edges, reversed.

use super::table::Table;
use crate::bdd::{Edge, Node};

const END: u32 = u32::MAX;

/// For each node and each leaf, the nodes that point at it and, as leaves, the states whose row it is.
///
/// The edges into one place form a linked list, so one pass makes them all. Node `n` has the edges `2n` and `2n + 1`, and
/// the rows come after those.
pub struct Parents {
    states: usize,
    nodes: usize,
    /// By [`Table::slot`].
    firsts: Vec<u32>,
    nexts: Vec<u32>,
}

impl Parents {
    /// Reverses all rows and low edges, and the high edges of the nodes that `with_high` picks.
    pub fn new(table: &Table, with_high: impl Fn(&Node) -> bool) -> Parents {
        let (states, nodes) = (table.states(), table.nodes.len());
        let (mut firsts, mut nexts) = (vec![END; table.size()], Vec::with_capacity(2 * nodes + states));
        let mut link = |child: Edge, edge: usize| std::mem::replace(&mut firsts[child.slot(states)], edge as u32);
        for (index, node) in table.nodes.iter().enumerate() {
            let low = link(node.low, 2 * index);
            nexts.extend([low, if with_high(node) { link(node.high, 2 * index + 1) } else { END }]);
        }
        nexts.extend(table.rows.iter().enumerate().map(|(state, &row)| link(row, 2 * nodes + state)));
        Parents { states, nodes, firsts, nexts }
    }

    #[inline]
    pub fn of(&self, child: Edge) -> impl Iterator<Item = Edge> {
        let mut next = self.firsts[child.slot(self.states)];
        std::iter::from_fn(move || {
            let edge = next as usize;
            next = *self.nexts.get(edge)?;
            Some(edge.checked_sub(2 * self.nodes).map_or(Edge::node(edge / 2), Edge::leaf))
        })
    }
}
