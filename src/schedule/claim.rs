//! The goals of one claim, and how far it has come.

use std::sync::Arc;

use super::goal::{Alternative, Plan, Use};
use super::planner::Planner;
use super::question::Question;
use super::view::Table;
use super::written::WrittenPlanner;
use crate::base::error::Error;
use crate::base::limits::Stop;
use crate::base::sorts::Order;
use crate::base::span::Span;
use crate::derivative::temporal::TemporalClaim;
use crate::logic::{Atom, Formula, Kind};

/// Once one example is settled, the closed formula that says that the other exists.
pub struct Refutation {
    pub accepted: bool,
    /// `None` if it is of no use, or no longer.
    pub closed: Option<Use>,
}

/// A claim, planned. Its goals are over all of its variables.
pub struct Claim<T: Table> {
    /// Its place among the questions.
    pub place: usize,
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
    pub refutation: Option<Refutation>,
    /// `None` until a temporal form was looked for, and `Some(None)` if there is none.
    pub temporal: Option<Option<Arc<TemporalClaim>>>,

    /// The rejected and the accepted example. Each is `None` until it is settled, and `Some(None)` if there is none.
    pub examples: [Option<Option<T::Example>>; 2],
    /// What is left of [`Question::fixed_work`].
    pub fixed_work: u64,
    /// Whether the table came within that work, as it then does in every run.
    pub is_certain: bool,
    pub turns: u32,
    /// The subformula that its last turn ended in.
    pub growing: Option<Span>,
    /// The first task that was dropped for want of memory, in case no other plan succeeds.
    pub failure: Option<Error>,
}

impl<T: Table> Claim<T> {
    pub fn new(place: usize, question: Question, planner: &mut Planner<T>) -> Claim<T> {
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
        Claim {
            place,
            restricted,
            defined,
            accepted,
            verdict,
            written: None,
            refutation: None,
            temporal: None,
            // Nobody asks for an input on which two sides agree.
            examples: [sides.is_some().then_some(None), None],
            sides,
            fixed_work: question.fixed_work(),
            is_certain: false,
            turns: 0,
            growing: origin,
            failure: None,
            question,
        }
    }

    pub fn uses(&self) -> impl Iterator<Item = &Use> {
        [&self.verdict, &self.accepted, &self.defined, &self.restricted]
            .into_iter()
            .chain(self.written.iter().flatten())
            .chain(self.side_goals())
            .chain(self.closed())
    }

    pub fn closed(&self) -> Option<&Use> {
        self.refutation.as_ref()?.closed.as_ref()
    }

    pub fn side_goals(&self) -> impl DoubleEndedIterator<Item = &Use> {
        self.sides.iter().flatten().flatten()
    }
}

/// Adds the written plans of several claims, which share the goals of their common parts.
pub fn plan_as_written<'c, T: Table>(
    claims: impl Iterator<Item = &'c mut Claim<T>>,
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
            let alternative =
                Alternative { formula, rewritten, restrictions: Vec::new(), is_exact: true, spent: u64::MAX };
            planner.goals[written.goal].alternative = Some(Box::new(alternative));
        }
    }
    Ok(())
}
