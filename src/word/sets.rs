//! A map from sets of small numbers to diagrams. Sets are never sorted: their hash does not depend on the order, and
//! two are compared by asking whether each member of one is in the other.

use hashbrown::HashTable;

use crate::base::limits::bytes_of;
use crate::bdd::{Edge, spread};

#[derive(Default)]
pub struct SetMap {
    /// Each set's hash, and its place in `words`.
    index: HashTable<(u32, u32)>,
    /// For each set its value, its length and its members.
    words: Vec<u32>,
}

impl SetMap {
    /// The value of the set with this hash and length whose members all pass `contains`.
    #[inline]
    pub fn get(&self, hash: u32, len: usize, contains: impl Fn(u32) -> bool) -> Option<Edge> {
        let is_it = |&(other, place): &(u32, u32)| {
            other == hash && {
                let members = self.members(place);
                members.len() == len && members.iter().all(|&member| contains(member))
            }
        };
        self.index.find(spread(hash), is_it).map(|&(_, place)| Edge(self.words[place as usize]))
    }

    /// Adds a new set, and returns its place.
    #[inline]
    pub fn insert(&mut self, hash: u32, members: &[u32], value: Edge) -> u32 {
        let place = self.words.len() as u32;
        self.words.extend([value.0, members.len() as u32]);
        self.words.extend_from_slice(members);
        self.index.insert_unique(spread(hash), (hash, place), |entry| spread(entry.0));
        place
    }

    #[inline]
    pub fn members(&self, place: u32) -> &[u32] {
        let place = place as usize;
        &self.words[place + 2..][..self.words[place + 1] as usize]
    }

    pub fn words(&self) -> usize {
        self.words.len()
    }

    pub fn clear(&mut self) {
        self.index.clear();
        self.words.clear();
    }

    pub fn bytes(&self) -> usize {
        self.index.allocation_size() + bytes_of(&self.words)
    }
}
