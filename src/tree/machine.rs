//! How each atom reads a tree from the leaves up.
//!
//! An atom about a path of n steps remembers, for each i up to n, whether the last n - i steps lead from the current
//! node to what it looks for. A second 1 on a first-order track is ignored, since the atom may then say anything.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use super::atom::{Atom, Origin, Placing, Shifting, Test};
use super::guide::{Guide, Region};
use super::table::{ACCEPT, REJECT, VOID};

/// What an atom knows of a subtree.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Memory {
    /// The first-order argument that the atom looks for is in it.
    pub seen: bool,
    /// The set of those i, as bits.
    starts: SmallVec<[u64; 1]>,
}

/// A subtree's state: what is remembered of it, or a sink.
pub type State = Result<Memory, u32>;

pub trait Machine {
    /// The memory of an empty subtree.
    fn empty(&self) -> Memory {
        Memory::default()
    }

    /// The tracks that the first and the second bit of a label come from in this space.
    fn tracks(&self, space: u32) -> [Option<u32>; 2];

    /// What matters to a node of `space` about the subtree on this side.
    fn as_child(&self, _space: u32, _side: usize, memory: Memory) -> State {
        Ok(memory)
    }

    /// The sink of a node whose children have both seen the argument.
    fn seen_twice(&self) -> u32 {
        VOID
    }

    /// The state of a node, given what matters about both children together. In space 0 it must be a sink.
    fn step(&self, space: u32, below: Memory, label: [bool; 2]) -> State;
}

fn sink(accepts: bool) -> u32 {
    if accepts { ACCEPT } else { REJECT }
}

impl Memory {
    pub fn joined(&self, other: &Memory) -> Memory {
        let starts = self.starts.iter().zip(&other.starts).map(|(a, b)| a | b).collect();
        Memory { seen: self.seen | other.seen, starts }
    }

    pub fn bytes(&self) -> usize {
        8 * self.starts.len()
    }

    fn has(&self, start: usize) -> bool {
        self.starts[start / 64] >> (start % 64) & 1 == 1
    }

    fn add(&mut self, start: usize) {
        self.starts[start / 64] |= 1 << (start % 64);
    }

    fn count(&self) -> u32 {
        self.starts.iter().map(|word| word.count_ones()).sum()
    }
}

/// A Boolean variable on track 0.
pub struct Boolean;

impl Machine for Boolean {
    fn tracks(&self, _: u32) -> [Option<u32>; 2] {
        [Some(0), None]
    }

    fn step(&self, _: u32, _: Memory, [bit, _]: [bool; 2]) -> State {
        Err(sink(bit))
    }
}

/// Says that each of some tracks has exactly one 1. Unlike an atom it is right about every tree.
pub struct Singletons {
    /// The one track that is read in each space.
    pub tracks: FxHashMap<u32, u32>,
    /// The children, by space and side, in which a track must have been seen. If there are none, the top is the place.
    pub due: FxHashSet<(u32, usize)>,
}

impl Singletons {
    pub fn of(track: u32, region: &Region) -> Singletons {
        Singletons { tracks: region.spaces().iter().map(|&space| (space, track)).collect(), due: FxHashSet::default() }
    }

    /// Few machines that see to all these tracks. Those of different universes share one.
    pub fn layers<'a>(guide: &Guide, tracks: impl Iterator<Item = (u32, &'a Region)>) -> Vec<Singletons> {
        let (mut shared, mut others) = (Vec::<Singletons>::new(), Vec::new());
        let mut counts = vec![0; guide.universes().len()];
        for (track, region) in tracks {
            let (single, mut universes) =
                (Singletons::of(track, region), region.spaces().iter().map(|&space| guide.universe_of(space)));
            let Some(universe) =
                universes.next().flatten().filter(|&first| universes.all(|other| other == Some(first)))
            else {
                others.push(single);
                continue;
            };
            let (layer, root) = (counts[universe as usize], guide.root(universe));
            counts[universe as usize] += 1;
            if layer == shared.len() {
                shared.push(Singletons::of(track, &Region::default()));
            }
            shared[layer].tracks.extend(single.tracks);
            let above = guide.parents(root).iter().filter(|&&parent| guide.is_hat(parent));
            shared[layer].due.extend(above.map(|&parent| (parent, usize::from(guide.children(parent)[1] == root))));
        }
        shared.into_iter().chain(others).collect()
    }
}

impl Machine for Singletons {
    fn tracks(&self, space: u32) -> [Option<u32>; 2] {
        [self.tracks.get(&space).copied(), None]
    }

    fn as_child(&self, space: u32, side: usize, memory: Memory) -> State {
        match self.due.contains(&(space, side)) {
            true if memory.seen => Ok(Memory::default()),
            true => Err(REJECT),
            false => Ok(memory),
        }
    }

    fn seen_twice(&self) -> u32 {
        REJECT
    }

    fn step(&self, space: u32, below: Memory, [bit, _]: [bool; 2]) -> State {
        match space {
            0 => Err(sink(below.seen || !self.due.is_empty())),
            _ if bit && below.seen => Err(REJECT),
            _ => Ok(Memory { seen: bit || below.seen, ..below }),
        }
    }
}

/// Any atom but a table.
pub struct AtomMachine {
    guide: Arc<Guide>,
    test: Test,
    /// The track and the region behind each bit of a label.
    arguments: [Option<(u32, Region)>; 2],
    steps: usize,
    /// For each side, the i whose step goes that way.
    turns: [Memory; 2],
}

impl AtomMachine {
    pub fn new(guide: Arc<Guide>, atom: &Atom, tracks: &[u32]) -> AtomMachine {
        let path: &[bool] = match &atom.test {
            Test::Placed { path, .. } | Test::Shifted { path, .. } => path,
            _ => &[],
        };
        let mut turns = [(); 2].map(|()| Memory { seen: false, starts: smallvec![0; path.len() / 64 + 1] });
        path.iter().enumerate().for_each(|(start, &step)| turns[usize::from(step)].add(start));
        let argument = |at: usize| Some((*tracks.get(at)?, atom.regions[at].clone()));
        let arguments = if tracks.len() == 2 { [argument(0), argument(1)] } else { [None, argument(0)] };
        AtomMachine { guide, test: atom.test.clone(), arguments, steps: path.len(), turns }
    }

    /// The spaces in which something happens.
    pub fn spaces(&self) -> Vec<u32> {
        let mut spaces: Vec<_> =
            self.arguments.iter().flatten().flat_map(|(_, region)| region.spaces()).copied().collect();
        match &self.test {
            Test::Placed { origin: Origin::Root(universe), .. } => {
                // The answer is settled at this universe's root, whatever the others hold.
                spaces.retain(|&space| self.guide.universe_of(space) == Some(*universe));
                spaces.push(self.guide.root(*universe));
            }
            Test::Vacant(region) => spaces.extend(region.spaces()),
            _ => {}
        }
        spaces
    }

    /// The starts at the parent that those at its child on this side continue.
    fn moved_up(&self, side: usize, child: &Memory) -> Memory {
        let word = |at: usize| child.starts[at] >> 1 | child.starts.get(at + 1).map_or(0, |next| next << 63);
        let starts = self.turns[side].starts.iter().enumerate().map(|(at, turns)| word(at) & turns).collect();
        Memory { seen: child.seen, starts }
    }

    fn place(&self, placing: Placing, mut memory: Memory, [is_origin, bit]: [bool; 2]) -> State {
        let (seen_below, bit) = (memory.seen, bit && !memory.seen);
        memory.seen |= bit && placing != Placing::Member;
        match placing {
            Placing::Member | Placing::Equal if bit => memory.add(self.steps),
            Placing::Above if memory.seen => memory.add(self.steps),
            Placing::StrictlyAbove if seen_below => memory.add(self.steps),
            Placing::Along if bit => (0..=self.steps).for_each(|start| memory.add(start)),
            _ => {}
        }
        if is_origin {
            return Err(sink(memory.has(0)));
        }
        let may_recover = matches!(placing, Placing::Above | Placing::StrictlyAbove);
        if memory.seen && memory.count() == 0 && !may_recover { Err(REJECT) } else { Ok(memory) }
    }

    fn shift(&self, shifting: Shifting, mut memory: Memory, [in_set, bit]: [bool; 2]) -> State {
        if bit && !memory.seen {
            memory.add(self.steps);
            memory.seen = shifting == Shifting::Holds;
        }
        let arrives = memory.has(0);
        memory.starts[0] &= !1;
        match shifting {
            Shifting::Holds if arrives => Err(sink(in_set)),
            Shifting::Subset | Shifting::Same if in_set && !arrives => Err(REJECT),
            Shifting::Superset | Shifting::Same if arrives && !in_set => Err(REJECT),
            _ => Ok(memory),
        }
    }
}

impl Machine for AtomMachine {
    fn empty(&self) -> Memory {
        Memory { seen: false, starts: smallvec![0; self.steps / 64 + 1] }
    }

    fn tracks(&self, space: u32) -> [Option<u32>; 2] {
        let is_read = |argument: &&(u32, Region)| argument.1.contains(space) && !self.guide.is_hat(space);
        self.arguments.each_ref().map(|argument| argument.as_ref().filter(is_read).map(|argument| argument.0))
    }

    fn as_child(&self, space: u32, side: usize, memory: Memory) -> State {
        let is_hat = self.guide.is_hat(space);
        let moved = if is_hat { self.empty() } else { self.moved_up(side, &memory) };
        let universe = self.guide.universe_of(self.guide.children(space)[side]);
        match self.test {
            Test::Placed { origin: Origin::Root(own), .. } if is_hat && universe == Some(own) => {
                Err(sink(memory.has(0)))
            }
            Test::Placed { origin, .. } if is_hat && memory.seen => {
                Err(sink(origin == Origin::OwnRoot && memory.has(0)))
            }
            Test::Shifted { shifting, .. } if shifting != Shifting::Subset && moved.count() < memory.count() => {
                Err(REJECT)
            }
            _ => Ok(moved),
        }
    }

    fn step(&self, space: u32, below: Memory, label: [bool; 2]) -> State {
        match &self.test {
            Test::Placed { .. } | Test::Within(_) | Test::Shifted { shifting: Shifting::Holds, .. } if space == 0 => {
                Err(VOID)
            }
            test if space == 0 => Err(sink(!matches!(test, Test::Meets(_)))),
            _ if self.guide.is_hat(space) => Ok(below),
            Test::Placed { placing, .. } => self.place(*placing, below, label),
            Test::Shifted { shifting, .. } => self.shift(*shifting, below, label),
            Test::Within(spaces) if label[1] => Err(sink(spaces.contains(space))),
            Test::Meets(spaces) if label[1] && spaces.contains(space) => Err(ACCEPT),
            Test::Full if !label[1] && self.tracks(space)[1].is_some() => Err(REJECT),
            Test::Vacant(spaces) if spaces.contains(space) => Err(REJECT),
            _ => Ok(below),
        }
    }
}
