//! One bottom-up pass over the open goals. It starts every tabulation whose operands are ready, finishes the cheap
//! ones on the spot, and leaves the others paused for the policy.

use std::sync::Arc;

use super::goal::{Form, GoalId, Goals, Part, Progress};
use super::merge::Pool;
use super::task::{Outcome, Task};
use super::view::{Stored, View};
use crate::base::limits::{Limits, Meter, Stop, deeper};
use crate::base::sorts::Mark;
use crate::base::span::Span;
use crate::derivative::{Arena, Futurization};
use crate::logic::{Atom, Block, Reach, Vars, rank, union};
use crate::solve::{Options, Statistics, Step, Strategy};

pub struct Sweeper<'a> {
    pub goals: Goals,
    pub options: &'a Options,
    pub limits: &'a Arc<Limits>,
    pub statistics: Statistics,
    /// The work done bottom-up so far.
    pub work: u64,
    /// What a tabulation may spend before it is paused.
    pub cheap: u64,
    /// The goals that the last sweep left open, operands first.
    pub open: Vec<GoalId>,
    /// Whether the last sweep ran out of work before it had started all it could.
    pub interrupted: bool,
    sweep: u32,
    until: u64,
}

impl<'a> Sweeper<'a> {
    pub fn new(goals: Goals, options: &'a Options, limits: &'a Arc<Limits>, cheap: u64) -> Sweeper<'a> {
        let (statistics, open) = (Statistics::default(), Vec::new());
        Sweeper { goals, options, limits, statistics, work: 0, cheap, open, interrupted: false, sweep: 0, until: 0 }
    }

    /// Advances each root in turn, for about `allowance` units of work.
    pub fn sweep(&mut self, roots: &[&Part], allowance: u64) -> Result<(), Stop> {
        self.limits.check()?;
        self.sweep += 1;
        self.until = self.work.saturating_add(allowance);
        self.interrupted = false;
        self.open.clear();
        roots.iter().try_for_each(|root| self.advance(root).map(drop))
    }

    fn advance(&mut self, part: &Part) -> Result<Option<View>, Stop> {
        let id = part.goal;
        if self.goals.is_open(id) && std::mem::replace(&mut self.goals[id].swept, self.sweep) != self.sweep {
            if matches!(self.goals[id].progress, Progress::NotStarted) && self.may_go_on() {
                deeper(|| self.start(id))?;
            }
            if self.goals.is_open(id) {
                self.open.push(id);
            }
        }
        Ok(self.goals.view(part))
    }

    fn may_go_on(&mut self) -> bool {
        self.interrupted |= self.work >= self.until;
        !self.interrupted
    }

    fn start(&mut self, id: GoalId) -> Result<(), Stop> {
        let goal = &self.goals[id];
        let task = match &goal.form {
            Form::Done(_) | Form::Unused => return Ok(()),
            Form::Verdict([defined, accepted]) => {
                // Where the claim is defined may be costly to tabulate and is of no use before the rest.
                let (defined, accepted) = (defined.clone(), accepted.clone());
                let Some(accepted) = self.advance(&accepted)? else { return Ok(()) };
                let Some(defined) = self.advance(&defined)? else { return Ok(()) };
                if defined.constant() == Some(true) {
                    self.goals.replace(id, Form::Done(accepted));
                    return Ok(());
                }
                if defined.holds_unless_empty() && accepted.table.rows[0].is_leaf() {
                    let (vars, mut table) = (accepted.vars.clone(), accepted.into_table());
                    table.ignore_empty_word();
                    self.goals
                        .replace(id, Form::Done(View { table: Stored::new(table, self.limits), vars, negated: false }));
                    return Ok(());
                }
                let verdict = |defined, accepted| if defined { Mark::of(accepted) } else { Mark::DontCare };
                Task::product([defined, accepted], verdict, self.meter())
            }
            Form::Atom(Atom::Linear(_) | Atom::Table(_), _) => self.closure(id, "Atom")?,
            Form::Atom(atom, tracks) => Task::atom(atom.clone(), tracks.clone(), self.meter()),
            Form::Projection(_, body) => {
                let states = if self.options.budget.is_some() { 0 } else { body.table.states() + 16 };
                self.closure(id, "Projection")?.pruning_from(states)
            }
            _ if self.options.strategy == Strategy::Lazy && !goal.padding_sensitive => self.closure(id, "Closure")?,
            Form::And { .. } => return self.conjunction(id),
            Form::Iff(parts) => {
                let [left, right] = parts.clone();
                let (Some(left), Some(right)) = (self.advance(&left)?, self.advance(&right)?) else { return Ok(()) };
                Task::product([left, right], |left, right| Mark::of(left == right), self.meter())
            }
            Form::Prefix(body) => {
                let Some(body) = self.advance(&body.clone())? else { return Ok(()) };
                let (vars, mut table) = (body.vars.clone(), body.into_table());
                table.futurize(|_| true);
                Task::minimise(table, vars, self.meter(), "Prefix")
            }
            Form::Exists(block, body) => {
                let block = block.clone();
                let Some(body) = self.advance(&body.clone())? else { return Ok(()) };
                self.goals.replace(id, Form::Unused);
                let form = self.projection(block, body, self.goals[id].padding_sensitive)?;
                self.goals[id].form = form;
                return self.start(id);
            }
        };
        match self.try_cheaply(task, self.goals[id].origin)? {
            Ok(view) => self.goals.replace(id, Form::Done(view)),
            Err(task) => self.goals[id].progress = Progress::Paused(task),
        }
        Ok(())
    }

    fn meter(&self) -> Meter {
        Meter::new(self.limits)
    }

    pub fn futurization(&self) -> Futurization {
        if self.options.strategy == Strategy::Lazy {
            Futurization::RightDerivatives
        } else {
            Futurization::ForwardSearch
        }
    }

    fn closure(&mut self, goal: GoalId, operation: &'static str) -> Result<Task, Stop> {
        let (mut arena, arity) = (Arena::new(self.meter(), self.futurization()), self.goals[goal].arity);
        let formula =
            self.goals.embed(&[Part { goal, vars: (0..arity as u32).collect(), negated: false }], false, &mut arena)?;
        Ok(Task::closure(arena, formula, arity, operation))
    }

    /// Futurizes a quantifier's body. What is left is a subset construction, or nothing.
    fn projection(&mut self, block: Block, body: View, padding_sensitive: bool) -> Result<Form, Stop> {
        let vars = body.vars.clone();
        let is_bound = |track: u32| block.slots[vars[track as usize] as usize].is_some();
        let bound = (0..vars.len() as u32).filter(|&track| is_bound(track)).count();
        if !padding_sensitive && bound == 0 {
            let free = block.free();
            return Ok(Form::Done(View { vars: vars.iter().map(|&var| rank(&free, var)).collect(), ..body }));
        }
        if !padding_sensitive && bound == vars.len() && block.reach == Reach::Unbounded {
            let satisfiable = body.table.marks[1..].iter().any(|&mark| body.holds(mark));
            return Ok(Form::Done(View::of_constant(satisfiable, self.limits)));
        }
        let mut meter = self.meter();
        meter.hold(3 * body.table.bytes())?;
        let mut table = body.into_table();
        if block.reach == Reach::Unbounded && table.futurize(is_bound) {
            table = table.minimised(&mut meter)?;
        }
        self.work += meter.spent() + table.size() as u64 / 4;
        Ok(Form::Projection(block, View { table: Stored::new(table, self.limits), vars, negated: false }))
    }

    fn conjunction(&mut self, id: GoalId) -> Result<(), Stop> {
        let Form::And { mut open, mut tables } = std::mem::replace(&mut self.goals[id].form, Form::Unused) else {
            return Ok(());
        };
        let mut refuted = false;
        for part in std::mem::take(&mut open) {
            match if refuted { None } else { self.advance(&part)? } {
                Some(view) => {
                    self.goals.release(&part);
                    refuted = view.constant() == Some(false);
                    tables.push(view);
                }
                None => open.push(part),
            }
        }
        tables.retain(|view| view.constant() != Some(true));
        if !refuted && tables.len() > 1 && self.may_go_on() {
            (tables, refuted) = self.multiply(tables, &mut open, self.goals[id].origin)?;
        }
        let done = if refuted {
            Some(View::of_constant(false, self.limits))
        } else if open.is_empty() && tables.len() <= 1 {
            Some(tables.pop().unwrap_or_else(|| View::of_constant(true, self.limits)))
        } else {
            None
        };
        self.goals[id].form = Form::And { open, tables };
        if let Some(view) = done {
            self.goals.replace(id, Form::Done(view));
        }
        Ok(())
    }

    /// Multiplies tables in pairs. A product that is not cheap becomes a goal in `open`. Says whether one was false.
    fn multiply(
        &mut self,
        tables: Vec<View>,
        open: &mut Vec<Part>,
        origin: Option<Span>,
    ) -> Result<(Vec<View>, bool), Stop> {
        let mut pool = Pool::default();
        tables.into_iter().for_each(|view| pool.add(view));
        while let Some(pair) = self.may_go_on().then(|| pool.take_pair()).flatten() {
            let vars = union(pair.iter().map(|view| &view.vars));
            let pair = pair.map(|view| View { vars: view.vars.iter().map(|&var| rank(&vars, var)).collect(), ..view });
            let task = Task::conjunction(pair.clone(), self.meter());
            match self.try_cheaply(task, origin)? {
                Ok(view) if view.constant() == Some(false) => return Ok((Vec::new(), true)),
                Ok(view) => {
                    pool.add(View { vars: view.vars.iter().map(|&var| vars[var as usize]).collect::<Vars>(), ..view })
                }
                Err(task) => {
                    let part = self.goals.add(Form::And { open: Vec::new(), tables: pair.into() }, vars, origin);
                    self.goals[part.goal].progress = Progress::Paused(task);
                    self.open.push(part.goal);
                    open.push(part);
                }
            }
        }
        Ok((pool.into_views(), false))
    }

    /// The task's table, or the task back if it is not cheap.
    fn try_cheaply(&mut self, mut task: Task, origin: Option<Span>) -> Result<Result<View, Box<Task>>, Stop> {
        /// Setting up a task costs about this much.
        const OVERHEAD: u64 = 50;
        self.limits.work_on(origin);
        self.limits.check()?;
        let outcome = task.run(self.cheap);
        self.work += task.meter().spent() + OVERHEAD;
        match outcome {
            Ok(Outcome::Table(view)) => {
                self.record(&task, &view, origin);
                Ok(Ok(view))
            }
            Err(stop @ (Stop::Time | Stop::Cancelled)) => Err(stop),
            _ => Ok(Err(Box::new(task))),
        }
    }

    pub fn record(&mut self, task: &Task, view: &View, origin: Option<Span>) {
        let (statistics, minimal) = (&mut self.statistics, (view.table.states(), view.table.nodes.len()));
        match task.operation {
            "Product" => statistics.products += 1,
            "Projection" => statistics.projections += 1,
            "Closure" => statistics.closures += 1,
            _ => {}
        }
        statistics.largest = statistics.largest.max(minimal);
        if self.options.record_steps {
            let table = self.options.record_tables.then(|| Arc::new((**view.table).clone()));
            let (operation, built, time) = (task.operation, task.built, task.time);
            statistics.steps.push(Step { operation, origin, built, minimal, time, table });
        }
    }
}
