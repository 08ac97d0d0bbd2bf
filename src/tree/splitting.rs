//! The end of a refinement that takes many rounds: only the fingerprints that a split changes are computed again.
//!
//! A line's fingerprint is a sum, so one cell's change is one addition. The states of a block that no change touched
//! keep the block's number, so a chain that loses one state a round costs a constant a round.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::construction::unpaused;
use super::partition::{Partition, fingerprint, leaf_print, node_print, weight};
use super::table::{Space, Table};
use super::users::Users;
use crate::base::limits::{Meter, Stop};

/// What is kept up to date for one space.
struct Ledger {
    users: Users,
    /// The fingerprint of each diagram, by its slot.
    edges: Vec<u64>,
    /// The number of states in each block.
    sizes: Vec<usize>,
    /// The states that changed their block since the fingerprints were last brought up to date.
    moved: Vec<u32>,
}

/// Refines the partitions until they are stable. `children` has the index of each space's children in the table.
pub fn finish(
    table: &Table,
    children: &[[Option<usize>; 2]],
    partitions: &mut [Partition],
    seed: u64,
    meter: &mut Meter,
) -> Result<(), Stop> {
    meter.hold(meter.held() + Users::WEIGHT * table.bytes())?;
    let ledger = |(space, partition)| Ledger::new(space, partition, seed);
    let mut ledgers: Vec<_> = table.spaces.iter().zip(partitions.iter_mut()).map(ledger).collect();
    let (mut pending, mut is_new): (Vec<_>, _) = ((0..children.len()).rev().collect(), vec![true; children.len()]);
    while let Some(at) = pending.pop() {
        let space = &table.spaces[at];
        let mut changed = ledgers[at].update(space, &mut partitions[at], seed, meter)?;
        if std::mem::take(&mut is_new[at]) {
            changed = [0, 1].map(|side| (0..space.class_count(side)).collect());
        }
        for side in [0, 1] {
            let Some(child) = children[at][side] else { continue };
            let (prints, members) = (&partitions[at].prints[side], &ledgers[at].users.members[side]);
            let touched = changed[side].iter().flat_map(|&class| members.of(class).iter().map(move |&it| (class, it)));
            let blocks = &partitions[child].blocks;
            let touched: Vec<_> =
                touched.map(|(class, state)| (blocks[state as usize], prints[class], state)).collect();
            unpaused(meter.tick(touched.len()))?;
            if ledgers[child].split(&mut partitions[child], touched) {
                pending.push(child);
            }
        }
    }
    Ok(())
}

impl Ledger {
    fn new(space: &Space, partition: &mut Partition, seed: u64) -> Ledger {
        let (mut scratch, mut sizes) = (Default::default(), vec![0; partition.count]);
        fingerprint(space, partition, seed, &mut scratch);
        partition.blocks.iter().for_each(|&block| sizes[block as usize] += 1);
        let [edges, _] = scratch;
        Ledger { users: Users::of(space), edges, sizes, moved: Vec::new() }
    }

    /// Follows the moved states up through the diagrams. Gives the rows and the columns whose fingerprints changed.
    fn update(
        &mut self,
        space: &Space,
        partition: &mut Partition,
        seed: u64,
        meter: &mut Meter,
    ) -> Result<[Vec<usize>; 2], Stop> {
        // A node's slot is above those of its branches.
        let mut slots: BinaryHeap<_> = self.moved.drain(..).map(Reverse).collect();
        let mut before: [FxHashMap<usize, u64>; 2] = Default::default();
        while let Some(Reverse(slot)) = slots.pop() {
            let slot = slot as usize;
            let print = match slot.checked_sub(space.slots()) {
                None => leaf_print(partition.blocks[slot], seed),
                Some(index) => node_print(space, space.nodes[index], &self.edges),
            };
            let change = print.wrapping_sub(std::mem::replace(&mut self.edges[slot], print));
            if change == 0 {
                continue;
            }
            slots.extend(self.users.nodes.of(slot).iter().copied().map(Reverse));
            unpaused(meter.tick(1 + self.users.cells.of(slot).len()))?;
            for cell in self.users.cells.of(slot) {
                for side in [0, 1] {
                    let (class, place) = (cell[side] as usize, cell[1 - side] as usize);
                    let sum = &mut partition.prints[side][class];
                    before[side].entry(class).or_insert(*sum);
                    *sum = sum.wrapping_add(change.wrapping_mul(weight(place, seed)));
                }
            }
        }
        Ok([0, 1].map(|side| {
            let changed = before[side].iter().filter(|&(&class, &old)| partition.prints[side][class] != old);
            changed.map(|(&class, _)| class).collect()
        }))
    }

    /// Parts these states, each given after its block and its new fingerprint, from the others and from each other.
    /// Says whether any moved.
    fn split(&mut self, partition: &mut Partition, mut touched: Vec<(u32, u64, u32)>) -> bool {
        let blocks = partition.count;
        touched.sort_unstable();
        for members in touched.chunk_by(|left, right| left.0 == right.0) {
            let block = members[0].0 as usize;
            let mut groups: Vec<_> = members.chunk_by(|left, right| left.1 == right.1).collect();
            if members.len() == self.sizes[block] {
                // No state is left to keep the block's number, so the largest group does.
                groups.sort_by_key(|group| group.len());
                groups.pop();
            }
            for group in groups {
                group.iter().for_each(|&(.., state)| partition.blocks[state as usize] = partition.count as u32);
                self.moved.extend(group.iter().map(|&(.., state)| state));
                self.sizes[block] -= group.len();
                self.sizes.push(group.len());
                partition.count += 1;
            }
        }
        partition.count > blocks
    }
}
