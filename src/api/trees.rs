//! Finished automata over trees.

use std::io::{self, Write};

use crate::base::sorts::Track;
use crate::tree::{self, external};

/// The minimal guided tree automaton of a formula in WS2S or M2L-Tree.
#[derive(Clone, Debug)]
pub struct TreeAutomaton(pub(super) tree::Automaton);

impl TreeAutomaton {
    /// The free variables. Bit `i` of a node's label belongs to track `i`.
    pub fn tracks(&self) -> &[Track] {
        &self.0.tracks
    }

    /// The number of states, summed over the state spaces as in `monaco`'s report.
    pub fn states(&self) -> usize {
        (0..self.0.guide.spaces().len() as u32).map(|space| self.0.states(space)).sum()
    }

    /// Writes the automaton in MONA's external format, which `import` and [`Language::Automaton`](crate::Language) read.
    pub fn write(&self, mut out: impl Write) -> io::Result<()> {
        external::write(&mut out, &self.0, None)
    }
}
