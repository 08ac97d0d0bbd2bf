//! The satisfying assignments of a program's main formula, one at a time: smallest first, and each once.

mod words;

use std::sync::Arc;

use super::assignment::Assignment;
use super::draft::Draft;
use crate::base::error::Error;
use crate::base::limits::Limits;
use crate::front::input::Input;
use crate::front::mona::check::program::Expr;
use crate::schedule::options::Options;
use words::WordModels;

#[derive(Default)]
pub struct Models {
    words: WordModels,
    /// Over trees: the program, with a conjunct against each model so far.
    trees: Option<Draft>,
}

impl Models {
    /// The input must be the same each time. After an error, a further call tries for the same model again.
    pub fn next(
        &mut self,
        input: &Input,
        options: &Options,
        limits: &Arc<Limits>,
    ) -> Result<Option<Assignment>, Error> {
        if input.program.trees.is_none() {
            let word = self.words.next(input, options, limits)?;
            return Ok(word.map(|word| Assignment::of_word(&self.words.tracks, word)));
        }
        let draft = self.trees.get_or_insert_with(|| Draft::new(&input.program));
        let Some(model) = draft.solve(options, limits)?.swap_remove(0).satisfying else { return Ok(None) };
        let pins = draft.pins(&model);
        let same = draft.all(pins);
        let other = draft.add(Expr::Not(same));
        draft.program.formulas.push(other);
        Ok(Some(model))
    }
}
