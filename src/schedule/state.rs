//! All that the scheduler knows of a run. The workers share it under a lock, and hold that only between tasks.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Instant;

use super::claim::{Claim, Question};
use super::goal::{GoalId, Use};
use super::options::{Options, Strategy};
use super::planner::Planner;
use super::policy::{ByLane, Lane};
use super::shortcuts::Budgets;
use super::statistics::{Cost, Statistics};
use super::step::Stepper;
use super::tables::{Exploration, Tables};
use super::view::Table;
use super::walk::Walk;
use crate::base::error::Error;
use crate::base::limits::{Limits, Stop};
use crate::base::tuning::schedule::{CHEAP, THREADS_AFTER, WRITTEN_AFTER, WRITTEN_AFTER_TRANSLATIONS};
use crate::logic::Logic;

/// The rejected and the accepted example. Each is `None` until it is settled, and `Some(None)` if there is none.
pub type Examples<T> = [Option<Option<<T as Table>::Example>>; 2];

/// What the workers are to reach for the current claim.
#[derive(Clone, Copy, Default)]
pub struct Target {
    /// Whether the two examples will do in place of the table.
    pub examples_suffice: bool,
    /// Give up once the rewritten plan and its shortcuts have done this much work.
    pub until: Option<u64>,
}

/// Once one example is settled, the closed formula that says that the other exists.
pub struct Refutation {
    pub accepted: bool,
    /// `None` if it is of no use, or no longer.
    pub closed: Option<Use>,
}

pub struct State<'a, K: Tables> {
    pub planner: Planner<'a, K::Table>,
    pub stepper: Stepper<'a, K>,
    pub options: &'a Options,
    /// The work after which a task is paused.
    pub cheap: u64,

    /// The claims that are not decided. The first is the current one.
    pub claims: VecDeque<Claim>,
    pub target: Target,
    pub examples: Examples<K::Table>,
    pub refutation: Option<Refutation>,

    /// The way of each lane but the shortcuts' through the goals.
    pub walks: ByLane<Walk>,
    pub budgets: Budgets,
    /// The goal of the written plan that the mixed lane works for.
    pub mixed_goal: Option<GoalId>,
    /// The work after which the written plan starts, until it has.
    pub written_after: Option<u64>,

    /// What the policy holds against each lane.
    pub charged: ByLane<u64>,
    pub is_running: ByLane<bool>,
    pub statistics: Statistics,
    /// The first task that was dropped for want of memory, in case no other plan succeeds.
    pub failure: Option<Error>,
}

impl<'a, K: Tables> State<'a, K> {
    pub fn new(
        tables: &'a K,
        logic: &'a mut Logic,
        questions: Vec<Question>,
        options: &'a Options,
        limits: &'a Arc<Limits>,
    ) -> State<'a, K> {
        let cheap = options.budget.unwrap_or(CHEAP).max(1);
        let translations = if options.budget.is_some() { 0 } else { WRITTEN_AFTER_TRANSLATIONS * logic.work() };
        let mut planner = Planner::new(logic);
        let is_lazy = options.strategy == Strategy::Lazy && tables.explores(Exploration::Closure);
        State {
            claims: questions.into_iter().map(|question| Claim::new(question, &mut planner)).collect(),
            planner,
            stepper: Stepper { tables, limits, is_lazy },
            options,
            cheap,
            target: Target::default(),
            examples: [None, None],
            refutation: None,
            walks: ByLane(Lane::ALL.map(Walk::new)),
            budgets: Budgets::new(cheap, options.budget.is_none()),
            mixed_goal: None,
            written_after: Some(WRITTEN_AFTER.saturating_mul(cheap).saturating_add(translations)),
            charged: ByLane::default(),
            is_running: ByLane::default(),
            statistics: Statistics::default(),
            failure: None,
        }
    }

    pub fn has_table(&self) -> bool {
        !self.planner.goals.is_open(self.claims[0].verdict.goal)
    }

    pub fn is_decided(&self) -> bool {
        self.has_table() || self.examples.iter().all(Option::is_some)
    }

    /// The work that [`Target::until`] counts. The other plans come on top, so that they never cost an answer its `X` marks.
    pub fn rewritten_work(&self) -> u64 {
        self.statistics.lanes[Lane::Rewritten].work + self.statistics.lanes[Lane::Shortcuts].work
    }

    /// The work that is left of [`Target::until`].
    pub fn allowance(&self) -> u64 {
        self.target.until.map_or(u64::MAX, |until| until.saturating_sub(self.rewritten_work()))
    }

    /// Whether the run has done enough work for further threads to be worth starting.
    pub fn is_long_run(&self) -> bool {
        self.statistics.work() >= THREADS_AFTER.saturating_mul(self.cheap)
    }

    pub fn is_over(&self) -> bool {
        // An automaton that is only nice to have must leave room for the answer.
        self.is_decided()
            || self.target.until.is_some() && (self.allowance() == 0 || self.stepper.limits.is_filling_up())
    }

    /// Runs `plan`, which builds formulas and goals, and charges that to a lane.
    pub fn planning<R>(&mut self, lane: Lane, plan: impl FnOnce(&mut Self) -> Result<R, Stop>) -> Result<R, Stop> {
        let (started, before) = (Instant::now(), self.planner.logic.work());
        let result = plan(self);
        let cost = Cost { work: self.planner.logic.work() - before, time: started.elapsed() };
        self.charged[lane] += cost.work;
        self.statistics.charge(lane, None, None, cost);
        result
    }
}
