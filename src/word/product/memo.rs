//! A product's memo: one cell for each pair of edges, which threads may read and write together.
//!
//! Touching fresh memory costs more than all else that a product does, so the memo is as small as it can be. It is
//! hashed at first, and becomes a plain matrix once that is little larger. Cells move only when the memo grows, which
//! it does between two walks.

use super::cells::Matrix;
use super::hashed::Hashed;
use crate::base::limits::Limits;
use crate::base::tuning::word::{LARGE_MEMO_SLOTS, MATRIX_CELLS_PER_PAIR, MEMO_LOAD_PERCENT, SMALL_MATRIX_CELLS};

pub enum Memo {
    Matrix(Matrix),
    Hashed(Hashed),
}

impl Memo {
    pub fn new(sizes: [usize; 2]) -> Memo {
        match sizes[0].saturating_mul(sizes[1]) {
            0..=SMALL_MATRIX_CELLS => Memo::Matrix(Matrix::new(sizes)),
            _ => Memo::Hashed(Hashed::new(sizes)),
        }
    }

    /// The bytes that [`Memo::new`] takes for large tables.
    pub fn least_bytes(sizes: [usize; 2]) -> usize {
        Hashed::least_bytes(sizes)
    }

    /// How many more keys may be added.
    pub fn room(&self) -> usize {
        match self {
            Memo::Matrix(_) => usize::MAX,
            Memo::Hashed(hashed) => {
                let load = MEMO_LOAD_PERCENT[usize::from(hashed.slots() >= LARGE_MEMO_SLOTS)];
                (hashed.slots() * load / 100).saturating_sub(hashed.keys)
            }
        }
    }

    pub fn count_keys(&mut self, added: usize) {
        if let Memo::Hashed(hashed) = self {
            hashed.keys += added;
        }
    }

    /// The bytes of the part whose cells are met in no useful order.
    pub fn scattered_bytes(&self) -> usize {
        match self {
            Memo::Matrix(matrix) => matrix.bytes(),
            Memo::Hashed(hashed) => hashed.bytes().0,
        }
    }

    pub fn bytes(&self) -> usize {
        self.scattered_bytes() + if let Memo::Hashed(hashed) = self { hashed.bytes().1 } else { 0 }
    }

    /// The further bytes that [`Memo::grow`] takes.
    pub fn growth(&self, foresight: usize) -> usize {
        match self {
            Memo::Hashed(hashed) if suits_matrix(hashed, foresight) => 4 * hashed.pairs(),
            _ => self.scattered_bytes(),
        }
    }

    /// Makes more room. The product is expected to end `foresight` times as large as it is, or larger.
    pub fn grow(&mut self, foresight: usize, limits: &Limits, threads: usize) {
        match self {
            Memo::Hashed(hashed) if suits_matrix(hashed, foresight) => {
                *self = Memo::Matrix(hashed.to_matrix(limits, threads))
            }
            Memo::Hashed(hashed) => hashed.double(limits, threads),
            Memo::Matrix(_) => {}
        }
    }
}

fn suits_matrix(hashed: &Hashed, foresight: usize) -> bool {
    hashed.pairs() / MATRIX_CELLS_PER_PAIR <= hashed.slots() * foresight
}
