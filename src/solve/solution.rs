//! What solving a problem gives.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use crate::base::error::Error;
use crate::base::sorts::Track;
use crate::schedule::options::Options;
use crate::schedule::statistics::Statistics;
use crate::tree::{self, Guide};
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
    /// With [`Options::keeps_going`], the limit that each formula without an answer met, by its place among the main
    /// formula and the `verify`s. The lists of answers leave these formulas out.
    pub unanswered: Unanswered,
    pub statistics: Statistics,
}

pub type Unanswered = BTreeMap<usize, Error>;

impl Solution {
    /// For the main formula and each `verify`, its item of `answers` or else the limit that it met.
    pub fn in_order<A>(&self, answers: impl IntoIterator<Item = A>) -> impl Iterator<Item = Result<A, &Error>> {
        let mut answers = answers.into_iter();
        (0..).map_while(move |place| self.unanswered.get(&place).map(Err).or_else(|| answers.next().map(Ok)))
    }
}

/// Sorts the scheduler's results, in which an export is `None`, into answers and limits. It fails if there is no
/// answer to keep, or if an export fails.
pub fn sort_out<A>(
    results: Vec<Result<Option<A>, Error>>,
    claims: usize,
    options: &Options,
) -> Result<(Vec<A>, Unanswered), Error> {
    let keeps_going = options.keeps_going && results[..claims].iter().any(Result::is_ok);
    let (mut answers, mut unanswered) = (Vec::new(), Unanswered::new());
    for (place, result) in results.into_iter().enumerate() {
        match result {
            Ok(answer) => answers.extend(answer),
            Err(error) if keeps_going && place < claims => drop(unanswered.insert(place, error)),
            Err(error) => return Err(error),
        }
    }
    Ok((answers, unanswered))
}

#[derive(Clone, Debug)]
pub struct TreeSolution {
    pub guide: Arc<Guide>,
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
