//! Takes in a job that has come back: books its cost, and passes its result on or puts its task away.

use super::evict;
use super::goal::Progress;
use super::job::{Job, Purpose, Report};
use super::policy::Lane;
use super::shortcuts::Shortcut;
use super::state::State;
use super::statistics::{Cost, Tabulation};
use super::step;
use super::tables::Tables;
use super::task::{Operation, Outcome};
use super::view::Table;
use crate::base::error::Error;
use crate::base::limits::Stop;
use crate::base::tuning::schedule::{CROWDED, TASK_OVERHEAD};

impl<K: Tables> State<'_, K> {
    /// Gives the work that the job is charged with. `is_stale` says that its goal has had another plan since it started.
    pub fn settle(&mut self, job: Job<K::Table>, report: Report<K::Table>, is_stale: bool) -> Result<u64, Stop> {
        let (lane, operation, goal) = (job.lane, job.task.operation(), job.purpose.goal());
        let origin = self.planner.goals[goal.unwrap_or(self.claims[0].verdict.goal)].origin;
        let cost = Cost { work: report.cost.work + TASK_OVERHEAD, ..report.cost };
        self.charged[lane] += cost.work;
        self.statistics.charge(lane, Some(operation), origin.filter(|_| self.options.record_steps), cost);
        if operation == Operation::Search {
            self.statistics.note_finished(operation, (0, 0));
        }
        let is_wanted = goal.is_none_or(|goal| self.planner.goals.is_open(goal));
        match (report.outcome, job.purpose) {
            (Err(stop @ (Stop::Time | Stop::Cancelled)), _) => return Err(stop),
            (_, Purpose::Step(_)) if is_stale => {}
            _ if !is_wanted => {}
            (Err(stop), _) => self.put_away(job, stop),
            (Ok(outcome), purpose) => {
                if let Outcome::Table { view, built } = &outcome {
                    let minimal = view.table.dimensions();
                    self.statistics.note_finished(operation, minimal);
                    if self.options.record_steps {
                        let table = self.options.record_tables.then(|| view.table.shared.clone() as _);
                        self.statistics.steps.push(Tabulation {
                            operation,
                            lane,
                            origin,
                            built: *built,
                            minimal,
                            table,
                        });
                    }
                }
                drop(job);
                self.pass_on(purpose, operation, outcome);
                self.conclude_from_closed_claim();
            }
        }
        Ok(cost.work)
    }

    fn pass_on(&mut self, purpose: Purpose, operation: Operation, outcome: Outcome<K::Table>) {
        if let Purpose::Shortcut(shortcut) = purpose {
            self.planner.logic.levers.note(shortcut.lever());
        }
        let goals = &mut self.planner.goals;
        match (outcome, purpose) {
            (Outcome::Table { view, .. }, Purpose::Step(goal)) => {
                goals[goal].progress = Progress::Idle;
                goals.announce(goal);
                step::accept(goals, goal, operation, view);
            }
            (Outcome::Table { view, .. }, Purpose::Shortcut(Shortcut::Closure(goal))) => goals.finish(goal, view),
            (Outcome::Example(witness), Purpose::Shortcut(Shortcut::Witness(goal))) => {
                goals.finish(goal, self.stepper.constant(witness.is_some()));
            }
            (
                Outcome::Example(example),
                Purpose::Shortcut(
                    Shortcut::Example { accepted }
                    | Shortcut::ShortExample { accepted }
                    | Shortcut::Progression { accepted }
                    | Shortcut::Unrolling { accepted },
                ),
            ) => self.claims[0].examples[usize::from(accepted)] = Some(example),
            (Outcome::Example(example), Purpose::Shortcut(Shortcut::Comparison)) => {
                self.claims[0].examples[1] = Some(example)
            }
            _ => unreachable!("searches give examples, and all other tasks tables"),
        }
    }

    /// Pauses a task that was stopped, or drops it.
    fn put_away(&mut self, mut job: Job<K::Table>, stop: Stop) {
        let (goals, limits) = (&mut self.planner.goals, self.stepper.limits);
        let held = job.task.meter().held();
        let is_crowded = limits.held().saturating_sub(held) > limits.held() / CROWDED;
        let mut goes_on = stop == Stop::Budget;
        if stop == Stop::Memory {
            let evicted = evict::drop_larger(goals, held);
            // A much larger task on another thread will meet the limit too.
            let others_run = Lane::ALL.iter().any(|&lane| lane != job.lane && self.is_running[lane]);
            goes_on = evicted.is_some() || others_run && held < limits.held() / CROWDED;
            if let Some(evicted) = evicted {
                self.claims[0].failure.get_or_insert(Error::stopped(stop, goals[evicted].origin));
            }
        }
        if !goes_on {
            let origin = job.purpose.goal().and_then(|goal| goals[goal].origin);
            self.claims[0].failure.get_or_insert(Error::stopped(stop, origin.or(limits.growing())));
        }
        match job.purpose {
            Purpose::Step(goal) if goes_on => goals[goal].progress = Progress::Paused(job.task),
            Purpose::Step(goal) => evict::give_up(goals, goal, stop == Stop::Memory && is_crowded),
            Purpose::Shortcut(shortcut) if goes_on => self.budgets.note_overrun(shortcut, job.budget),
            Purpose::Shortcut(_) => {}
        }
    }
}
