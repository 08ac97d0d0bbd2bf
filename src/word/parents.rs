//! A table's edges, reversed.

use super::table::Table;
use crate::bdd::{Edge, Node};

/// For each node and each leaf, the nodes that point at it and, as leaves, the states whose row it is.
pub struct Parents {
    nodes: usize,
    starts: Vec<u32>,
    parents: Vec<Edge>,
}

impl Parents {
    /// Reverses all rows and low edges, and the high edges of the nodes that `with_high` picks.
    pub fn new(table: &Table, with_high: impl Fn(&Node) -> bool) -> Parents {
        let each_edge = |visit: &mut dyn FnMut(Edge, Edge)| {
            for (index, node) in table.nodes.iter().enumerate() {
                visit(node.low, Edge::node(index));
                if with_high(node) {
                    visit(node.high, Edge::node(index));
                }
            }
            for (state, &row) in table.rows.iter().enumerate() {
                visit(row, Edge::leaf(state));
            }
        };
        let nodes = table.nodes.len();
        let mut starts = vec![0; table.size() + 1];
        each_edge(&mut |child, _| starts[slot(nodes, child)] += 1);
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut parents = vec![Edge::NONE; total as usize];
        each_edge(&mut |child, parent| {
            starts[slot(nodes, child)] -= 1;
            parents[starts[slot(nodes, child)] as usize] = parent;
        });
        Parents { nodes, starts, parents }
    }

    pub fn of(&self, edge: Edge) -> &[Edge] {
        let slot = slot(self.nodes, edge);
        &self.parents[self.starts[slot] as usize..self.starts[slot + 1] as usize]
    }
}

fn slot(nodes: usize, edge: Edge) -> usize {
    edge.index() + if edge.is_leaf() { nodes } else { 0 }
}
