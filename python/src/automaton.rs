//! Finished automata, over words and over trees.

use std::io;
use std::sync::Arc;

use monaco::{Order, Track};
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;

use crate::answers::truth;
use crate::program::Program;
use crate::running::{Limits, ask, perform};

#[pyclass(frozen, module = "monaco_ws1s._native")]
pub struct Automaton(Arc<monaco::Automaton>);

#[pyclass(frozen, module = "monaco_ws1s._native")]
pub struct TreeAutomaton(Arc<monaco::TreeAutomaton>);

#[pyfunction]
pub fn automaton(py: Python, program: &Program, limits: Limits) -> PyResult<Automaton> {
    let program = program.0.clone();
    Ok(Automaton(ask(py, limits, move |solver| solver.automaton(&program))?.into()))
}

#[pyfunction]
pub fn tree_automaton(py: Python, program: &Program, limits: Limits) -> PyResult<TreeAutomaton> {
    let program = program.0.clone();
    Ok(TreeAutomaton(ask(py, limits, move |solver| solver.tree_automaton(&program))?.into()))
}

fn variables(tracks: &[Track]) -> Vec<(&str, &'static str)> {
    let sort = |order| match order {
        Order::Boolean => "var0",
        Order::First => "var1",
        Order::Second => "var2",
        _ => "Int",
    };
    tracks.iter().map(|track| (&*track.name, sort(track.order))).collect()
}

fn text_of(write: impl FnOnce(&mut Vec<u8>) -> io::Result<()>) -> Result<String, monaco::Error> {
    let mut bytes = Vec::new();
    write(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

impl Automaton {
    fn checked(&self, state: isize) -> PyResult<usize> {
        let known = usize::try_from(state).ok().filter(|&state| state < self.0.states());
        known.ok_or_else(|| PyIndexError::new_err(format!("there is no state {state}")))
    }
}

#[pymethods]
impl Automaton {
    fn variables(&self) -> Vec<(&str, &'static str)> {
        variables(self.0.tracks())
    }

    /// The start, and the bounds of the states that it leads to.
    fn states(&self) -> (usize, usize, usize) {
        let (start, states) = self.0.reading_states();
        (start, states.start, states.end)
    }

    fn mark(&self, state: isize) -> PyResult<Option<bool>> {
        Ok(truth(self.0.mark(self.checked(state)?)))
    }

    /// The letter has a 1 on these tracks.
    fn step(&self, state: isize, tracks: Vec<usize>) -> PyResult<usize> {
        let mut letter = vec![false; self.0.tracks().len()];
        tracks.into_iter().for_each(|track| letter.get_mut(track).into_iter().for_each(|bit| *bit = true));
        Ok(self.0.step(self.checked(state)?, &letter))
    }

    fn transitions(&self, py: Python, state: isize) -> PyResult<Vec<(String, usize)>> {
        let (automaton, state) = (self.0.clone(), self.checked(state)?);
        let letters = 1_usize.checked_shl(automaton.tracks().len() as u32).unwrap_or(usize::MAX);
        perform(py, letters, move || {
            Ok(automaton.transitions(state).iter().map(|edge| (edge.guard.to_string(), edge.target)).collect())
        })
    }

    fn to_dot(&self, py: Python, hide_sink: bool) -> PyResult<String> {
        let automaton = self.0.clone();
        perform(py, usize::MAX, move || Ok(automaton.to_dot(hide_sink)))
    }

    fn to_hoa(&self, py: Python) -> PyResult<String> {
        let automaton = self.0.clone();
        perform(py, usize::MAX, move || Ok(automaton.to_hoa()))
    }

    fn to_mona(&self, py: Python) -> PyResult<String> {
        let automaton = self.0.clone();
        perform(py, usize::MAX, move || text_of(|out| automaton.write(out)))
    }
}

#[pymethods]
impl TreeAutomaton {
    fn variables(&self) -> Vec<(&str, &'static str)> {
        variables(self.0.tracks())
    }

    fn states(&self) -> usize {
        self.0.states()
    }

    fn to_mona(&self, py: Python) -> PyResult<String> {
        let automaton = self.0.clone();
        perform(py, usize::MAX, move || text_of(|out| automaton.write(out)))
    }
}
