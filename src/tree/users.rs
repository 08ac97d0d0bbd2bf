//! A space's transitions turned round: what depends on each diagram, and which states make up each line.
//!
//! A pass over a whole space moves a fact one level up the tree, so a path of n steps takes n passes. With this index
//! a change is followed to just the places that it reaches.

use super::table::Space;

/// Lists of things, by a dense key.
pub struct Lists<T> {
    /// Where each list starts in `items`, and where the last ends.
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T> Lists<T> {
    fn collect(keys: usize, items: impl Iterator<Item = (usize, T)>) -> Lists<T> {
        let (mut items, mut starts): (Vec<_>, _) = (items.collect(), vec![0; keys + 1]);
        items.sort_by_key(|item| item.0);
        items.iter().for_each(|item| starts[item.0 + 1] += 1);
        (1..=keys).for_each(|key| starts[key] += starts[key - 1]);
        Lists { starts, items: items.into_iter().map(|item| item.1).collect() }
    }

    pub fn of(&self, key: usize) -> &[T] {
        &self.items[self.starts[key] as usize..self.starts[key + 1] as usize]
    }
}

pub struct Users {
    /// By a diagram's slot, the slots of the nodes that branch to it.
    pub nodes: Lists<u32>,
    /// By a diagram's slot, the row and the column of each cell that holds it.
    pub cells: Lists<[u32; 2]>,
    /// For each side and class, the child's states in it.
    pub members: [Lists<u32>; 2],
}

impl Users {
    /// How many times its table's bytes the index may take while it is built.
    pub const WEIGHT: usize = 4;

    pub fn of(space: &Space) -> Users {
        let nodes = (space.slots() as u32..).zip(&space.nodes);
        let branches = nodes.flat_map(|(slot, node)| [node.low, node.high].map(|edge| (space.edge_slot(edge), slot)));
        let cells = space.rows.iter().map(|(row, column, edge)| (space.edge_slot(edge), [row, column]));
        let members = |side: usize| space.classes[side].iter().map(|&class| class as usize).zip(0..);
        Users {
            nodes: Lists::collect(space.edge_slots(), branches),
            cells: Lists::collect(space.edge_slots(), cells),
            members: [0, 1].map(|side| Lists::collect(space.class_count(side), members(side))),
        }
    }
}
