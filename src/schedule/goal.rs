//! The subformulas that are still to be tabulated, as a graph that shrinks as tables arrive.
//!
//! A goal counts its users, and gives up its table, or abandons its task, when the last one is done with it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::merge::Pool;
use super::policy::{ByLane, Lane};
use super::task::BoxedTask;
use super::view::{Table, View};
use crate::base::span::Span;
use crate::base::tuning::schedule::{LARGEST_SPARE_TABLE, SPARE_TABLE_BYTES};
use crate::logic::{Atom, Block, Formula, Vars};

pub type GoalId = usize;

/// A use of a goal: the user's variable for each of the goal's.
#[derive(Clone)]
pub struct Use {
    pub goal: GoalId,
    pub vars: Vars,
    pub negated: bool,
}

impl Use {
    pub fn negated_if(mut self, negate: bool) -> Use {
        self.negated ^= negate;
        self
    }
}

/// What is left to do for a goal. It is written over the goal's own variables, `0..arity`.
pub enum Plan<T> {
    Done(View<T>),
    Atom(Atom, Vars),
    /// A conjunction in any order. An operand that is tabulated moves to the pool, and leaves a gap.
    And {
        operands: Vec<Option<Use>>,
        pool: Box<Pool<T>>,
    },
    /// A conjunction in a fixed order: the operands so far as one table, and the others, the next one last.
    Sequence {
        product: Option<View<T>>,
        rest: Vec<Use>,
    },
    /// The conjunction of two tables.
    Product([View<T>; 2]),
    Iff([Use; 2]),
    /// The body says itself that first-order variables are not empty.
    Exists(Block, Use),
    /// A quantifier over a table that is futurized already.
    Projection(Block, View<T>),
    Prefix(Use),
    /// The three-valued table of a claim, from where it is defined and where it is accepted.
    Verdict([Use; 2]),
    Unused,
}

impl<T> Plan<T> {
    pub fn and(operands: impl IntoIterator<Item = Use>) -> Plan<T> {
        Plan::And { operands: operands.into_iter().map(Some).collect(), pool: Box::default() }
    }

    pub fn sequence(mut operands: Vec<Use>) -> Plan<T> {
        operands.reverse();
        Plan::Sequence { product: None, rest: operands }
    }

    /// The operands that are still goals.
    pub fn operands(&self) -> impl Iterator<Item = &Use> {
        let (gapped, plain): (&[Option<Use>], &[Use]) = match self {
            Plan::And { operands, .. } => (operands, &[]),
            Plan::Sequence { rest, .. } => (&[], rest),
            Plan::Iff(operands) | Plan::Verdict(operands) => (&[], operands),
            Plan::Exists(_, body) | Plan::Prefix(body) => (&[], std::slice::from_ref(body)),
            Plan::Done(_) | Plan::Atom(..) | Plan::Product(_) | Plan::Projection(..) | Plan::Unused => (&[], &[]),
        };
        gapped.iter().flatten().chain(plain)
    }
}

/// The task that takes a goal's plan one step further.
pub enum Progress<T: Table> {
    Idle,
    Paused(BoxedTask<T>),
    Running,
    /// The task was dropped. It may get another chance, if others held much of the memory.
    OutOfMemory {
        may_retry: bool,
    },
}

/// The other way to a goal of the written plan: through its rewritten form.
pub struct Alternative {
    /// What the goal stands for, over its own variables.
    pub formula: Formula,
    /// The goal of the rewritten formula, once there is one.
    pub rewritten: Option<Use>,
    /// The restrictions and assumptions that keep the goal's table small. The rewritten form's table lacks them.
    pub restrictions: Vec<Use>,
    /// Whether the goal's table is the formula's everywhere.
    pub is_exact: bool,
    /// The work that the mixed lane has put into the rewritten form.
    pub spent: u64,
}

pub struct Goal<T: Table> {
    pub plan: Plan<T>,
    pub alternative: Option<Box<Alternative>>,
    pub arity: usize,
    pub padding_sensitive: bool,
    pub origin: Option<Span>,
    pub progress: Progress<T>,
    pub was_retried: bool,
    /// Tells the goal's running tasks that their result is no longer wanted.
    pub abandoned: Option<Arc<AtomicBool>>,
    /// The last pass of each lane that came by, or zero.
    pub visited: ByLane<u32>,
    /// The lanes that had to leave it open.
    pub awaited: ByLane<bool>,
    /// Whether a planner may ask for it again.
    pub is_indexed: bool,
    users: u32,
}

pub struct Goals<T: Table> {
    goals: Vec<Goal<T>>,
    /// For each lane, whether a goal that it left open has changed.
    pub has_news: ByLane<bool>,
    /// The memory in small tables that have no user, and are kept in case another plan wants them.
    spare_bytes: usize,
}

impl<T: Table> Default for Goals<T> {
    fn default() -> Goals<T> {
        Goals { goals: Vec::new(), has_news: ByLane::default(), spare_bytes: 0 }
    }
}

impl<T: Table> std::ops::Index<GoalId> for Goals<T> {
    type Output = Goal<T>;

    fn index(&self, id: GoalId) -> &Goal<T> {
        &self.goals[id]
    }
}

impl<T: Table> std::ops::IndexMut<GoalId> for Goals<T> {
    fn index_mut(&mut self, id: GoalId) -> &mut Goal<T> {
        &mut self.goals[id]
    }
}

impl<T: Table> Goals<T> {
    /// A new goal over `vars`, with the caller as its one user. It takes over the uses in `plan`.
    pub fn add(&mut self, plan: Plan<T>, vars: Vars, origin: Option<Span>) -> Use {
        let padding_sensitive = matches!(&plan, Plan::Prefix(_))
            || matches!(&plan, Plan::Atom(atom, _) if atom.traits().padding_sensitive)
            || plan.operands().any(|operand| self[operand.goal].padding_sensitive);
        self.goals.push(Goal {
            plan,
            alternative: None,
            arity: vars.len(),
            padding_sensitive,
            origin,
            progress: Progress::Idle,
            was_retried: false,
            abandoned: None,
            visited: ByLane::default(),
            awaited: ByLane::default(),
            is_indexed: false,
            users: 1,
        });
        Use { goal: self.goals.len() - 1, vars, negated: false }
    }

    pub fn ids(&self) -> std::ops::Range<GoalId> {
        0..self.goals.len()
    }

    /// One more use of a goal.
    pub fn share(&mut self, used: Use) -> Use {
        self[used.goal].users += 1;
        used
    }

    /// The goal's table over the user's variables, if it is done.
    pub fn view(&self, used: &Use) -> Option<View<T>> {
        let Plan::Done(view) = &self[used.goal].plan else { return None };
        Some(view.clone().renamed(|var| used.vars[var as usize]).negated_if(used.negated))
    }

    pub fn is_open(&self, id: GoalId) -> bool {
        !matches!(self[id].plan, Plan::Done(_) | Plan::Unused)
    }

    /// Whether the goal was not given up for want of users.
    pub fn is_alive(&self, id: GoalId) -> bool {
        !matches!(self[id].plan, Plan::Unused)
    }

    /// Tells the lanes that left a goal open to look again.
    pub fn announce(&mut self, id: GoalId) {
        for lane in Lane::ALL {
            self.has_news[lane] |= std::mem::take(&mut self[id].awaited[lane]);
        }
    }

    /// Replaces a conjunction's operand by its table.
    pub fn move_to_pool(&mut self, id: GoalId, place: usize, view: View<T>) {
        let Plan::And { operands, pool } = &mut self[id].plan else { return };
        if view.constant().is_none() {
            pool.add(view);
        }
        operands[place].take().iter().for_each(|operand| self.release(operand));
    }

    /// Adds an operand to a conjunction. Other lanes that have been there do not know of it yet.
    pub fn add_operand(&mut self, id: GoalId, operand: Use) {
        if let Plan::And { operands, .. } = &mut self[id].plan {
            operands.push(Some(operand));
        }
        self.announce(id);
    }

    /// Gives a goal its table, by whichever plan. The goal of its rewritten form gets the table too, if it means the same.
    pub fn finish(&mut self, id: GoalId, view: View<T>) {
        let twin = self[id].alternative.as_ref().filter(|alternative| alternative.is_exact);
        if let Some(twin) = twin.and_then(|alternative| alternative.rewritten.clone())
            && self.is_open(twin.goal)
            && let Ok(vars) = view.vars.iter().map(|var| twin.vars.binary_search(var).map(|at| at as u32)).collect()
        {
            self.replan(twin.goal, Plan::Done(View { vars, ..view.clone() }.negated_if(twin.negated)));
        }
        self.replan(id, Plan::Done(view));
    }

    /// If the goal's rewritten form is done, replaces the written plan by that table. Says whether it did.
    pub fn adopt_rewritten(&mut self, id: GoalId) -> bool {
        let rewritten = self[id].alternative.as_ref().and_then(|alternative| alternative.rewritten.as_ref());
        if rewritten.is_none_or(|rewritten| self.is_open(rewritten.goal)) {
            return false;
        }
        if let Some(alternative) = self[id].alternative.take() {
            self.replan(
                id,
                Plan::sequence(alternative.restrictions.into_iter().chain(alternative.rewritten).collect()),
            );
        }
        true
    }

    /// Gives a goal another plan, and ends its tasks and the old plan's uses of other goals.
    pub fn replan(&mut self, id: GoalId, plan: Plan<T>) {
        let mut pending = smallvec::SmallVec::<[GoalId; 8]>::new();
        let mut next = Some((id, plan));
        while let Some((id, plan)) = next {
            self.announce(id);
            let goal = &mut self[id];
            goal.progress = Progress::Idle;
            if let Some(abandoned) = goal.abandoned.take() {
                abandoned.store(true, Relaxed);
            }
            let old = std::mem::replace(&mut goal.plan, plan);
            let alternative = if self.is_open(id) { None } else { self[id].alternative.take() };
            let others = alternative.iter().flat_map(|other| other.rewritten.iter().chain(&other.restrictions));
            pending.extend(old.operands().chain(others).map(|used| used.goal).filter(|&goal| self.lose_user(goal)));
            next = pending.pop().map(|id| (id, Plan::Unused));
        }
    }

    pub fn release(&mut self, used: &Use) {
        if self.lose_user(used.goal) {
            self.replan(used.goal, Plan::Unused);
        }
    }

    /// Says whether the goal is now to be given up.
    fn lose_user(&mut self, id: GoalId) -> bool {
        let goal = &mut self.goals[id];
        goal.users -= 1;
        if goal.users == 0
            && goal.is_indexed
            && let Plan::Done(view) = &goal.plan
            && view.table.factors.is_none()
            && view.table.size() <= LARGEST_SPARE_TABLE
            && self.spare_bytes < SPARE_TABLE_BYTES
        {
            self.spare_bytes += view.table.bytes() + size_of::<T>();
            goal.users = 1;
        }
        goal.users == 0
    }
}
