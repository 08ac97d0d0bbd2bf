//! Maps from sets of small numbers. Sets need not be sorted: their hash does not depend on the order, and the caller
//! says how to compare two.

use hashbrown::HashTable;

use crate::base::memory::{table_bytes_with, vector_bytes_with};
use crate::bdd::{mix, spread};

/// What a member adds to the hash of its set.
#[inline]
pub fn key(member: u32) -> u32 {
    mix(u64::from(member), 0) as u32
}

#[inline]
pub fn hash_of(members: &[u32]) -> u32 {
    members.iter().fold(0, |hash, &member| hash.wrapping_add(key(member)))
}

#[derive(Default)]
pub struct SetMap {
    /// Each set's hash, and its place in `words`.
    index: HashTable<(u32, u32)>,
    /// For each set its value, its length and its members.
    words: Vec<u32>,
}

impl SetMap {
    /// The value of the set with this hash whose members pass `is_it`.
    #[inline(always)]
    pub fn get(&self, hash: u32, is_it: impl Fn(&[u32]) -> bool) -> Option<u32> {
        let found = self.index.find(spread(hash), |&(other, place)| other == hash && is_it(self.members(place)));
        found.map(|&(_, place)| self.words[place as usize])
    }

    /// Adds a new set, and returns its place.
    #[inline]
    pub fn insert(&mut self, hash: u32, members: &[u32], value: u32) -> u32 {
        let place = self.words.len() as u32;
        self.words.extend_from_slice(&[value, members.len() as u32]);
        self.words.extend_from_slice(members);
        self.index.insert_unique(spread(hash), (hash, place), |entry| spread(entry.0));
        place
    }

    #[inline(always)]
    fn members(&self, place: u32) -> &[u32] {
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

    /// The most bytes that it takes while so many sets, with so many members in all, are added.
    pub fn bytes_with(&self, sets: usize, members: usize) -> usize {
        table_bytes_with(&self.index, sets) + vector_bytes_with(&self.words, 2 * sets + members)
    }
}

/// Sets, numbered in the order in which they were added.
#[derive(Default)]
pub struct SetList {
    numbers: SetMap,
    places: Vec<u32>,
}

impl SetList {
    pub fn len(&self) -> usize {
        self.places.len()
    }

    #[inline(always)]
    pub fn find(&self, hash: u32, is_it: impl Fn(&[u32]) -> bool) -> Option<usize> {
        self.numbers.get(hash, is_it).map(|number| number as usize)
    }

    /// Adds a new set, and returns its number.
    #[inline]
    pub fn push(&mut self, hash: u32, members: &[u32]) -> usize {
        self.places.push(self.numbers.insert(hash, members, self.places.len() as u32));
        self.places.len() - 1
    }

    #[inline]
    pub fn members(&self, number: usize) -> &[u32] {
        self.numbers.members(self.places[number])
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u32]> {
        self.places.iter().map(|&place| self.numbers.members(place))
    }

    pub fn words(&self) -> usize {
        self.numbers.words()
    }

    pub fn clear(&mut self) {
        self.numbers.clear();
        self.places.clear();
    }

    /// See [`SetMap::bytes_with`].
    pub fn bytes_with(&self, sets: usize, members: usize) -> usize {
        self.numbers.bytes_with(sets, members) + vector_bytes_with(&self.places, sets)
    }
}
