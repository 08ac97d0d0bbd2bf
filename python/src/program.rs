//! Programs that are read or built.

use std::path::PathBuf;

use monaco::{Dialect, Language, Next, Reader};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::expression::{Expression, header_named};
use crate::running::perform;

#[pyclass(frozen, module = "monaco_ws1s._native")]
pub struct Program(pub monaco::Program);

/// The names of `--lang`.
const LANGUAGES: [(&str, Language); 5] = [
    ("mona", Language::Mona),
    ("ltlf", Language::Ltlf),
    ("ppltl", Language::Ppltl),
    ("smt2", Language::Smtlib),
    ("dfa", Language::Automaton),
];

/// The names of a language, of a dialect and of the meaning of `X`, and MONA's `-m`.
type Choices = (Option<String>, Option<String>, Option<String>, bool);

fn choose<T: Copy>(argument: &str, name: Option<String>, choices: &[(&str, T)]) -> PyResult<Option<T>> {
    let Some(name) = name else { return Ok(None) };
    choices.iter().find(|choice| choice.0 == name).map(|choice| Some(choice.1)).ok_or_else(|| {
        let names: Vec<_> = choices.iter().map(|choice| format!("'{}'", choice.0)).collect();
        PyValueError::new_err(format!("{argument} must be one of {}, and not '{name}'", names.join(", ")))
    })
}

fn reader((language, dialect, next, last_position): Choices) -> PyResult<Reader> {
    let dialects: Vec<_> = Dialect::ALL.iter().map(|&dialect| (dialect.name(), dialect)).collect();
    let reader = Reader::new().last_position(last_position);
    let reader = choose("lang", language, &LANGUAGES)?.into_iter().fold(reader, Reader::language);
    let reader = choose("dialect", dialect, &dialects)?.into_iter().fold(reader, Reader::dialect);
    let next = choose("next", next, &[("strong", Next::Strong), ("weak", Next::Weak)])?;
    Ok(next.into_iter().fold(reader, Reader::next))
}

#[pymethods]
impl Program {
    #[staticmethod]
    fn parse(py: Python, text: String, choices: Choices) -> PyResult<Program> {
        let reader = reader(choices)?;
        // A quoted name may be that of a file of any size.
        let size = if text.contains('"') { usize::MAX } else { text.len() };
        perform(py, size, move || reader.parse(&text)).map(Program)
    }

    #[staticmethod]
    fn read(py: Python, path: PathBuf, choices: Choices) -> PyResult<Program> {
        let reader = reader(choices)?;
        perform(py, usize::MAX, move || reader.open(path)).map(Program)
    }

    #[staticmethod]
    fn build(py: Python, expression: &Expression, logic: Option<&str>) -> PyResult<Program> {
        let (formula, header) = (expression.formula()?, logic.map(header_named).transpose()?);
        perform(py, expression.size, move || monaco::Program::parse(&formula.to_program(header)?)).map(Program)
    }

    fn language(&self) -> Option<&'static str> {
        LANGUAGES.iter().find(|language| language.1 == self.0.language()).map(|language| language.0)
    }

    fn notes(&self) -> Vec<String> {
        self.0.notes().iter().map(ToString::to_string).collect()
    }
}
