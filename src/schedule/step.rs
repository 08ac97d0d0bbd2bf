//! One goal's next step, and what a finished task means for it.

use std::sync::Arc;

use super::goal::{Goal, GoalId, Goals, Plan, Use};
use super::policy::Lane;
use super::tables::{Connective, Exploration, Tables};
use super::task::{BoxedTask, Operation};
use super::view::{Table, View};
use crate::base::limits::{Limits, Meter, Stop};
use crate::base::sorts::Order;
use crate::logic::{Block, Reach, Var, rank, union};

pub enum Step<T: Table> {
    /// This operand comes first.
    Visit(GoalId),
    Run(BoxedTask<T>),
    /// The goal is done, or has another step ready.
    Advanced,
    /// Nothing can be done until an operand is.
    Wait,
}

/// Who asks for a step.
pub struct Visitor<'a> {
    pub lane: Lane,
    pub pass: u32,
    /// The place among a conjunction's operands up to which it has looked.
    pub cursor: &'a mut usize,
}

impl Visitor<'_> {
    /// Whether it has been to an open goal already in this pass, and had to leave it so.
    fn has_left<T: Table>(&self, goal: &Goal<T>) -> bool {
        goal.visited[self.lane] == self.pass
    }
}

pub struct Stepper<'a, K> {
    pub tables: &'a K,
    pub limits: &'a Arc<Limits>,
    /// Take every goal's table from its derivatives, and tabulate no operand.
    pub is_lazy: bool,
}

impl<K: Tables> Stepper<'_, K> {
    pub fn constant(&self, value: bool) -> View<K::Table> {
        View::new(self.tables.constant(value), Default::default(), self.limits)
    }

    pub fn meter(&self) -> Meter {
        Meter::new(self.limits)
    }

    /// The goal must be open and have no task.
    pub fn step(&self, goals: &mut Goals<K::Table>, id: GoalId, visitor: Visitor) -> Result<Step<K::Table>, Stop> {
        let goal = &goals[id];
        let table_of = |operand: &Use| {
            let is_new = !visitor.has_left(&goals[operand.goal]);
            goals.view(operand).ok_or(if is_new { Step::Visit(operand.goal) } else { Step::Wait })
        };
        let product = |operands, connective| Step::Run(self.tables.product(operands, connective, self.meter()));
        Ok(match &goal.plan {
            Plan::Done(_) | Plan::Unused => Step::Advanced,
            Plan::Atom(atom, arguments) => Step::Run(self.tables.atom(atom, arguments, self.meter())?),
            // Where the claim is defined may be costly to tabulate, and is of no use before the rest.
            Plan::Verdict([defined, accepted]) => match (table_of(accepted), table_of(defined)) {
                (Ok(accepted), Ok(defined)) => product([defined, accepted], Connective::Verdict),
                (Err(step), _) | (_, Err(step)) => step,
            },
            Plan::Projection(block, body) => {
                Step::Run(self.tables.project(block, body.clone(), visitor.lane == Lane::Written, self.meter())?)
            }
            _ if self.is_lazy && !goal.padding_sensitive => {
                let whole = Use { goal: id, vars: (0..goal.arity as Var).collect(), negated: false };
                Step::Run(self.tables.explore(goals, &[whole], Exploration::Closure, self.meter())?)
            }
            Plan::Product(operands) => product(operands.clone(), Connective::And),
            Plan::Iff([left, right]) => match (table_of(left), table_of(right)) {
                (Ok(left), Ok(right)) => product([left, right], Connective::Iff),
                (Err(Step::Visit(operand)), _) | (_, Err(Step::Visit(operand))) => Step::Visit(operand),
                _ => Step::Wait,
            },
            Plan::Prefix(body) => match table_of(body) {
                Ok(body) => Step::Run(self.tables.prefix(body, self.meter())),
                Err(step) => step,
            },
            Plan::Exists(block, body) => match table_of(body) {
                Ok(body) => self.quantifier(goals, id, block.clone(), body),
                Err(step) => step,
            },
            Plan::Sequence { product: so_far, rest } => match (so_far.clone(), rest.last().map(table_of)) {
                (_, Some(Err(step))) => step,
                (Some(so_far), Some(Ok(next))) if next.constant().is_none() => product([so_far, next], Connective::And),
                (Some(so_far), Some(Ok(next))) if next.constant() == Some(true) => extend_sequence(goals, id, so_far),
                (_, Some(Ok(next))) => extend_sequence(goals, id, next),
                (so_far, None) => {
                    goals.finish(id, so_far.unwrap_or_else(|| self.constant(true)));
                    Step::Advanced
                }
            },
            Plan::And { .. } => self.conjunction(goals, id, visitor),
        })
    }

    fn quantifier(
        &self,
        goals: &mut Goals<K::Table>,
        id: GoalId,
        block: Block,
        body: View<K::Table>,
    ) -> Step<K::Table> {
        let bound = body.vars.iter().filter(|&&var| block.slots[var as usize].is_some()).count();
        let is_position = |&var: &Var| block.slots[var as usize] == Some(Order::First);
        let is_closed = bound == body.vars.len() && (K::Table::CHECKS_POSITIONS || !body.vars.iter().any(is_position));
        if !goals[id].padding_sensitive && bound == 0 {
            goals.finish(id, outside(&block, body));
        } else if !goals[id].padding_sensitive && is_closed && block.reach == Reach::Unbounded {
            // The table is minimal and reads a track, so it accepts something.
            goals.finish(id, self.constant(true));
        } else if let Some(task) = self.tables.futurize(&block, body.clone(), self.meter()) {
            return Step::Run(task);
        } else {
            goals.replan(id, Plan::Projection(block, body));
        }
        Step::Advanced
    }

    /// Gathers the operands' tables, and then multiplies them in pairs. Each product is a goal of its own, so that
    /// the others go on if it is paused.
    fn conjunction(&self, goals: &mut Goals<K::Table>, id: GoalId, visitor: Visitor) -> Step<K::Table> {
        while let Plan::And { operands, .. } = &goals[id].plan
            && let Some(slot) = operands.get(*visitor.cursor)
        {
            match slot.as_ref().map(|operand| (operand.goal, goals.view(operand))) {
                Some((_, Some(view))) if view.constant() == Some(false) => {
                    goals.finish(id, view);
                    return Step::Advanced;
                }
                Some((_, Some(view))) => goals.move_to_pool(id, *visitor.cursor, view),
                Some((operand, None)) if !visitor.has_left(&goals[operand]) => return Step::Visit(operand),
                _ => {}
            }
            *visitor.cursor += 1;
        }
        let origin = goals[id].origin;
        let Plan::And { operands, pool } = &mut goals[id].plan else { return Step::Advanced };
        while operands.pop_if(|slot| slot.is_none()).is_some() {}
        *visitor.cursor = operands.len();
        if let Some(pair) = pool.take_pair() {
            let vars = union(pair.iter().map(|view| &view.vars));
            let plan = Plan::Product(pair.map(|view| view.renamed(|var| rank(&vars, var))));
            let product = goals.add(plan, vars, origin);
            goals.add_operand(id, product);
        } else if operands.is_empty() {
            let view = pool.take_smallest().unwrap_or_else(|| self.constant(true));
            goals.finish(id, view);
        } else {
            return Step::Wait;
        }
        Step::Advanced
    }
}

/// Takes in the table from a task that was run for a goal.
pub fn accept<T: Table>(goals: &mut Goals<T>, id: GoalId, operation: Operation, view: View<T>) {
    match (operation, &goals[id].plan) {
        (Operation::Futurization, Plan::Exists(block, _)) => goals.replan(id, Plan::Projection(block.clone(), view)),
        (Operation::Projection, Plan::Projection(block, _)) => goals.finish(id, outside(block, view)),
        (Operation::Product, Plan::Sequence { .. }) => drop(extend_sequence(goals, id, view)),
        (Operation::Product, Plan::Product(factors)) => goals.finish(id, view.with_factors(factors)),
        _ => goals.finish(id, view),
    }
}

/// Renumbers a table over a block's slots, which reads none of the bound ones.
fn outside<T: Table>(block: &Block, view: View<T>) -> View<T> {
    let free = block.free();
    view.renamed(|var| rank(&free, var))
}

/// Moves a sequence past its next operand. `view` is the conjunction up to and with that one.
fn extend_sequence<T: Table>(goals: &mut Goals<T>, id: GoalId, view: View<T>) -> Step<T> {
    if view.constant() == Some(false) {
        goals.finish(id, view);
    } else if let Plan::Sequence { product, rest } = &mut goals[id].plan {
        *product = Some(view).filter(|view| view.constant().is_none());
        rest.pop().iter().for_each(|operand| goals.release(operand));
    }
    Step::Advanced
}
