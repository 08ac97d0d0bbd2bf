//! Which first-order variables a subtree holds, as a product keeps track of it.
//!
//! A table may say anything of a tree in which a first-order track has not exactly one 1. But if it does so at random,
//! such trees reach states of their own and tell other states apart, and the table grows far beyond the minimal one.
//! So each state of a product knows the variables below it, and a tree that has one twice, or not at all, is void.
//! Only a second 1 above the first is read as a 0, which saves a test and makes no new state.

use super::guide::{Guide, Region};

/// A set of counted tracks, with a bit for each.
pub type Seen = u32;

/// The most tracks that can be counted. The other bits of a word say how far a diagram has come.
pub const MOST_COUNTED: usize = 26;

#[derive(Default)]
pub struct Census {
    /// The track behind each bit, ascending.
    pub tracks: Vec<u32>,
    /// The bit of each track, or none.
    bits: Vec<Seen>,
    /// The variable that is about to be bound. A tree that has it twice or not at all is rejected, and is not void.
    pub bound: Seen,
    regions: Vec<Region>,
    /// For each bit, the lowest space of the hat that has the track's whole region below it.
    due_in: Vec<u32>,
}

impl Census {
    /// Counts these tracks and the `bound` one.
    pub fn new(guide: &Guide, regions: &[Region], tracks: &[u32], bound: Option<u32>) -> Census {
        let is_counted = |&track: &u32| Some(track) != bound && !regions[track as usize].is_empty();
        let mut tracks: Vec<u32> = tracks.iter().copied().filter(is_counted).take(MOST_COUNTED - 1).collect();
        tracks.extend(bound);
        tracks.sort_unstable();
        let mut bits = vec![0; tracks.last().map_or(0, |&last| last as usize + 1)];
        tracks.iter().enumerate().for_each(|(bit, &track)| bits[track as usize] = 1 << bit);
        let regions: Vec<_> = tracks.iter().map(|&track| regions[track as usize].clone()).collect();
        Census {
            bound: bound.map_or(0, |track| bits[track as usize]),
            due_in: regions.iter().map(|region| lowest_above(guide, region)).collect(),
            tracks,
            bits,
            regions,
        }
    }

    #[inline]
    pub fn bit(&self, track: u32) -> Seen {
        self.bits.get(track as usize).copied().unwrap_or(0)
    }

    /// The spaces in which something is counted.
    pub fn spaces(&self) -> impl Iterator<Item = u32> {
        self.regions.iter().flat_map(|region| region.spaces()).copied()
    }

    /// The tracks that a node of this space can have a 1 on.
    pub fn read_in(&self, guide: &Guide, space: u32) -> Seen {
        if guide.is_hat(space) { 0 } else { self.select(|bit| self.regions[bit].contains(space)) }
    }

    /// The tracks that must have been seen below a node of this space.
    pub fn due_in(&self, space: u32) -> Seen {
        self.select(|bit| self.due_in[bit] == space)
    }

    fn select(&self, is_wanted: impl Fn(usize) -> bool) -> Seen {
        (0..self.tracks.len()).filter(|&bit| is_wanted(bit)).map(|bit| 1 << bit).sum()
    }
}

fn lowest_above(guide: &Guide, region: &Region) -> u32 {
    let universes = region.spaces().iter().filter_map(|&space| guide.universe_of(space));
    let ways = universes.filter_map(|universe| Some(guide.universes()[universe as usize].place.split_last()?.1));
    let common = ways.reduce(|a, b| &a[..a.iter().zip(b).take_while(|(a, b)| a == b).count()]);
    guide.follow(0, common.unwrap_or_default())
}
