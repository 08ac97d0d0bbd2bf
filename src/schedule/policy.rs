//! The policy: what is tabulated, what is left to derivatives, and on which thread. All budgets live here.
//!
//! Bottom-up tabulation always goes on. A tabulation that is not cheap is paused and resumed in slices, and each slice
//! earns credit for *attempts*, which go round the obstacle: a search for an example from the root, a search for a
//! witness of a closed quantifier, or the closure of a conjunction in which the tabulated operands keep the others
//! small. A failed attempt is dropped and later repeated with a larger budget. So the cost stays within a constant
//! factor of the better extreme.
//!
//! Budgets count work, never time. While the output could depend on which task finishes first, one thread runs them in
//! a fixed order; after that, only canonical results leave here.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc;

use rustc_hash::FxHashMap;

use super::goal::{Form, GoalId, Goals, Part, Planner, Progress};
use super::root::{Question, Root};
use super::sweep::Sweeper;
use super::task::{Outcome, Task};
use super::view::View;
use crate::base::error::Error;
use crate::base::limits::{Limits, Meter, Stop};
use crate::derivative::{Arena, Sparse};
use crate::logic::{Logic, Reach, Var};
use crate::solve::{Options, Statistics, Strategy, WantAutomaton};
use crate::word::Table;

/// A tabulation that needs more work than this is paused. A unit of work is about one diagram node.
const CHEAP: u64 = 20_000;
/// The work that may go into the whole automaton, for the examples' `X` marks, before the search for them starts.
const SMALL_AMOUNT: u64 = 100_000;
/// The same where the automaton's size is to be reported.
const GENEROUS_AMOUNT: u64 = 25_000_000;
/// Attempts get one unit of work for this many of bottom-up work.
const ATTEMPT_SHARE: u64 = 3;
/// A failed attempt's budget grows by this factor.
const GROWTH: u64 = 3;
/// The first search for a short example gets this much for each variable, if that is more than [`CHEAP`].
const SEARCH_PER_VARIABLE: u64 = 200;

pub enum Decision {
    /// The minimal three-valued table, with a don't-care start, and whether every run would have reached it.
    Table { table: Table, certain: bool },
    /// The least rejected and the least accepted word.
    Words([Option<Sparse>; 2]),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Aim {
    /// Go on with the goal's paused tabulation.
    Resume(GoalId),
    Closure(GoalId),
    Witness(GoalId),
    /// The least word with this verdict.
    Example(bool),
    /// The same by iterative deepening.
    ShortExample(bool),
}

struct Job {
    aim: Aim,
    task: Box<Task>,
    budget: u64,
    spent_before: u64,
}

pub struct Engine<'a> {
    sweeper: Sweeper<'a>,
    logic: &'a mut Logic,
    /// Once one example is settled: the other's verdict, and the closed formula that says that it exists.
    refutation: Option<(bool, Option<Part>)>,
    attempt_work: u64,
    /// Each attempt's next budget, or `None` while it runs or if it ran out of memory.
    budgets: FxHashMap<Aim, Option<u64>>,
    examples: [Option<Option<Sparse>>; 2],
    needs_sweep: bool,
    running: usize,
    failure: Option<Error>,
}

impl<'a> Engine<'a> {
    pub fn new(
        logic: &'a mut Logic,
        questions: Vec<Question>,
        options: &'a Options,
        limits: &'a Arc<Limits>,
    ) -> (Engine<'a>, Vec<Root>) {
        let mut goals = Goals::default();
        let mut planner = Planner { goals: &mut goals, logic };
        let roots = questions.into_iter().map(|question| planner.root(question)).collect();
        let engine = Engine {
            sweeper: Sweeper::new(goals, options, limits, options.budget.unwrap_or(CHEAP).max(1)),
            logic,
            refutation: None,
            attempt_work: 0,
            budgets: FxHashMap::default(),
            examples: [None, None],
            needs_sweep: true,
            running: 0,
            failure: None,
        };
        (engine, roots)
    }

    pub fn into_statistics(self) -> Statistics {
        Statistics { work: self.work(), ..self.sweeper.statistics }
    }

    fn work(&self) -> u64 {
        self.sweeper.work + self.attempt_work
    }

    /// `is_last` says that no later claim's fixed amount of work will start from what this one leaves behind.
    pub fn decide(&mut self, root: Root, whole: WantAutomaton, is_last: bool) -> Result<Decision, Error> {
        let whole = if self.sweeper.options.strategy == Strategy::Eager { WantAutomaton::Always } else { whole };
        let fixed = match whole {
            WantAutomaton::Never => 0,
            WantAutomaton::IfCheap | WantAutomaton::Always => SMALL_AMOUNT,
            WantAutomaton::IfFeasible => GENEROUS_AMOUNT,
        };
        let fixed = if root.question.least_size() > fixed { 0 } else { fixed };
        (self.examples, self.needs_sweep) = ([None, None], true);
        self.budgets.retain(|aim, _| !matches!(aim, Aim::Example(_) | Aim::ShortExample(_)));
        self.run(&root, false, self.work() + fixed, 1)?;
        let certain = whole == WantAutomaton::Always || !self.sweeper.goals.is_open(root.verdict.goal);
        if !self.is_decided(&root) {
            let all_cores = || std::thread::available_parallelism().map_or(1, usize::from);
            let threads = Some(self.sweeper.options.threads).filter(|&threads| threads > 0).unwrap_or_else(all_cores);
            let threads =
                if is_last || matches!(whole, WantAutomaton::Never | WantAutomaton::Always) { threads } else { 1 };
            self.run(&root, whole != WantAutomaton::Always, u64::MAX, threads)?;
        }
        if !self.is_decided(&root) {
            return Err(self.failure.take().unwrap_or(Error::stopped(Stop::Memory, self.sweeper.limits.growing())));
        }
        let view = self.sweeper.goals.view(&root.verdict);
        let refutation = self.refutation.take().and_then(|refutation| refutation.1);
        for part in [root.verdict, root.accepted, root.defined, root.restricted].iter().chain(&refutation) {
            self.sweeper.goals.release(part);
        }
        Ok(match view {
            Some(view) => {
                let vars = view.vars.clone();
                let mut table = view.into_table();
                table.nodes.iter_mut().for_each(|node| node.track = vars[node.track as usize]);
                Decision::Table { table, certain }
            }
            None => Decision::Words(std::mem::take(&mut self.examples).map(Option::flatten)),
        })
    }

    fn is_decided(&self, root: &Root) -> bool {
        !self.sweeper.goals.is_open(root.verdict.goal) || self.examples.iter().all(Option::is_some)
    }

    /// Works until the claim is decided, the total work reaches `until`, or everything has run out of memory.
    fn run(&mut self, root: &Root, searches: bool, until: u64, threads: usize) -> Result<(), Error> {
        let top = if searches && root.question.least_size() > SMALL_AMOUNT { &root.accepted } else { &root.verdict };
        let (sender, receiver) = mpsc::channel();
        let mut flags: FxHashMap<Aim, Arc<AtomicBool>> = FxHashMap::default();
        let result = std::thread::scope(|scope| {
            let mut steps = || {
                while !self.is_decided(root) && self.work() < until {
                    // An automaton that is only nice to have must leave room for the answer.
                    if until < u64::MAX && self.sweeper.limits.is_filling_up() {
                        break;
                    }
                    if searches && self.refute(root)? {
                        continue;
                    }
                    let attempt = if self.running < threads { self.attempt(root, searches, until)? } else { None };
                    if attempt.is_none() && self.needs_sweep {
                        let allowance =
                            (self.sweeper.work / 2).max(8 * self.sweeper.cheap).min(until - self.work().min(until));
                        let refutation = self.refutation.as_ref().and_then(|refutation| refutation.1.as_ref());
                        let roots: Vec<_> = refutation.into_iter().chain([&root.restricted, top]).collect();
                        self.sweeper.sweep(&roots, allowance)?;
                        self.needs_sweep = self.sweeper.interrupted;
                        continue;
                    }
                    let job = if self.running < threads { attempt.or_else(|| self.resumption(until)) } else { None };
                    let (job, outcome) = match job {
                        Some(mut job) if threads == 1 => {
                            self.running += 1;
                            let outcome = job.task.run(job.budget);
                            (job, outcome)
                        }
                        Some(mut job) => {
                            self.running += 1;
                            flags.insert(job.aim, self.watch_over(&mut job));
                            let sender = sender.clone();
                            let work = move || {
                                let outcome = catch_unwind(AssertUnwindSafe(|| job.task.run(job.budget)));
                                let _ = sender.send(outcome.map(|outcome| (job, outcome)));
                            };
                            std::thread::Builder::new().spawn_scoped(scope, work).map_err(|_| Stop::Memory)?;
                            continue;
                        }
                        None if self.running > 0 => receiver.recv().map(rethrow).map_err(|_| Stop::Cancelled)?,
                        None if self.has_attempts(root, searches) => continue,
                        None => break,
                    };
                    flags.remove(&job.aim);
                    self.settle(job, outcome)?;
                }
                Ok(())
            };
            let result = steps();
            flags.values().for_each(|abandoned| abandoned.store(true, Relaxed));
            result
        });
        let drained = receiver.try_iter().map(rethrow).try_for_each(|(job, outcome)| self.settle(job, outcome));
        result.and(drained).map_err(|reason| Error::stopped(reason, self.sweeper.limits.growing()))
    }

    /// An example that is not found may not exist. To show that, it is enough to tabulate the claim with its free
    /// variables bound, and each of those quantifiers can move inward. Says whether anything changed.
    fn refute(&mut self, root: &Root) -> Result<bool, Stop> {
        let goals = &mut self.sweeper.goals;
        let Some((accepted, closed)) = &mut self.refutation else {
            let [rejected, accepted] = self.examples.each_ref().map(Option::is_none);
            if rejected == accepted || self.sweeper.options.strategy != Strategy::Auto {
                return Ok(false);
            }
            let closed = Planner { goals, logic: self.logic }.closed(&root.question, accepted)?;
            (self.refutation, self.needs_sweep) = (Some((accepted, closed)), true);
            return Ok(true);
        };
        let Some(view) = closed.as_ref().and_then(|closed| goals.view(closed)) else { return Ok(false) };
        closed.take().iter().for_each(|closed| goals.release(closed));
        if view.constant() == Some(false) {
            self.examples[usize::from(*accepted)] = Some(None);
        }
        Ok(true)
    }

    /// The flag that stops a job: its goal's, if it has one.
    fn watch_over(&mut self, job: &mut Job) -> Arc<AtomicBool> {
        let flag = match job.aim {
            Aim::Example(_) | Aim::ShortExample(_) => Arc::default(),
            Aim::Resume(goal) | Aim::Closure(goal) | Aim::Witness(goal) => {
                let flag = &mut self.sweeper.goals[goal].abandoned;
                flag.take_if(|flag| flag.load(Relaxed));
                flag.get_or_insert_default().clone()
            }
        };
        job.task.meter().abandon_on(Some(flag.clone()));
        flag
    }

    /// A slice of the paused tabulation that has had least, with the earlier ones favoured so that few grow at once.
    fn resumption(&mut self, until: u64) -> Option<Job> {
        let goals = &mut self.sweeper.goals;
        let mut paused = Vec::new();
        for &goal in &self.sweeper.open {
            if let Progress::Paused(task) = &mut goals[goal].progress {
                paused.push((task.meter().spent().saturating_mul(paused.len() as u64 + 1), goal));
            }
        }
        let (_, goal) = paused.into_iter().min()?;
        let Progress::Paused(mut task) = std::mem::replace(&mut goals[goal].progress, Progress::Running) else {
            return None;
        };
        self.sweeper.limits.work_on(goals[goal].origin);
        let budget = (self.sweeper.work / 16).max(4 * self.sweeper.cheap).min(until.saturating_sub(self.work()));
        Some(Job { aim: Aim::Resume(goal), spent_before: task.meter().spent(), task, budget })
    }

    /// The attempts that make sense now, each with its next budget, the most promising first.
    fn candidates(&self, root: &Root, searches: bool) -> Vec<(Aim, u64)> {
        let (goals, strategy) = (&self.sweeper.goals, self.sweeper.options.strategy);
        let examples =
            [true, false].into_iter().filter(|&accepted| searches && self.examples[usize::from(accepted)].is_none());
        let open = if strategy == Strategy::Auto && !self.sweeper.interrupted { &self.sweeper.open[..] } else { &[] };
        let detours =
            open.iter().filter(|&&id| matches!(goals[id].progress, Progress::NotStarted)).filter_map(
                |&id| match &goals[id].form {
                    Form::Exists(block, _)
                        if goals[id].arity == 0 && block.reach == Reach::Unbounded && !goals[id].padding_sensitive =>
                    {
                        Some(Aim::Witness(id))
                    }
                    Form::And { open, tables } if open.len() + tables.len() > 1 && id != root.defined.goal => {
                        Some(Aim::Closure(id))
                    }
                    _ => None,
                },
            );
        let first = |aim| match aim {
            Aim::ShortExample(_) if self.sweeper.options.budget.is_none() => {
                CHEAP.max(SEARCH_PER_VARIABLE * root.question.orders.len() as u64)
            }
            _ => self.sweeper.cheap,
        };
        let budget = |aim| Some((aim, self.budgets.get(&aim).copied().unwrap_or(Some(first(aim)))?));
        examples
            .flat_map(|accepted| [Aim::Example(accepted), Aim::ShortExample(accepted)])
            .chain(detours)
            .filter_map(budget)
            .collect()
    }

    /// With nothing else left to run, attempts need no credit: this grants it.
    fn has_attempts(&mut self, root: &Root, searches: bool) -> bool {
        let least = self.candidates(root, searches).into_iter().map(|candidate| candidate.1).min();
        self.sweeper.work += least.unwrap_or(0);
        least.is_some()
    }

    /// The next attempt, if there is credit for it. Searches from the root get as much as all the others together.
    fn attempt(&mut self, root: &Root, searches: bool, until: u64) -> Result<Option<Job>, Stop> {
        let candidates = self.candidates(root, searches);
        let weighted = |&(aim, budget): &(Aim, u64)| match aim {
            Aim::Example(_) => budget,
            Aim::ShortExample(_) if !self.budgets.contains_key(&aim) && budget > self.sweeper.cheap => 0,
            Aim::ShortExample(_) => budget.saturating_mul(2),
            _ => budget.saturating_mul(candidates.len() as u64),
        };
        let Some((aim, budget)) = candidates.iter().copied().min_by_key(weighted) else { return Ok(None) };
        let share = if self.sweeper.options.strategy == Strategy::Lazy { 1 } else { ATTEMPT_SHARE };
        if weighted(&(aim, budget)) > 0 && self.attempt_work + budget / 2 > self.sweeper.work / share {
            return Ok(None);
        }
        let (mut goals, mut untabulated) = (&self.sweeper.goals, Goals::default());
        let parts = match aim {
            // Deepening wants small operands, and tables only make atoms larger.
            Aim::ShortExample(accepted) if root.question.is_quantifier_free() => {
                let parts = Planner { goals: &mut untabulated, logic: self.logic }.verdict(&root.question, accepted);
                goals = &untabulated;
                parts.into()
            }
            Aim::Example(accepted) | Aim::ShortExample(accepted) => {
                vec![root.defined.clone(), Part { negated: root.accepted.negated == accepted, ..root.accepted.clone() }]
            }
            Aim::Witness(goal) => goals[goal].form.parts().to_vec(),
            Aim::Closure(goal) | Aim::Resume(goal) => {
                vec![Part { goal, vars: (0..goals[goal].arity as Var).collect(), negated: false }]
            }
        };
        let mut arena = Arena::new(Meter::new(self.sweeper.limits), self.sweeper.futurization());
        arena.meter().allow(budget);
        let embedded = goals.embed(&parts, matches!(aim, Aim::ShortExample(_)), &mut arena);
        let task = Box::new(match (aim, embedded) {
            (Aim::Closure(goal), Ok(formula)) => Task::closure(arena, formula, goals[goal].arity, "Closure"),
            (_, Ok(formula)) => Task::search(arena, formula, matches!(aim, Aim::ShortExample(_))),
            (_, Err(stop @ (Stop::Time | Stop::Cancelled))) => return Err(stop),
            (_, Err(stop)) => {
                self.attempt_work += budget;
                self.budgets.insert(aim, budget.checked_mul(GROWTH).filter(|_| stop == Stop::Budget));
                return Ok(None);
            }
        });
        self.budgets.insert(aim, None);
        self.attempt_work += budget;
        Ok(Some(Job { aim, task, budget: budget.min(until.saturating_sub(self.work() - budget)), spent_before: 0 }))
    }

    /// Takes in the result of a job.
    fn settle(
        &mut self,
        Job { aim, mut task, budget, spent_before }: Job,
        outcome: Result<Outcome, Stop>,
    ) -> Result<(), Stop> {
        self.running -= 1;
        task.meter().abandon_on(None);
        let spent = task.meter().spent() - spent_before;
        let goal = match aim {
            Aim::Resume(goal) => {
                self.sweeper.work += spent;
                Some(goal)
            }
            Aim::Closure(goal) | Aim::Witness(goal) => Some(goal),
            Aim::Example(_) | Aim::ShortExample(_) => None,
        };
        if !matches!(aim, Aim::Resume(_)) {
            self.attempt_work -= budget.saturating_sub(spent);
            self.sweeper.statistics.searches += u64::from(!matches!(aim, Aim::Closure(_)));
        }
        if goal.is_some_and(|goal| !self.sweeper.goals.is_open(goal)) {
            return Ok(());
        }
        let origin = goal.and_then(|goal| self.sweeper.goals[goal].origin);
        let view = match (outcome, aim) {
            (Ok(Outcome::Word(word)), Aim::Example(accepted) | Aim::ShortExample(accepted)) => {
                self.examples[usize::from(accepted)] = Some(word);
                return Ok(());
            }
            (Ok(Outcome::Word(word)), _) => View::of_constant(word.is_some(), self.sweeper.limits),
            (Ok(Outcome::Table(view)), _) => {
                self.sweeper.record(&task, &view, origin);
                view
            }
            (Err(stop @ (Stop::Time | Stop::Cancelled)), _) => return Err(stop),
            (Err(stop), _) => {
                let goes_on = stop == Stop::Budget || (stop == Stop::Memory && self.make_room(task.meter().held()));
                if !goes_on {
                    self.failure.get_or_insert(Error::stopped(stop, origin.or(self.sweeper.limits.growing())));
                }
                match aim {
                    Aim::Resume(goal) if goes_on => self.sweeper.goals[goal].progress = Progress::Paused(task),
                    Aim::Resume(goal) => self.sweeper.goals[goal].progress = Progress::OutOfMemory,
                    _ => drop(self.budgets.insert(aim, budget.max(1).checked_mul(GROWTH).filter(|_| goes_on))),
                }
                return Ok(());
            }
        };
        if let Some(goal) = goal {
            self.sweeper.goals.replace(goal, Form::Done(view));
            self.needs_sweep = true;
        }
        Ok(())
    }

    /// A task that holds `held` bytes has met the memory limit. Says whether another is more to blame, and if that
    /// one is paused, gives it up.
    fn make_room(&mut self, held: usize) -> bool {
        let goals = &mut self.sweeper.goals;
        let mut size = |goal: GoalId| match &mut goals[goal].progress {
            Progress::Paused(task) => Some((task.meter().held(), goal)),
            _ => None,
        };
        match self.sweeper.open.iter().filter_map(|&goal| size(goal)).max() {
            Some((largest, goal)) if largest > held => {
                goals[goal].progress = Progress::OutOfMemory;
                self.failure.get_or_insert(Error::stopped(Stop::Memory, goals[goal].origin));
                true
            }
            _ => self.running > 0 && held < self.sweeper.limits.held() / 4,
        }
    }
}

/// Carries a worker's panic over to the thread that waits for it.
fn rethrow<T>(result: std::thread::Result<T>) -> T {
    result.unwrap_or_else(|panic| resume_unwind(panic))
}
