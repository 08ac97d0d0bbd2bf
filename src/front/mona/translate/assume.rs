//! Connectives as written, beside operands that can be don't-care.
//!
//! MONA's table of a subformula stops telling words apart once it is don't-care on them, which can make it exponentially
//! smaller than the table of where the subformula is true. So the written form puts the conditions under which an operand
//! is defined before it, as an assumption, and keeps the order of these conditions.

use indexmap::IndexSet;

use super::state::{ThreeValued, Translator};
use crate::logic::{Formula, Kind};

impl Translator<'_> {
    /// The conjunction of operands that the user wrote side by side.
    pub(super) fn conjoin_in_order(&mut self, mut meanings: Vec<ThreeValued>) -> ThreeValued {
        if !self.as_written || meanings.len() < 2 {
            return self.conjoin(meanings);
        }
        let (mut assumed, mut others) = (IndexSet::new(), Vec::new());
        for meaning in &mut meanings {
            let before = assumed.len();
            let conditions = meaning.defined.conjuncts().into_iter();
            let (worthy, rest): (Vec<_>, Vec<_>) = conditions.partition(|it| self.is_worth_assuming(it));
            assumed.extend(worthy);
            others.extend(rest);
            meaning.truth = self.assuming(assumed.iter().skip(before).cloned(), &meaning.truth);
        }
        let both = self.conjoin(meanings);
        others.push(self.logic.sequence(assumed));
        ThreeValued { defined: self.logic.and(others), ..both }
    }

    /// A chain of `<=>` that groups to the right.
    pub(super) fn equivalences_in_order(&mut self, meanings: Vec<ThreeValued>) -> ThreeValued {
        let chain = meanings.into_iter().rev().reduce(|right, left| {
            let sides = [left, right].map(|side| {
                let mut conditions = side.defined.conjuncts();
                conditions.retain(|condition| self.is_worth_assuming(condition));
                (self.assuming(conditions, &side.truth), ThreeValued { truth: self.logic.constant(true), ..side })
            });
            let [(left, left_rest), (right, right_rest)] = sides;
            ThreeValued { truth: self.logic.iff(left, right), ..self.conjoin_in_order(vec![left_rest, right_rest]) }
        });
        chain.expect("a chain has two operands")
    }

    /// The written plan applies a marked restriction by itself, and that the word has a position shrinks no table.
    fn is_worth_assuming(&self, condition: &Formula) -> bool {
        !matches!(condition.kind(), Kind::Restriction(..))
            && !condition.shape.traits.padding_sensitive
            && condition.vars.iter().any(|&var| Some(var) != self.word)
    }

    /// A formula that agrees with `truth` wherever the conditions hold.
    fn assuming(&mut self, conditions: impl IntoIterator<Item = Formula>, truth: &Formula) -> Formula {
        // This is false wherever it is not defined.
        if !truth.negated && matches!(truth.kind(), Kind::Exists(..)) {
            return truth.clone();
        }
        let conditions = self.logic.sequence(conditions);
        let assumption = self.logic.assumption(conditions);
        self.logic.sequence([assumption, truth.clone()])
    }
}
