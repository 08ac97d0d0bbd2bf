//! All that the scheduler knows of a run. The workers share it under a lock, and hold that only between tasks.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Instant;

use super::claim::Claim;
use super::goal::GoalId;
use super::options::{Options, Strategy};
use super::planner::Planner;
use super::policy::{ByLane, Lane};
use super::question::Question;
use super::shortcuts::Budgets;
use super::statistics::{Cost, Statistics};
use super::step::Stepper;
use super::tables::{Exploration, Tables};
use super::walk::Walk;
use crate::base::limits::{Limits, Stop};
use crate::base::tuning::schedule::{CHEAP, THREADS_AFTER, WRITTEN_AFTER, WRITTEN_AFTER_TRANSLATIONS};
use crate::logic::Logic;

/// The part that the two examples play on the way to a [`Target`].
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum ExamplesAre {
    #[default]
    Ignored,
    /// Looked for on the side, in case the time runs out before the table is there.
    Sought,
    /// They will do in place of the table.
    Enough,
}

/// What the workers are to reach for the current claim.
#[derive(Clone, Copy, Default)]
pub struct Target {
    pub examples: ExamplesAre,
    /// Give up once the rewritten plan and its shortcuts have done this much work.
    pub until: Option<u64>,
    /// Let another claim have a turn once all lanes together have done this much.
    pub pause_at: Option<u64>,
}

pub struct State<'a, K: Tables> {
    pub planner: Planner<'a, K::Table>,
    pub stepper: Stepper<'a, K>,
    pub options: &'a Options,
    /// The work after which a task is paused.
    pub cheap: u64,

    /// The claims that are not decided. The first is the current one.
    pub claims: VecDeque<Claim<K::Table>>,
    pub target: Target,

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
            claims: questions
                .into_iter()
                .enumerate()
                .map(|(place, question)| Claim::new(place, question, &mut planner))
                .collect(),
            planner,
            stepper: Stepper { tables, limits, is_lazy },
            options,
            cheap,
            target: Target::default(),
            walks: ByLane(Lane::ALL.map(Walk::new)),
            budgets: Budgets::new(cheap, options.budget.is_none()),
            mixed_goal: None,
            written_after: Some(WRITTEN_AFTER.saturating_mul(cheap).saturating_add(translations)),
            charged: ByLane::default(),
            is_running: ByLane::default(),
            statistics: Statistics::default(),
        }
    }

    pub fn has_table(&self) -> bool {
        !self.planner.goals.is_open(self.claims[0].verdict.goal)
    }

    pub fn is_decided(&self) -> bool {
        self.has_table() || self.claims[0].examples.iter().all(Option::is_some)
    }

    pub fn is_paused(&self) -> bool {
        self.target.pause_at.is_some_and(|work| self.statistics.work() >= work)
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
        let is_reached = if self.target.examples == ExamplesAre::Enough { self.is_decided() } else { self.has_table() };
        // An automaton that is only nice to have must leave room for the answer.
        is_reached
            || self.is_paused()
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
