//! The goals of a formula as it stands: one for each shape, so that a table serves every renaming.

use rustc_hash::FxHashMap;

use super::goal::{GoalId, Goals, Plan, Use};
use super::view::Table;
use crate::base::levers::Lever;
use crate::base::limits::deeper;
use crate::base::sorts::Order;
use crate::logic::{Formula, Kind, Logic};

/// The graph of goals, with the formulas that they came from.
pub struct Planner<'a, T: Table> {
    pub goals: Goals<T>,
    pub logic: &'a mut Logic,
    by_shape: FxHashMap<u64, GoalId>,
}

impl<'a, T: Table> Planner<'a, T> {
    pub fn new(logic: &'a mut Logic) -> Planner<'a, T> {
        Planner { goals: Goals::default(), logic, by_shape: FxHashMap::default() }
    }

    /// A use of the formula's goal, if it has one already.
    pub fn existing(&mut self, formula: &Formula) -> Option<Use> {
        let &goal = self.by_shape.get(&formula.shape.uid()).filter(|&&goal| self.goals.is_alive(goal))?;
        if formula.shape.size > 1 {
            self.logic.levers.note(Lever::SharedShape);
        }
        Some(self.goals.share(Use { goal, vars: formula.vars.clone(), negated: formula.negated }))
    }

    pub fn goal(&mut self, formula: &Formula) -> Use {
        if let Some(used) = self.existing(formula) {
            return used;
        }
        let origin = self.logic.origin_of(&formula.shape);
        let plan = deeper(|| match formula.kind() {
            Kind::Atom(atom, arguments) => Plan::Atom(atom.clone(), arguments.clone()),
            Kind::True | Kind::And(_) | Kind::Sequence(_) | Kind::Restriction(..) | Kind::Assumption(_) => {
                Plan::and(formula.kind().operands().map(|operand| self.goal(operand)))
            }
            Kind::Iff(left, right) => Plan::Iff([self.goal(left), self.goal(right)]),
            Kind::Prefix(body) => Plan::Prefix(self.goal(body)),
            Kind::Exists(block, body) => {
                let outer = std::mem::replace(&mut self.logic.origin, origin);
                let positions = block.binders().into_iter().filter(|binder| binder.1 == Order::First);
                let body = self.logic.with_non_empty(body, positions.map(|binder| binder.0));
                self.logic.origin = outer;
                Plan::Exists(block.clone(), self.goal(&body))
            }
        });
        let used = self.goals.add(plan, formula.vars.clone(), origin);
        self.goals[used.goal].is_indexed = true;
        self.by_shape.insert(formula.shape.uid(), used.goal);
        used.negated_if(formula.negated)
    }
}
