//! Examples over words and over trees in one form: a value for each free variable.

use std::sync::Arc;

use super::legend::Legend;
use super::solution::{Answer, Solution, TreeAnswer};
use super::tree_value::Node;
use super::value::Value;
use crate::base::error::Error;
use crate::base::sorts::{Order, Track};
use crate::front::mona::check::program::{Program, VariableId};
use crate::tree;
use crate::word::Word;

#[derive(Clone, Debug)]
pub struct Assignment {
    /// In the order of the tracks.
    pub values: Vec<(String, Value)>,
    pub carrier: Carrier,
}

/// The input that an assignment was read from.
#[derive(Clone, Debug)]
pub enum Carrier {
    Word(Word),
    Tree(Arc<Legend>, tree::Example),
}

/// The least examples of one formula.
#[derive(Clone, Debug)]
pub struct Examples {
    pub counter: Option<Assignment>,
    pub satisfying: Option<Assignment>,
}

impl Assignment {
    pub fn of_word(tracks: &[Track], word: Word) -> Assignment {
        let value = |(index, track): (usize, &Track)| (track.name.clone(), Value::read(&word, index, track.order));
        Assignment { values: tracks.iter().enumerate().map(value).collect(), carrier: Carrier::Word(word) }
    }

    pub(super) fn of_tree(legend: &Arc<Legend>, tree: tree::Example) -> Result<Assignment, Error> {
        let values = legend.tracks.iter().map(|track| track.name.clone()).zip(legend.values(&tree)?).collect();
        Ok(Assignment { values, carrier: Carrier::Tree(legend.clone(), tree) })
    }

    /// The number of positions of a word, or the depth of a tree.
    pub fn length(&self) -> usize {
        match &self.carrier {
            Carrier::Word(word) => word.letters() - 1,
            Carrier::Tree(_, tree) => tree.height(),
        }
    }

    /// The nodes of a tree, in pre-order.
    pub fn nodes(&self) -> Vec<Node> {
        if let Carrier::Tree(legend, tree) = &self.carrier { legend.nodes(tree) } else { Vec::new() }
    }

    /// The value of each global of the program that this is an example of.
    pub fn globals(&self, program: &Program) -> Vec<(VariableId, Value)> {
        let named = program.globals.iter().copied().filter(|&id| Some(id) != program.anchor);
        named.zip(self.plain_values()).chain(self.anchor_value(program)).collect()
    }

    /// The program's `allpos` or `lastpos` variable, whose value is in the shape of the input.
    pub fn anchor_value(&self, program: &Program) -> Option<(VariableId, Value)> {
        let id = program.anchor?;
        let value = match (&program.trees, program.variable(id).order) {
            (None, Order::First) => Value::Position(self.length().saturating_sub(1)),
            (None, _) => Value::Set((0..self.length()).collect()),
            (Some(trees), _) => {
                let region = trees.extents.get(&id).map_or(&trees.everywhere, |extent| &extent.spaces);
                let own = (0..).zip(trees.guide.universes()).filter(|&(at, _)| region.contains(trees.guide.root(at)));
                let names: Vec<_> = own.map(|(_, universe)| &*universe.name).collect();
                Value::Nodes(self.nodes().into_iter().filter(|node| names.contains(&node.universe())).collect())
            }
        };
        Some((id, value))
    }

    /// The values, with each term of a recursive type as the set of its nodes.
    pub fn plain_values(&self) -> Vec<Value> {
        let mut values: Vec<_> = self.values.iter().map(|(_, value)| value.clone()).collect();
        if let Carrier::Tree(legend, tree) = &self.carrier
            && values.iter().any(|value| matches!(value, Value::Term(..)))
            && let Ok(sets) = Legend::new(&legend.guide, &legend.tracks, &[]).values(tree)
        {
            let terms = values.iter_mut().zip(sets).filter(|(value, _)| matches!(value, Value::Term(..)));
            terms.for_each(|(value, set)| *value = set);
        }
        values
    }
}

impl Examples {
    /// Those of the program's main formula, and then of each `verify`.
    pub fn all_of(solution: Solution, program: &Program) -> Result<Vec<Examples>, Error> {
        let Some(trees) = solution.trees else {
            let read = |word: Option<Word>| word.map(|word| Assignment::of_word(&solution.tracks, word));
            let examples = |answer: Answer| Examples {
                counter: read(answer.counter_example),
                satisfying: read(answer.satisfying_example),
            };
            return Ok(solution.answers.into_iter().map(examples).collect());
        };
        let legend = Arc::new(Legend::new(&trees.guide, &solution.tracks, &[program]));
        let read = |tree: Option<_>| tree.map(|tree| Assignment::of_tree(&legend, tree)).transpose();
        let examples = |answer: TreeAnswer| {
            Ok(Examples { counter: read(answer.counter_example)?, satisfying: read(answer.satisfying_example)? })
        };
        trees.answers.into_iter().map(examples).collect()
    }
}
