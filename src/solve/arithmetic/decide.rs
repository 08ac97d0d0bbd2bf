//! Which procedure decides a formula.
//!
//! The search is quick on many variables, Boolean structure and large numbers. Automata are quick on few variables
//! under alternating quantifiers, and on periodic sets. Which will win is hard to tell, so they race.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{automata, search};
use crate::base::error::{Cause, Error, ErrorKind};
use crate::base::limits::{Limits, Stop};
use crate::base::race::race;
use crate::base::tuning::arithmetic::HEAD_START;
use crate::front::smtlib::{Formulas, Ref, Sum};
use crate::logic::Var;
use crate::solve::{Options, Strategy};

/// A number for each of some variables. A Boolean's is 0 or 1.
pub type Assignment = FxHashMap<Var, Sum>;

/// How hard to try.
#[derive(Clone, Copy)]
pub enum Effort<'a> {
    /// Only the search's head start. Past that, the error is one that [`is_too_hard`].
    Brief,
    Full(&'a Options),
}

pub fn is_too_hard(error: &Error) -> bool {
    error.cause() == Cause::Limit(Stop::Budget)
}

/// Whether the options leave the choice of the procedure open. Any other asks for the engine.
pub fn allows_search(options: &Options) -> bool {
    options.strategy == Strategy::Auto && options.only_plan.is_none()
}

/// Values under which the formula can hold, for at least its first `count` variables.
pub fn decide(
    formulas: &mut Formulas,
    formula: Ref,
    count: usize,
    effort: Effort,
) -> Result<Option<Assignment>, Error> {
    if let Effort::Full(options) = effort
        && !allows_search(options)
    {
        return formulas.scratch(|formulas| automata::satisfy(formulas, formula, count, options));
    }
    formulas.meter.allow(HEAD_START);
    let early = formulas.scratch(|formulas| search::satisfy(formulas, formula));
    formulas.meter.allow(u64::MAX);
    let (Err(Stop::Budget), Effort::Full(options)) = (&early, effort) else { return Ok(early?) };

    // Each works on a copy, so what is left of the loser's work changes no later answer.
    let (formulas, limits) = (&*formulas, formulas.meter.limits());
    let on_one_thread = Options { threads: 1, ..options.clone() };
    let by_automata =
        |limits: &Arc<Limits>| automata::satisfy(&mut formulas.copy(limits), formula, count, &on_one_thread);
    let by_search = |limits: &Arc<Limits>| Ok(search::satisfy(&mut formulas.copy(limits), formula)?);
    let threads = if options.threads == 0 {
        std::thread::available_parallelism().map_or(1, usize::from)
    } else {
        options.threads
    };
    match race(limits, threads == 1, by_search, by_automata) {
        // Most likely it was the automata that took the memory.
        Err(error) if error.kind() == ErrorKind::Memory => by_search(limits),
        result => result,
    }
}
