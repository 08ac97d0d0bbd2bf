//! The commands of a script. Those that declare and assert are run here, and those that take a solver are handed back.
//!
//! A command that fails changes nothing, as the standard asks. But one that is only outside LIA is no mistake of the
//! user's, and `sat` would be wrong without it. So a script remembers that it lacks such an assertion.

use std::sync::Arc;
use std::time::Duration;

use rustc_hash::FxHashMap;

use super::commands::{self, UNSUPPORTED};
use super::formula::{Formulas, Ref, Sort, Test};
use super::options::Options;
use super::sexpr::{Id, Reader};
use super::sum::Sum;
use super::term::{Context, Scope, Symbol, Term};
use crate::base::error::{Error, ErrorKind, quoted};
use crate::base::limits::Limits;
use crate::logic::{Problem, Var};

/// What `pop` goes back to.
#[derive(Clone, Copy)]
struct Level {
    symbols: usize,
    sorts: usize,
    assertions: usize,
    lacks: Lacks,
    /// The number of levels below it.
    depth: u64,
}

/// What was refused for being outside LIA, or for want of memory.
#[derive(Clone, Copy, Default)]
struct Lacks {
    declaration: bool,
    assertion: bool,
}

pub struct Assertion {
    /// `None` if it was refused.
    pub formula: Option<Ref>,
    /// The [`Script::revision`] that it made.
    pub revision: u64,
    term: Id,
}

/// What comes of a command.
pub enum Reply<'a> {
    Silence,
    Text(String),
    /// The response to `reset`, after which variables and formulas are numbered anew.
    Reset(Option<String>),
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
    /// `get-assignment`.
    Assignment { command: Id },
    /// `get-info :reason-unknown`.
    Reason { command: Id },
}

/// The declarations and assertions in force.
pub struct Script {
    context: Context,
    options: Options,
    assertions: Vec<Assertion>,
    lacks: Lacks,
    levels: Vec<Level>,
    depth: u64,
    revision: u64,
    has_exited: bool,
}

impl Script {
    pub fn new(limits: &Arc<Limits>) -> Script {
        Script {
            context: Context::new(limits),
            options: Options::default(),
            assertions: Vec::new(),
            lacks: Lacks::default(),
            levels: Vec::new(),
            depth: 0,
            revision: 0,
            has_exited: false,
        }
    }

    /// Runs one command, or hands it back if it takes a solver.
    pub fn run<'a>(&mut self, reader: &'a Reader, command: Result<Id, Error>) -> Result<Reply<'a>, Error> {
        let id = command?;
        let (name, arguments) = commands::split(reader, id)?;
        if let Some(reply) = self.question(reader, name, arguments, id)? {
            return Ok(reply);
        }
        let symbols = self.context.symbols.len();
        let outcome = self.change(reader, name, arguments, id);
        let is_mistake = |error: &Error| matches!(error.kind(), ErrorKind::Syntax | ErrorKind::Meaning);
        if outcome.as_ref().is_ok_and(|&is_supported| is_supported) {
            let success = self.options.prints_success().then(|| "success".to_owned());
            return Ok(if name == "reset" {
                Reply::Reset(success)
            } else {
                success.map_or(Reply::Silence, Reply::Text)
            });
        }
        self.context.symbols.truncate(symbols);
        // Once a declaration is missing, what looks like a mistake may be none.
        if self.lacks.declaration || !outcome.as_ref().is_err_and(is_mistake) {
            if let ("assert", &[term]) = (name, arguments) {
                self.assert(None, term);
                self.lacks.assertion = true;
            }
            // A name that the assertion would have given is missing too.
            self.lacks.declaration |=
                commands::is_declaration(name) || name == "assert" && reader.source(id).contains(":named");
        }
        outcome.map(|_| Reply::Text("unsupported".to_owned()))
    }

    /// The reply to a command that changes nothing.
    fn question<'a>(
        &self,
        reader: &'a Reader,
        name: &str,
        arguments: &[Id],
        command: Id,
    ) -> Result<Option<Reply<'a>>, Error> {
        let text = match (name, arguments) {
            ("check-sat", _) => return Ok(Some(Reply::Ask(Question::Satisfiable(&reader.list(command)?[1..])))),
            ("check-sat-assuming", &[list]) => return Ok(Some(Reply::Ask(Question::Satisfiable(reader.list(list)?)))),
            ("get-model", []) => return Ok(Some(Reply::Ask(Question::Model { command }))),
            ("get-value", &[terms]) => return Ok(Some(Reply::Ask(Question::Values { command, terms }))),
            ("get-assignment", []) => return Ok(Some(Reply::Ask(Question::Assignment { command }))),
            ("get-assertions", []) => {
                let terms: Vec<_> = self.assertions.iter().map(|assertion| reader.source(assertion.term)).collect();
                format!("({})", terms.join("\n "))
            }
            ("get-option", &[option]) => self.options.get(reader.keyword(option)?).unwrap_or("unsupported").to_owned(),
            ("get-info", &[flag]) => match reader.keyword(flag)? {
                ":reason-unknown" => return Ok(Some(Reply::Ask(Question::Reason { command }))),
                ":name" => "(:name \"monaco\")".to_owned(),
                ":authors" => "(:authors \"the monaco developers\")".to_owned(),
                ":version" => format!("(:version \"{}\")", env!("CARGO_PKG_VERSION")),
                ":error-behavior" => "(:error-behavior continued-execution)".to_owned(),
                ":assertion-stack-levels" => format!("(:assertion-stack-levels {})", self.depth),
                _ => "unsupported".to_owned(),
            },
            ("echo", &[text]) => reader.source(text).to_owned(),
            _ => return Ok(None),
        };
        Ok(Some(Reply::Text(text)))
    }

    fn assert(&mut self, formula: Option<Ref>, term: Id) {
        self.revision += 1;
        self.assertions.push(Assertion { formula, revision: self.revision, term });
    }

    /// Runs a command that is no question, and says whether it is supported.
    fn change(&mut self, reader: &Reader, name: &str, arguments: &[Id], id: Id) -> Result<bool, Error> {
        match (name, arguments) {
            ("set-info", _) => {}
            ("set-logic", &[logic]) => {
                let logic = reader.symbol(logic)?;
                return Ok(["ALL", "LIA", "IDL"].iter().any(|ending| logic.ends_with(ending))
                    || matches!(logic, "QF_UF" | "UF"));
            }
            ("set-option", &[option, value]) => return self.options.set(reader, reader.keyword(option)?, value),
            ("declare-fun", &[_, parameters, _]) if !reader.list(parameters)?.is_empty() => {
                let message = "a declared function with arguments is outside LIA";
                return Err(Error::new(ErrorKind::Unsupported, message, reader.span(id)));
            }
            ("declare-const", &[name, sort]) | ("declare-fun", &[name, _, sort]) => {
                let var = self.context.formulas.fresh(self.context.sort(reader, sort)?);
                self.context.declare(reader, name, Symbol::Constant(var, name))?;
            }
            ("define-const", &[name, sort, body]) => self.context.define(reader, name, Vec::new(), sort, body)?,
            ("define-fun", &[name, parameters, sort, body]) => {
                self.context.define(reader, name, reader.pairs(parameters)?, sort, body)?
            }
            ("define-sort", &[_, parameters, _]) if !reader.list(parameters)?.is_empty() => return Ok(false),
            ("define-sort", &[name, _, sort]) => {
                let sort = self.context.sort(reader, sort)?;
                if *self.context.sorts.entry(reader.symbol(name)?.to_owned()).or_insert(sort) != sort {
                    return Err(reader.expected("the name of a new sort", name));
                }
            }
            ("assert", &[term]) => {
                let formula = Scope::new(reader, &mut self.context).formula(term)?;
                self.assert(Some(formula), term);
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
                self.lacks.assertion = false;
            }
            ("reset", []) => {
                let (revision, options) = (self.revision + 1, self.options.after_reset());
                *self = Script { revision, options, ..Script::new(self.context.formulas.meter.limits()) };
            }
            ("exit", []) => self.has_exited = true,
            _ if UNSUPPORTED.contains(&name) => return Ok(false),
            _ => return Err(commands::malformed(reader, name, id)),
        }
        Ok(true)
    }

    fn push(&mut self, count: u64) {
        let (symbols, sorts) = (self.context.symbols.len(), self.context.sorts.len());
        let level = Level { symbols, sorts, assertions: self.assertions.len(), lacks: self.lacks, depth: self.depth };
        self.levels.extend((count > 0).then_some(level));
        self.depth += count;
    }

    fn pop_to(&mut self, depth: u64) {
        self.revision += 1;
        while let Some(&level) = self.levels.last().filter(|_| self.depth > depth) {
            if !self.options.has_global_declarations() {
                self.context.symbols.truncate(level.symbols);
                self.context.sorts.truncate(level.sorts);
                self.lacks.declaration = level.lacks.declaration;
            }
            self.assertions.truncate(level.assertions);
            self.lacks.assertion = level.lacks.assertion;
            self.depth = depth.max(level.depth);
            self.levels.pop_if(|level| level.depth >= depth);
        }
    }

    /// It grows whenever the assertions may have changed, so a model lasts as long as this does.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn has_exited(&self) -> bool {
        self.has_exited
    }

    /// The time for each `check-sat`.
    pub fn timeout(&self) -> Option<Duration> {
        self.options.timeout()
    }

    pub fn formulas(&mut self) -> &mut Formulas {
        &mut self.context.formulas
    }

    /// The assertions in force, oldest first.
    pub fn assertions(&mut self) -> (&mut Formulas, &[Assertion]) {
        (&mut self.context.formulas, &self.assertions)
    }

    /// Whether an assertion in force was refused. The others can then show `unsat`, but not `sat`.
    pub fn lacks_an_assertion(&self) -> bool {
        self.lacks.assertion
    }

    /// The conjunction of these terms.
    pub fn conjunction(&mut self, reader: &Reader, terms: &[Id]) -> Result<Ref, Error> {
        let conjuncts = terms.iter().map(|&id| Scope::new(reader, &mut self.context).formula(id));
        let conjuncts = conjuncts.collect::<Result<Vec<_>, _>>()?;
        Ok(self.context.formulas.and(conjuncts))
    }

    /// A new variable, and the formula that says that it equals the term.
    pub fn equation(&mut self, reader: &Reader, term: Id) -> Result<(Var, Ref), Error> {
        match Scope::new(reader, &mut self.context).term(term)? {
            Term::Bool(formula) => Ok(equivalence(self.formulas(), formula)),
            Term::Int(sum) => {
                let var = self.formulas().fresh(Sort::Int);
                Ok((var, self.formulas().compare(sum.plus(-1, &Sum::of(var)), Test::Equal)?))
            }
        }
    }

    /// The name of each formula that is `:named`, with its [`Script::equation`].
    pub fn named_formulas(&mut self) -> Vec<(Id, (Var, Ref))> {
        let Context { formulas, symbols, .. } = &mut self.context;
        let named = symbols.values().filter_map(|symbol| match *symbol {
            Symbol::Named(Term::Bool(formula), name) => Some((name, equivalence(formulas, formula))),
            _ => None,
        });
        named.collect()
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
        let formula = formulas.and(self.assertions.iter().filter_map(|assertion| assertion.formula));
        let formula = formulas.substitute(formula, &values)?;
        formulas.problem(formula, tracks)
    }
}

fn equivalence(formulas: &mut Formulas, formula: Ref) -> (Var, Ref) {
    let var = formulas.fresh(Sort::Bool);
    let name = formulas.boolean(var);
    (var, formulas.iff(name, formula))
}

/// The assertions in force at the end of a script, as one formula over its constants. Its questions are passed over.
/// With `naturals`, a constant is a natural number, whose bits are a set.
pub fn problem(text: &str, file: u32, naturals: bool, limits: &Arc<Limits>) -> Result<Problem, Error> {
    let (mut reader, mut script) = (Reader::new(file), Script::new(limits));
    reader.text.push_str(text);
    while !script.has_exited {
        let Some(id) = reader.command().transpose()? else {
            reader.finish()?;
            break;
        };
        let (name, arguments) = commands::split(&reader, id)?;
        let is_question = name.starts_with("get-") || name.starts_with("check-") || name == "echo";
        if !is_question && !script.change(&reader, name, arguments, id)? && commands::is_declaration(name) {
            return Err(Error::new(
                ErrorKind::Unsupported,
                format!("{} is not supported", quoted(name)),
                reader.span(id),
            ));
        }
    }
    script.problem(&reader, naturals)
}
