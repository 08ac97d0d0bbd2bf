//! A finished automaton, as users see it: a table and the names of its tracks.

use super::coalgebra::least_word;
use super::letters::Word;
use super::table::Table;
use crate::base::limits::{Meter, Stop};
use crate::base::sorts::{Mark, Order, Track};

/// A three-valued automaton over named tracks. Its first letter holds the Booleans, and it starts in state 0.
#[derive(Clone, Debug, Eq)]
pub struct Automaton {
    pub(crate) tracks: Vec<Track>,
    pub(crate) table: Table,
    /// Its words are the traces of LTLf. This only changes how it is drawn.
    pub(crate) reads_traces: bool,
}

impl PartialEq for Automaton {
    fn eq(&self, other: &Automaton) -> bool {
        self.tracks == other.tracks && self.table == other.table
    }
}

impl Automaton {
    pub(crate) fn new(tracks: Vec<Track>, table: Table) -> Automaton {
        Automaton { tracks, table, reads_traces: false }
    }

    /// The minimal automaton in which don't-care states reject.
    pub(crate) fn unrestricted(mut self, meter: &mut Meter) -> Result<Automaton, Stop> {
        self.table.reject_empty_word();
        if !self.table.marks[1..].contains(&Mark::DontCare) {
            let start = Mark::of(self.table.marks[0] == Mark::Accept);
            return Ok(Automaton { table: self.table.with_start_mark(start, meter)?, ..self });
        }
        for mark in &mut self.table.marks {
            *mark = Mark::of(*mark == Mark::Accept);
        }
        self.table.minimise(meter)?;
        Ok(self)
    }

    /// The state before the first letter that says anything. Without Booleans, that letter is the one of position 0.
    pub(crate) fn first_reading_state(&self) -> usize {
        let has_booleans = self.tracks.iter().any(|track| matches!(track.order, Order::Boolean | Order::Integer));
        if has_booleans || !self.table.rows[0].is_leaf() { 0 } else { self.table.rows[0].index() }
    }

    /// The least word of at least one letter that ends in a state with this mark.
    pub(crate) fn example(&self, mark: Mark) -> Option<Word> {
        least_word(&self.table, self.tracks.len(), mark)
    }
}
