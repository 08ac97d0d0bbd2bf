//! The blocks of states that minimisation refines, and the fingerprints by which it tells states apart.

use super::table::{SINKS, Space};
use crate::bdd::{Node, mix};

/// The blocks of one space's states, and the fingerprints of its rows and columns under them.
pub struct Partition {
    pub blocks: Vec<u32>,
    pub count: usize,
    pub prints: [Vec<u64>; 2],
}

#[inline]
pub fn leaf_print(block: u32, seed: u64) -> u64 {
    mix(u64::from(block), seed)
}

/// `edges` has the fingerprints of the node's branches, by their slots.
#[inline]
pub fn node_print(space: &Space, node: Node, edges: &[u64]) -> u64 {
    let (low, high) = (edges[space.edge_slot(node.low)], edges[space.edge_slot(node.high)]);
    if low == high { low } else { mix(low.wrapping_add(u64::from(node.track)), high.rotate_left(23)) }
}

#[inline]
pub fn weight(place: usize, seed: u64) -> u64 {
    mix(mix(place as u64, !seed), 1) | 1
}

/// A line's fingerprint is the sum of its cells', each times a weight for its place.
pub fn fingerprint(space: &Space, partition: &mut Partition, seed: u64, [edges, weights]: &mut [Vec<u64>; 2]) {
    edges.clear();
    edges.extend(partition.blocks.iter().copied().chain(SINKS).map(|block| leaf_print(block, seed)));
    for &node in &space.nodes {
        edges.push(node_print(space, node, edges));
    }
    let (height, width) = (space.class_count(0), space.class_count(1));
    weights.extend((weights.len()..height.max(width)).map(|place| weight(place, seed)));
    let [rows, columns] = &mut partition.prints;
    rows.clear();
    columns.clear();
    columns.resize(width, 0);
    for row in 0..height {
        let mut sum = 0u64;
        for &(column, edge) in space.rows.line(row as u32) {
            let (print, column) = (edges[space.edge_slot(edge)], column as usize);
            sum = sum.wrapping_add(print.wrapping_mul(weights[column]));
            columns[column] = columns[column].wrapping_add(print.wrapping_mul(weights[row]));
        }
        rows.push(sum);
    }
}
