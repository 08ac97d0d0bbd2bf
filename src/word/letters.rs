//! Words, as the examples that a run reports.

/// A word: the Boolean letter, then one letter a position. `None` is a bit that does not matter (MONA's `X`).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Word {
    tracks: usize,
    letters: usize,
    bits: Vec<Option<bool>>,
}

impl Word {
    pub fn new(tracks: usize) -> Word {
        Word { tracks, letters: 0, bits: Vec::new() }
    }

    /// Appends a letter with `bit` on every track, and lends it out.
    pub fn push(&mut self, bit: Option<bool>) -> &mut [Option<bool>] {
        self.letters += 1;
        self.bits.resize(self.letters * self.tracks, bit);
        self.letter_mut(self.letters - 1)
    }

    /// The number of letters, the Boolean one included.
    pub fn letters(&self) -> usize {
        self.letters
    }

    pub fn letter(&self, index: usize) -> &[Option<bool>] {
        &self.bits[index * self.tracks..][..self.tracks]
    }

    pub fn letter_mut(&mut self, index: usize) -> &mut [Option<bool>] {
        &mut self.bits[index * self.tracks..][..self.tracks]
    }
}
