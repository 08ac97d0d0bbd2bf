//! A finished simulation, and its use: a set accepts the same words without the states that another member simulates.

use rustc_hash::FxHashMap;

use super::bits::{self, Matrix, TILE, Tile};
use super::nfa::{Draft, NOTHING, Nfa, START, UNION};
use crate::base::limits::bytes_of;
use crate::bdd::{Edge, Store};

pub struct Preorder {
    /// For each state, the first that simulates it and is simulated by it.
    representatives: Vec<u32>,
    /// For each state, a row of the others that it simulates.
    below: Vec<Tile>,
    /// The tiles in a row.
    width: usize,
}

impl Preorder {
    /// `matrix` has a row for each state, of those that it simulates.
    pub fn new(matrix: &Matrix) -> Preorder {
        let width = matrix.side.div_ceil(TILE);
        let mut below = Vec::with_capacity(matrix.tiles.len());
        (0..matrix.side).for_each(|state| below.extend(matrix.bands().map(|band| band[state])));
        let mut firsts = FxHashMap::default();
        let representatives = below.chunks(width).zip(0..).map(|(row, state)| *firsts.entry(row).or_insert(state));
        let representatives = representatives.collect();
        below.chunks_mut(width).enumerate().for_each(|(state, row)| bits::flip(row, state));
        Preorder { representatives, below, width }
    }

    pub fn bytes(&self) -> usize {
        bytes_of(&self.representatives) + bytes_of(&self.below)
    }

    #[inline(always)]
    fn row(&self, state: u32) -> &[Tile] {
        &self.below[state as usize * self.width..][..self.width]
    }

    /// The steps that pruning a set of this size takes.
    #[inline]
    pub fn cost(&self, len: usize) -> usize {
        len * len.min(self.width)
    }

    /// Moves to the front, in their order, those of some distinct representatives that no other simulates, and counts
    /// them.
    #[inline]
    pub fn prune(&self, states: &mut [u32], simulated: &mut Vec<Tile>) -> usize {
        let mut kept = 0;
        if states.len() <= self.width {
            for at in 0..states.len() {
                // A state that was overwritten is simulated by one that is still there, and so is all that it simulates.
                let state = states[at];
                let is_simulated =
                    states.iter().fold(false, |any, &other| any | bits::has(self.row(other), state as usize));
                states[kept] = state;
                kept += usize::from(!is_simulated);
            }
            return kept;
        }
        simulated.clear();
        simulated.resize(self.width, Tile::default());
        for &state in &*states {
            simulated.iter_mut().zip(self.row(state)).for_each(|(any, &tile)| *any = bits::or(*any, tile));
        }
        for at in 0..states.len() {
            states[kept] = states[at];
            kept += usize::from(!bits::has(simulated, states[at] as usize));
        }
        kept
    }

    /// Makes `least` the smallest set, ascending, that is known to accept the same words as `states`.
    pub fn normalise(&self, states: &[u32], least: &mut Vec<u32>, scratch: &mut Vec<Tile>) {
        least.clear();
        least
            .extend(states.iter().map(|&state| self.representatives[state as usize]).filter(|&state| state != NOTHING));
        least.sort_unstable();
        least.dedup();
        let len = self.prune(least, scratch);
        least.truncate(len);
    }

    /// The machine with every leaf normalised.
    pub fn reduce(&self, nfa: &Nfa) -> Nfa {
        let mut draft = Draft::new(nfa.states(), Store::with_capacity(nfa.slots.len()));
        let (mut images, mut least, mut scratch) = (Vec::with_capacity(nfa.slots.len()), Vec::new(), Vec::new());
        for (slot, number) in nfa.slots.iter().zip(0..) {
            images.push(if slot.track >= UNION {
                self.normalise(nfa.members(number), &mut least, &mut scratch);
                draft.leaf(&least)
            } else {
                draft.store.branch(slot.track, images[slot.children[0] as usize], images[slot.children[1] as usize])
            });
        }
        let row = |(&row, state): (&u32, u32)| match state == START || self.representatives[state as usize] == state {
            true => images[row as usize],
            false => Edge::leaf(NOTHING as usize),
        };
        draft.finish(nfa.rows.iter().zip(0..).map(row), nfa.accepts.clone())
    }
}
