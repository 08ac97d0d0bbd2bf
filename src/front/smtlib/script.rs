//! The commands of a script, and their responses.

use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::formula::{Ref, Sort, Test};
use super::model::Model;
use super::sexpr::{Id, Reader, Sexpr};
use super::sum::Sum;
use super::term::{Context, Function, Scope, Symbol, Term};
use crate::base::error::{Error, ErrorKind, quoted};
use crate::base::limits::Limits;
use crate::logic::{Problem, Var};
use crate::solve::Options;

/// Options that change no response.
const IDLE_OPTIONS: [&str; 5] = [":produce-", ":random-seed", ":verbosity", ":interactive-mode", ":incremental"];

/// What `pop` goes back to.
#[derive(Clone, Copy)]
struct Level {
    symbols: usize,
    sorts: usize,
    assertions: usize,
    /// The number of levels below it.
    depth: u64,
}

pub struct Script {
    context: Context,
    options: Options,
    /// `None` is an assertion that could not be read. While there is one, `sat` is not known.
    assertions: Vec<Option<Ref>>,
    levels: Vec<Level>,
    depth: u64,
    model: Option<Model>,
    prints_success: bool,
    /// Whether to answer questions, or only to gather assertions.
    pub answers: bool,
    pub has_exited: bool,
}

impl Script {
    pub fn new(options: Options, limits: &Arc<Limits>) -> Script {
        Script {
            context: Context::new(limits),
            options,
            assertions: Vec::new(),
            levels: Vec::new(),
            depth: 0,
            model: None,
            prints_success: false,
            answers: true,
            has_exited: false,
        }
    }

    /// Runs one command, and gives its response if it has one.
    pub fn run(&mut self, reader: &Reader, command: Result<Id, Error>) -> Result<Option<String>, Error> {
        // A command that cannot be told may have been an assertion.
        let (name, arguments, id) = Self::split(reader, command).inspect_err(|_| self.assert(None))?;
        let response = match name {
            _ if !name.starts_with("get-") && !name.starts_with("check-") => {
                self.change(reader, name, arguments, id)?
            }
            _ if self.answers => Some(self.question(reader, name, arguments, id)?),
            _ => None,
        };
        Ok(response.or_else(|| self.prints_success.then(|| "success".to_owned())))
    }

    fn split(reader: &Reader, command: Result<Id, Error>) -> Result<(&str, &[Id], Id), Error> {
        let id = command?;
        match reader.get(id) {
            Sexpr::List([name, arguments @ ..]) => Ok((reader.symbol(*name)?, arguments, id)),
            _ => Err(reader.expected("a command", id)),
        }
    }

    fn assert(&mut self, formula: Option<Ref>) {
        self.model = None;
        self.assertions.push(formula);
    }

    fn change(&mut self, reader: &Reader, name: &str, arguments: &[Id], id: Id) -> Result<Option<String>, Error> {
        let unsupported = |message: String| Error::from(Error::new(ErrorKind::Unsupported, message, reader.span(id)));
        match (name, arguments) {
            ("set-info", _) => {}
            ("set-logic", &[logic]) => {
                let logic = reader.symbol(logic)?;
                if !["ALL", "LIA", "IDL"].iter().any(|ending| logic.ends_with(ending)) {
                    return Err(unsupported(format!(
                        "the logic {} is not supported: monaco decides LIA",
                        quoted(logic)
                    )));
                }
            }
            ("set-option", &[option, value]) => match reader.source(option) {
                ":print-success" => self.prints_success = reader.source(value) == "true",
                ":diagnostic-output-channel" => {}
                option if IDLE_OPTIONS.iter().any(|idle| option.starts_with(idle)) => {}
                _ => return Ok(Some("unsupported".to_owned())),
            },
            ("declare-fun", &[_, parameters, _]) if !reader.list(parameters)?.is_empty() => {
                return Err(unsupported("a declared function with arguments is outside LIA".to_owned()));
            }
            ("declare-const", &[name, sort]) | ("declare-fun", &[name, _, sort]) => {
                let var = self.context.formulas.fresh(self.context.sort(reader, sort)?);
                self.context.declare(reader, name, Symbol::Constant(var, name))?;
            }
            ("define-const", &[name, sort, body]) => self.define(reader, name, Vec::new(), sort, body)?,
            ("define-fun", &[name, parameters, sort, body]) => {
                self.define(reader, name, reader.pairs(parameters)?, sort, body)?
            }
            ("define-sort", &[name, parameters, sort]) if reader.list(parameters)?.is_empty() => {
                let sort = self.context.sort(reader, sort)?;
                if *self.context.sorts.entry(reader.symbol(name)?.to_owned()).or_insert(sort) != sort {
                    return Err(reader.expected("the name of a new sort", name).into());
                }
            }
            ("assert", &[body]) => {
                let formula = Scope::new(reader, &mut self.context).formula(body);
                self.assert(formula.as_ref().ok().copied());
                formula?;
            }
            ("push" | "pop", [] | [_]) => {
                let count =
                    |&id: &Id| reader.source(id).parse::<u32>().map_err(|_| reader.expected("a number of levels", id));
                let count = u64::from(arguments.first().map_or(Ok(1), count)?);
                if name == "push" {
                    self.push(count);
                } else {
                    let too_many =
                        || Error::new(ErrorKind::Meaning, "there are not so many levels to pop", reader.span(id));
                    self.pop_to(self.depth.checked_sub(count).ok_or_else(too_many)?);
                }
            }
            ("reset-assertions", []) => {
                self.pop_to(0);
                self.assertions.clear();
            }
            ("reset", []) => {
                *self = Script {
                    answers: self.answers,
                    ..Script::new(self.options.clone(), self.context.formulas.meter.limits())
                };
            }
            ("echo", &[text]) => return Ok(Some(reader.source(text).to_owned())),
            ("exit", []) => self.has_exited = true,
            _ => {
                if !name.starts_with("declare-") && !name.starts_with("define-") && !name.starts_with("set-") {
                    self.assert(None);
                }
                return Err(not_a_command(reader, name, id));
            }
        }
        Ok(None)
    }

    fn push(&mut self, count: u64) {
        let Context { symbols, sorts, .. } = &self.context;
        let level =
            Level { symbols: symbols.len(), sorts: sorts.len(), assertions: self.assertions.len(), depth: self.depth };
        self.levels.extend((count > 0).then_some(level));
        self.depth += count;
    }

    fn pop_to(&mut self, depth: u64) {
        self.model = None;
        while let Some(&level) = self.levels.last().filter(|_| self.depth > depth) {
            self.context.symbols.truncate(level.symbols);
            self.context.sorts.truncate(level.sorts);
            self.assertions.truncate(level.assertions);
            self.depth = depth.max(level.depth);
            self.levels.pop_if(|level| level.depth >= depth);
        }
    }

    fn define(
        &mut self,
        reader: &Reader,
        name: Id,
        parameters: Vec<(&str, Id)>,
        sort: Id,
        body: Id,
    ) -> Result<(), Error> {
        let result = self.context.sort(reader, sort)?;
        let sorts =
            parameters.iter().map(|parameter| self.context.sort(reader, parameter.1)).collect::<Result<Vec<_>, _>>()?;
        let sample = |&sort: &Sort| if sort == Sort::Bool { Term::Bool(Ref::TRUE) } else { Term::Int(Sum::number(1)) };
        let samples = parameters.iter().map(|parameter| parameter.0).zip(sorts.iter().map(sample)).collect();
        let symbol = match Scope::new(reader, &mut self.context).with(samples, |scope| scope.of_sort(result, body)) {
            Ok(term) if parameters.is_empty() => Symbol::Defined(term),
            // Whether a body is linear depends on the arguments, so the samples only check names and sorts.
            Err(error) if parameters.is_empty() || error.kind() != ErrorKind::Unsupported => {
                return Err(error.into());
            }
            _ => {
                let parameters = parameters.iter().map(|parameter| parameter.0.to_owned()).zip(sorts).collect();
                Symbol::Function(Function { parameters, result, body, calls: Default::default() })
            }
        };
        Ok(self.context.declare(reader, name, symbol)?)
    }

    fn question(&mut self, reader: &Reader, name: &str, arguments: &[Id], id: Id) -> Result<String, Error> {
        let no_model =
            || Error::new(ErrorKind::Meaning, "there is no model: it needs `sat` as the last answer", reader.span(id));
        Ok(match (name, arguments) {
            ("check-sat", []) => self.check(reader, &[])?.to_owned(),
            ("check-sat-assuming", &[assumptions]) => self.check(reader, reader.list(assumptions)?)?.to_owned(),
            ("get-model", []) => {
                let constants: Vec<_> = self.constants().collect();
                let model = self.model.as_mut().ok_or_else(no_model)?;
                model.complete(&mut self.context.formulas, &self.options)?;
                let lines = constants.into_iter().map(|(var, name)| {
                    let sort = self.context.formulas.sort(var);
                    format!(
                        "  (define-fun {} () {sort:?} {})\n",
                        reader.source(name),
                        spelled(sort, &model.value(var).constant)
                    )
                });
                format!("(\n{})", lines.collect::<String>())
            }
            ("get-value", &[terms]) => {
                let mut model = self.model.take().ok_or_else(no_model)?;
                let pair =
                    |&term: &Id| Ok(format!("({} {})", reader.source(term), self.evaluate(reader, term, &mut model)?));
                let pairs = reader.list(terms).map(|terms| terms.iter().map(pair).collect::<Result<Vec<_>, Error>>());
                self.model = Some(model);
                format!("({})", pairs??.join(" "))
            }
            ("get-info", &[flag]) => match reader.get(flag) {
                Sexpr::Keyword(":name") => "(:name \"monaco\")".to_owned(),
                Sexpr::Keyword(":version") => format!("(:version \"{}\")", env!("CARGO_PKG_VERSION")),
                Sexpr::Keyword(":error-behavior") => "(:error-behavior continued-execution)".to_owned(),
                _ => "unsupported".to_owned(),
            },
            _ => return Err(not_a_command(reader, name, id)),
        })
    }

    fn check(&mut self, reader: &Reader, assumptions: &[Id]) -> Result<&'static str, Error> {
        self.model = None;
        let assumptions = assumptions.iter().map(|&id| Scope::new(reader, &mut self.context).formula(id));
        let assumptions = assumptions.collect::<Result<Vec<_>, _>>()?;
        let formula = self.context.formulas.and(self.assertions.iter().flatten().copied().chain(assumptions));
        Ok(match Model::find(&mut self.context.formulas, formula, &self.options)? {
            None => "unsat",
            Some(_) if self.assertions.contains(&None) => "unknown",
            model => {
                self.model = model;
                "sat"
            }
        })
    }

    /// The value of a term is that of a variable that equals it.
    fn evaluate(&mut self, reader: &Reader, id: Id, model: &mut Model) -> Result<String, Error> {
        let term = Scope::new(reader, &mut self.context).term(id)?;
        let Context { formulas, helpers, .. } = &mut self.context;
        let sort = if matches!(term, Term::Bool(_)) { Sort::Bool } else { Sort::Int };
        let var = formulas.fresh(sort);
        let equation = match term {
            Term::Bool(formula) => {
                let name = formulas.boolean(var);
                formulas.iff(name, formula)
            }
            Term::Int(sum) => helpers.constraint(formulas, sum.plus(-1, &Sum::of(var)), Test::Equal)?,
        };
        let equation = model.apply(formulas, equation, var, &self.options)?;
        let mut solution = Model::find(formulas, equation, &self.options)?.expect("every term has a value");
        solution.complete(formulas, &self.options)?;
        Ok(spelled(sort, &solution.value(var).constant))
    }

    /// Each declared constant in scope, with its name.
    fn constants(&self) -> impl Iterator<Item = (Var, Id)> {
        self.context.symbols.values().filter_map(|symbol| match *symbol {
            Symbol::Constant(var, name) => Some((var, name)),
            _ => None,
        })
    }

    /// The assertions in force, with a track for each constant. With `naturals`, no constant is negative.
    pub fn problem(mut self, reader: &Reader, naturals: bool) -> Result<Problem, Error> {
        let (mut tracks, mut values) = (Vec::new(), super::model::Values::default());
        let constants: Vec<_> = self.constants().collect();
        let formulas = &mut self.context.formulas;
        for (var, name) in constants {
            let name = reader.symbol(name)?.to_owned();
            if naturals && formulas.sort(var) == Sort::Int {
                let natural = formulas.fresh(Sort::Natural);
                values.insert(var, Sum::of(natural));
                tracks.push((natural, name));
            } else {
                tracks.push((var, name));
            }
        }
        tracks.sort_unstable();
        let formula = formulas.and(self.assertions.iter().flatten().copied());
        let formula = formulas.substitute(formula, &values)?;
        formulas.problem(formula, tracks)
    }
}

fn not_a_command(reader: &Reader, name: &str, id: Id) -> Error {
    let message = format!("{} with these arguments is not a command that monaco supports", quoted(name));
    Error::new(ErrorKind::Unsupported, message, reader.span(id)).into()
}

fn spelled(sort: Sort, value: &BigInt) -> String {
    match sort {
        Sort::Bool => (!value.is_zero()).to_string(),
        _ if value.is_negative() => format!("(- {})", value.magnitude()),
        _ => value.to_string(),
    }
}
