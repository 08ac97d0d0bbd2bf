//! Minimisation: Moore's refinement, on fingerprints.
//!
//! Each diagram, row and column gets a 64-bit fingerprint of what it does to the blocks of states, which takes one
//! pass and no hash table. Equal things always get equal fingerprints. The quotient is then checked cell by cell, so
//! a collision costs another try and never a wrong table.

use hashbrown::HashTable;

use super::collapse::{Void, collapse};
use super::construction::unpaused;
use super::guide::Guide;
use super::partition::{Partition, fingerprint};
use super::splitting;
use super::table::{Matrix, SINKS, Space, Table, is_sink, leaf};
use crate::base::limits::{Meter, Stop};
use crate::base::tuning::tree::{CELLS_PER_UNIT, WHOLE_PASSES, WORK_PER_SPACE};
use crate::bdd::{Edge, Node, Store, mix};

pub fn minimise(guide: &Guide, mut table: Table, void: Void, meter: &mut Meter) -> Result<Table, Stop> {
    meter.hold(3 * table.bytes())?;
    collapse(guide, &mut table, void, meter)?;
    let children: Vec<_> =
        table.ids.iter().map(|&id| guide.children(id).map(|child| table.ids.binary_search(&child).ok())).collect();
    let mut seed = 0;
    table.spaces = loop {
        let partitions = refine(&table, &children, seed, meter)?;
        unpaused(meter.tick(table.nodes() + table.size() / CELLS_PER_UNIT + WORK_PER_SPACE * children.len()))?;
        let space = |at: usize| {
            let children = children[at].map(|child| child.map(|child| &partitions[child]));
            quotient(&table.spaces[at], &partitions[at], children)
        };
        if let Some(spaces) = (0..children.len()).map(space).collect() {
            break spaces;
        }
        seed += 1;
    };
    drop_idle_spaces(guide, &mut table);
    Ok(table)
}

/// Numbers keys from 0 in the order in which they first come.
#[derive(Default)]
struct Numbering(HashTable<(u64, u32, u32)>);

impl Numbering {
    #[inline]
    fn number(&mut self, print: u64, block: u32) -> u32 {
        let (next, hash) = (self.0.len() as u32, |print: u64, block: u32| mix(print, u64::from(block)));
        let is_it = |entry: &(u64, u32, u32)| (entry.0, entry.1) == (print, block);
        self.0.entry(hash(print, block), is_it, |entry| hash(entry.0, entry.1)).or_insert((print, block, next)).get().2
    }
}

fn refine(
    table: &Table,
    children: &[[Option<usize>; 2]],
    seed: u64,
    meter: &mut Meter,
) -> Result<Vec<Partition>, Stop> {
    let whole = |space: &Space| {
        let states = space.states as usize;
        Partition { blocks: vec![0; states], count: states.min(1), prints: Default::default() }
    };
    let mut partitions: Vec<_> = table.spaces.iter().map(whole).collect();
    let (mut pending, mut is_pending): (Vec<_>, _) = ((0..children.len()).rev().collect(), vec![true; children.len()]);
    let (mut scratch, mut numbering) = (Default::default(), Numbering::default());
    let mut allowance = WHOLE_PASSES * table.size();
    while let Some(at) = pending.pop() {
        is_pending[at] = false;
        let space = &table.spaces[at];
        let Some(left) = allowance.checked_sub(space.size()) else {
            return splitting::finish(table, children, &mut partitions, seed, meter).map(|()| partitions);
        };
        allowance = left;
        unpaused(meter.tick(space.states as usize / 2 + space.size() / (2 * CELLS_PER_UNIT) + 1))?;
        fingerprint(space, &mut partitions[at], seed, &mut scratch);
        let prints = std::mem::take(&mut partitions[at].prints);
        for side in [0, 1] {
            let Some(child) = children[at][side] else { continue };
            let Partition { blocks, count, .. } = &mut partitions[child];
            if *count == blocks.len() {
                continue;
            }
            numbering.0.clear();
            for (block, &class) in blocks.iter_mut().zip(&space.classes[side]) {
                *block = numbering.number(prints[side][class as usize], *block);
            }
            let has_split = std::mem::replace(count, numbering.0.len()) < *count;
            if has_split && !std::mem::replace(&mut is_pending[child], true) {
                pending.push(child);
            }
        }
        partitions[at].prints = prints;
    }
    Ok(partitions)
}

/// The space with one state a block and no two lines alike, unless fingerprints collided.
fn quotient(space: &Space, partition: &Partition, children: [Option<&Partition>; 2]) -> Option<Space> {
    let (edges, mut nodes) = shared_diagrams(space, &partition.blocks);
    let merged = partition.prints.each_ref().map(|prints| {
        let mut numbering = Numbering(HashTable::with_capacity(prints.len()));
        prints.iter().map(|&print| numbering.number(print, 0)).collect::<Vec<_>>()
    });
    let classes = [0, 1].map(|side| {
        let blocks = children[side].map_or(&[0][..], |child| &child.blocks);
        let mut classes = vec![0; children[side].map_or(1, |child| child.count)];
        for (&block, &class) in blocks.iter().zip(&space.classes[side]) {
            classes[block as usize] = merged[side][class as usize];
        }
        classes
    });
    let rows = merge_lines(space, &edges, &merged)?;
    let initial = if is_sink(space.initial) { space.initial } else { partition.blocks[space.initial as usize] };
    nodes.shrink_to_fit();
    Some(Space { states: partition.count as u32, initial, classes, rows, nodes })
}

/// The reduced form of each diagram that a cell uses, by its slot, with blocks for leaves.
fn shared_diagrams(space: &Space, blocks: &[u32]) -> (Vec<Edge>, Vec<Node>) {
    let mut is_used = vec![false; space.edge_slots()];
    space.rows.cells.iter().for_each(|cell| is_used[space.edge_slot(cell.1)] = true);
    for (index, node) in space.nodes.iter().enumerate().rev() {
        if is_used[space.slots() + index] {
            (is_used[space.edge_slot(node.low)], is_used[space.edge_slot(node.high)]) = (true, true);
        }
    }
    let mut store = Store::with_capacity(space.nodes.len());
    let mut edges = Vec::with_capacity(space.edge_slots());
    edges.extend(blocks.iter().copied().chain(SINKS).map(leaf));
    for (node, &is_used) in space.nodes.iter().zip(&is_used[space.slots()..]) {
        let (low, high) = (edges[space.edge_slot(node.low)], edges[space.edge_slot(node.high)]);
        edges.push(if is_used { store.branch(node.track, low, high) } else { Edge::NONE });
    }
    (edges, store.nodes)
}

/// The matrix of the first line of each class, if every other line is like the first of its class.
fn merge_lines(space: &Space, edges: &[Edge], [rows, columns]: &[Vec<u32>; 2]) -> Option<Matrix> {
    let (mut members, mut is_first) = (Vec::<usize>::new(), Vec::with_capacity(columns.len()));
    for &class in columns {
        is_first.push(class as usize == members.len());
        members.resize(members.len().max(class as usize + 1), 0);
        members[class as usize] += 1;
    }
    let mut matrix = Matrix { starts: vec![0], cells: Vec::new(), width: members.len() as u32 };
    let mut expected = vec![Edge::NONE; members.len()];
    for (row, &class) in (0..).zip(rows) {
        let line = space.rows.line(row);
        let merged = |&(column, edge): &(u32, Edge)| (columns[column as usize], edges[space.edge_slot(edge)]);
        if class as usize == matrix.lines() {
            matrix.cells.extend(line.iter().filter(|cell| is_first[cell.0 as usize]).map(merged));
            matrix.starts.push(matrix.cells.len() as u32);
        }
        let mut cells = 0;
        for &(column, edge) in matrix.line(class) {
            expected[column as usize] = edge;
            cells += members[column as usize];
        }
        if cells != line.len() || line.iter().map(merged).any(|(column, edge)| expected[column as usize] != edge) {
            return None;
        }
        matrix.line(class).iter().for_each(|cell| expected[cell.0 as usize] = Edge::NONE);
    }
    matrix.cells.shrink_to_fit();
    Some(matrix)
}

fn drop_idle_spaces(guide: &Guide, table: &mut Table) {
    let is_busy = |(id, space): &(&u32, &Space)| {
        space.states != 1 || space.rows.cells != [(0, leaf(0))] || space.initial != 0 && !guide.is_hat(**id)
    };
    let busy: Vec<u32> = table.ids.iter().zip(&table.spaces).filter(is_busy).map(|(&id, _)| id).collect();
    if busy.len() < table.ids.len() {
        let (kept, mut ids) = (guide.ancestors(busy), table.ids.iter());
        table.spaces.retain(|_| ids.next().is_some_and(|id| kept.binary_search(id).is_ok()));
        table.ids = kept;
    }
}
