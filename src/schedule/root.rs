//! The goals of one claim.

use super::goal::{Form, Part, Planner};
use crate::base::limits::Stop;
use crate::base::sorts::Order;
use crate::logic::{Atom, Formula, Kind, Reach, Vars};

/// A claim, rewritten.
#[derive(Clone)]
pub struct Question {
    /// Where it is defined, leaving aside that first-order variables must not be empty.
    pub restricted: Formula,
    pub truth: Formula,
    /// The order of each variable. An export lists none, and says itself which must not be empty.
    pub orders: Vec<Order>,
}

/// A claim, planned: its goals are over the claim's own variables.
pub struct Root {
    pub(super) question: Question,
    pub(super) restricted: Part,
    pub(super) defined: Part,
    pub(super) accepted: Part,
    pub(super) verdict: Part,
}

impl Question {
    pub(super) fn positions(&self) -> impl Iterator<Item = u32> {
        (0..).zip(&self.orders).filter(|(_, order)| **order == Order::First).map(|(var, _)| var)
    }

    pub(super) fn is_quantifier_free(&self) -> bool {
        [&self.restricted, &self.truth]
            .iter()
            .all(|formula| !formula.shape.traits.quantifies && !formula.shape.traits.padding_sensitive)
    }

    /// The least size of the three-valued table, unless it is trivial. Each position that no restriction ties to
    /// another is seen before a letter, in it or after it, whatever the others do.
    pub(super) fn least_size(&self) -> u64 {
        3_u64.saturating_pow(self.positions().filter(|&var| !self.restricted.mentions(var)).count() as u32)
    }
}

impl Planner<'_> {
    pub fn root(&mut self, question: Question) -> Root {
        // Restrictions keep the table of the truth small, unless they only bound the word's length from below.
        let is_idle =
            matches!(question.restricted.kind(), Kind::Atom(Atom::Reaches { .. }, _)) && !question.restricted.negated;
        let restricted = (!is_idle).then(|| question.restricted.clone());
        let accepted = self.logic.and(restricted.into_iter().chain([question.truth.clone()]));
        // A bound on a position holds of an empty track too. Joined with this, it tells a search how long a word must be.
        let is_bound = |conjunct: &Formula| matches!(conjunct.kind(), Kind::Atom(Atom::Among { .. }, _));
        let bounded = accepted.conjuncts().into_iter().filter(is_bound).map(|conjunct| conjunct.vars[0]);
        let bounded = bounded.filter(|&var| question.orders.get(var as usize) == Some(&Order::First));
        let accepted = self.with_non_empty(&accepted, bounded);
        let (restricted, accepted) = (self.part(&question.restricted), self.part(&accepted));
        let non_empty = self.with_non_empty(&self.logic.constant(true), question.positions());
        let open = vec![self.goals.share(&restricted), self.part(&non_empty)];
        let last = [&restricted, &accepted, &open[1]].iter().filter_map(|part| part.vars.last().copied()).max();
        let (vars, origin): (Vars, _) =
            ((0..last.map_or(0, |last| last + 1)).collect(), self.goals[accepted.goal].origin);
        let defined = self.goals.add(Form::And { open, tables: Vec::new() }, vars.clone(), origin);
        let parts = [self.goals.share(&defined), self.goals.share(&accepted)];
        Root { question, restricted, defined, accepted, verdict: self.goals.add(Form::Verdict(parts), vars, origin) }
    }

    /// The parts whose conjunction has the words with this verdict.
    pub fn verdict(&mut self, question: &Question, accepted: bool) -> [Part; 2] {
        let defined = self.with_non_empty(&question.restricted, question.positions());
        [self.part(&defined), self.part(&question.truth.clone().negated_if(!accepted))]
    }

    /// The closed formula that holds if the claim has a word with this verdict, unless closing it gains nothing.
    pub fn closed(&mut self, question: &Question, accepted: bool) -> Result<Option<Part>, Stop> {
        let body = self.logic.and([question.restricted.clone(), question.truth.clone().negated_if(!accepted)]);
        if body.shape.traits.padding_sensitive || question.orders.len() < 2 {
            return Ok(None);
        }
        let reach = if body.shape.traits.reads_length { Reach::Word } else { Reach::Unbounded };
        let binders: Vec<_> = (0..).zip(question.orders.iter().map(|&order| order.min(Order::Second))).collect();
        let closed = self.logic.rewriter().quantify(&binders, reach, body)?;
        Ok(Some(self.part(&closed)))
    }
}
