//! The minimal table: of the states and nodes that are equivalent, the first stays, and all keep their order.

use std::hint::select_unpredictable;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use super::hashes::Hashes;
use super::moore::refined;
use super::repeats::Repeats;
use crate::base::limits::{Meter, Stop};
use crate::base::memory::prefetch;
use crate::base::sorts::Mark;
use crate::base::threads::{share, stretches};
use crate::base::tuning::word::{FETCHED_NODES, MERGED_PER_UNIT, SHARED_FROM, STRETCH};
use crate::bdd::{Edge, Node};
use crate::word::table::Table;

impl Table {
    /// Makes this the minimal table with the same marks on all words. Every state must be reachable. If it is
    /// stopped, the table is unchanged.
    pub fn minimise(&mut self, meter: &mut Meter) -> Result<(), Stop> {
        let threads = if self.size() >= SHARED_FROM { meter.threads() } else { 1 };
        let mut repeats = Repeats::new(threads);
        for seed in 0.. {
            meter.hold(self.bytes() + 8 * (self.size() + self.states()) + repeats.bytes(self.size()))?;
            let hashes = refined(self, seed, &mut repeats, threads, meter)?;
            meter.tick(self.size() / MERGED_PER_UNIT)?;
            let Some(merger) = Merger::new(hashes, &mut repeats, meter) else { break };
            if merger.is_exact(self, threads, meter) {
                merger.apply(self);
                break;
            }
        }
        self.nodes.shrink_to_fit();
        self.rows.shrink_to_fit();
        self.marks.shrink_to_fit();
        Ok(())
    }

    /// A minimal table with another mark on its start state, made minimal again.
    pub fn with_start_mark(mut self, mark: Mark, meter: &mut Meter) -> Result<Table, Stop> {
        if std::mem::replace(&mut self.marks[0], mark) == mark {
            return Ok(self);
        }
        let has_twin = (1..self.states()).any(|state| self.rows[state] == self.rows[0] && self.marks[state] == mark);
        if has_twin || self.returns_to_start() {
            self.minimise(meter)?;
        }
        Ok(self)
    }
}

/// Which slots of a table give way to an earlier one.
struct Merger {
    /// A slot that stays has `stays` for its last bit. Any other has the slot that it gives way to in the next 32.
    words: Vec<AtomicU64>,
    stays: u64,
    states: usize,
}

impl Merger {
    /// Merges the slots with equal hashes. There may be none.
    fn new(hashes: Hashes, repeats: &mut Repeats, meter: &Meter) -> Option<Merger> {
        let merger = Merger { states: hashes.table.states(), stays: hashes.pass, words: hashes.words };
        let give_way = |slot: usize, first: usize| {
            let word = &merger.words[slot];
            word.store(word.load(Relaxed) >> 33 << 33 | (first as u64) << 1 | (merger.stays ^ 1), Relaxed);
        };
        (repeats.find(&merger.words, meter.limits(), give_way) > 0).then_some(merger)
    }

    #[inline(always)]
    fn stays(&self, slot: usize) -> bool {
        self.words[slot].load(Relaxed) & 1 == self.stays
    }

    /// The slot that stands for this one.
    #[inline(always)]
    fn first(&self, slot: usize) -> usize {
        let word = self.words[slot].load(Relaxed);
        select_unpredictable(word & 1 == self.stays, slot, (word >> 1) as u32 as usize)
    }

    #[inline(always)]
    fn first_of(&self, edge: Edge) -> usize {
        self.first(edge.slot(self.states))
    }

    /// Whether the merger is a bisimulation: each slot looks like the one that it gives way to, up to the merger.
    fn is_exact(&self, table: &Table, threads: usize, meter: &Meter) -> bool {
        let is_exact = AtomicBool::new(true);
        let states = stretches(0..self.states, STRETCH);
        share(meter.limits(), threads, states.chain(stretches(self.states..table.size(), STRETCH)), |slots| {
            if !(if slots.start < self.states {
                self.states_agree(table, slots)
            } else {
                self.nodes_agree(table, slots)
            }) {
                is_exact.store(false, Relaxed);
            }
        });
        is_exact.into_inner()
    }

    fn states_agree(&self, table: &Table, mut states: Range<usize>) -> bool {
        let look = |state: usize| (table.marks[state], self.first_of(table.rows[state]));
        states.all(|state| self.stays(state) || look(state) == look(self.first(state)))
    }

    fn nodes_agree(&self, table: &Table, slots: Range<usize>) -> bool {
        let node = |slot: usize| &table.nodes[slot.saturating_sub(self.states)];
        let look = |slot: usize| (node(slot).track, self.first_of(node(slot).low), self.first_of(node(slot).high));
        let (mut agree, mut merged) = (true, [0; FETCHED_NODES]);
        for slots in stretches(slots, FETCHED_NODES) {
            // No step branches on what it reads, so the cache misses of a batch overlap.
            let mut count = 0;
            for slot in slots {
                merged[count % FETCHED_NODES] = slot;
                count += usize::from(!self.stays(slot));
            }
            merged[..count].iter().for_each(|&slot| prefetch(node(self.first(slot))));
            for &slot in &merged[..count] {
                let first = self.first(slot);
                let ((track, low, high), other) = (look(slot), look(first));
                let is_copy = (first >= self.states) & (track == other.0) & (low == other.1) & (high == other.2);
                agree &= is_copy | (low == high) & (low == first);
            }
        }
        agree
    }

    /// Moves what stays to the front. The word of each such slot takes its new edge.
    fn apply(&self, table: &mut Table) {
        let renumber = |slot: usize, edge: Edge| self.words[slot].store(u64::from(edge.0) << 1 | self.stays, Relaxed);
        let image = |edge: Edge| Edge((self.words[self.first_of(edge)].load(Relaxed) >> 1) as u32);
        let (mut states, mut nodes) = (0, 0);
        for state in (0..self.states).filter(|&state| self.stays(state)) {
            (table.rows[states], table.marks[states]) = (table.rows[state], table.marks[state]);
            renumber(state, Edge::leaf(states));
            states += 1;
        }
        for index in (0..table.nodes.len()).filter(|&index| self.stays(self.states + index)) {
            let Node { track, low, high } = table.nodes[index];
            table.nodes[nodes] = Node { track, low: image(low), high: image(high) };
            renumber(self.states + index, Edge::node(nodes));
            nodes += 1;
        }
        table.nodes.truncate(nodes);
        table.marks.truncate(states);
        table.rows.truncate(states);
        table.rows.iter_mut().for_each(|row| *row = image(*row));
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;

    #[test]
    fn a_collision_of_any_two_hashes_is_noticed() {
        let [one, two, three] = [1, 2, 3].map(Edge::leaf);
        let nodes = [(1, one, two), (1, one, three), (0, one, two), (1, three, two)];
        let table = Table {
            nodes: nodes.map(|(track, low, high)| Node { track, low, high }).to_vec(),
            rows: (0..4).map(Edge::node).collect(),
            marks: vec![Mark::DontCare, Mark::Reject, Mark::Accept, Mark::Accept],
        };
        let (meter, repeats) = (&mut Meter::new(&Arc::default()), &mut Repeats::new(1));
        for (first, slot) in (0..table.size()).flat_map(|slot| (0..slot).map(move |first| (first, slot))) {
            let hashes = refined(&table, 0, repeats, 1, meter).unwrap();
            hashes.words[slot].store(hashes.words[first].load(Relaxed), Relaxed);
            assert!(!Merger::new(hashes, repeats, meter).unwrap().is_exact(&table, 1, meter), "{first} and {slot}");
        }
    }
}
