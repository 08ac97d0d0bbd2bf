//! Questions whose answers are examples, and those examples as the package's values.

use std::sync::{Arc, Mutex, PoisonError};

use monaco::{Answer, Example, Mark, Node, Term, Value};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyDict, PyFrozenSet, PyTuple, PyType};

use crate::program::Program;
use crate::running::{Limits, ask};

const VALUES: &str = "monaco_ws1s._values";

type Object<'py> = Bound<'py, PyAny>;
/// A verdict, a satisfying example and a counter-example.
type Verdict<'py> = (String, Option<Object<'py>>, Option<Object<'py>>);
/// A witness, and what the two sides say of it.
type Difference<'py> = (Object<'py>, Option<bool>, Option<bool>);

pub fn truth(mark: Mark) -> Option<bool> {
    (mark != Mark::DontCare).then_some(mark == Mark::Accept)
}

fn node<'py>(py: Python<'py>, node: &Node) -> PyResult<Object<'py>> {
    static CLASS: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    let path = PyTuple::new(py, node.path().iter().map(|&is_right| usize::from(is_right)))?;
    CLASS.import(py, VALUES, "Node")?.call1((node.to_string(), node.universe(), path))
}

/// Without recursion, as a term can be as deep as a list is long.
fn term<'py>(py: Python<'py>, start: &Node, term: &Term) -> PyResult<Object<'py>> {
    let (class, mut terms, mut next) = (py.import(VALUES)?.getattr("Term")?, vec![term.clone()], 0);
    while let Some(outer) = terms.get(next).cloned() {
        terms.extend(outer.components());
        next += 1;
    }
    let mut finished = std::collections::VecDeque::new();
    for (index, term) in terms.iter().enumerate().rev() {
        let components = PyTuple::new(py, finished.drain(..term.components().count()).rev().collect::<Vec<_>>())?;
        let start = (index == 0).then(|| node(py, start)).transpose()?;
        finished.push_back(class.call1((term.variant(), components, start))?);
    }
    Ok(finished.pop_front().expect("the outermost term is left"))
}

fn nodes<'py>(py: Python<'py>, nodes: &[Node]) -> PyResult<Vec<Object<'py>>> {
    nodes.iter().map(|each| node(py, each)).collect()
}

fn value<'py>(py: Python<'py>, value: &Value) -> PyResult<Object<'py>> {
    match value {
        Value::Boolean(truth) => truth.into_bound_py_any(py),
        Value::Position(position) => position.into_bound_py_any(py),
        Value::Integer(number) => number.into_bound_py_any(py),
        Value::Set(positions) => Ok(PyFrozenSet::new(py, positions)?.into_any()),
        Value::Node(one) => node(py, one),
        Value::Nodes(all) => Ok(PyFrozenSet::new(py, nodes(py, all)?)?.into_any()),
        Value::Term(start, whole) => term(py, start, whole),
        other => other.to_string().into_bound_py_any(py),
    }
}

fn example<'py>(py: Python<'py>, example: &Example) -> PyResult<Object<'py>> {
    static CLASS: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    let values = PyDict::new(py);
    example.values().try_for_each(|(name, each)| values.set_item(name, value(py, each)?))?;
    let nodes = PyTuple::new(py, nodes(py, &example.nodes())?)?;
    let is_arithmetic = example.values().any(|(_, each)| matches!(each, Value::Integer(_)));
    CLASS.import(py, VALUES, "Example")?.call1((values, example.length(), nodes, is_arithmetic))
}

fn verdict<'py>(py: Python<'py>, answer: &Answer) -> PyResult<Verdict<'py>> {
    let [satisfying, counter] = [answer.satisfying_example(), answer.counter_example()]
        .map(|found| found.map(|found| example(py, found)).transpose());
    Ok((answer.verdict().to_string(), satisfying?, counter?))
}

/// The main formula's verdict, and then that of each `verify` with its title.
#[pyfunction]
pub fn solve<'py>(py: Python<'py>, program: &Program, limits: Limits) -> PyResult<Vec<(Verdict<'py>, Option<String>)>> {
    let program = program.0.clone();
    let outcome = ask(py, limits, move |solver| solver.solve(&program))?;
    let answers = [(None, outcome.answer())].into_iter().chain(outcome.verifications());
    answers.map(|(title, answer)| Ok((verdict(py, answer)?, title.map(str::to_owned)))).collect()
}

#[pyfunction]
pub fn difference<'py>(
    py: Python<'py>,
    left: &Program,
    right: &Program,
    one_way: bool,
    limits: Limits,
) -> PyResult<Option<Difference<'py>>> {
    let (left, right) = (left.0.clone(), right.0.clone());
    let compare = if one_way { monaco::Solver::excess } else { monaco::Solver::difference };
    let found = ask(py, limits, move |solver| compare(solver, &left, &right))?;
    found.map(|found| Ok((example(py, &found.example)?, truth(found.left), truth(found.right)))).transpose()
}

#[pyclass(frozen, module = "monaco_ws1s._native")]
pub struct Models {
    search: Arc<Mutex<monaco::Models>>,
    /// A model waits here until it is handed out, so that an interrupt loses none.
    found: Arc<Mutex<Option<Example>>>,
    limits: Limits,
}

#[pymethods]
impl Models {
    #[new]
    fn new(program: &Program, limits: Limits) -> Models {
        Models { search: Arc::new(monaco::Solver::new().models(&program.0).into()), found: Arc::default(), limits }
    }

    fn __iter__(this: PyRef<Models>) -> PyRef<Models> {
        this
    }

    fn __next__<'py>(&self, py: Python<'py>) -> PyResult<Option<Object<'py>>> {
        loop {
            let (search, found) = (self.search.clone(), self.found.clone());
            let has_more = ask(py, self.limits, move |solver| {
                let mut search = search.lock().unwrap_or_else(PoisonError::into_inner);
                if found.lock().unwrap_or_else(PoisonError::into_inner).is_some() {
                    return Ok(true);
                }
                search.resume_with(solver);
                let Some(model) = search.next().transpose()? else { return Ok(false) };
                *found.lock().unwrap_or_else(PoisonError::into_inner) = Some(model);
                Ok(true)
            })?;
            // Another thread that shares this iterator may have taken the model.
            let model = self.found.lock().unwrap_or_else(PoisonError::into_inner).take();
            if model.is_some() || !has_more {
                return model.map(|model| example(py, &model)).transpose();
            }
        }
    }
}
