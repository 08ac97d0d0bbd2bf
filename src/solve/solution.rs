//! What solving a problem gives.

use std::path::PathBuf;

use crate::base::sorts::Track;
use crate::schedule::statistics::Statistics;
use crate::word::{Automaton, Word};

/// The answer for one formula. It has no example at all where the restrictions admit no word.
#[derive(Clone, Debug)]
pub struct Answer {
    pub counter_example: Option<Word>,
    pub satisfying_example: Option<Word>,
    pub automaton: Option<Automaton>,
}

#[derive(Clone, Debug)]
pub struct Solution {
    /// The free variables, without the `allpos` or `lastpos` one.
    pub tracks: Vec<Track>,
    /// The main formula's answer, then one for each `verify`.
    pub answers: Vec<Answer>,
    /// What each `export` should write, with its don't-care states.
    pub exports: Vec<(PathBuf, Automaton)>,
    pub statistics: Statistics,
}
