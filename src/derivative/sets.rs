//! The operands of a conjunction as a set, without ever sorting them.
//!
//! A set's hash is the sum of its members' hashes, so order does not matter. To compare, the nodes of one set are
//! stamped with a fresh number: another set of the same size is equal if all its members carry that stamp.

use hashbrown::HashTable;

use super::id::Id;
use super::nodes::Nodes;
use crate::base::limits::bytes_of;
use crate::bdd::{mix, spread};

/// A set whose members were stamped last. It can be looked up until the next one is stamped.
pub struct Stamped {
    stamp: u32,
    pub hash: u32,
    len: u32,
    /// The first track that a member tests, unless all are formulas.
    pub first_track: Option<u32>,
}

/// Hands out stamps. They are even, and a negated member gets the next odd number.
#[derive(Default)]
pub struct Stamper {
    last: u32,
}

impl Stamper {
    /// Makes a set of the operands on the stack from `from` on, by dropping `true` and repeats. It gives `None` if
    /// their conjunction is plainly false: they include `false`, or a formula and its negation.
    #[inline]
    pub fn stamp(&mut self, nodes: &mut Nodes, stack: &mut Vec<Id>, from: usize) -> Option<Stamped> {
        self.last = self.last.checked_add(2).unwrap_or_else(|| {
            nodes.clear_stamps();
            2
        });
        let stamp = self.last;
        nodes.replace_stamp(Id::TRUE, stamp);
        let (mut end, mut hash, mut first_track) = (from, 0u64, u32::MAX);
        for at in from..stack.len() {
            let id = stack[at];
            let signed = stamp | u32::from(id.is_negated());
            match nodes.replace_stamp(id, signed) ^ signed {
                0 => continue,
                1 => return None,
                _ => {}
            }
            first_track = first_track.min(nodes.track(id).unwrap_or(u32::MAX));
            hash = hash.wrapping_add(mix(u32::from(id).into(), 0));
            stack[end] = id;
            end += 1;
        }
        stack.truncate(end);
        let first_track = (first_track != u32::MAX).then_some(first_track);
        Some(Stamped { stamp, hash: (hash ^ hash >> 32) as u32, len: (end - from) as u32, first_track })
    }
}

/// An entry of a [`SetMap`]. Its key is a range of the map's members.
struct Entry {
    hash: u32,
    start: u32,
    len: u32,
    value: Id,
}

/// A map from sets of ids to ids.
#[derive(Default)]
pub struct SetMap {
    members: Vec<Id>,
    entries: HashTable<Entry>,
}

impl SetMap {
    /// The members of all keys, in the order in which they were inserted.
    #[inline]
    pub fn members(&self) -> &[Id] {
        &self.members
    }

    /// Whether the members are about to outgrow the 32 bits that index them.
    pub fn is_full(&self) -> bool {
        self.members.len() > 3 << 30
    }

    pub fn bytes(&self) -> usize {
        bytes_of(&self.members) + self.entries.allocation_size()
    }

    #[inline]
    pub fn get(&self, set: &Stamped, nodes: &Nodes) -> Option<Id> {
        let is_stamped = |&id: &Id| nodes.stamp(id) == set.stamp | u32::from(id.is_negated());
        let is_it = |&Entry { hash, start, len, .. }: &Entry| {
            hash == set.hash && len == set.len && self.members[start as usize..][..len as usize].iter().all(is_stamped)
        };
        self.entries.find(spread(set.hash), is_it).map(|entry| entry.value)
    }

    /// Adds a set that the map does not have, with the hash that it got when it was stamped.
    pub fn insert(&mut self, hash: u32, members: &[Id], value: Id) {
        let entry = Entry { hash, start: self.members.len() as u32, len: members.len() as u32, value };
        self.members.extend_from_slice(members);
        self.entries.insert_unique(spread(hash), entry, |entry| spread(entry.hash));
    }
}
