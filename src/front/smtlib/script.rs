//! The commands of a script. Those that declare and assert are run here, and those that take a solver are handed back.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::formula::{Formulas, Ref, Sort, Test};
use super::sexpr::{Id, Reader, Sexpr};
use super::sum::Sum;
use super::term::{Context, Function, Scope, Symbol, Term};
use crate::base::error::{Error, ErrorKind, quoted};
use crate::base::limits::Limits;
use crate::logic::{Problem, Var};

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

/// What comes of a command.
pub enum Reply<'a> {
    Silence,
    Text(String),
    Ask(Question<'a>),
}

/// A command that only a solver can answer.
pub enum Question<'a> {
    /// `check-sat`, under these assumptions.
    Satisfiable(&'a [Id]),
    /// `get-model`.
    Model { command: Id },
    /// `get-value`, with its list of terms.
    Values { command: Id, terms: Id },
}

/// The declarations and assertions in force.
pub struct Script {
    context: Context,
    /// `None` is an assertion that could not be read. While there is one, `sat` is not known.
    assertions: Vec<Option<Ref>>,
    levels: Vec<Level>,
    depth: u64,
    revision: u64,
    prints_success: bool,
    has_exited: bool,
}

impl Script {
    pub fn new(limits: &Arc<Limits>) -> Script {
        Script {
            context: Context::new(limits),
            assertions: Vec::new(),
            levels: Vec::new(),
            depth: 0,
            revision: 0,
            prints_success: false,
            has_exited: false,
        }
    }

    /// Runs one command, or hands it back if it takes a solver.
    pub fn run<'a>(&mut self, reader: &'a Reader, command: Result<Id, Error>) -> Result<Reply<'a>, Error> {
        // A command that cannot be told may have been an assertion.
        let (name, arguments, id) = Self::split(reader, command).inspect_err(|_| self.assert(None))?;
        if is_question(name) {
            return question(reader, name, arguments, id);
        }
        let response = self.change(reader, name, arguments, id)?;
        Ok(response.or_else(|| self.prints_success.then(|| "success".to_owned())).map_or(Reply::Silence, Reply::Text))
    }

    fn split(reader: &Reader, command: Result<Id, Error>) -> Result<(&str, &[Id], Id), Error> {
        let id = command?;
        match reader.get(id) {
            Sexpr::List([name, arguments @ ..]) => Ok((reader.symbol(*name)?, arguments, id)),
            _ => Err(reader.expected("a command", id)),
        }
    }

    fn assert(&mut self, formula: Option<Ref>) {
        self.revision += 1;
        self.assertions.push(formula);
    }

    fn change(&mut self, reader: &Reader, name: &str, arguments: &[Id], id: Id) -> Result<Option<String>, Error> {
        let unsupported = |message: String| Error::new(ErrorKind::Unsupported, message, reader.span(id));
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
                    return Err(reader.expected("the name of a new sort", name));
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
                *self = Script { revision: self.revision + 1, ..Script::new(self.context.formulas.meter.limits()) };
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
        self.revision += 1;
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
                return Err(error);
            }
            _ => {
                let parameters = parameters.iter().map(|parameter| parameter.0.to_owned()).zip(sorts).collect();
                Symbol::Function(Function { parameters, result, body, calls: Default::default() })
            }
        };
        self.context.declare(reader, name, symbol)
    }

    /// It changes whenever the assertions may have, so a model lasts as long as this does.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn has_exited(&self) -> bool {
        self.has_exited
    }

    pub fn formulas(&mut self) -> &mut Formulas {
        &mut self.context.formulas
    }

    /// Whether an assertion in force could not be read. The others can then show `unsat`, but not `sat`.
    pub fn lacks_an_assertion(&self) -> bool {
        self.assertions.contains(&None)
    }

    /// The conjunction of the assertions in force and these assumptions.
    pub fn conjunction(&mut self, reader: &Reader, assumptions: &[Id]) -> Result<Ref, Error> {
        let assumptions = assumptions.iter().map(|&id| Scope::new(reader, &mut self.context).formula(id));
        let assumptions = assumptions.collect::<Result<Vec<_>, _>>()?;
        Ok(self.context.formulas.and(self.assertions.iter().flatten().copied().chain(assumptions)))
    }

    /// A new variable, and the formula that says that it equals the term.
    pub fn equation(&mut self, reader: &Reader, term: Id) -> Result<(Var, Ref), Error> {
        let term = Scope::new(reader, &mut self.context).term(term)?;
        let Context { formulas, helpers, .. } = &mut self.context;
        let var = formulas.fresh(if matches!(term, Term::Bool(_)) { Sort::Bool } else { Sort::Int });
        let equation = match term {
            Term::Bool(formula) => {
                let name = formulas.boolean(var);
                formulas.iff(name, formula)
            }
            Term::Int(sum) => helpers.constraint(formulas, sum.plus(-1, &Sum::of(var)), Test::Equal)?,
        };
        Ok((var, equation))
    }

    /// Each declared constant in scope, with its name.
    pub fn constants(&self) -> impl Iterator<Item = (Var, Id)> {
        self.context.symbols.values().filter_map(|symbol| match *symbol {
            Symbol::Constant(var, name) => Some((var, name)),
            _ => None,
        })
    }

    /// The assertions in force, with a track for each constant. With `naturals`, no constant is negative.
    fn problem(mut self, reader: &Reader, naturals: bool) -> Result<Problem, Error> {
        let (mut tracks, mut values) = (Vec::new(), FxHashMap::default());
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

/// The assertions in force at the end of a script, as one formula over its constants. Its questions are passed over.
/// With `naturals`, a constant is a natural number, whose bits are a set.
pub fn problem(text: &str, file: u32, naturals: bool, limits: &Arc<Limits>) -> Result<Problem, Error> {
    let (mut reader, mut script) = (Reader::new(file), Script::new(limits));
    reader.text.push_str(text);
    while !script.has_exited {
        let Some(command) = reader.command() else {
            reader.finish()?;
            break;
        };
        let (name, arguments, id) = Script::split(&reader, command)?;
        if !is_question(name) {
            script.change(&reader, name, arguments, id)?;
        }
    }
    script.problem(&reader, naturals)
}

fn is_question(name: &str) -> bool {
    name.starts_with("get-") || name.starts_with("check-")
}

fn question<'a>(reader: &'a Reader, name: &str, arguments: &[Id], id: Id) -> Result<Reply<'a>, Error> {
    Ok(match (name, arguments) {
        ("check-sat", []) => Reply::Ask(Question::Satisfiable(&[])),
        ("check-sat-assuming", &[assumptions]) => Reply::Ask(Question::Satisfiable(reader.list(assumptions)?)),
        ("get-model", []) => Reply::Ask(Question::Model { command: id }),
        ("get-value", &[terms]) => Reply::Ask(Question::Values { command: id, terms }),
        ("get-info", &[flag]) => Reply::Text(match reader.get(flag) {
            Sexpr::Keyword(":name") => "(:name \"monaco\")".to_owned(),
            Sexpr::Keyword(":version") => format!("(:version \"{}\")", env!("CARGO_PKG_VERSION")),
            Sexpr::Keyword(":error-behavior") => "(:error-behavior continued-execution)".to_owned(),
            _ => "unsupported".to_owned(),
        }),
        _ => return Err(not_a_command(reader, name, id)),
    })
}

fn not_a_command(reader: &Reader, name: &str, id: Id) -> Error {
    let message = format!("{} with these arguments is not a command that monaco supports", quoted(name));
    Error::new(ErrorKind::Unsupported, message, reader.span(id))
}
