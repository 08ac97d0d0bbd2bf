//! What each lane has to do next.

use std::sync::Arc;

use super::claim::{Refutation, plan_as_written};
use super::evict;
use super::goal::{GoalId, Progress};
use super::job::{Job, Purpose};
use super::options::{OnlyPlan, Strategy};
use super::policy::{self, Aim, ByLane, Lane, Ledger, Turn};
use super::shortcuts::{Offer, Shortcut};
use super::state::{ExamplesAre, State};
use super::tables::{Exploration, Tables};
use super::task::BoxedTask;
use crate::base::levers::Lever;
use crate::base::limits::Stop;
use crate::base::tuning::schedule::{MIXED_AFTER, SMALL_AMOUNT};

impl<K: Tables> State<'_, K> {
    /// The next turn of a lane that is not running, or `None` if there is nothing to do until one of those ends.
    pub fn next_turn(&mut self) -> Result<Option<Turn>, Stop> {
        self.stepper.limits.check()?;
        if !self.planner.goals.is_open(self.claims[0].accepted.goal) {
            self.stop_comparing();
        }
        self.refute()?;
        self.look_for_temporal_form()?;
        self.start_written_plan(false)?;
        loop {
            let ready = ByLane(Lane::ALL.map(|lane| if self.is_running[lane] { None } else { self.readiness(lane) }));
            let turn = policy::next_turn(&Ledger { spent: self.charged, ready, cheap: self.cheap, aim: self.aim() });
            if turn.is_some() || self.is_over() || self.is_running.0.contains(&true) {
                return Ok(turn);
            }
            if !self.stop_comparing() && !self.start_written_plan(true)? && !evict::retry_one(&mut self.planner.goals) {
                return Ok(None);
            }
        }
    }

    fn aim(&self) -> Aim {
        match (self.target.examples, self.target.until) {
            (ExamplesAre::Ignored, None) => Aim::Table,
            (ExamplesAre::Enough, _) if matches!(self.claims[0].temporal, Some(Some(_))) => Aim::TemporalExamples,
            _ => Aim::Examples,
        }
    }

    /// The lane's next job, of at most `budget` units unless it is a shortcut.
    pub fn next_job(&mut self, lane: Lane, budget: u64) -> Result<Option<Job<K::Table>>, Stop> {
        match lane {
            Lane::Shortcuts => return self.offer().map_or(Ok(None), |offer| self.start_shortcut(offer)),
            Lane::Rewritten if self.has_news(lane) => self.restart_rewritten(),
            Lane::Mixed if !self.aim_mixed_lane()? => return Ok(None),
            _ => {}
        }
        let (goals, walk) = (&mut self.planner.goals, &mut self.walks[lane]);
        let (goal, task, budget) = match walk.next(goals, &self.stepper, self.charged[lane])? {
            Some((goal, task)) => (goal, task, if lane == Lane::Written { budget.max(self.cheap) } else { self.cheap }),
            None if goals.has_news[lane] => return Ok(None),
            None => {
                let Some(goal) = walk.paused(goals) else { return Ok(None) };
                let Progress::Paused(task) = std::mem::replace(&mut goals[goal].progress, Progress::Running) else {
                    return Ok(None);
                };
                let budget = budget.max(self.cheap).min(self.allowance());
                return Ok(Some(self.job(lane, Purpose::Step(goal), task, budget, true)));
            }
        };
        goals[goal].progress = Progress::Running;
        Ok(Some(self.job(lane, Purpose::Step(goal), task, budget, false)))
    }

    fn job(
        &mut self,
        lane: Lane,
        purpose: Purpose,
        mut task: BoxedTask<K::Table>,
        budget: u64,
        resumes: bool,
    ) -> Job<K::Table> {
        self.stepper.limits.work_on(purpose.goal().and_then(|goal| self.planner.goals[goal].origin));
        Job { lane, purpose, charged: if resumes { task.meter().spent() } else { 0 }, task, budget }
    }

    /// The work that the lane would have to do in one piece, or `None` if it has nothing to do.
    fn readiness(&mut self, lane: Lane) -> Option<u64> {
        let follows_rewritten = matches!(self.options.only_plan, None | Some(OnlyPlan::Rewritten));
        let is_ready = match lane {
            Lane::Shortcuts if !follows_rewritten => false,
            Lane::Shortcuts => return self.offer().map(|offer| if offer.is_urgent { 0 } else { offer.budget }),
            // This lane also builds the verdict's table, whichever plan gave the operands.
            Lane::Rewritten if !follows_rewritten && self.planner.goals.is_open(self.claims[0].accepted.goal) => false,
            Lane::Rewritten => self.has_news(lane) || self.can_go_on(lane),
            Lane::Written => {
                self.adopt_rewritten_tables();
                let (goals, walk) = (&self.planner.goals, &self.walks[lane]);
                let can_step = |goal| matches!(goals[goal].progress, Progress::Idle | Progress::Paused(_));
                walk.path.last().map_or(walk.is_under_way(), |frame| can_step(frame.goal))
            }
            Lane::Mixed => self.mixed_candidate().is_some(),
        };
        is_ready.then_some(0)
    }

    /// Whether the lane has finished its pass, and a goal that it left open has changed since.
    fn has_news(&self, lane: Lane) -> bool {
        self.planner.goals.has_news[lane] && !self.walks[lane].is_under_way()
    }

    fn can_go_on(&mut self, lane: Lane) -> bool {
        self.walks[lane].is_under_way() || self.walks[lane].paused(&mut self.planner.goals).is_some()
    }

    pub fn restart_rewritten(&mut self) {
        let claim = &self.claims[0];
        let is_too_wide = self.target.examples == ExamplesAre::Enough
            && self.stepper.tables.explores(Exploration::Search)
            && claim.question.least_size() > SMALL_AMOUNT;
        let top = match &claim.sides {
            Some(_) => &claim.defined,
            None if is_too_wide => &claim.accepted,
            None => &claim.verdict,
        };
        let roots = [&claim.restricted, top].into_iter().chain(claim.side_goals()).chain(claim.closed());
        self.walks[Lane::Rewritten].restart(&mut self.planner.goals, roots.map(|root| root.goal));
    }

    /// Goes on with the claim as one formula, if its sides were being compared. Says whether they were.
    fn stop_comparing(&mut self) -> bool {
        let Some(sides) = self.claims[0].sides.take() else { return false };
        sides.iter().flatten().for_each(|side| self.planner.goals.release(side));
        self.restart_rewritten();
        true
    }

    pub fn restart_written(&mut self) {
        let roots = self.claims[0].written.iter().flatten().map(|root| root.goal);
        self.walks[Lane::Written].restart(&mut self.planner.goals, roots);
        self.mixed_goal = None;
    }

    /// Plans the claims as written, once the rewritten plan has overrun its head start or `is_stuck`. Says whether
    /// it did so now.
    fn start_written_plan(&mut self, is_stuck: bool) -> Result<bool, Stop> {
        let is_due = match self.options.only_plan {
            None => is_stuck || self.written_after.is_some_and(|after| self.rewritten_work() >= after),
            Some(plan) => plan != OnlyPlan::Rewritten,
        };
        if !is_due || self.stepper.is_lazy || self.written_after.take().is_none() {
            return Ok(false);
        }
        // The head start is not made up for.
        let shares = self.aim().shares();
        self.charged[Lane::Written] = self.charged[Lane::Rewritten] / shares[Lane::Rewritten] * shares[Lane::Written];
        self.planning(Lane::Written, |this| plan_as_written(this.claims.iter_mut(), &mut this.planner))?;
        self.restart_written();
        Ok(true)
    }

    /// Spares the written lane the outermost goal on its path whose rewritten form is done.
    fn adopt_rewritten_tables(&mut self) {
        let (goals, walk) = (&mut self.planner.goals, &mut self.walks[Lane::Written]);
        if let Some(depth) = walk.path.iter().position(|frame| goals.adopt_rewritten(frame.goal)) {
            walk.back_up_to(depth + 1);
            self.planner.logic.levers.note(Lever::MixedPlan);
        }
    }

    /// Among the goals that the written lane has been in for long, the one whose rewritten form has had least work.
    fn mixed_candidate(&self) -> Option<GoalId> {
        if self.options.only_plan == Some(OnlyPlan::Written) {
            return None;
        }
        let (goals, path) = (&self.planner.goals, &self.walks[Lane::Written].path);
        let is_stuck =
            path.last().is_some_and(|frame| matches!(goals[frame.goal].progress, Progress::OutOfMemory { .. }));
        let since = self.charged[Lane::Written].saturating_sub(if is_stuck { 0 } else { MIXED_AFTER * self.cheap });
        let candidates = path.iter().take_while(|frame| frame.entered_at <= since).filter_map(|frame| {
            let alternative = goals[frame.goal].alternative.as_ref().filter(|it| it.spent < u64::MAX)?;
            let is_taken = |goal| !goals.is_open(goal) || goals[goal].awaited[Lane::Rewritten];
            alternative
                .rewritten
                .as_ref()
                .is_none_or(|it| !is_taken(it.goal))
                .then_some((alternative.spent, frame.goal))
        });
        candidates.min_by_key(|candidate| candidate.0).map(|candidate| candidate.1)
    }

    /// Keeps the mixed lane's walk pointed at a candidate. Says whether there is one.
    fn aim_mixed_lane(&mut self) -> Result<bool, Stop> {
        let is_new = self.mixed_goal.is_none();
        self.mixed_goal = self.mixed_goal.or_else(|| self.mixed_candidate());
        let Some(id) = self.mixed_goal else { return Ok(false) };
        let Some(mut alternative) = self.planner.goals[id].alternative.take() else { return Ok(false) };
        let rewritten = match alternative.rewritten.take() {
            Some(rewritten) => rewritten,
            None => self.planning(Lane::Mixed, |this| {
                let formula = this.planner.logic.rewriter().rewrite(&alternative.formula)?;
                Ok(this.planner.goal(&formula))
            })?,
        };
        if is_new || self.has_news(Lane::Mixed) {
            self.walks[Lane::Mixed].restart(&mut self.planner.goals, [rewritten.goal].into_iter());
        }
        alternative.rewritten = Some(rewritten);
        self.planner.goals[id].alternative = Some(alternative);
        Ok(true)
    }

    /// Books a turn's work. The mixed lane chooses its goal anew in the next one.
    pub fn end_turn(&mut self, lane: Lane, work: u64) {
        self.is_running[lane] = false;
        if lane == Lane::Written && !self.walks[lane].is_under_way() && !self.has_table() {
            self.planner.logic.levers.note(Lever::WrittenPlan);
        }
        if lane == Lane::Mixed
            && let Some(id) = self.mixed_goal.take()
            && let Some(alternative) = &mut self.planner.goals[id].alternative
        {
            let spent = alternative.spent;
            // A turn without work found the goal blocked. Backing off ends in giving it up.
            alternative.spent =
                if work == 0 { spent.max(self.cheap).saturating_mul(2) } else { spent.saturating_add(work) };
        }
    }

    /// Finds out whether the claim is a temporal one, once its examples are wanted.
    fn look_for_temporal_form(&mut self) -> Result<(), Stop> {
        let is_wanted = self.target.examples != ExamplesAre::Ignored && self.options.strategy == Strategy::Auto;
        if is_wanted && self.claims[0].temporal.is_none() && !self.is_over() {
            let temporal =
                self.planning(Lane::Rewritten, |this| this.claims[0].question.temporal_form(this.planner.logic))?;
            self.claims[0].temporal = Some(temporal.map(Arc::new));
        }
        Ok(())
    }

    fn offer(&self) -> Option<Offer> {
        let (goals, walk, claim) = (&self.planner.goals, &self.walks[Lane::Rewritten], &self.claims[0]);
        let wanted =
            [true, false].into_iter().filter(|&accepted| self.claims[0].examples[usize::from(accepted)].is_none());
        let examples = wanted
            .filter(|_| self.target.examples != ExamplesAre::Ignored)
            .flat_map(|accepted| Shortcut::searches(claim, accepted));
        let has_obstacles = self.options.strategy == Strategy::Auto && !walk.is_under_way();
        let obstacles = walk.left_open.iter().filter(|&&id| has_obstacles && id != claim.defined.goal);
        let candidates = examples.chain(obstacles.filter_map(|&id| Shortcut::around(goals, id)));
        self.budgets.choose(self.stepper.tables, candidates, claim.question.orders.len())
    }

    fn start_shortcut(&mut self, Offer { shortcut, budget, .. }: Offer) -> Result<Option<Job<K::Table>>, Stop> {
        let mut meter = self.stepper.meter();
        meter.allow(budget);
        self.budgets.note_started(shortcut);
        match shortcut.start(self.stepper.tables, &mut self.planner, &self.claims[0], meter) {
            Ok(task) => {
                let budget = budget.min(self.allowance());
                Ok(Some(self.job(Lane::Shortcuts, Purpose::Shortcut(shortcut), task, budget, false)))
            }
            Err(stop @ (Stop::Time | Stop::Cancelled)) => Err(stop),
            Err(stop) => {
                if stop == Stop::Budget {
                    self.budgets.note_overrun(shortcut, budget);
                }
                self.charged[Lane::Shortcuts] = self.charged[Lane::Shortcuts].saturating_add(budget);
                Ok(None)
            }
        }
    }

    /// An example that is not found may not exist. To show that, it is enough to tabulate the claim with its free
    /// variables bound, and each of those quantifiers can move inward.
    fn refute(&mut self) -> Result<(), Stop> {
        let [rejected, accepted] = self.claims[0].examples.each_ref().map(Option::is_none);
        // Two sides that can be tabulated are sooner compared than combined and closed.
        let can_compare = self.claims[0].sides.is_some()
            && (self.walks[Lane::Rewritten].is_under_way()
                || self.claims[0].side_goals().all(|side| !self.planner.goals.is_open(side.goal)));
        if self.claims[0].refutation.is_none()
            && rejected != accepted
            && !can_compare
            && self.options.strategy == Strategy::Auto
        {
            let closed =
                self.planning(Lane::Rewritten, |this| this.claims[0].question.closed(&mut this.planner, accepted))?;
            self.claims[0].refutation = Some(Refutation { accepted, closed });
            self.restart_rewritten();
        }
        self.conclude_from_closed_claim();
        Ok(())
    }

    pub fn conclude_from_closed_claim(&mut self) {
        let (claim, goals) = (&mut self.claims[0], &mut self.planner.goals);
        let Some(Refutation { accepted, closed }) = &mut claim.refutation else { return };
        let example = &mut claim.examples[usize::from(*accepted)];
        let Some(closed) = closed.take_if(|closed| example.is_some() || !goals.is_open(closed.goal)) else { return };
        if goals.view(&closed).is_some_and(|view| view.constant() == Some(false)) {
            *example = Some(None);
            self.planner.logic.levers.note(Lever::ClosedClaim);
        }
        goals.release(&closed);
    }
}
