//! Closed machines: tables, the operations on them, and the finished automata that users see.

mod empty_word;
pub(crate) mod external;
pub(crate) mod futurize;
pub(crate) mod guard;
mod minimise;
mod parents;
pub(crate) mod product;
mod table;

pub use table::Table;

use crate::base::limits::{Meter, Stop};
use crate::base::sorts::{Mark, Track};
use crate::bdd::Edge;

/// A three-valued automaton over named tracks. Its first letter holds the Booleans, and it starts in state 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Automaton {
    pub(crate) tracks: Vec<Track>,
    pub(crate) table: Table,
}

impl Automaton {
    /// The minimal automaton in which don't-care states reject.
    pub(crate) fn unrestricted(mut self, meter: &mut Meter) -> Result<Automaton, Stop> {
        self.table.reject_empty_word();
        if !self.table.marks[1..].contains(&Mark::DontCare) {
            let start = Mark::of(self.table.marks[0] == Mark::Accept);
            return Ok(Automaton { table: self.table.with_start_mark(start, meter)?, tracks: self.tracks });
        }
        for mark in &mut self.table.marks {
            *mark = Mark::of(*mark == Mark::Accept);
        }
        Ok(Automaton { table: self.table.minimised(meter)?, tracks: self.tracks })
    }

    /// The least word of at least one letter that ends in a state with this mark.
    pub(crate) fn example(&self, mark: Mark) -> Option<Word> {
        let targets = self.table.least_path(mark)?;
        let mut word = Word::new(self.tracks.len());
        let mut paths = table::Paths::new(&self.table);
        let mut state = 0;
        for target in targets {
            paths.least_letter(self.table.rows[state], Edge::leaf(target), word.push(None));
            state = target;
        }
        Some(word)
    }
}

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
