//! A task on its way to a thread and back.

use std::time::Instant;

use super::goal::GoalId;
use super::policy::Lane;
use super::shortcuts::Shortcut;
use super::statistics::Cost;
use super::task::{BoxedTask, Outcome};
use super::view::Table;
use crate::base::limits::Stop;

#[derive(Clone, Copy)]
pub enum Purpose {
    /// The next step of this goal's plan.
    Step(GoalId),
    Shortcut(Shortcut),
}

impl Purpose {
    pub fn goal(self) -> Option<GoalId> {
        match self {
            Purpose::Step(goal) => Some(goal),
            Purpose::Shortcut(shortcut) => shortcut.goal(),
        }
    }
}

pub struct Job<T: Table> {
    pub lane: Lane,
    pub purpose: Purpose,
    pub task: BoxedTask<T>,
    pub budget: u64,
    /// The task's work that is in the ledger already.
    pub charged: u64,
}

pub struct Report<T: Table> {
    pub outcome: Result<Outcome<T>, Stop>,
    pub cost: Cost,
}

impl<T: Table> Job<T> {
    pub fn run(&mut self) -> Report<T> {
        let started = Instant::now();
        self.task.meter().allow(self.budget);
        let outcome = self.task.run();
        Report { outcome, cost: Cost { work: self.task.meter().spent() - self.charged, time: started.elapsed() } }
    }
}
