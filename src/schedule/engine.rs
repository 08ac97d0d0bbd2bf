//! The scheduler's front door: claims go in, and a table or two examples come out for each.
//!
//! A claim first gets a fixed amount of work towards its table, if that is nice to have, and then whatever it takes to
//! reach its examples. Without a deadline the claims go in order. With one they take turns that grow, and look for
//! their examples from the second turn on, so that a hard claim or a huge automaton costs no other answer.

use std::sync::Arc;

use super::options::{Options, WantAutomaton};
use super::question::Question;
use super::state::{ExamplesAre, State, Target};
use super::statistics::Statistics;
use super::tables::Tables;
use super::view::{Table, View};
use super::workers;
use crate::base::error::Error;
use crate::base::limits::{Limits, Stop};
use crate::base::tuning::schedule::{CLAIM_TURN_GROWTH, SMALL_AMOUNT};
use crate::logic::Logic;

pub enum Decision<T: Table> {
    /// The minimal three-valued table over the claim's variables, and whether every run would have reached it.
    Table { view: View<T>, certain: bool },
    /// The least rejected and the least accepted input.
    Examples([Option<T::Example>; 2]),
}

pub struct Engine<'a, K: Tables>(State<'a, K>);

impl<'a, K: Tables> Engine<'a, K> {
    pub fn new(
        tables: &'a K,
        logic: &'a mut Logic,
        questions: Vec<Question>,
        options: &'a Options,
        limits: &'a Arc<Limits>,
    ) -> Engine<'a, K> {
        Engine(State::new(tables, logic, questions, options, limits))
    }

    /// What `finish` makes of each question's decision, or the limit that the question met, in the questions' order.
    /// `finish` gets the question's place, and is called as soon as the decision is there.
    pub fn decide_all<R>(
        &mut self,
        mut finish: impl FnMut(usize, Decision<K::Table>) -> Result<R, Stop>,
    ) -> Vec<Result<R, Error>> {
        let (state, mut results) = (&mut self.0, Vec::new());
        while let Some(place) = state.claims.front().map(|claim| claim.place) {
            match take_turn(state) {
                Ok(Turn::Paused) => state.claims.rotate_left(1),
                turn => {
                    let finish = |decision| finish(place, decision).map_err(|stop| Error::stopped(stop, None));
                    results.push((place, conclude(state, turn.err()).and_then(finish)));
                }
            }
        }
        results.sort_by_key(|result| result.0);
        results.into_iter().map(|result| result.1).collect()
    }

    pub fn into_statistics(mut self) -> Statistics {
        self.0.statistics.levers = self.0.planner.logic.levers;
        self.0.statistics
    }
}

enum Turn {
    Decided,
    Paused,
}

/// Works on the first claim.
fn take_turn<K: Tables>(state: &mut State<K>) -> Result<Turn, Stop> {
    let (has_deadline, is_alone) = (state.stepper.limits.has_deadline(), state.claims.len() == 1);
    let claim = &mut state.claims[0];
    let (is_first, work) =
        (claim.turns == 0, SMALL_AMOUNT.saturating_mul(CLAIM_TURN_GROWTH.saturating_pow(claim.turns)));
    claim.turns += 1;
    state.stepper.limits.work_on(claim.growing);
    state.budgets.forget_examples();
    state.restart_written();

    let fixed = state.claims[0].fixed_work;
    if fixed > 0 {
        let before = state.rewritten_work();
        let examples = if has_deadline && !is_first { ExamplesAre::Sought } else { ExamplesAre::Ignored };
        let pause_at = (has_deadline && (is_first || !is_alone)).then(|| state.statistics.work().saturating_add(work));
        reach(state, Target { examples, until: Some(before + fixed), pause_at }, 1)?;
        let left = fixed.saturating_sub(state.rewritten_work() - before);
        state.claims[0].is_certain = state.has_table();
        if left > 0 && !state.has_table() && state.is_paused() {
            state.claims[0].fixed_work = left;
            return Ok(Turn::Paused);
        }
        state.claims[0].fixed_work = 0;
    }
    if !state.is_decided() {
        // A fixed amount of work must start from the same tables in every run, and threads race.
        let threads = if state.claims.iter().any(|claim| claim.fixed_work > 0) { 1 } else { state.options.threads };
        let needs_table = state.claims[0].question.want == WantAutomaton::Always;
        let examples = if needs_table { ExamplesAre::Ignored } else { ExamplesAre::Enough };
        let pause_at = (has_deadline && !is_alone).then(|| state.statistics.work().saturating_add(work));
        reach(state, Target { examples, until: None, pause_at }, threads)?;
    }
    match (state.is_decided(), state.is_paused()) {
        (true, _) => Ok(Turn::Decided),
        (false, true) => Ok(Turn::Paused),
        (false, false) => Err(Stop::Memory),
    }
}

fn reach<K: Tables>(state: &mut State<K>, target: Target, threads: usize) -> Result<(), Stop> {
    state.target = target;
    state.restart_rewritten();
    let result = workers::run(state, threads);
    state.claims[0].growing = state.stepper.limits.growing();
    result
}

/// Takes the first claim off the list. Even if a limit stopped the work on its table, its examples may be there.
fn conclude<K: Tables>(state: &mut State<K>, stop: Option<Stop>) -> Result<Decision<K::Table>, Error> {
    let is_decided = state.is_decided() && stop != Some(Stop::Cancelled);
    let mut claim = state.claims.pop_front().expect("a claim has just had its turn");
    let goals = &mut state.planner.goals;
    let view = goals.view(&claim.verdict);
    claim.uses().for_each(|used| goals.release(used));
    match (view, stop) {
        (_, Some(stop)) if !is_decided => {
            let first_failure = claim.failure.filter(|_| stop == Stop::Memory);
            Err(first_failure.unwrap_or_else(|| Error::stopped(stop, claim.growing)))
        }
        (Some(view), _) => {
            Ok(Decision::Table { view, certain: claim.is_certain || claim.question.want == WantAutomaton::Always })
        }
        (None, _) => Ok(Decision::Examples(std::mem::take(&mut claim.examples).map(Option::flatten))),
    }
}
