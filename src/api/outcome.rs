//! What the solver returns.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::trees::TreeAutomaton;
use crate::base::error::Error;
use crate::base::sorts::{Mark, Track};
use crate::solve;
use crate::solve::assignment::{Assignment, Carrier};
use crate::solve::legend::Legend;
use crate::solve::tree_value::Node;
use crate::solve::value::{Value, Verdict};
use crate::tree;
use crate::word::{Automaton, Word};

/// The answers for all the formulas of a program.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub(super) main: Answer,
    pub(super) verifications: Vec<(Option<String>, Answer)>,
    pub(super) exports: Vec<(PathBuf, Automaton)>,
    pub(super) tree_exports: Vec<(PathBuf, TreeAutomaton)>,
}

impl Outcome {
    /// The main formula's verdict.
    pub fn verdict(&self) -> Verdict {
        self.main.verdict
    }

    /// The main formula's answer.
    pub fn answer(&self) -> &Answer {
        &self.main
    }

    /// The title and the answer of each `verify`, in the program's order.
    pub fn verifications(&self) -> impl Iterator<Item = (Option<&str>, &Answer)> {
        self.verifications.iter().map(|(title, answer)| (title.as_deref(), answer))
    }

    /// The file and the automaton of each `export`. The library writes no file: [`Automaton::write`] does.
    pub fn exports(&self) -> impl Iterator<Item = (&Path, &Automaton)> {
        self.exports.iter().map(|(path, automaton)| (path.as_path(), automaton))
    }

    /// The same for a program in tree mode.
    pub fn tree_exports(&self) -> impl Iterator<Item = (&Path, &TreeAutomaton)> {
        self.tree_exports.iter().map(|(path, automaton)| (path.as_path(), automaton))
    }
}

/// The verdict on one formula, and its examples.
#[derive(Clone, Debug)]
pub struct Answer {
    verdict: Verdict,
    counter_example: Option<Example>,
    satisfying_example: Option<Example>,
}

impl Answer {
    pub(super) fn new(tracks: &[Track], answer: &solve::Answer) -> Answer {
        let example = |word: &Option<Word>| word.as_ref().map(|word| Example::new(tracks, word));
        Answer {
            verdict: Verdict::of(answer),
            counter_example: example(&answer.counter_example),
            satisfying_example: example(&answer.satisfying_example),
        }
    }

    pub(super) fn over_trees(legend: &Arc<Legend>, answer: solve::TreeAnswer) -> Result<Answer, Error> {
        let example = |tree: Option<_>| tree.map(|tree| Example::over_trees(legend, tree)).transpose();
        Ok(Answer {
            verdict: Verdict::of_trees(&answer),
            counter_example: example(answer.counter_example)?,
            satisfying_example: example(answer.satisfying_example)?,
        })
    }

    /// Whether the formula is valid, satisfiable or unsatisfiable.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// A shortest assignment that makes the formula false.
    pub fn counter_example(&self) -> Option<&Example> {
        self.counter_example.as_ref()
    }

    /// A shortest assignment that makes the formula true.
    pub fn satisfying_example(&self) -> Option<&Example> {
        self.satisfying_example.as_ref()
    }
}

/// A value for each free variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Example {
    length: usize,
    values: Vec<(String, Value)>,
    tree: Option<(Arc<Legend>, tree::Example)>,
}

impl Example {
    pub(super) fn new(tracks: &[Track], word: &Word) -> Example {
        let value = |(index, track): (usize, &Track)| (track.name.clone(), Value::read(word, index, track.order));
        Example { length: word.letters() - 1, values: tracks.iter().enumerate().map(value).collect(), tree: None }
    }

    pub(super) fn from_assignment(assignment: Assignment) -> Example {
        let length = assignment.length();
        let tree = if let Carrier::Tree(legend, tree) = assignment.carrier { Some((legend, tree)) } else { None };
        Example { length, values: assignment.values, tree }
    }

    pub(super) fn over_trees(legend: &Arc<Legend>, tree: tree::Example) -> Result<Example, Error> {
        let values = legend.tracks.iter().map(|track| track.name.clone()).zip(legend.values(&tree)?).collect();
        Ok(Example { length: tree.height(), values, tree: Some((legend.clone(), tree)) })
    }

    /// In tree mode, all the nodes of the example's trees, in pre-order. In M2L-Tree they are the tree that the formula
    /// speaks of. An example over words has none.
    pub fn nodes(&self) -> Vec<Node> {
        self.tree.as_ref().map(|(legend, tree)| legend.nodes(tree)).unwrap_or_default()
    }

    /// The number of positions in the example's word. In M2L-Str and LTLf this is the string's length. In tree mode it
    /// is the number of nodes on a longest branch.
    pub fn length(&self) -> usize {
        self.length
    }

    /// The value of the variable with this name.
    pub fn value(&self, name: &str) -> Option<&Value> {
        self.values().find(|(variable, _)| *variable == name).map(|(_, value)| value)
    }

    /// Each variable's name and value, in the order of the tracks.
    pub fn values(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.values.iter().map(|(name, value)| (name.as_str(), value))
    }

    /// The example as a word for [`Automaton::run`]: the Booleans' letter, then one letter a position. An example
    /// over trees is no word, and gives no letter.
    pub fn word(&self) -> Vec<Vec<bool>> {
        if self.tree.is_some() {
            return Vec::new();
        }
        let mut word = vec![vec![false; self.values.len()]; self.length + 1];
        for (track, (_, value)) in self.values.iter().enumerate() {
            let positions = match value {
                Value::Boolean(truth) => {
                    word[0][track] = *truth;
                    &[]
                }
                Value::Position(position) => std::slice::from_ref(position),
                Value::Set(positions) => positions,
                Value::Node(_) | Value::Nodes(_) | Value::Term(..) => &[],
                Value::Integer(number) => {
                    let is_negative = number.sign() == num_bigint::Sign::Minus;
                    word[0][track] = is_negative;
                    (0..).zip(&mut word[1..]).for_each(|(bit, letter)| letter[track] = number.bit(bit) != is_negative);
                    &[]
                }
            };
            for &position in positions.iter().filter(|&&position| position < self.length) {
                word[position + 1][track] = true;
            }
        }
        word
    }
}

/// A shortest assignment on which two programs disagree.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Difference {
    /// It covers the left program's variables, then those that only the right one has.
    pub example: Example,
    /// What the left program says of it.
    pub left: Mark,
    /// What the right program says of it.
    pub right: Mark,
}
