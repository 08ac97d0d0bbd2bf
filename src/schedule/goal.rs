//! The subformulas that are still to be tabulated, as a graph that shrinks as tables arrive.
//!
//! There is one goal for each shape. A goal counts its users, and gives up its table, or abandons its task, when the
//! last one is done with it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use rustc_hash::FxHashMap;

use super::task::Task;
use super::view::View;
use crate::base::limits::deeper;
use crate::base::sorts::Order;
use crate::base::span::Span;
use crate::logic::{Atom, Block, Formula, Kind, Logic, Vars};

pub type GoalId = usize;

/// A use of a goal: the user's variable for each of the goal's.
#[derive(Clone)]
pub struct Part {
    pub goal: GoalId,
    pub vars: Vars,
    pub negated: bool,
}

impl Part {
    /// Restates the goal's table over the user's variables.
    pub fn lift(&self, view: &View) -> View {
        let vars = view.vars.iter().map(|&var| self.vars[var as usize]).collect();
        View { table: view.table.clone(), vars, negated: view.negated != self.negated }
    }
}

pub enum Form {
    Done(View),
    Atom(Atom, Vars),
    And {
        open: Vec<Part>,
        tables: Vec<View>,
    },
    Iff([Part; 2]),
    /// The body says itself that first-order variables are not empty.
    Exists(Block, Part),
    /// A quantifier over a table that is futurized already.
    Projection(Block, View),
    Prefix(Part),
    /// The three-valued table of a claim, from where it is defined and where it is accepted.
    Verdict([Part; 2]),
    Unused,
}

impl Form {
    pub fn parts(&self) -> &[Part] {
        match self {
            Form::And { open, .. } => open,
            Form::Iff(parts) | Form::Verdict(parts) => parts,
            Form::Exists(_, part) | Form::Prefix(part) => std::slice::from_ref(part),
            Form::Done(_) | Form::Atom(..) | Form::Projection(..) | Form::Unused => &[],
        }
    }
}

/// The tabulation that builds a goal from its operands' tables.
pub enum Progress {
    NotStarted,
    Paused(Box<Task>),
    Running,
    OutOfMemory,
}

pub struct Goal {
    pub form: Form,
    pub arity: usize,
    pub padding_sensitive: bool,
    pub origin: Option<Span>,
    pub progress: Progress,
    /// Tells the goal's running tasks that their result is no longer wanted.
    pub abandoned: Option<Arc<AtomicBool>>,
    /// The last sweep that came by.
    pub swept: u32,
    users: u32,
}

#[derive(Default)]
pub struct Goals {
    goals: Vec<Goal>,
    by_shape: FxHashMap<u64, GoalId>,
}

impl std::ops::Index<GoalId> for Goals {
    type Output = Goal;

    fn index(&self, id: GoalId) -> &Goal {
        &self.goals[id]
    }
}

impl std::ops::IndexMut<GoalId> for Goals {
    fn index_mut(&mut self, id: GoalId) -> &mut Goal {
        &mut self.goals[id]
    }
}

impl Goals {
    /// A new goal over `vars`, with the caller as its one user. It takes over the uses of the parts in `form`.
    pub fn add(&mut self, form: Form, vars: Vars, origin: Option<Span>) -> Part {
        let padding_sensitive = matches!(form, Form::Prefix(_) | Form::Atom(Atom::Table(_), _))
            || form.parts().iter().any(|part| self[part.goal].padding_sensitive);
        let (arity, progress) = (vars.len(), Progress::NotStarted);
        self.goals.push(Goal { form, arity, padding_sensitive, origin, progress, abandoned: None, swept: 0, users: 1 });
        Part { goal: self.goals.len() - 1, vars, negated: false }
    }

    /// One more use of a part.
    pub fn share(&mut self, part: &Part) -> Part {
        self[part.goal].users += 1;
        part.clone()
    }

    pub fn view(&self, part: &Part) -> Option<View> {
        if let Form::Done(view) = &self[part.goal].form { Some(part.lift(view)) } else { None }
    }

    pub fn is_open(&self, id: GoalId) -> bool {
        !matches!(self[id].form, Form::Done(_) | Form::Unused)
    }

    /// Gives a goal another form, and ends its tasks and its uses of others.
    pub fn replace(&mut self, id: GoalId, form: Form) {
        let mut pending = vec![(id, form)];
        while let Some((id, form)) = pending.pop() {
            let goal = &mut self[id];
            goal.progress = Progress::NotStarted;
            if let Some(abandoned) = goal.abandoned.take() {
                abandoned.store(true, Relaxed);
            }
            for part in std::mem::replace(&mut goal.form, form).parts() {
                self[part.goal].users -= 1;
                if self[part.goal].users == 0 {
                    pending.push((part.goal, Form::Unused));
                }
            }
        }
    }

    pub fn release(&mut self, part: &Part) {
        self[part.goal].users -= 1;
        if self[part.goal].users == 0 {
            self.replace(part.goal, Form::Unused);
        }
    }
}

/// Makes the goals for formulas.
pub struct Planner<'a> {
    pub goals: &'a mut Goals,
    pub logic: &'a mut Logic,
}

impl Planner<'_> {
    pub fn part(&mut self, formula: &Formula) -> Part {
        let (vars, negated) = (formula.vars.clone(), formula.negated);
        let known = self.goals.by_shape.get(&formula.shape.uid());
        if let Some(&goal) = known.filter(|&&goal| self.goals[goal].users > 0) {
            return self.goals.share(&Part { goal, vars, negated });
        }
        let origin = self.logic.origin_of(&formula.shape);
        let form = deeper(|| match formula.kind() {
            Kind::Atom(atom, arguments) => Form::Atom(atom.clone(), arguments.clone()),
            Kind::True | Kind::And(_) => Form::And {
                open: formula.kind().operands().map(|operand| self.part(operand)).collect(),
                tables: Vec::new(),
            },
            Kind::Iff(left, right) => Form::Iff([self.part(left), self.part(right)]),
            Kind::Prefix(body) => Form::Prefix(self.part(body)),
            Kind::Exists(block, body) => {
                self.logic.origin = origin;
                let positions = block.binders().into_iter().filter(|binder| binder.1 == Order::First);
                let body = self.with_non_empty(body, positions.map(|binder| binder.0));
                Form::Exists(block.clone(), self.part(&body))
            }
        });
        let part = self.goals.add(form, vars, origin);
        self.goals.by_shape.insert(formula.shape.uid(), part.goal);
        Part { negated, ..part }
    }

    pub fn with_non_empty(&mut self, formula: &Formula, positions: impl Iterator<Item = u32>) -> Formula {
        let non_empty: Vec<_> = positions.map(|var| self.logic.atom(Atom::NonEmpty, &[var])).collect();
        if non_empty.is_empty() {
            formula.clone()
        } else {
            self.logic.and(non_empty.into_iter().chain([formula.clone()]))
        }
    }
}
