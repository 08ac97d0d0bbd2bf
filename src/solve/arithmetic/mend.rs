//! The next `check-sat` from the last model, so that a long dialogue does not solve all its assertions each time.
//!
//! At first only variables that are new may get a value. Then those of the new assertions may change, and then their
//! neighbours. The assertions that this touches may also be unsatisfiable by themselves.

use rustc_hash::FxHashSet;

use super::decide::{Assignment, Effort, is_too_hard};
use super::model::Model;
use crate::base::error::Error;
use crate::base::tuning::arithmetic::MENDING_ROUNDS;
use crate::front::smtlib::{Formulas, Ref};
use crate::logic::Var;

/// Whether `old` and `new` can hold together, if that is easy to tell. The model satisfies `old`, and still does
/// afterwards. After `Some(true)` it satisfies `new` too.
pub fn mend(
    formulas: &mut Formulas,
    model: &mut Model,
    old: impl Iterator<Item = Ref> + Clone,
    new: Ref,
) -> Result<Option<bool>, Error> {
    let completed = model.complete(formulas, Effort::Brief);
    match completed.and_then(|()| formulas.scratch(|formulas| try_rounds(formulas, model, old, new))) {
        Err(error) if is_too_hard(&error) => Ok(None),
        result => result,
    }
}

fn try_rounds(
    formulas: &mut Formulas,
    model: &mut Model,
    old: impl Iterator<Item = Ref> + Clone,
    new: Ref,
) -> Result<Option<bool>, Error> {
    let (mut loose, mut part) = (FxHashSet::<Var>::default(), new);
    for round in 0..MENDING_ROUNDS {
        if round > 0 {
            loose.extend(formulas.vars(part));
            let is_touched = |&assertion: &Ref| formulas.vars(assertion).iter().any(|var| loose.contains(var));
            let touched: Vec<_> = old.clone().filter(is_touched).collect();
            part = formulas.and(touched.into_iter().chain([new]));
        }
        let fixed = formulas.vars(part).iter().filter(|var| !loose.contains(var));
        let fixed: Assignment = fixed.filter_map(|var| Some((*var, model.values.get(var)?.clone()))).collect();
        let rest = formulas.substitute(part, &fixed)?;
        if let Some(mut found) = Model::find(formulas, rest, Effort::Brief)? {
            found.complete(formulas, Effort::Brief)?;
            let changed = formulas.vars(part).iter().filter(|var| !fixed.contains_key(var));
            model.values.extend(changed.map(|&var| (var, found.value(var))));
            return Ok(Some(true));
        } else if rest == part || Model::find(formulas, part, Effort::Brief)?.is_none() {
            return Ok(Some(false));
        }
    }
    Ok(None)
}
