//! Numbered sets of small numbers. A set is never sorted: it is hashed by a sum, and compared by its members' stamps.

use hashbrown::HashTable;

use crate::base::limits::bytes_of;
use crate::bdd::{mix, spread};

/// The set that is being put together.
#[derive(Default)]
pub struct Gathering {
    /// A number is met if it has the current stamp.
    stamps: Vec<u32>,
    stamp: u32,
    pub members: Vec<u32>,
}

impl Gathering {
    /// Starts an empty set of numbers below `bound`.
    #[inline]
    pub fn start(&mut self, bound: usize) {
        if self.stamp == u32::MAX {
            (self.stamps, self.stamp) = (Vec::new(), 0);
        }
        if self.stamps.len() < bound {
            self.stamps.resize(bound, 0);
        }
        self.stamp += 1;
        self.members.clear();
    }

    /// Says whether the number is met for the first time. One that is not made a member must be in no set at all.
    #[inline]
    pub fn meet(&mut self, number: u32) -> bool {
        std::mem::replace(&mut self.stamps[number as usize], self.stamp) != self.stamp
    }

    #[inline]
    pub fn add(&mut self, number: u32) {
        if self.meet(number) {
            self.members.push(number);
        }
    }

    #[inline]
    pub fn has_met(&self, number: u32) -> bool {
        self.stamps[number as usize] == self.stamp
    }
}

/// Sets, numbered from 0 in the order in which they first come.
#[derive(Default)]
pub struct Sets {
    members: Vec<u32>,
    ends: Vec<usize>,
    /// Each set's hash and number.
    index: HashTable<(u32, u32)>,
}

impl Sets {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Where a set lies among [`Sets::member`]s.
    #[inline]
    pub fn range(&self, set: u32) -> std::ops::Range<usize> {
        set.checked_sub(1).map_or(0, |before| self.ends[before as usize])..self.ends[set as usize]
    }

    #[inline]
    pub fn member(&self, at: usize) -> u32 {
        self.members[at]
    }

    #[inline]
    pub fn get(&self, set: u32) -> &[u32] {
        &self.members[self.range(set)]
    }

    #[inline]
    pub fn number(&mut self, gathering: &Gathering) -> u32 {
        let members = &gathering.members;
        let hash = members.iter().fold(0u32, |sum, &member| sum.wrapping_add(mix(u64::from(member), 0) as u32));
        let is_it = |&(other, set): &(u32, u32)| {
            other == hash && {
                let known = self.get(set);
                known.len() == members.len() && known.iter().all(|&member| gathering.has_met(member))
            }
        };
        if let Some(&(_, set)) = self.index.find(spread(hash), is_it) {
            return set;
        }
        let set = self.ends.len() as u32;
        self.members.extend_from_slice(members);
        self.ends.push(self.members.len());
        self.index.insert_unique(spread(hash), (hash, set), |entry| spread(entry.0));
        set
    }

    pub fn bytes(&self) -> usize {
        bytes_of(&self.members) + bytes_of(&self.ends) + self.index.allocation_size()
    }
}
