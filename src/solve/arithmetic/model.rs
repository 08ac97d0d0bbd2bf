//! Satisfiability and models, by the engine.
//!
//! An automaton over many free integers is huge, while one quantifier at a time stays narrow. So the verdict comes from
//! the closed formula, and a model is fixed variable by variable, only when it is asked for.

use rustc_hash::FxHashMap;

use crate::base::error::Error;
use crate::front::smtlib::{Formulas, Ref, Sum};
use crate::logic::Var;
use crate::solve::value::Value;
use crate::solve::{Options, WantAutomaton, solve};

/// With no more variables than this, one search gives all their values.
const MOST_FREE: usize = 2;

/// A number for each variable. A Boolean's is 0 or 1.
type Assignment = FxHashMap<Var, Sum>;

/// The proof that a formula is satisfiable, from which a model follows.
pub struct Model {
    values: Assignment,
    /// What the variables without a value must satisfy, last first.
    goals: Vec<Ref>,
}

/// Values for the first `count` variables of the formula under which it can hold.
fn search(formulas: &mut Formulas, formula: Ref, count: usize, options: &Options) -> Result<Option<Assignment>, Error> {
    let vars = formulas.vars(formula).clone();
    let (free, bound) = vars.split_at(if vars.len() <= MOST_FREE { vars.len() } else { count });
    let formula = formulas.exists(bound, formula)?;
    let mut problem = formulas.problem(formula, free.iter().map(|&var| (var, String::new())).collect())?;
    // A formula that is don't-care where it fails has no counter-example to look for.
    let claim = &mut problem.claims[0];
    std::mem::swap(&mut claim.defined, &mut claim.truth);
    let mut solution =
        solve(problem, &Options { whole: WantAutomaton::Never, ..options.clone() }, formulas.meter.limits())?;
    let Some(word) = solution.answers.remove(0).satisfying_example else { return Ok(None) };
    let values =
        solution.tracks.iter().enumerate().map(|(index, track)| match Value::read(&word, index, track.order) {
            Value::Integer(number) => Sum::number(number),
            other => Sum::number(u8::from(other == Value::Boolean(true))),
        });
    Ok(Some(free.iter().copied().zip(values).collect()))
}

impl Model {
    /// `None` if the formula is unsatisfiable.
    pub fn find(formulas: &mut Formulas, formula: Ref, options: &Options) -> Result<Option<Model>, Error> {
        let (core, trail) = formulas.eliminate(&formulas.vars(formula).clone(), formula)?;
        let Some(values) = search(formulas, core, 0, options)? else { return Ok(None) };
        let goals = trail.into_iter().map(|conjuncts| formulas.and(conjuncts)).chain([core]).collect();
        Ok(Some(Model { values, goals }))
    }

    /// The formula with every variable but one at its value. One that nothing constrains is 0.
    pub fn apply(
        &mut self,
        formulas: &mut Formulas,
        formula: Ref,
        except: Var,
        options: &Options,
    ) -> Result<Ref, Error> {
        self.complete(formulas, options)?;
        for &var in formulas.vars(formula).iter().filter(|&&var| var != except) {
            self.values.entry(var).or_default();
        }
        Ok(formulas.substitute(formula, &self.values)?)
    }

    pub fn value(&self, var: Var) -> Sum {
        self.values.get(&var).cloned().unwrap_or_default()
    }

    pub fn complete(&mut self, formulas: &mut Formulas, options: &Options) -> Result<(), Error> {
        while let Some(&goal) = self.goals.last() {
            let mut rest = formulas.substitute(goal, &self.values)?;
            while !formulas.vars(rest).is_empty() {
                let values =
                    search(formulas, rest, 1, options)?.expect("the values so far were chosen to leave it satisfiable");
                rest = formulas.substitute(rest, &values)?;
                self.values.extend(values);
            }
            // A variable that dropped out on the way may have any value, but later goals must agree on it.
            for &var in formulas.vars(goal) {
                self.values.entry(var).or_default();
            }
            self.goals.pop();
        }
        Ok(())
    }
}
