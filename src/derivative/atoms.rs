//! The derivatives of the small atoms. An atom's state is one number, so a large constant costs nothing until it is
//! counted out.
//!
//! While a first-order variable has not been seen, an atom's mark is as if it lay far ahead.

use crate::base::limits::{Meter, Stop, bytes_of};
use crate::base::sorts::Mark;
use crate::bdd::{Edge, MAX_IDS, Node};
use crate::logic::{Atom, Vars};
use crate::word::Table;

/// The state before the Boolean letter. The next is 0: nothing seen yet, or position 0.
pub const START: u64 = u64::MAX;

#[derive(Clone, Copy)]
pub enum Step {
    Settled(bool),
    To(u64),
}

/// The derivative by a letter with these bits on the first and the second argument.
pub fn step(atom: &Atom, state: u64, [first, second]: [bool; 2]) -> Step {
    use Step::{Settled, To};
    match atom {
        Atom::Boolean => Settled(first),
        Atom::Tree(_) => unreachable!("derivatives are over words"),
        _ if state == START => To(0),
        Atom::NonEmpty if first => Settled(true),
        Atom::Subset if first && !second => Settled(false),
        Atom::Same if first != second => Settled(false),
        Atom::Full if !first => Settled(false),
        Atom::NonEmpty | Atom::Subset | Atom::Same | Atom::Full => To(0),

        // These count from position 0.
        Atom::Reaches { position } if state == *position => Settled(true),
        Atom::Reaches { .. } => To(state + 1),
        Atom::Among { bounds } if first => Settled(bounds.partition_point(|&bound| bound <= state) % 2 == 1),
        Atom::Among { bounds } if Some(&(state + 1)) >= bounds.last() => Settled(false),
        Atom::Among { .. } => To(state + 1),
        Atom::Pattern { ones, zeros } if (if first { zeros } else { ones }).binary_search(&state).is_ok() => {
            Settled(false)
        }
        Atom::Pattern { ones, zeros } if Some(&state) >= ones.last().max(zeros.last()) => Settled(true),
        Atom::Pattern { .. } => To(state + 1),

        // These count from the first argument's position.
        Atom::Before { .. } if second => Settled(false),
        Atom::Apart { gap } if second => Settled(state == *gap && (first || state > 0)),
        _ if state == 0 && !first => To(0),
        Atom::Before { gap } if state + 1 == *gap => Settled(true),
        Atom::Apart { gap } if state == *gap => Settled(false),
        Atom::Member { offset } if state == *offset => Settled(second),
        Atom::Fits { offset } if state == *offset => Settled(true),
        Atom::Before { .. } | Atom::Apart { .. } | Atom::Member { .. } | Atom::Fits { .. } => To(state + 1),
        Atom::Linear(_) | Atom::Table(_) => unreachable!("these are bases of their own kinds"),
    }
}

pub fn accepts(atom: &Atom, state: u64) -> bool {
    match atom {
        Atom::Subset | Atom::Same | Atom::Full => true,
        Atom::Pattern { ones, .. } => ones.last() < Some(&state),
        Atom::Before { .. } => state > 0,
        Atom::Apart { gap } => *gap == 0,
        _ => false,
    }
}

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
