//! The scheduler's front door: claims go in, and a table or two examples come out for each.

use std::sync::Arc;

use super::claim::Question;
use super::options::{Options, Strategy, WantAutomaton};
use super::state::{State, Target};
use super::statistics::Statistics;
use super::tables::Tables;
use super::view::{Table, View};
use super::workers;
use crate::base::error::Error;
use crate::base::limits::{Limits, Stop};
use crate::base::tuning::schedule::{GENEROUS_AMOUNT, SMALL_AMOUNT};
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

    /// Decides the next of the questions. `is_last` says that no later one's fixed amount of work will start from
    /// what this one leaves behind.
    pub fn decide_next(&mut self, want: WantAutomaton, is_last: bool) -> Result<Decision<K::Table>, Error> {
        let state = &mut self.0;
        let want = if state.options.strategy == Strategy::Eager { WantAutomaton::Always } else { want };
        let fixed = match want {
            WantAutomaton::Never | WantAutomaton::Always => None,
            WantAutomaton::IfCheap => Some(SMALL_AMOUNT),
            WantAutomaton::IfFeasible => Some(GENEROUS_AMOUNT),
        };
        state.budgets.forget_examples();
        state.restart_written();
        if state.claims[0].sides.is_some() {
            // Nobody asks for an input on which the sides agree.
            state.examples[0] = Some(None);
        }
        if let Some(fixed) = fixed.filter(|&fixed| state.claims[0].question.least_size() <= fixed) {
            reach(state, Target { examples_suffice: false, until: Some(state.rewritten_work() + fixed) }, 1)?;
        }
        let certain = want == WantAutomaton::Always || state.has_table();
        if !state.is_decided() {
            let threads = if is_last || fixed.is_none() { state.options.threads } else { 1 };
            reach(state, Target { examples_suffice: want != WantAutomaton::Always, until: None }, threads)?;
        }
        if !state.is_decided() {
            let out_of_memory = || Error::stopped(Stop::Memory, state.stepper.limits.growing());
            return Err(state.failure.clone().unwrap_or_else(out_of_memory));
        }

        let (goals, examples) = (&mut state.planner.goals, std::mem::take(&mut state.examples));
        let view = goals.view(&state.claims[0].verdict);
        let closed = state.refutation.take().and_then(|refutation| refutation.closed);
        let claim = state.claims.pop_front();
        claim.iter().flat_map(|claim| claim.uses()).chain(&closed).for_each(|used| goals.release(used));
        Ok(match view {
            Some(view) => Decision::Table { view, certain },
            None => Decision::Examples(examples.map(Option::flatten)),
        })
    }

    pub fn into_statistics(mut self) -> Statistics {
        self.0.statistics.levers = self.0.planner.logic.levers;
        self.0.statistics
    }
}

fn reach<K: Tables>(state: &mut State<K>, target: Target, threads: usize) -> Result<(), Error> {
    state.target = target;
    state.restart_rewritten();
    workers::run(state, threads).map_err(|stop| Error::stopped(stop, state.stepper.limits.growing()))
}
