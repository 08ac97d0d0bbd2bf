//! The greatest simulation between the states of an [`Nfa`].
//!
//! A state simulates another if it accepts when the other does, and on each letter has, for each successor of the
//! other, a successor that simulates that one. It then accepts all the other's words.
//!
//! All pairs are assumed at first, and a *pass* drops those that fail one step. It cuts the diagrams at each track, and
//! works out from the leaves upward which diagrams in a cut simulate which, as a matrix of bits. That takes a few
//! instructions for 64 pairs, however many letters there are.

use super::bits::{self, Matrix, TILE, Tile};
use super::cuts::Cuts;
use super::nfa::Nfa;
use super::preorder::Preorder;
use crate::base::limits::Meter;
use crate::base::threads::share;
use crate::base::tuning::word::{LEAST_SHARE, PAIRS_PER_UNIT};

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
    /// The machine's cuts, or `None` if a pass would take more work than this.
    pub fn cuts(nfa: &Nfa, work: usize) -> Option<Cuts> {
        Cuts::new(nfa, work, |width| work_for(width, width))
    }

    /// The most bytes that a simulation on these cuts takes.
    pub fn bytes_for(cuts: &Cuts) -> usize {
        cuts.bytes() + Matrix::bytes_for(cuts.inner[0].children.len()) + 2 * Matrix::bytes_for(cuts.widest())
    }

    pub fn new(nfa: &Nfa, mut cuts: Cuts) -> Simulation {
        // Each cut, the leaves included, swaps the matrix's rows and columns. A pass must end as it began.
        if cuts.inner.len().is_multiple_of(2) {
            cuts.add_idle_cut(nfa);
        }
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
        Simulation::bytes_for(&self.cuts)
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
        let (nodes, children) = (&self.cuts.inner[self.cut - 1].children, &self.spare);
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
