//! Satisfiability by the engine.
//!
//! An automaton over many free integers is huge, while one quantifier at a time stays narrow. So most variables are
//! bound, and a model is fixed variable by variable.

use rustc_hash::FxHashMap;

use crate::base::error::Error;
use crate::front::smtlib::{Formulas, Ref, Sum};
use crate::logic::Var;
use crate::solve::value::Value;
use crate::solve::{Options, WantAutomaton, solve};

/// With no more variables than this, one search gives all their values.
const MOST_FREE: usize = 2;

/// Values under which the formula can hold, for at least its first `count` variables.
pub fn satisfy(
    formulas: &mut Formulas,
    formula: Ref,
    count: usize,
    options: &Options,
) -> Result<Option<FxHashMap<Var, Sum>>, Error> {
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
