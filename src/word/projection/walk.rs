//! One thread's part of a subset construction.
//!
//! A walk holds a set of diagrams, and splits them all on the first track that any of them tests. Once they are all
//! leaves, their states together are a state of the result. No loop over a set branches on a member, since that could
//! not be predicted.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::bits::Tile;
use super::nfa::{EVERYTHING, NOTHING, Nfa, START, STATE, UNION};
use super::preorder::Preorder;
use super::sets::{SetList, SetMap, hash_of};
use crate::base::limits::{bytes_of, with_stack_for};
use crate::base::memory::vector_bytes_with;
use crate::base::tuning::word::{MEMBERS_PER_UNIT, PROJECTION_MEMO_WORDS, UNITS_PER_SET};
use crate::bdd::{Edge, Store};

/// States that are found while threads share the work are numbered from here on, by each walker for itself.
pub const PROVISIONAL: usize = 1 << 30;

/// What a thread keeps from one round to the next. Aligned so that two share no cache line.
#[derive(Default)]
#[repr(align(128))]
pub struct Walker {
    /// For each slot, the number of the last set that it was put in.
    stamps: Vec<u32>,
    stamp: u32,
    /// The sets on the path from a row's root, and room for more.
    stack: Vec<u32>,
    scratch: Vec<Tile>,
    /// The results for sets of one diagram, and of several.
    singles: Vec<Edge>,
    memo: SetMap,
    pub store: Store,
    /// States, each with its diagram in `store`.
    pub rows: Vec<(u32, Edge)>,
    /// The states whose rows it has taken on.
    pub pending: Range<usize>,
    /// The states that it found in this round, if that is shared.
    pub found: SetList,
    /// The final number of each provisional state of earlier rounds.
    pub settled: Vec<u32>,
}

impl Walker {
    pub fn new(nfa: &Nfa) -> Walker {
        let (stamps, singles) = (vec![0; nfa.slots.len()], vec![Edge::NONE; nfa.slots.len()]);
        let store = Store::with_capacity(nfa.slots.len());
        Walker { stamps, singles, store, rows: Vec::with_capacity(nfa.states()), ..Walker::default() }
    }

    pub fn least_bytes(nfa: &Nfa) -> usize {
        2 * nfa.bytes()
    }

    /// The most bytes held during so much further work.
    pub fn bytes_with(&self, work: usize) -> usize {
        let (sets, members) = (work / UNITS_PER_SET, work * MEMBERS_PER_UNIT);
        let fixed = bytes_of(&self.stamps) + bytes_of(&self.singles) + bytes_of(&self.stack);
        let lists = vector_bytes_with(&self.rows, work) + vector_bytes_with(&self.settled, sets);
        fixed + lists + self.store.bytes_with(work) + self.memo.bytes_with(sets, members) + self.found.bytes_with(0, 0)
    }

    /// The largest number that it has given to anything.
    pub fn ids(&self) -> usize {
        self.store.nodes.len().max(self.memo.words()).max(self.settled.len())
    }

    /// Gives the states that it found their final numbers.
    pub fn settle(&mut self, states: &mut SetList) {
        let mut found = std::mem::take(&mut self.found);
        for members in found.iter() {
            let (hash, stamp) = (hash_of(members), self.next_stamp());
            members.iter().for_each(|&member| self.stamps[member as usize] = stamp);
            let known = states.find(hash, |other| self.is_last_set(other, members.len()));
            self.settled.push(1 + known.unwrap_or_else(|| states.push(hash, members)) as u32);
        }
        found.clear();
        self.found = found;
    }

    #[inline(always)]
    fn next_stamp(&mut self) -> u32 {
        if self.stamp == u32::MAX {
            self.stamps.fill(0);
            self.stamp = 0;
        }
        self.stamp += 1;
        self.stamp
    }

    /// Whether these are the members of the set that was stamped last, which has `len`.
    #[inline(always)]
    fn is_last_set(&self, members: &[u32], len: usize) -> bool {
        let differences = members.iter().map(|&member| self.stamps[member as usize] ^ self.stamp);
        members.len() == len && differences.fold(0, |any, difference| any | difference) == 0
    }

    /// Makes room on the stack for `more` members above `end`, and for one to spare.
    #[inline(always)]
    fn reserve(&mut self, end: usize, more: usize) {
        if self.stack.len() <= end + more {
            self.stack.resize(2 * (end + more) + 64, 0);
        }
    }
}

/// A set of diagrams on the stack.
#[derive(Clone, Copy)]
struct Set {
    start: usize,
    end: usize,
    hash: u32,
    /// The first track that a member tests.
    track: u32,
}

/// A walker at work. The result's start is state 0, and its other states are the sets, in their order.
pub struct Walk<'a> {
    pub nfa: &'a Nfa,
    pub preorder: Option<&'a Preorder>,
    pub walker: &'a mut Walker,
    /// In a shared round, the states from before it. In any other, the walker has all states for the time being.
    pub earlier: Option<&'a SetList>,
    pub work_left: isize,
}

impl Walk<'_> {
    /// Adds rows until the work is used up, or `more`, given the number of states, has no more for it.
    pub fn add_rows(&mut self, tracks: usize, mut more: impl FnMut(usize) -> Range<usize>) {
        with_stack_for(tracks, || {
            while self.work_left > 0 {
                if self.walker.pending.is_empty() {
                    self.walker.pending = more(1 + self.earlier.unwrap_or(&self.walker.found).len());
                }
                let Some(state) = self.walker.pending.clone().next() else { break };
                let Some(row) = self.row(state) else { break };
                self.walker.rows.push((state as u32, row));
                self.walker.pending.start += 1;
                self.work_left -= 1;
                if self.walker.memo.words() > PROJECTION_MEMO_WORDS.max(self.walker.store.nodes.len()) {
                    self.walker.memo.clear();
                }
            }
        });
    }

    fn row(&mut self, state: usize) -> Option<Edge> {
        let (walker, rows) = (&mut *self.walker, &self.nfa.rows[..]);
        let members = if state == 0 { &[START] } else { self.earlier.unwrap_or(&walker.found).members(state - 1) };
        let end = members.len();
        walker.stack.resize(walker.stack.len().max(end), 0);
        walker.stack[..end].copy_from_slice(members);
        let set = self.gather(0..end, |state| rows[state as usize]);
        self.diagram(set)
    }

    /// Pushes the set of the images of the members at the top of the stack.
    #[inline(always)]
    fn gather(&mut self, top: Range<usize>, image: impl Fn(u32) -> u32) -> Set {
        let (walker, slots) = (&mut *self.walker, &self.nfa.slots[..]);
        let stamp = walker.next_stamp();
        walker.reserve(top.end, top.len());
        let (stamps, (below, above)) = (&mut walker.stamps[..slots.len()], walker.stack.split_at_mut(top.end));
        stamps[NOTHING as usize] = stamp;
        let (mut len, mut hash, mut track) = (0, 0_u32, STATE);
        for &member in &below[top.start..] {
            let member = image(member);
            let is_new = std::mem::replace(&mut stamps[member as usize], stamp) != stamp;
            let slot = &slots[member as usize];
            above[len] = member;
            len += usize::from(is_new);
            hash = hash.wrapping_add(select_unpredictable(is_new, slot.key, 0));
            track = track.min(slot.track);
        }
        let is_absorbed = stamps[EVERYTHING as usize] == stamp;
        if is_absorbed || len == 0 {
            above[0] = if is_absorbed { EVERYTHING } else { NOTHING };
            (len, hash, track) = (1, slots[above[0] as usize].key, STATE);
        }
        Set { start: top.end, end: top.end + len, hash, track }
    }

    /// The union of the set that was gathered last.
    #[inline(always)]
    fn diagram(&mut self, set: Set) -> Option<Edge> {
        let (walker, len) = (&*self.walker, set.end - set.start);
        let known = if len == 1 {
            walker.singles[walker.stack[set.start] as usize]
        } else if set.track == STATE && self.preorder.is_none() {
            return Some(self.state(set));
        } else {
            walker.memo.get(set.hash, |other| walker.is_last_set(other, len)).map_or(Edge::NONE, Edge)
        };
        if known == Edge::NONE { self.build(set) } else { Some(known) }
    }

    fn build(&mut self, set: Set) -> Option<Edge> {
        let edge = if set.track >= UNION {
            let states = self.states_of(set);
            self.state(states)
        } else {
            let slots = &self.nfa.slots[..];
            let child = |member: u32, bit: usize| {
                let slot = &slots[member as usize];
                select_unpredictable(slot.track == set.track, slot.children[bit], member)
            };
            let low = self.gather(set.start..set.end, |member| child(member, 0));
            let low = self.diagram(low)?;
            let high = self.gather(set.start..set.end, |member| child(member, 1));
            let high = self.diagram(high)?;
            self.walker.store.branch(set.track, low, high)
        };
        let walker = &mut *self.walker;
        self.work_left -= match &walker.stack[set.start..set.end] {
            &[single] => {
                walker.singles[single as usize] = edge;
                1
            }
            members => {
                walker.memo.insert(set.hash, members, edge.0);
                (UNITS_PER_SET + members.len() / MEMBERS_PER_UNIT) as isize
            }
        };
        // The result is kept before the walk stops, so that the smallest budget makes progress.
        (self.work_left >= 0).then_some(edge)
    }

    /// Pushes the states of some leaves, but for those that another makes redundant.
    fn states_of(&mut self, leaves: Set) -> Set {
        let (walker, nfa) = (&mut *self.walker, self.nfa);
        let mut stamp = walker.next_stamp();
        walker.reserve(leaves.end, nfa.states());
        let (stamps, (below, above)) = (&mut walker.stamps[..], walker.stack.split_at_mut(leaves.end));
        let (mut len, mut read) = (0, 0);
        for &leaf in &below[leaves.start..] {
            read += nfa.members(leaf).len();
            for &state in nfa.members(leaf) {
                above[len] = state;
                len += usize::from(std::mem::replace(&mut stamps[state as usize], stamp) != stamp);
            }
        }
        if len == 0 {
            (above[0], stamps[NOTHING as usize], len) = (NOTHING, stamp, 1);
        } else if let Some(preorder) = self.preorder {
            read += preorder.cost(len);
            len = preorder.prune(&mut above[..len], &mut walker.scratch);
            stamp = walker.next_stamp();
            walker.stack[leaves.end..][..len].iter().for_each(|&state| walker.stamps[state as usize] = stamp);
        }
        self.work_left -= (read / MEMBERS_PER_UNIT) as isize;
        let hash = hash_of(&walker.stack[leaves.end..][..len]);
        Set { start: leaves.end, end: leaves.end + len, hash, track: STATE }
    }

    /// The result's state for the set of states that was stamped last.
    fn state(&mut self, set: Set) -> Edge {
        let walker = &mut *self.walker;
        let members = &walker.stack[set.start..set.end];
        let is_it = |other: &[u32]| walker.is_last_set(other, members.len());
        if let Some(number) = self.earlier.and_then(|earlier| earlier.find(set.hash, is_it)) {
            return Edge::leaf(1 + number);
        }
        let number = walker.found.find(set.hash, is_it).unwrap_or_else(|| walker.found.push(set.hash, members));
        Edge::leaf(number + if self.earlier.is_some() { PROVISIONAL + walker.settled.len() } else { 1 })
    }
}
