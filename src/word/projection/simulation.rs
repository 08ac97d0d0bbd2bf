//! The greatest simulation between the states of an [`Nfa`].
//!
//! A state simulates another if it accepts when the other does, and on each letter has, for each successor of the
//! other, a successor that simulates that one. It then accepts all the other's words.
//!
//! All pairs are assumed at first, and a *pass* drops those that fail one step. It cuts the diagrams at each track, and
//! works out from the leaves upward which diagrams in a cut simulate which, as a matrix of bits. That takes a few
//! instructions for 64 pairs, however many letters there are.

use super::bits::{self, Matrix, TILE, Tile};
use super::nfa::{Nfa, STATE, UNION};
use super::preorder::Preorder;
use crate::base::limits::{Meter, bytes_of};
use crate::base::threads::share;
use crate::base::tuning::word::{LEAST_SHARE, PAIRS_PER_UNIT};

/// The diagrams, cut at each track.
pub struct Cuts {
    /// For each diagram in a cut, where its children are in the next. The first cut has the states' rows.
    inner: Vec<Vec<[u32; 2]>>,
    /// The slots of the last cut.
    leaves: Vec<u32>,
}

impl Cuts {
    /// `None` if a pass would take more work than this.
    pub fn new(nfa: &Nfa, mut work: usize) -> Option<Cuts> {
        let (mut inner, mut cut) = (Vec::new(), nfa.rows.clone());
        let mut places = vec![0; nfa.slots.len()];
        loop {
            work = work.checked_sub(work_for(cut.len(), cut.len()))?;
            let track = cut.iter().map(|&slot| nfa.slots[slot as usize].track).min().unwrap_or(STATE);
            if track >= UNION {
                break;
            }
            let mut next = Vec::new();
            let mut place = |slot: u32| {
                if next.get(places[slot as usize] as usize) != Some(&slot) {
                    places[slot as usize] = next.len() as u32;
                    next.push(slot);
                }
                places[slot as usize]
            };
            let children = |&slot: &u32| match &nfa.slots[slot as usize] {
                node if node.track == track => [place(node.children[0]), place(node.children[1])],
                _ => [place(slot); 2],
            };
            inner.push(cut.iter().map(children).collect());
            cut = next;
        }
        // Each cut, the leaves included, swaps the matrix's rows and columns. A pass must end as it began.
        if inner.len() % 2 == 0 {
            inner.insert(0, (0..nfa.states() as u32).map(|state| [state; 2]).collect());
        }
        Some(Cuts { inner, leaves: cut })
    }

    /// The most bytes that a simulation on these cuts takes.
    pub fn bytes(&self) -> usize {
        let widest = self.inner.iter().map(Vec::len).fold(self.leaves.len(), usize::max);
        let lists = bytes_of(&self.leaves) + self.inner.iter().map(bytes_of).sum::<usize>();
        lists + Matrix::bytes_for(self.inner[0].len()) + 2 * Matrix::bytes_for(widest)
    }
}

fn work_for(side: usize, side_below: usize) -> usize {
    side.next_multiple_of(TILE).saturating_mul((side + 3 * side_below.next_multiple_of(TILE)) / 4) / PAIRS_PER_UNIT
}

/// The refinement, which goes on one cut at a time.
pub struct Simulation {
    cuts: Cuts,
    /// For each state, those that it may still simulate.
    below: Matrix,
    /// The cut that was done last, or 0 between passes, and its matrix.
    cut: usize,
    matrix: Matrix,
    spare: Matrix,
    is_stable: bool,
}

impl Simulation {
    pub fn new(nfa: &Nfa, cuts: Cuts) -> Simulation {
        let mut below = Matrix::default();
        below.reshape(nfa.states());
        for (band, columns) in below.tiles.chunks_mut(nfa.states()).zip(nfa.accepts.chunks(TILE)) {
            let [mut rejecting, mut all] = [[Tile::default()]; 2];
            (0..columns.len()).filter(|&state| !columns[state]).for_each(|state| bits::flip(&mut rejecting, state));
            (0..columns.len()).for_each(|state| bits::flip(&mut all, state));
            for (tile, &accepts) in band.iter_mut().zip(&nfa.accepts) {
                *tile = if accepts { all[0] } else { rejecting[0] };
            }
        }
        Simulation { cuts, below, cut: 0, matrix: Matrix::default(), spare: Matrix::default(), is_stable: false }
    }

    pub fn bytes(&self) -> usize {
        self.cuts.bytes()
    }

    /// The result, once a pass has dropped no pair.
    pub fn preorder(&mut self) -> Option<Preorder> {
        self.is_stable.then(|| {
            (self.matrix, self.spare) = Default::default();
            Preorder::new(&self.below)
        })
    }

    /// Works out one more cut, and returns the work that this took.
    pub fn step(&mut self, nfa: &Nfa, meter: &Meter) -> usize {
        let work = if self.cut == 0 { self.relate_leaves(nfa, meter) } else { self.relate_nodes(meter) };
        self.cut = self.cut.checked_sub(1).unwrap_or(self.cuts.inner.len());
        if self.cut == 0 {
            let mut dropped = 0;
            for (assumed, holds) in self.below.tiles.as_flattened_mut().iter_mut().zip(self.matrix.tiles.as_flattened())
            {
                dropped |= *assumed & !holds;
                *assumed &= holds;
            }
            self.is_stable = dropped == 0;
        }
        work
    }

    /// Gives each leaf the row of those that simulate it: that have, for each of its states, one that simulates that.
    fn relate_leaves(&mut self, nfa: &Nfa, meter: &Meter) -> usize {
        let (leaves, below) = (&self.cuts.leaves, &self.below);
        let members: usize = leaves.iter().map(|&leaf| nfa.members(leaf).len()).sum();
        let work =
            (work_for(leaves.len(), below.side) + members * (leaves.len() + below.side) / 4 / PAIRS_PER_UNIT) / 2;
        self.matrix.reshape(leaves.len());
        let bands = self.matrix.tiles.chunks_mut(leaves.len()).zip(leaves.chunks(TILE));
        share(meter.limits(), threads_for(work, meter), bands, |(band, columns)| {
            let mut blocks = Vec::new();
            for (lane, columns) in bits::lanes(columns) {
                let simulated = |band: &[Tile], &leaf: &u32| {
                    nfa.members(leaf).iter().fold(Tile::default(), |any, &state| bits::or(any, band[state as usize]))
                };
                let simulating = below.columns(columns, simulated, &mut blocks);
                for (tile, &leaf) in band.iter_mut().zip(leaves) {
                    tile[lane] =
                        nfa.members(leaf).iter().fold(u64::MAX, |all, &state| all & simulating[state as usize]);
                }
            }
        });
        work
    }

    /// Two nodes are related if their low children are, and their high ones. The result is transposed.
    fn relate_nodes(&mut self, meter: &Meter) -> usize {
        std::mem::swap(&mut self.matrix, &mut self.spare);
        let (nodes, children) = (&self.cuts.inner[self.cut - 1], &self.spare);
        let work = work_for(nodes.len(), children.side);
        self.matrix.reshape(nodes.len());
        let bands = self.matrix.tiles.chunks_mut(nodes.len()).zip(nodes.chunks(TILE));
        share(meter.limits(), threads_for(work, meter), bands, |(band, columns)| {
            let (mut low_blocks, mut high_blocks) = (Vec::new(), Vec::new());
            for (lane, columns) in bits::lanes(columns) {
                let lows = children.columns(columns.clone(), |band, node| band[node[0] as usize], &mut low_blocks);
                let highs = children.columns(columns, |band, node| band[node[1] as usize], &mut high_blocks);
                for (tile, &[low, high]) in band.iter_mut().zip(nodes) {
                    tile[lane] = lows[low as usize] & highs[high as usize];
                }
            }
        });
        work
    }
}

fn threads_for(work: usize, meter: &Meter) -> usize {
    meter.threads().min(work / LEAST_SHARE).max(1)
}
