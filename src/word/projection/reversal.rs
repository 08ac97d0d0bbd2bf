//! Brzozowski's way to a deterministic machine: reverse it twice. The result has the fewest states at once.
//!
//! Many a machine whose subset construction explodes is small when read backwards. The first pass finds, for each cut,
//! the sets of its diagrams that accept some rest of a word. The second pass does the same to the machine of those
//! sets. In both, a set is a row of bits, and a step by one bit of a letter only picks columns from it: 64 rows at a time.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::bits::{self, TILE, Tile};
use super::cuts::{Cut, Cuts};
use super::nfa::{Nfa, START};
use crate::base::memory::{table_bytes_with, vector_bytes_with};
use crate::base::sorts::Mark;
use crate::base::tuning::word::COLUMNS_PER_UNIT;
use crate::bdd::{Edge, Node};
use crate::word::table::Table;

/// The rows that take a step together: one for each bit of a word.
const BATCH: usize = u64::BITS as usize;

/// Distinct rows of bits.
#[derive(Default)]
struct Layer {
    /// For each bit of a letter, each column of a row here is this column of the row that it came from.
    picks: Vec<[u32; 2]>,
    /// A block for each batch of rows, so that none is ever moved.
    rows: Vec<Vec<Tile>>,
    index: HashTable<(u64, u32)>,
    /// For the rows that have taken their step, where each bit leads in the next layer.
    successors: Vec<[u32; 2]>,
}

impl Layer {
    fn new(picks: Vec<[u32; 2]>) -> Layer {
        Layer { picks, ..Layer::default() }
    }

    fn tiles(&self) -> usize {
        self.picks.len().div_ceil(TILE)
    }

    fn row(&self, number: usize) -> &[Tile] {
        &self.rows[number / BATCH][number % BATCH * self.tiles()..][..self.tiles()]
    }

    fn waiting(&self) -> usize {
        self.index.len() - self.successors.len()
    }

    fn add(&mut self, row: &[Tile]) -> u32 {
        let (hash, number) = (FxBuildHasher.hash_one(row), self.index.len());
        if let Some(known) = self.index.find(hash, |&(other, known)| other == hash && self.row(known as usize) == row) {
            return known.1;
        } else if number % BATCH == 0 {
            self.rows.push(Vec::with_capacity(BATCH * row.len()));
        }
        self.rows[number / BATCH].extend_from_slice(row);
        self.index.insert_unique(hash, (hash, number as u32), |entry| entry.0);
        number as u32
    }

    fn add_first(&mut self, has: impl Fn(usize) -> bool) {
        let mut row = vec![Tile::default(); self.tiles()];
        (0..self.picks.len()).filter(|&column| has(column)).for_each(|column| bits::flip(&mut row, column));
        self.add(&row);
    }

    /// The most bytes that it takes during one more step.
    fn bytes(&self) -> usize {
        let rows = (self.rows.len() + 2) * BATCH * self.tiles() * size_of::<Tile>();
        let lists = vector_bytes_with(&self.picks, 0) + vector_bytes_with(&self.successors, BATCH);
        rows + lists + table_bytes_with(&self.index, 2 * BATCH)
    }
}

/// Both passes, which go on one batch at a time.
pub struct Reversal {
    /// The track of each cut.
    tracks: Vec<u32>,
    /// The leaves below the last cut, during the first pass.
    leaves: Option<Vec<u32>>,
    /// A ring. The rows of the first layer are states.
    layers: Vec<Layer>,
    /// The layer whose turn it is, and the bytes of all.
    turn: usize,
    bytes: usize,
    blocks: Vec<[Tile; 64]>,
    picked: Vec<[Tile; 64]>,
}

impl Reversal {
    pub fn new(nfa: &Nfa, cuts: Cuts) -> Reversal {
        let tracks = cuts.inner.iter().map(|cut| cut.track).collect();
        let mut layers: Vec<_> = cuts.inner.into_iter().map(|Cut { children, .. }| Layer::new(children)).collect();
        layers[1..].reverse();
        layers[0].add_first(|state| nfa.accepts[state]);
        let bytes = layers.iter().map(Layer::bytes).sum();
        Reversal { tracks, leaves: Some(cuts.leaves), layers, turn: 0, bytes, blocks: Vec::new(), picked: Vec::new() }
    }

    /// The most bytes that it takes during one more step.
    pub fn bytes(&self) -> usize {
        self.bytes + 3 * (self.blocks.capacity() + self.picked.capacity()) * size_of::<[Tile; 64]>()
    }

    /// Does a little more, and returns the work that this took, with the result once there is one. Its start is
    /// don't-care and the target of no letter.
    pub fn step(&mut self, nfa: &Nfa) -> (usize, Option<Table>) {
        let len = self.layers.len();
        match (self.turn..self.turn + len).map(|turn| turn % len).find(|&turn| self.layers[turn].waiting() > 0) {
            Some(turn) => {
                self.turn = turn;
                (self.advance(nfa), None)
            }
            None if self.leaves.is_some() => (self.turn_round(), None),
            None => (self.layers.iter().map(|layer| layer.successors.len()).sum(), Some(self.table())),
        }
    }

    /// Lets a batch of rows take their step.
    fn advance(&mut self, nfa: &Nfa) -> usize {
        let (from, to) = (self.turn, (self.turn + 1) % self.layers.len());
        let source = &self.layers[from];
        let rows = (source.successors.len()..).take(source.waiting().min(BATCH));
        self.blocks.resize(source.tiles(), [Tile::default(); 64]);
        for (place, number) in rows.clone().enumerate() {
            self.blocks.iter_mut().zip(source.row(number)).for_each(|(block, &tile)| block[place] = tile);
        }
        self.blocks.iter_mut().for_each(bits::transpose);
        let (mut columns, mut read) = (self.blocks.as_flattened().as_flattened(), source.picks.len());
        let of_leaves: Vec<u64>;
        if let Some(leaves) = self.leaves.as_ref().filter(|_| from == 0) {
            let any = |&leaf: &u32| {
                read += nfa.members(leaf).len();
                nfa.members(leaf).iter().fold(0, |any, &state| any | columns[state as usize])
            };
            of_leaves = leaves.iter().map(any).collect();
            columns = &of_leaves;
        }

        let target = &mut self.layers[to];
        let (mut successors, mut row, count) = ([[0; 2]; BATCH], Vec::new(), rows.count());
        self.bytes -= target.bytes();
        self.picked.resize(target.tiles(), [Tile::default(); 64]);
        for bit in 0..2 {
            let (picked, spare) = self.picked.as_flattened_mut().as_flattened_mut().split_at_mut(target.picks.len());
            picked.iter_mut().zip(&target.picks).for_each(|(word, pick)| *word = columns[pick[bit] as usize]);
            spare.fill(0);
            self.picked.iter_mut().for_each(bits::transpose);
            for (place, successors) in successors[..count].iter_mut().enumerate() {
                row.clear();
                row.extend(self.picked.iter().map(|block| block[place]));
                successors[bit] = target.add(&row);
            }
        }
        self.bytes += target.bytes();
        let written = 2 * target.tiles() * TILE;
        self.bytes -= self.layers[from].bytes();
        self.layers[from].successors.extend_from_slice(&successors[..count]);
        self.bytes += self.layers[from].bytes();
        (read + written) / COLUMNS_PER_UNIT + count
    }

    /// Starts the second pass, whose columns are the rows of the first.
    fn turn_round(&mut self) -> usize {
        let states = &self.layers[0];
        let has_start: Vec<_> = (0..states.index.len()).map(|row| bits::has(states.row(row), START as usize)).collect();
        self.layers.iter_mut().for_each(|layer| *layer = Layer::new(std::mem::take(&mut layer.successors)));
        self.layers[1..].reverse();
        self.layers[0].add_first(|column| has_start[column]);
        (self.leaves, self.turn, self.bytes) = (None, 0, self.layers.iter().map(Layer::bytes).sum());
        self.layers.len() + has_start.len() / COLUMNS_PER_UNIT
    }

    fn table(&mut self) -> Table {
        let states = &self.layers[0];
        // The first column is the empty rest of a word.
        let marks = (0..states.index.len()).map(|row| Mark::of(bits::has(states.row(row), 0)));
        let mut table = Table { marks: std::iter::once(Mark::DontCare).chain(marks).collect(), ..Table::default() };
        let mut edges: Vec<_> = (1..table.marks.len()).map(Edge::leaf).collect();
        let layers: Vec<_> = std::mem::take(&mut self.layers).into_iter().map(|layer| layer.successors).collect();
        for (successors, &track) in layers.into_iter().zip(&self.tracks).rev() {
            let edge = |successors: [u32; 2]| {
                let [low, high] = successors.map(|successor| edges[successor as usize]);
                if low == high {
                    return low;
                }
                table.nodes.push(Node { track, low, high });
                Edge::node(table.nodes.len() - 1)
            };
            edges = successors.into_iter().map(edge).collect();
        }
        table.rows = std::iter::once(edges[0]).chain(edges).collect();
        table.number_breadth_first();
        table
    }
}
