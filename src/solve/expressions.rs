//! `--strategy regex`: answers by way of regular expressions, apart from the engine.

use std::sync::Arc;

use super::solution::{Answer, Solution};
use crate::base::error::{Error, ErrorKind};
use crate::base::limits::Limits;
use crate::front::mona::check::program::Program;
use crate::regex::formula::least_examples;
use crate::schedule::statistics::Statistics;

/// The least examples of the main formula and of each `verify`. No automaton is built.
pub fn solve_by_expressions(program: &Program, limits: &Arc<Limits>) -> Result<Solution, Error> {
    if program.trees.is_some() {
        let message = "`--strategy regex` decides only programs over words: a regular expression describes no trees";
        return Err(Error::new(ErrorKind::Unsupported, message, None));
    }
    let examples = least_examples(program, limits)?;
    let answer =
        |[counter_example, satisfying_example]: [_; 2]| Answer { counter_example, satisfying_example, automaton: None };
    let answers: Vec<_> = examples.words.into_iter().map(answer).collect();
    let statistics = Statistics::of_searches(2 * answers.len() as u64, examples.work);
    Ok(Solution {
        tracks: examples.tracks,
        answers,
        exports: Vec::new(),
        trees: None,
        unanswered: Default::default(),
        statistics,
    })
}
