//! Tree mode: the state spaces that each variable and term ranges over.
//!
//! Regions are numbered, so that one costs the same to copy and compare with a thousand universes as with one.

use rustc_hash::FxHashMap;

use crate::tree::{Guide, Region};

/// The default is the empty region, which Booleans and all variables of linear mode have.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct RegionId(u32);

#[derive(Default)]
pub struct Regions {
    /// Those with the ids from 1 on.
    regions: Vec<Region>,
    ids: FxHashMap<Region, RegionId>,
    unions: FxHashMap<[RegionId; 2], RegionId>,
    whole: FxHashMap<RegionId, RegionId>,
    /// The region of a variable without `[…]`.
    pub everywhere: RegionId,
}

impl Regions {
    pub fn get(&self, id: RegionId) -> Region {
        id.0.checked_sub(1).map_or_else(Region::default, |index| self.regions[index as usize].clone())
    }

    pub fn id(&mut self, region: &Region) -> RegionId {
        if region.is_empty() {
            return RegionId::default();
        }
        *self.ids.entry(region.clone()).or_insert_with(|| {
            self.regions.push(region.clone());
            RegionId(self.regions.len() as u32)
        })
    }

    pub fn union(&mut self, a: RegionId, b: RegionId) -> RegionId {
        if !self.unions.contains_key(&[a, b]) {
            let union = self.id(&self.get(a).union(&self.get(b)));
            self.unions.insert([a, b], union);
        }
        self.unions[&[a, b]]
    }

    /// The universes that a region meets, in ascending order.
    pub fn universes(&self, id: RegionId, guide: &Guide) -> Vec<u32> {
        let mut universes: Vec<_> =
            self.get(id).spaces().iter().filter_map(|&space| guide.universe_of(space)).collect();
        universes.sort_unstable();
        universes.dedup();
        universes
    }

    /// All the spaces of the universes that a region meets.
    pub fn whole(&mut self, id: RegionId, guide: &Guide) -> RegionId {
        if !self.whole.contains_key(&id) {
            let universes = self.universes(id, guide).into_iter();
            let whole = self.id(&Region::new(universes.flat_map(|universe| guide.region(universe).spaces()).copied()));
            self.whole.insert(id, whole);
        }
        self.whole[&id]
    }
}
