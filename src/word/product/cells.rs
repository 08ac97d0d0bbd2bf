//! What a walk needs of a product's memo, and the simplest memo: a matrix.

use std::sync::atomic::AtomicU32;

use crate::base::limits::bytes_of;
use crate::base::memory::{prefetch, zeroed};

/// One walk's right to add keys to a hashed memo.
#[derive(Clone, Copy)]
pub struct Claims {
    /// How many more it may add.
    pub left: usize,
    /// Whether other threads add keys meanwhile.
    pub shared: bool,
}

/// Cells for pairs of slots, the larger table's first. A new cell holds zero.
pub trait Cells: Sync {
    /// The pair's cell, or `None` if the memo must grow first.
    fn cell(&self, slots: [usize; 2], claims: &mut Claims) -> Option<&AtomicU32>;

    /// Starts to fetch the memory where a search for the cell begins.
    fn prefetch(&self, slots: [usize; 2]);
}

pub struct Matrix {
    /// Row by row.
    pub cells: Vec<AtomicU32>,
    width: usize,
}

impl Matrix {
    pub fn new([height, width]: [usize; 2]) -> Matrix {
        Matrix { cells: zeroed(height * width), width }
    }

    pub fn bytes(&self) -> usize {
        bytes_of(&self.cells)
    }
}

impl Cells for Matrix {
    #[inline(always)]
    fn cell(&self, [large, small]: [usize; 2], _: &mut Claims) -> Option<&AtomicU32> {
        Some(&self.cells[large * self.width + small])
    }

    #[inline(always)]
    fn prefetch(&self, [large, small]: [usize; 2]) {
        prefetch(self.cells.as_ptr().wrapping_add(large * self.width + small));
    }
}
