//! The table of one small atom, straight from its derivatives.

use super::atoms::{START, Step, accepts, step};
use crate::base::limits::{Meter, Stop, bytes_of};
use crate::base::sorts::Mark;
use crate::bdd::{Edge, MAX_IDS, Node};
use crate::logic::{Atom, Vars};
use crate::word::Table;

/// An atom's table under construction. Its states only count up or go back to 0, so it needs no arena to find them
/// again. It may run out of budget and go on later.
pub struct Counter {
    atom: Atom,
    tracks: Vars,
    states: Vec<Step>,
    /// The leaves for false, true, the count 0 and the highest count.
    leaves: [Edge; 4],
    table: Table,
}

impl Counter {
    pub fn new(atom: Atom, tracks: Vars) -> Counter {
        let table = Table { marks: vec![Mark::DontCare], ..Table::default() };
        Counter { atom, tracks, states: vec![Step::To(START)], leaves: [Edge::NONE; 4], table }
    }

    pub fn run(&mut self, meter: &mut Meter) -> Result<Table, Stop> {
        while let Some(&state) = self.states.get(self.table.rows.len()) {
            if meter.spend(3) {
                if self.table.nodes.len().max(self.states.len()) > MAX_IDS {
                    return Err(Stop::Ids);
                }
                meter.checkpoint(bytes_of(&self.states) + self.table.bytes())?;
            }
            let row = match state {
                Step::Settled(_) => Edge::leaf(self.table.rows.len()),
                Step::To(count) => {
                    self.leaves[3] = Edge::NONE;
                    self.diagram(count, 0, [false; 2])
                }
            };
            self.table.rows.push(row);
        }
        Ok(std::mem::take(&mut self.table))
    }

    /// The derivative from `track` on, given the arguments' bits on the earlier tracks.
    fn diagram(&mut self, count: u64, track: u32, mut bits: [bool; 2]) -> Edge {
        let Some(argument) = self.tracks.iter().position(|&other| other == track) else {
            return self.leaf(step(&self.atom, count, bits));
        };
        let low = self.diagram(count, track + 1, bits);
        bits[argument] = true;
        let high = self.diagram(count, track + 1, bits);
        if low == high {
            return low;
        }
        self.table.nodes.push(Node { track, low, high });
        Edge::node(self.table.nodes.len() - 1)
    }

    fn leaf(&mut self, state: Step) -> Edge {
        let (kind, holds) = match state {
            Step::Settled(value) => (usize::from(value), value),
            Step::To(count) => (if count == 0 { 2 } else { 3 }, accepts(&self.atom, count)),
        };
        if self.leaves[kind] == Edge::NONE {
            self.leaves[kind] = Edge::leaf(self.states.len());
            self.states.push(state);
            self.table.marks.push(Mark::of(holds));
        }
        self.leaves[kind]
    }
}
