//! A lane's way through the goals: depth-first, operands before their user, and able to stop after any task.

use super::goal::{GoalId, Goals, Progress};
use super::policy::Lane;
use super::step::{Step, Stepper, Visitor};
use super::tables::Tables;
use super::task::BoxedTask;
use super::view::Table;
use crate::base::limits::Stop;

/// A goal, and the task that takes its next step.
type Started<T> = (GoalId, BoxedTask<T>);

pub struct Frame {
    pub goal: GoalId,
    cursor: usize,
    /// The lane's work when it came here.
    pub entered_at: u64,
}

pub struct Walk {
    lane: Lane,
    pass: u32,
    /// The roots that this pass has yet to start from, the next one last.
    roots: Vec<GoalId>,
    /// The way from a root to the current goal.
    pub path: Vec<Frame>,
    /// The goals that this pass has left open, operands first.
    pub left_open: Vec<GoalId>,
}

impl Walk {
    pub fn new(lane: Lane) -> Walk {
        Walk { lane, pass: 0, roots: Vec::new(), path: Vec::new(), left_open: Vec::new() }
    }

    /// Starts a new pass.
    pub fn restart<T: Table>(&mut self, goals: &mut Goals<T>, roots: impl DoubleEndedIterator<Item = GoalId>) {
        self.roots = roots.rev().collect();
        self.back_up_to(0);
        goals.has_news[self.lane] = false;
    }

    /// Cuts the path short, and forgets where the pass has been.
    pub fn back_up_to(&mut self, depth: usize) {
        self.pass += 1;
        self.path.truncate(depth);
        self.left_open.clear();
    }

    pub fn is_under_way(&self) -> bool {
        !self.path.is_empty() || !self.roots.is_empty()
    }

    /// The next task that can start, or `None` at the end of the pass. The written lane keeps its order: it passes no
    /// goal by, and so also gives `None` at a goal that has a task already. `spent` is the lane's work so far.
    pub fn next<K: Tables>(
        &mut self,
        goals: &mut Goals<K::Table>,
        stepper: &Stepper<K>,
        spent: u64,
    ) -> Result<Option<Started<K::Table>>, Stop> {
        let (lane, pass) = (self.lane, self.pass);
        loop {
            let step = match self.path.last_mut() {
                None => match self.roots.pop() {
                    Some(root) if goals[root].visited[lane] == pass => continue,
                    Some(root) => Step::Visit(root),
                    None => return Ok(None),
                },
                Some(frame) if !goals.is_open(frame.goal) => {
                    self.path.pop();
                    continue;
                }
                Some(frame) if !matches!(goals[frame.goal].progress, Progress::Idle) => Step::Wait,
                Some(frame) => {
                    match stepper.step(goals, frame.goal, Visitor { lane, pass, cursor: &mut frame.cursor })? {
                        Step::Run(task) => return Ok(Some((frame.goal, task))),
                        step => step,
                    }
                }
            };
            match step {
                Step::Visit(goal) => {
                    goals[goal].visited[lane] = pass;
                    goals.adopt_rewritten(goal);
                    self.path.push(Frame { goal, cursor: 0, entered_at: spent });
                }
                Step::Wait if lane == Lane::Written => return Ok(None),
                Step::Wait => {
                    self.left_open.extend(self.path.pop().map(|frame| frame.goal));
                    self.left_open.last().into_iter().for_each(|&goal| goals[goal].awaited[lane] = true);
                }
                Step::Run(_) | Step::Advanced => {}
            }
        }
    }

    /// The paused task to go on with: the one that has had least, with the earlier ones favoured so that few grow at once.
    pub fn paused<T: Table>(&self, goals: &mut Goals<T>) -> Option<GoalId> {
        let current = self.path.last().filter(|_| self.lane == Lane::Written).map(|frame| frame.goal);
        let mut paused = Vec::new();
        for &goal in self.left_open.iter().chain(&current) {
            if let Progress::Paused(task) = &mut goals[goal].progress {
                paused.push((task.meter().spent().saturating_mul(paused.len() as u64 + 1), goal));
            }
        }
        paused.into_iter().min().map(|(_, goal)| goal)
    }
}
