//! Satisfiability and models. A model is completed only when it is asked for.

use super::decide::{Assignment, Effort, decide};
use crate::base::error::Error;
use crate::front::smtlib::{Formulas, Ref, Sum};
use crate::logic::Var;

/// The proof that a formula is satisfiable, from which a model follows.
pub struct Model {
    pub values: Assignment,
    /// What the variables without a value must satisfy, last first.
    goals: Vec<Ref>,
}

impl Model {
    /// `None` if the formula is unsatisfiable.
    pub fn find(formulas: &mut Formulas, formula: Ref, effort: Effort) -> Result<Option<Model>, Error> {
        let (core, trail) = formulas.eliminate(&formulas.vars(formula).clone(), formula)?;
        let Some(values) = decide(formulas, core, 0, effort)? else { return Ok(None) };
        let goals = trail.into_iter().map(|conjuncts| formulas.and(conjuncts)).chain([core]).collect();
        Ok(Some(Model { values, goals }))
    }

    /// The formula with every variable but one at its value. One that nothing constrains is 0.
    pub fn apply(&mut self, formulas: &mut Formulas, formula: Ref, except: Var, effort: Effort) -> Result<Ref, Error> {
        self.complete(formulas, effort)?;
        for &var in formulas.vars(formula).iter().filter(|&&var| var != except) {
            self.values.entry(var).or_default();
        }
        Ok(formulas.substitute(formula, &self.values)?)
    }

    pub fn value(&self, var: Var) -> Sum {
        self.values.get(&var).cloned().unwrap_or_default()
    }

    /// Gives a value to every variable that matters. After an error it can be taken up again.
    pub fn complete(&mut self, formulas: &mut Formulas, effort: Effort) -> Result<(), Error> {
        while let Some(&goal) = self.goals.last() {
            formulas.scratch(|formulas| self.satisfy(formulas, goal, effort))?;
            // A variable that dropped out on the way may have any value, but later goals must agree on it.
            for &var in formulas.vars(goal) {
                self.values.entry(var).or_default();
            }
            self.goals.pop();
        }
        Ok(())
    }

    fn satisfy(&mut self, formulas: &mut Formulas, goal: Ref, effort: Effort) -> Result<(), Error> {
        let mut rest = formulas.substitute(goal, &self.values)?;
        while !formulas.vars(rest).is_empty() {
            let values = decide(formulas, rest, 1, effort)?;
            let values = values.expect("the values so far were chosen to leave it satisfiable");
            rest = formulas.substitute(rest, &values)?;
            self.values.extend(values);
        }
        Ok(())
    }
}
