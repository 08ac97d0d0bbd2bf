//! A nondeterministic machine: each state has a diagram whose leaves are sets of states.

use super::sets::{SetList, hash_of, key};
use crate::base::limits::bytes_of;
use crate::bdd::{Edge, Store};

/// The states that reject and that accept whatever follows. The first also stands for the empty set, and the second
/// for every set that has it.
pub const NOTHING: u32 = 0;
pub const EVERYTHING: u32 = 1;
/// The other states are numbered from here on.
pub const START: u32 = 2;

/// In place of a track: a leaf with one state, and a leaf with several.
pub const STATE: u32 = u32::MAX;
pub const UNION: u32 = u32::MAX - 1;

/// A diagram.
#[derive(Clone, Copy)]
#[repr(align(16))]
pub struct Slot {
    pub track: u32,
    /// What it adds to the hash of a set.
    pub key: u32,
    /// The slots of a node's children, or the range of a leaf's states in [`Nfa::members`].
    pub children: [u32; 2],
}

#[derive(Default)]
pub struct Nfa {
    /// A leaf for each state, under that state's number, then the other leaves, and then the nodes, children first.
    pub slots: Vec<Slot>,
    members: Vec<u32>,
    /// Each state's diagram.
    pub rows: Vec<u32>,
    pub accepts: Vec<bool>,
}

impl Nfa {
    pub fn states(&self) -> usize {
        self.rows.len()
    }

    /// The states of a leaf, ascending.
    #[inline(always)]
    pub fn members(&self, leaf: u32) -> &[u32] {
        let [start, end] = self.slots[leaf as usize].children;
        &self.members[start as usize..end as usize]
    }

    pub fn bytes(&self) -> usize {
        bytes_of(&self.slots) + bytes_of(&self.members) + bytes_of(&self.rows) + bytes_of(&self.accepts)
    }
}

/// The diagrams of an [`Nfa`] that is being built. A leaf is a state, or else names one of the `unions`.
#[derive(Default)]
pub struct Draft {
    pub store: Store,
    pub unions: SetList,
    states: usize,
}

impl Draft {
    pub fn new(states: usize, store: Store) -> Draft {
        Draft { store, unions: SetList::default(), states }
    }

    /// The leaf for some states, which must be ascending.
    pub fn leaf(&mut self, members: &[u32]) -> Edge {
        Edge::leaf(match *members {
            [] => NOTHING as usize,
            [state] => state as usize,
            _ => {
                let hash = hash_of(members);
                let known = self.unions.find(hash, |other| other == members);
                self.states + known.unwrap_or_else(|| self.unions.push(hash, members))
            }
        })
    }

    /// The states of a leaf that is not empty.
    #[inline]
    pub fn members<'a>(&'a self, leaf: &'a u32) -> &'a [u32] {
        match (*leaf as usize).checked_sub(self.states) {
            None => std::slice::from_ref(leaf),
            Some(union) => self.unions.members(union),
        }
    }

    /// The further bytes that [`Draft::finish`] takes, at most.
    pub fn finishing_bytes(&self) -> usize {
        let slots = self.states + self.unions.len() + self.store.nodes.len();
        slots * (size_of::<Slot>() + 4) + 4 * self.unions.words() + 8 * self.states
    }

    /// The machine with these rows. Diagrams that they do not reach are left out.
    pub fn finish(self, rows: impl Iterator<Item = Edge> + Clone, accepts: Vec<bool>) -> Nfa {
        let (Draft { store, unions, states }, unreached) = (self, u32::MAX);
        let (nodes, leaves) = (store.into_nodes(), states + unions.len());
        let mut numbers = vec![unreached; leaves + nodes.len()];
        numbers[..states].fill(0);
        rows.clone().for_each(|row| numbers[row.slot(leaves)] = 0);
        for (index, node) in nodes.iter().enumerate().rev() {
            let mark = numbers[leaves + index];
            numbers[node.low.slot(leaves)] &= mark;
            numbers[node.high.slot(leaves)] &= mark;
        }

        let mut slots = Vec::with_capacity(numbers.iter().filter(|&&mark| mark != unreached).count());
        let mut members: Vec<_> = (0..states as u32).collect();
        for slot in 0..numbers.len() {
            if std::mem::replace(&mut numbers[slot], slots.len() as u32) == unreached {
                continue;
            }
            let (track, children) = if let Some(index) = slot.checked_sub(leaves) {
                let node = nodes[index];
                (node.track, [numbers[node.low.slot(leaves)], numbers[node.high.slot(leaves)]])
            } else if let Some(union) = slot.checked_sub(states) {
                let start = members.len() as u32;
                members.extend_from_slice(unions.members(union));
                (UNION, [start, members.len() as u32])
            } else {
                (STATE, [slot as u32, slot as u32 + u32::from(slot as u32 != NOTHING)])
            };
            slots.push(Slot { track, key: key(slots.len() as u32), children });
        }
        Nfa { slots, members, rows: rows.map(|row| numbers[row.slot(leaves)]).collect(), accepts }
    }
}
