//! The goals of one claim.

use super::goal::{Alternative, Plan, Use};
use super::options::Options;
use super::planner::Planner;
use super::view::Table;
use super::written::WrittenPlanner;
use crate::base::error::Error;
use crate::base::limits::Stop;
use crate::base::sorts::Order;
use crate::logic::{Atom, Formula, Kind, Problem, Reach, Var, Vars};

/// A claim to be decided.
#[derive(Clone)]
pub struct Question {
    /// Where it is defined and where it is true, as the front end gave them.
    original: [Formula; 2],
    /// Where it is defined, rewritten, and leaving aside that first-order variables must not be empty.
    pub restricted: Formula,
    /// Where it is true, rewritten.
    pub truth: Formula,
    /// The number of variables.
    arity: usize,
    /// The order of each variable. An export lists none, and says itself which must not be empty.
    pub orders: Vec<Order>,
    /// If the claim is true just where two sides differ: where each is defined and where it is true, rewritten. Then
    /// only its accepted example is wanted.
    pub sides: Option<[[Formula; 2]; 2]>,
}

impl Question {
    /// The problem's claims and then its exports, rewritten.
    pub fn all_of(problem: &mut Problem, options: &Options) -> Result<Vec<Question>, Error> {
        let orders: Vec<_> = problem.tracks.iter().map(|track| track.order).collect();
        let claims = problem.claims.iter().map(|claim| (claim, orders.len(), orders.clone()));
        let exports = problem.exports.iter().map(|export| (&export.claim, export.tracks.len(), Vec::new()));
        problem.logic.rewrites_small_formulas = options.budget.is_some();
        let mut rewriter = problem.logic.rewriter();
        let questions = claims.chain(exports).map(|(claim, arity, orders)| {
            let (restricted, truth) = (rewriter.rewrite(&claim.defined)?, rewriter.rewrite(&claim.truth)?);
            Ok(Question { original: claim.formulas(), restricted, truth, arity, orders, sides: None })
        });
        questions.collect::<Result<_, Stop>>().map_err(|reason| Error::stopped(reason, problem.logic.origin))
    }

    fn positions(&self) -> impl Iterator<Item = Var> {
        (0..).zip(&self.orders).filter(|(_, order)| **order == Order::First).map(|(var, _)| var)
    }

    fn vars(&self) -> Vars {
        (0..self.arity as Var).collect()
    }

    pub(super) fn is_quantifier_free(&self) -> bool {
        let traits = [&self.restricted, &self.truth].map(|formula| formula.shape.traits);
        traits.iter().all(|traits| !traits.quantifies && !traits.padding_sensitive)
    }

    /// The least size of the three-valued table, unless it is trivial. Each position that no restriction ties to
    /// another is seen before a letter, in it or after it, whatever the others do.
    pub(super) fn least_size(&self) -> u64 {
        3_u64.saturating_pow(self.positions().filter(|&var| !self.restricted.mentions(var)).count() as u32)
    }

    /// The goals whose conjunction has the inputs with this verdict.
    pub(super) fn conjuncts<T: Table>(&self, planner: &mut Planner<T>, accepted: bool) -> [Use; 2] {
        let defined = planner.logic.with_non_empty(&self.restricted, self.positions());
        [planner.goal(&defined), planner.goal(&self.truth.clone().negated_if(!accepted))]
    }

    /// The closed formula that holds if some input has this verdict, unless closing the claim gains nothing.
    pub(super) fn closed<T: Table>(&self, planner: &mut Planner<T>, accepted: bool) -> Result<Option<Use>, Stop> {
        let body = planner.logic.and([self.restricted.clone(), self.truth.clone().negated_if(!accepted)]);
        if body.shape.traits.padding_sensitive || self.orders.len() < 2 {
            return Ok(None);
        }
        let reach = if body.shape.traits.reads_length { Reach::Word } else { Reach::Unbounded };
        let binders: Vec<_> = (0..).zip(self.orders.iter().map(|&order| order.min(Order::Second))).collect();
        let closed = planner.logic.rewriter().quantify(&binders, reach, body)?;
        Ok(Some(planner.goal(&closed)))
    }
}

/// A claim, planned. Its goals are over all of its variables.
pub struct Claim {
    pub question: Question,
    pub restricted: Use,
    /// Where it is restricted, and no first-order variable is empty.
    pub defined: Use,
    pub accepted: Use,
    pub verdict: Use,
    /// The goals of [`Question::sides`], for as long as they are compared in place of tabulating `accepted`.
    pub sides: Option<[[Use; 2]; 2]>,
    /// The written plans for `restricted` and `accepted`, once they are wanted.
    pub written: Option<[Use; 2]>,
}

impl Claim {
    pub fn new<T: Table>(question: Question, planner: &mut Planner<T>) -> Claim {
        let logic = &mut *planner.logic;
        // Restrictions keep the table of the truth small, unless they only bound the word's length from below.
        let is_idle =
            matches!(question.restricted.kind(), Kind::Atom(Atom::Reaches { .. }, _)) && !question.restricted.negated;
        let accepted =
            logic.and((!is_idle).then(|| question.restricted.clone()).into_iter().chain([question.truth.clone()]));
        // `x > 9` alone is true of an empty track. With "x is not empty" beside it, a search can skip the short words.
        let is_bound = |conjunct: &Formula| matches!(conjunct.kind(), Kind::Atom(Atom::Among { .. }, _));
        let bounded = accepted.conjuncts().into_iter().filter(is_bound).map(|conjunct| conjunct.vars[0]);
        let bounded = bounded.filter(|&var| question.orders.get(var as usize) == Some(&Order::First));
        let accepted = logic.with_non_empty(&accepted, bounded);
        let non_empty = logic.with_non_empty(&logic.constant(true), question.positions());

        let (vars, origin) = (question.vars(), logic.origin_of(&accepted.shape));
        let [restricted, accepted] = [&question.restricted, &accepted].map(|formula| {
            let plan = Plan::and([planner.goal(formula)]);
            planner.goals.add(plan, vars.clone(), origin)
        });
        let operands = [planner.goals.share(restricted.clone()), planner.goal(&non_empty)];
        let defined = planner.goals.add(Plan::and(operands), vars.clone(), origin);
        let operands = [&defined, &accepted].map(|used| planner.goals.share(used.clone()));
        let verdict = planner.goals.add(Plan::Verdict(operands), vars, origin);
        let sides = question
            .sides
            .as_ref()
            .map(|sides| sides.each_ref().map(|side| side.each_ref().map(|it| planner.goal(it))));
        Claim { question, restricted, defined, accepted, verdict, sides, written: None }
    }

    pub fn uses(&self) -> impl Iterator<Item = &Use> {
        [&self.verdict, &self.accepted, &self.defined, &self.restricted]
            .into_iter()
            .chain(self.written.iter().flatten())
            .chain(self.side_goals())
    }

    pub fn side_goals(&self) -> impl DoubleEndedIterator<Item = &Use> {
        self.sides.iter().flatten().flatten()
    }
}

/// Adds the written plans of several claims, which share the goals of their common parts.
pub fn plan_as_written<'c, T: Table>(
    claims: impl Iterator<Item = &'c mut Claim>,
    planner: &mut Planner<T>,
) -> Result<(), Stop> {
    let claims = claims.map(|claim| Ok((planner.logic.as_written(&claim.question.original)?, claim)));
    let mut claims = claims.collect::<Result<Vec<_>, Stop>>()?;
    let mut written = WrittenPlanner::new(planner);
    for (formulas, claim) in &mut claims {
        claim.written = Some(written.claim(formulas, &claim.question.vars())?);
    }
    for (_, claim) in claims {
        for (written, rewritten) in claim.written.iter().flatten().zip([&claim.restricted, &claim.accepted]) {
            let (formula, rewritten) = (planner.logic.constant(true), Some(planner.goals.share(rewritten.clone())));
            // The rewritten form of a whole claim has a lane of its own, so the mixed lane is to leave it alone.
            let alternative = Alternative { formula, rewritten, restrictions: Vec::new(), spent: u64::MAX };
            planner.goals[written.goal].alternative = Some(Box::new(alternative));
        }
    }
    Ok(())
}
