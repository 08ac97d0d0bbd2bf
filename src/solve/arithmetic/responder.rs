//! Runs a script command by command, and answers its questions as an SMT solver does.

use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::decide::{Effort, allows_search};
use super::mend::mend;
use super::model::Model;
use crate::base::error::{Error, ErrorKind};
use crate::base::limits::{Limits, Meter};
use crate::base::tuning::arithmetic::ASSERTIONS_TO_MEND;
use crate::front::smtlib::{Assertion, Id, Question, Reader, Ref, Reply, Script, Sort};
use crate::logic::Var;
use crate::solve::Options;

pub struct Responder {
    script: Script,
    options: Options,
    limits: Arc<Limits>,
    /// The last answer, as long as the assertions have not changed since.
    answer: Option<Answer>,
    /// The last model, with the revision up to which it satisfies the assertions.
    model: Option<(Model, u64)>,
    /// An assertion that contradicts those before it, by its place and its revision.
    refuted: Option<(usize, u64)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Answer {
    Sat,
    Unsat,
    /// With its `:reason-unknown`.
    Unknown(&'static str),
}

impl Responder {
    pub fn new(options: Options, limits: &Arc<Limits>) -> Responder {
        Responder {
            script: Script::new(limits),
            options,
            limits: limits.clone(),
            answer: None,
            model: None,
            refuted: None,
        }
    }

    pub fn has_exited(&self) -> bool {
        self.script.has_exited()
    }

    /// Runs one command, and gives its response if it has one.
    pub fn run(&mut self, reader: &Reader, command: Result<Id, Error>) -> Result<Option<String>, Error> {
        let revision = self.script.revision();
        let reply = self.script.run(reader, command);
        if self.script.revision() != revision {
            self.answer = None;
        }
        Ok(Some(match reply? {
            Reply::Silence => return Ok(None),
            Reply::Text(text) => text,
            Reply::Reset(text) => {
                (self.model, self.refuted) = (None, None);
                return Ok(text);
            }
            Reply::Ask(Question::Satisfiable(assumptions)) => self.check(reader, assumptions)?.to_owned(),
            Reply::Ask(Question::Model { command }) => self.definitions(reader, command)?,
            Reply::Ask(Question::Values { command, terms }) => self.values(reader, command, terms)?,
            Reply::Ask(Question::Assignment { command }) => self.assignment(reader, command)?,
            Reply::Ask(Question::Reason { command }) => match self.answer {
                Some(Answer::Unknown(reason)) => format!("(:reason-unknown {reason})"),
                _ => {
                    return Err(out_of_turn(
                        "there is no reason: it needs `unknown` as the last answer",
                        reader,
                        command,
                    ));
                }
            },
        }))
    }

    fn check(&mut self, reader: &Reader, assumptions: &[Id]) -> Result<&'static str, Error> {
        let assumed = match self.script.conjunction(reader, assumptions) {
            Err(error) if matches!(error.kind(), ErrorKind::Syntax | ErrorKind::Meaning) => return Err(error),
            assumed => assumed,
        };
        let limits = self.limits.question(self.script.timeout(), Arc::default());
        self.script.formulas().meter = Meter::new(&limits);
        let verdict = assumed.and_then(|assumed| self.is_satisfiable(assumed));
        self.script.formulas().meter = Meter::new(&self.limits);
        let answer = match verdict.map_err(|error| error.kind()) {
            Ok(false) => Answer::Unsat,
            Ok(true) if !self.script.lacks_an_assertion() => Answer::Sat,
            Err(ErrorKind::Timeout) => Answer::Unknown("timeout"),
            Err(ErrorKind::Memory) => Answer::Unknown("memout"),
            _ => Answer::Unknown("incomplete"),
        };
        self.answer = Some(answer);
        Ok(match answer {
            Answer::Sat => "sat",
            Answer::Unsat => "unsat",
            Answer::Unknown(_) => "unknown",
        })
    }

    /// Whether the assertions can hold together with the formula. If so, the model shows how.
    fn is_satisfiable(&mut self, assumed: Ref) -> Result<bool, Error> {
        let revision = self.script.revision();
        let (formulas, assertions) = self.script.assertions();
        if self.refuted.is_some_and(|(place, revision)| assertions.get(place).is_some_and(|it| it.revision == revision))
        {
            return Ok(false);
        }
        let mut verdict = None;
        if let Some((model, valid_until)) = &mut self.model
            && assertions.len() >= ASSERTIONS_TO_MEND
            && allows_search(&self.options)
        {
            let (old, new) = assertions.split_at(assertions.partition_point(|it| it.revision <= *valid_until));
            let new = formulas.and(formulas_of(new).chain([assumed]));
            verdict = mend(formulas, model, formulas_of(old), new)?;
            if verdict == Some(true) {
                *valid_until = revision;
            }
        }
        if verdict.is_none() {
            let all = formulas.and(formulas_of(assertions).chain([assumed]));
            let model = Model::find(formulas, all, Effort::Full(&self.options))?;
            verdict = Some(model.is_some());
            self.model = model.map(|model| (model, revision)).or(self.model.take());
        }
        if verdict == Some(false) && assumed == Ref::TRUE {
            self.refuted = assertions.last().map(|last| (assertions.len() - 1, last.revision));
        }
        Ok(verdict == Some(true))
    }

    fn definitions(&mut self, reader: &Reader, command: Id) -> Result<String, Error> {
        let model = current(&mut self.model, self.answer, reader, command)?;
        model.complete(self.script.formulas(), Effort::Full(&self.options))?;
        let constants: Vec<_> = self.script.constants().collect();
        let lines = constants.into_iter().map(|(var, name)| {
            let sort = self.script.formulas().sort(var);
            let value = spelled(sort, &model.value(var).constant);
            format!("  (define-fun {} () {sort:?} {value})\n", reader.source(name))
        });
        Ok(format!("(\n{})", lines.collect::<String>()))
    }

    fn values(&mut self, reader: &Reader, command: Id, terms: Id) -> Result<String, Error> {
        current(&mut self.model, self.answer, reader, command)?;
        let equations = reader.list(terms)?.iter().map(|&term| Ok((term, self.script.equation(reader, term)?)));
        let equations = equations.collect::<Result<_, Error>>()?;
        self.pairs(reader, command, equations)
    }

    fn assignment(&mut self, reader: &Reader, command: Id) -> Result<String, Error> {
        let equations = self.script.named_formulas();
        self.pairs(reader, command, equations)
    }

    /// Each term with its value, which is that of a variable that equals it.
    fn pairs(&mut self, reader: &Reader, command: Id, equations: Vec<(Id, (Var, Ref))>) -> Result<String, Error> {
        let model = current(&mut self.model, self.answer, reader, command)?;
        let (formulas, effort, mut pairs) = (self.script.formulas(), Effort::Full(&self.options), Vec::new());
        for (term, (var, equation)) in equations {
            let equation = model.apply(formulas, equation, var, effort)?;
            let mut solution = Model::find(formulas, equation, effort)?.expect("every term has a value");
            solution.complete(formulas, effort)?;
            let value = spelled(formulas.sort(var), &solution.value(var).constant);
            pairs.push(format!("({} {value})", reader.source(term)));
        }
        Ok(format!("({})", pairs.join(" ")))
    }
}

fn formulas_of(assertions: &[Assertion]) -> impl Iterator<Item = Ref> + Clone {
    assertions.iter().filter_map(|assertion| assertion.formula)
}

/// The model, if it may be asked for.
fn current<'a>(
    model: &'a mut Option<(Model, u64)>,
    answer: Option<Answer>,
    reader: &Reader,
    command: Id,
) -> Result<&'a mut Model, Error> {
    let model = model.as_mut().filter(|_| answer == Some(Answer::Sat)).map(|model| &mut model.0);
    model.ok_or_else(|| out_of_turn("there is no model: it needs `sat` as the last answer", reader, command))
}

fn out_of_turn(message: &str, reader: &Reader, command: Id) -> Error {
    Error::new(ErrorKind::Meaning, message, reader.span(command))
}

fn spelled(sort: Sort, value: &BigInt) -> String {
    match sort {
        Sort::Bool => (!value.is_zero()).to_string(),
        _ if value.is_negative() => format!("(- {})", value.magnitude()),
        _ => value.to_string(),
    }
}
