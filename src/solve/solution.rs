//! What solving a problem gives.

use std::path::PathBuf;
use std::sync::Arc;

use crate::base::sorts::Track;
use crate::schedule::statistics::Statistics;
use crate::tree::{self, Guide, Region};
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
    /// Over trees, this takes the place of `answers` and `exports`, which are then empty.
    pub trees: Option<TreeSolution>,
    pub statistics: Statistics,
}

#[derive(Clone, Debug)]
pub struct TreeSolution {
    pub guide: Arc<Guide>,
    /// Where each of the solution's tracks is read.
    pub regions: Vec<Region>,
    /// The main formula's answer, then one for each `verify`.
    pub answers: Vec<TreeAnswer>,
    /// What each `export` should write, with its don't-care states.
    pub exports: Vec<(PathBuf, tree::Automaton)>,
}

/// The answer for one formula over trees. It has no example at all where the restrictions admit no tree.
#[derive(Clone, Debug)]
pub struct TreeAnswer {
    pub counter_example: Option<tree::Example>,
    pub satisfying_example: Option<tree::Example>,
    pub automaton: Option<tree::Automaton>,
}
