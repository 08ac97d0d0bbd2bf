//! Projection: the subset construction, straight on a table's diagrams.
//!
//! A set of states steps by walking all their rows together. The walk holds a set of diagrams, none of which starts
//! with a bound track: such a node stands for both its children. Only reachable sets of states are ever made.

use std::sync::Arc;

use super::sets::SetMap;
use super::table::Table;
use crate::base::limits::{Meter, Stop, bytes_of, deeper};
use crate::base::sorts::Mark;
use crate::base::tuning::word::{MEMBERS_PER_UNIT, PROJECTION_MEMO_WORDS};
use crate::bdd::{Edge, MAX_IDS, Store, mix};

/// The slots of the diagrams that reject and that accept whatever follows. States come next, and then nodes.
const NOTHING: u32 = 0;
const EVERYTHING: u32 = 1;
const FIRST_STATE: u32 = 2;

/// In place of a track: a state, and a node whose track is bound.
const STATE: u32 = u32::MAX - 1;
const BOUND: u32 = u32::MAX;

/// A node with slots for children, or a state with its row and whether it accepts.
#[derive(Clone, Copy)]
struct Slot {
    track: u32,
    children: [u32; 2],
}

/// A subset construction under way. It may run out of budget and go on later.
pub struct Projection {
    slots: Vec<Slot>,
    start: u32,
    /// For each slot, the number of the last set that it was put in.
    stamps: Vec<u32>,
    stamp: u32,
    /// The sets on the path from a row's root.
    stack: Vec<u32>,
    pending: Vec<u32>,
    /// The result for each set with one member.
    singles: Vec<Edge>,
    memo: SetMap,
    states: SetMap,
    /// Where `states` has each state of the result, after the start.
    places: Vec<u32>,
    store: Store,
    rows: Vec<Edge>,
    marks: Vec<Mark>,
}

/// A set at the top of the stack, from `start` on.
#[derive(Clone, Copy)]
struct Set {
    start: usize,
    hash: u32,
    /// The first track that a member tests.
    track: u32,
}

impl Projection {
    /// The table must be two-valued and futurized. `bound` says of each track whether it is projected away.
    pub fn new(table: Arc<Table>, bound: &[bool]) -> Projection {
        let mut slots = Vec::with_capacity(table.size() + 2);
        slots.extend([NOTHING, EVERYTHING].map(|sink| Slot { track: STATE, children: [sink, sink] }));
        slots.resize(table.states() + 2, slots[0]);
        let mut images: Vec<u32> = Vec::with_capacity(table.nodes.len());
        let accepts = |state: usize| u32::from(table.marks[state] == Mark::Accept);
        let image = |images: &[u32], edge: Edge| match edge.index() {
            node if !edge.is_leaf() => images[node],
            state if table.is_sink(state) => accepts(state),
            state => FIRST_STATE + state as u32,
        };
        for node in &table.nodes {
            let children = [image(&images, node.low), image(&images, node.high)];
            let is_bound = bound.get(node.track as usize) == Some(&true);
            images.push(match children {
                [low, high] if low == high => low,
                [NOTHING, other] | [other, NOTHING] if is_bound => other,
                [EVERYTHING, _] | [_, EVERYTHING] if is_bound => EVERYTHING,
                _ => {
                    slots.push(Slot { track: if is_bound { BOUND } else { node.track }, children });
                    slots.len() as u32 - 1
                }
            });
        }
        for (state, &row) in table.rows.iter().enumerate() {
            slots[FIRST_STATE as usize + state].children = [image(&images, row), accepts(state)];
        }
        Projection {
            start: image(&images, table.rows[0]),
            stamps: vec![0; slots.len()],
            stamp: 0,
            stack: Vec::new(),
            pending: Vec::new(),
            singles: vec![Edge::NONE; slots.len()],
            slots,
            memo: SetMap::default(),
            states: SetMap::default(),
            places: Vec::new(),
            store: Store::default(),
            rows: Vec::new(),
            marks: vec![Mark::DontCare],
        }
    }

    /// The result is not minimal. Its start is don't-care and the target of no letter.
    pub fn run(&mut self, meter: &mut Meter) -> Result<Table, Stop> {
        while self.rows.len() < self.marks.len() {
            if self.memo.words() > PROJECTION_MEMO_WORDS.max(self.store.nodes.len()) {
                self.memo.clear();
            }
            self.stack.clear();
            match self.rows.len().checked_sub(1) {
                None => self.stack.push(self.start),
                Some(state) => {
                    let members = self.states.members(self.places[state]);
                    self.stack.extend(members.iter().map(|&member| self.slots[member as usize].children[0]));
                }
            }
            let set = self.gather(0, |_, row| row);
            let row = deeper(|| self.diagram(set, meter))?;
            self.rows.push(row);
        }
        let (rows, marks) = (std::mem::take(&mut self.rows), std::mem::take(&mut self.marks));
        Ok(Table { nodes: std::mem::take(&mut self.store).nodes, rows, marks })
    }

    /// Pushes the set of the images of the stack's members from `from` on.
    #[inline]
    fn gather(&mut self, from: usize, image: impl Fn(&[Slot], u32) -> u32) -> Set {
        if self.stamp == u32::MAX {
            self.stamps.fill(0);
            self.stamp = 0;
        }
        self.stamp += 1;
        self.stamps[NOTHING as usize] = self.stamp;
        let mut set = Set { start: self.stack.len(), hash: 0, track: STATE };
        for at in from..set.start {
            let mut member = image(&self.slots, self.stack[at]);
            loop {
                if std::mem::replace(&mut self.stamps[member as usize], self.stamp) != self.stamp {
                    let slot = &self.slots[member as usize];
                    if slot.track == BOUND {
                        self.pending.push(slot.children[1]);
                        member = slot.children[0];
                        continue;
                    }
                    self.stack.push(member);
                    set.hash = set.hash.wrapping_add(mix(u64::from(member), 0) as u32);
                    set.track = set.track.min(slot.track);
                }
                let Some(next) = self.pending.pop() else { break };
                member = next;
            }
        }
        let absorbed = self.stamps[EVERYTHING as usize] == self.stamp;
        if absorbed || self.stack.len() == set.start {
            self.stack.truncate(set.start);
            self.stack.push(if absorbed { EVERYTHING } else { NOTHING });
            return Set { start: set.start, hash: u32::from(absorbed), track: STATE };
        }
        set
    }

    /// The union of the set that was gathered last, which is popped.
    fn diagram(&mut self, set: Set, meter: &mut Meter) -> Result<Edge, Stop> {
        let len = self.stack.len() - set.start;
        let known = match self.stack[set.start..] {
            [single] => Some(self.singles[single as usize]).filter(|&edge| edge != Edge::NONE),
            _ => {
                let map = if set.track == STATE { &self.states } else { &self.memo };
                map.get(set.hash, len, |member| self.stamps[member as usize] == self.stamp)
            }
        };
        let edge = match known {
            Some(known) => known,
            None => self.build(set, meter)?,
        };
        self.stack.truncate(set.start);
        Ok(edge)
    }

    fn build(&mut self, set: Set, meter: &mut Meter) -> Result<Edge, Stop> {
        let edge = if set.track == STATE {
            let (members, state) = (&self.stack[set.start..], Edge::leaf(self.marks.len()));
            self.marks.push(Mark::of(members.iter().any(|&member| self.slots[member as usize].children[1] == 1)));
            self.places.push(self.states.insert(set.hash, members, state));
            state
        } else {
            let mut half = |bit: usize| {
                let half = self.gather(set.start, |slots, member| {
                    let slot = &slots[member as usize];
                    if slot.track == set.track { slot.children[bit] } else { member }
                });
                self.diagram(half, meter)
            };
            let mut halves = || Ok((half(0)?, half(1)?));
            // Tracks grow on the way down, so the first few levels fit in what the caller reserved.
            let (low, high) = if set.track < 64 { halves() } else { deeper(halves) }?;
            self.store.branch(set.track, low, high)
        };
        let members = &self.stack[set.start..];
        match members {
            [single] => self.singles[*single as usize] = edge,
            _ if set.track == STATE => {}
            _ => _ = self.memo.insert(set.hash, members, edge),
        }
        // Work is counted once its result is kept, so that the smallest budget makes progress.
        if meter.spend(1 + members.len() / MEMBERS_PER_UNIT) {
            if self.store.nodes.len().max(self.states.words()).max(self.memo.words()) > MAX_IDS {
                return Err(Stop::Ids);
            }
            meter.checkpoint(self.bytes())?;
        }
        Ok(edge)
    }

    fn bytes(&self) -> usize {
        let operand = bytes_of(&self.slots) + bytes_of(&self.stamps) + bytes_of(&self.singles);
        let sets = self.memo.bytes() + self.states.bytes() + bytes_of(&self.places) + bytes_of(&self.stack);
        operand + sets + self.store.bytes() + bytes_of(&self.rows) + bytes_of(&self.marks)
    }
}
