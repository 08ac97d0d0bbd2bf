//! Runs a script command by command, and answers its questions as an SMT solver does.

use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::model::Model;
use crate::base::error::{Error, ErrorKind};
use crate::base::limits::Limits;
use crate::front::smtlib::{Id, Question, Reader, Reply, Script, Sort};
use crate::solve::Options;

pub struct Responder {
    script: Script,
    options: Options,
    /// What the last `sat` found, as long as the assertions have not changed since.
    model: Option<Model>,
}

impl Responder {
    pub fn new(options: Options, limits: &Arc<Limits>) -> Responder {
        Responder { script: Script::new(limits), options, model: None }
    }

    pub fn has_exited(&self) -> bool {
        self.script.has_exited()
    }

    /// Runs one command, and gives its response if it has one.
    pub fn run(&mut self, reader: &Reader, command: Result<Id, Error>) -> Result<Option<String>, Error> {
        let revision = self.script.revision();
        let reply = self.script.run(reader, command);
        if self.script.revision() != revision {
            self.model = None;
        }
        Ok(Some(match reply? {
            Reply::Silence => return Ok(None),
            Reply::Text(text) => text,
            Reply::Ask(Question::Satisfiable(assumptions)) => self.check(reader, assumptions)?.to_owned(),
            Reply::Ask(Question::Model { command }) => self.definitions(reader, command)?,
            Reply::Ask(Question::Values { command, terms }) => self.values(reader, command, terms)?,
        }))
    }

    fn check(&mut self, reader: &Reader, assumptions: &[Id]) -> Result<&'static str, Error> {
        self.model = None;
        let formula = self.script.conjunction(reader, assumptions)?;
        Ok(match Model::find(self.script.formulas(), formula, &self.options)? {
            None => "unsat",
            Some(_) if self.script.lacks_an_assertion() => "unknown",
            model => {
                self.model = model;
                "sat"
            }
        })
    }

    fn definitions(&mut self, reader: &Reader, command: Id) -> Result<String, Error> {
        let model = self.model.as_mut().ok_or_else(|| no_model(reader, command))?;
        model.complete(self.script.formulas(), &self.options)?;
        let constants: Vec<_> = self.script.constants().collect();
        let lines = constants.into_iter().map(|(var, name)| {
            let sort = self.script.formulas().sort(var);
            let value = spelled(sort, &model.value(var).constant);
            format!("  (define-fun {} () {sort:?} {value})\n", reader.source(name))
        });
        Ok(format!("(\n{})", lines.collect::<String>()))
    }

    /// The value of a term is that of a variable that equals it.
    fn values(&mut self, reader: &Reader, command: Id, terms: Id) -> Result<String, Error> {
        let model = self.model.as_mut().ok_or_else(|| no_model(reader, command))?;
        let mut pairs = Vec::new();
        for &term in reader.list(terms)? {
            let (var, equation) = self.script.equation(reader, term)?;
            let formulas = self.script.formulas();
            let equation = model.apply(formulas, equation, var, &self.options)?;
            let mut solution = Model::find(formulas, equation, &self.options)?.expect("every term has a value");
            solution.complete(formulas, &self.options)?;
            let value = spelled(formulas.sort(var), &solution.value(var).constant);
            pairs.push(format!("({} {value})", reader.source(term)));
        }
        Ok(format!("({})", pairs.join(" ")))
    }
}

fn no_model(reader: &Reader, command: Id) -> Error {
    Error::new(ErrorKind::Meaning, "there is no model: it needs `sat` as the last answer", reader.span(command))
}

fn spelled(sort: Sort, value: &BigInt) -> String {
    match sort {
        Sort::Bool => (!value.is_zero()).to_string(),
        _ if value.is_negative() => format!("(- {})", value.magnitude()),
        _ => value.to_string(),
    }
}
