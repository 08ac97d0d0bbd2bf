//! A claim as the scheduler is given it.

use super::goal::Use;
use super::options::{Options, WantAutomaton};
use super::planner::Planner;
use super::view::Table;
use crate::base::error::Error;
use crate::base::limits::Stop;
use crate::base::sorts::Order;
use crate::base::tuning::schedule::{GENEROUS_AMOUNT, SMALL_AMOUNT};
use crate::derivative::temporal::{TemporalClaim, recognise};
use crate::logic::{Formula, Logic, Problem, Reach, Var, Vars};

/// A claim to be decided.
#[derive(Clone)]
pub struct Question {
    /// Where it is defined and where it is true, as the front end gave them.
    pub(super) original: [Formula; 2],
    /// Where it is defined, rewritten, and leaving aside that first-order variables must not be empty.
    pub restricted: Formula,
    /// Where it is true, rewritten.
    pub truth: Formula,
    pub want: WantAutomaton,
    /// The number of variables.
    arity: usize,
    /// The order of each variable. An export lists none, and says itself which must not be empty.
    pub orders: Vec<Order>,
    /// If the claim is true just where two sides differ: where each is defined and where it is true, rewritten. Then
    /// only its accepted example is wanted.
    pub sides: Option<[[Formula; 2]; 2]>,
    /// Whether it reads tracks bit by bit, whatever their variables' orders. The laws of quantifiers do not hold then.
    pub reads_raw_tracks: bool,
}

impl Question {
    /// The problem's claims and then its exports, rewritten.
    pub fn all_of(problem: &mut Problem, options: &Options) -> Result<Vec<Question>, Error> {
        let orders: Vec<_> = problem.tracks.iter().map(|track| track.order).collect();
        let claims = problem.claims.iter().map(|claim| (claim, options.whole, orders.len(), orders.clone()));
        let exports = problem
            .exports
            .iter()
            .map(|export| (&export.claim, WantAutomaton::Always, export.tracks.len(), Vec::new()));
        problem.logic.rewrites_small_formulas = options.budget.is_some();
        let mut rewriter = problem.logic.rewriter();
        let questions = claims.chain(exports).map(|(claim, want, arity, orders)| {
            let (restricted, truth) = (rewriter.rewrite(&claim.defined)?, rewriter.rewrite(&claim.truth)?);
            Ok(Question {
                original: claim.formulas(),
                restricted,
                truth,
                want,
                arity,
                orders,
                sides: None,
                reads_raw_tracks: false,
            })
        });
        questions.collect::<Result<_, Stop>>().map_err(|reason| Error::stopped(reason, problem.logic.origin))
    }

    pub(super) fn positions(&self) -> impl Iterator<Item = Var> {
        (0..).zip(&self.orders).filter(|(_, order)| **order == Order::First).map(|(var, _)| var)
    }

    pub(super) fn vars(&self) -> Vars {
        (0..self.arity as Var).collect()
    }

    pub(super) fn is_quantifier_free(&self) -> bool {
        let traits = [&self.restricted, &self.truth].map(|formula| formula.shape.traits);
        traits.iter().all(|traits| !traits.quantifies && !traits.padding_sensitive)
    }

    /// The claim as a temporal formula, if it is one and has a quantifier for that to remove.
    pub(super) fn temporal_form(&self, logic: &mut Logic) -> Result<Option<TemporalClaim>, Stop> {
        let is_about_sets = self.orders.iter().all(|&order| order == Order::Second) && logic.guide.is_none();
        if is_about_sets && !self.is_quantifier_free() { recognise(logic, &self.original) } else { Ok(None) }
    }

    /// The least size of the three-valued table, unless it is trivial. Each position that no restriction ties to
    /// another is seen before a letter, in it or after it, whatever the others do.
    pub(super) fn least_size(&self) -> u64 {
        3_u64.saturating_pow(self.positions().filter(|&var| !self.restricted.mentions(var)).count() as u32)
    }

    /// The work that may go into the table, where examples would do.
    pub(super) fn fixed_work(&self) -> u64 {
        let amount = match self.want {
            WantAutomaton::Never | WantAutomaton::Always => 0,
            WantAutomaton::IfCheap => SMALL_AMOUNT,
            WantAutomaton::IfFeasible => GENEROUS_AMOUNT,
        };
        if self.least_size() <= amount { amount } else { 0 }
    }

    /// The goals whose conjunction has the inputs with this verdict.
    pub(super) fn conjuncts<T: Table>(&self, planner: &mut Planner<T>, accepted: bool) -> [Use; 2] {
        let defined = planner.logic.with_non_empty(&self.restricted, self.positions());
        [planner.goal(&defined), planner.goal(&self.truth.clone().negated_if(!accepted))]
    }

    /// The closed formula that holds if some input has this verdict, unless closing the claim gains nothing.
    pub(super) fn closed<T: Table>(&self, planner: &mut Planner<T>, accepted: bool) -> Result<Option<Use>, Stop> {
        let body = planner.logic.and([self.restricted.clone(), self.truth.clone().negated_if(!accepted)]);
        if body.shape.traits.padding_sensitive || self.reads_raw_tracks || self.orders.len() < 2 {
            return Ok(None);
        }
        let reach = if body.shape.traits.reads_length { Reach::Word } else { Reach::Unbounded };
        let binders: Vec<_> = (0..).zip(self.orders.iter().map(|&order| order.min(Order::Second))).collect();
        let closed = planner.logic.rewriter().quantify(&binders, reach, body)?;
        Ok(Some(planner.goal(&closed)))
    }
}
