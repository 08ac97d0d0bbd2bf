//! What deepening needs to know of a machine, beyond what a coalgebra tells: the single bits of a letter, and the
//! Boolean structure of a state.

use crate::base::limits::Stop;
use crate::bdd::Builder;

/// A machine whose derivative by all letters at once is a diagram, with states as its leaves.
pub trait Symbolic: Builder {
    /// Whether the state accepts the empty word.
    fn accepts(&mut self, state: Self::Id) -> Result<bool, Stop>;

    fn derivative(&mut self, state: Self::Id) -> Result<Self::Id, Stop>;

    /// Whether the state is known to accept every word, or none.
    fn is_constant(&self, state: Self::Id) -> bool;

    /// If the state is a conjunction or a disjunction: which of them, and of how many operands.
    fn junction(&self, state: Self::Id) -> Option<(Junction, usize)>;

    fn operand(&self, junction: Self::Id, index: usize) -> Self::Id;

    /// The work so far.
    fn spent(&self) -> u64;

    /// Records the memory that the search holds.
    fn hold(&mut self, bytes: usize);
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Junction {
    And,
    Or,
}

/// A word, given by the places of its ones.
#[derive(Clone, Debug, Default)]
pub struct Sparse {
    /// The word's length.
    pub letters: usize,
    /// The letter and the track of each 1.
    pub ones: Vec<(usize, u32)>,
}
