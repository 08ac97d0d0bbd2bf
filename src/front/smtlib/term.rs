//! The meaning of terms: names, binders, calls and the operators of the theories Core and Ints.

use std::sync::Arc;

use indexmap::IndexMap;
use num_bigint::BigInt;
use num_traits::{Signed, Zero};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::formula::{Compound, Formulas, Ref, Sort, Test};
use super::sexpr::{Id, Reader, Sexpr};
use super::sum::Sum;
use crate::base::error::{Error, ErrorKind, quoted};
use crate::base::limits::{Limits, deeper};
use crate::logic::Var;

/// The longest number, in bits.
const MOST_BITS: u64 = 1 << 16;

/// What may stand at the head of a term, for suggestions.
const OPERATORS: [&str; 12] =
    ["and", "or", "not", "xor", "ite", "distinct", "let", "forall", "exists", "div", "mod", "abs"];

/// Whether the name is a function of another theory or of another solver, so that using it is no mistake.
fn is_foreign(name: &str) -> bool {
    const NAMES: &str =
        "/ ^ ** to_real to_int is_int rem iff if implies select store concat fp match lambda int2bv nat2bv";
    name.contains('.') || name.starts_with("bv") || NAMES.split(' ').any(|foreign| foreign == name)
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Bool(Ref),
    Int(Sum),
}

impl Term {
    fn sample(sort: &Sort) -> Term {
        if *sort == Sort::Bool { Term::Bool(Ref::TRUE) } else { Term::Int(Sum::number(1)) }
    }
}

pub enum Symbol {
    /// With its name as it was written.
    Constant(Var, Id),
    Defined(Term),
    /// By `:named`, with its name as it was written.
    Named(Term, Id),
    Function(Function),
}

pub struct Function {
    pub parameters: Vec<(String, Sort)>,
    pub result: Sort,
    pub body: Id,
    pub calls: FxHashMap<Vec<Term>, Term>,
}

/// What outlives one term.
pub struct Context {
    pub formulas: Formulas,
    /// In the order of declaration.
    pub symbols: IndexMap<String, Symbol, FxBuildHasher>,
    pub sorts: IndexMap<String, Sort, FxBuildHasher>,
}

impl Context {
    pub fn new(limits: &Arc<Limits>) -> Context {
        let sorts = [("Bool".to_owned(), Sort::Bool), ("Int".to_owned(), Sort::Int)].into_iter().collect();
        Context { formulas: Formulas::new(limits), symbols: IndexMap::default(), sorts }
    }

    pub fn sort(&self, reader: &Reader, id: Id) -> Result<Sort, Error> {
        reader.symbol(id).ok().and_then(|name| self.sorts.get(name).copied()).ok_or_else(|| {
            let message = format!("the sort {} is outside LIA, which has Int and Bool", quoted(reader.source(id)));
            let error = Error::new(ErrorKind::Unsupported, message, reader.span(id));
            match reader.source(id) {
                "Integer" | "Nat" => error.help("did you mean `Int`?"),
                "Boolean" => error.help("did you mean `Bool`?"),
                name => error.suggest(name, self.sorts.keys().map(String::as_str)),
            }
        })
    }

    pub fn define(
        &mut self,
        reader: &Reader,
        name: Id,
        parameters: Vec<(&str, Id)>,
        sort: Id,
        body: Id,
    ) -> Result<(), Error> {
        let result = self.sort(reader, sort)?;
        if parameters.is_empty() {
            let term = Scope::new(reader, self).of_sort(result, body)?;
            return self.declare(reader, name, Symbol::Defined(term));
        }
        let sorts = parameters.iter().map(|parameter| self.sort(reader, parameter.1)).collect::<Result<Vec<_>, _>>()?;
        let samples = parameters.iter().map(|parameter| parameter.0).zip(sorts.iter().map(Term::sample)).collect();
        let mut trial = Scope { mode: Mode::Trial, ..Scope::new(reader, self) };
        trial.with(samples, |trial| trial.of_sort(result, body))?;
        let parameters = parameters.iter().map(|parameter| parameter.0.to_owned()).zip(sorts).collect();
        self.declare(reader, name, Symbol::Function(Function { parameters, result, body, calls: Default::default() }))
    }

    pub fn declare(&mut self, reader: &Reader, name: Id, symbol: Symbol) -> Result<(), Error> {
        let text = reader.symbol(name)?;
        if self.symbols.contains_key(text) || matches!(text, "true" | "false") {
            return Err(Error::new(
                ErrorKind::Meaning,
                format!("{} is declared already", quoted(text)),
                reader.span(name),
            ));
        }
        self.symbols.insert(text.to_owned(), symbol);
        Ok(())
    }

    pub fn variable(&mut self, var: Var) -> Term {
        if self.formulas.sort(var) == Sort::Bool {
            Term::Bool(self.formulas.boolean(var))
        } else {
            Term::Int(Sum::of(var))
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Command,
    Call,
    /// A function's body, for its names and sorts alone. Whether it is linear depends on the arguments.
    Trial,
}

/// Reads one term, or one call of a function.
pub struct Scope<'a> {
    reader: &'a Reader,
    context: &'a mut Context,
    locals: FxHashMap<&'a str, Vec<Term>>,
    /// A function sees only the symbols before it.
    visible: usize,
    /// The variables of the quantifiers around.
    bound: Vec<Var>,
    mode: Mode,
}

impl<'a> Scope<'a> {
    pub fn new(reader: &'a Reader, context: &'a mut Context) -> Scope<'a> {
        Scope {
            reader,
            context,
            locals: FxHashMap::default(),
            visible: usize::MAX,
            bound: Vec::new(),
            mode: Mode::Command,
        }
    }

    fn error(&self, kind: ErrorKind, message: impl Into<String>, id: Id) -> Error {
        Error::new(kind, message, self.reader.span(id))
    }

    fn wrong_sort(&self, sort: Sort, id: Id) -> Error {
        let message = format!("expected a term of sort {sort:?}, found {}", quoted(self.reader.source(id)));
        self.error(ErrorKind::Meaning, message, id)
    }

    pub fn of_sort(&mut self, sort: Sort, id: Id) -> Result<Term, Error> {
        let term = self.term(id)?;
        if matches!(term, Term::Bool(_)) == (sort == Sort::Bool) { Ok(term) } else { Err(self.wrong_sort(sort, id)) }
    }

    pub fn formula(&mut self, id: Id) -> Result<Ref, Error> {
        if let Term::Bool(formula) = self.term(id)? { Ok(formula) } else { Err(self.wrong_sort(Sort::Bool, id)) }
    }

    fn sum(&mut self, id: Id) -> Result<Sum, Error> {
        if let Term::Int(sum) = self.term(id)? { Ok(sum) } else { Err(self.wrong_sort(Sort::Int, id)) }
    }

    pub fn term(&mut self, id: Id) -> Result<Term, Error> {
        self.context.formulas.check()?;
        let reader = self.reader;
        let term = deeper(|| match reader.get(id) {
            Sexpr::Numeral(digits) => self.numeral(digits, id),
            Sexpr::Symbol(name) => self.name(name, id),
            Sexpr::List([head, arguments @ ..]) if !arguments.is_empty() => match reader.get(*head) {
                Sexpr::Symbol(name) => self.application(name, arguments, id),
                _ => self.qualified(*head, arguments, id),
            },
            Sexpr::Foreign => Err(self.outside(id)),
            _ => Err(reader.expected("a term", id)),
        })?;
        if matches!(&term, Term::Int(sum) if sum.bits() > MOST_BITS) { Err(self.too_long(id)) } else { Ok(term) }
    }

    fn outside(&self, id: Id) -> Error {
        self.error(ErrorKind::Unsupported, format!("{} is outside LIA", quoted(self.reader.source(id))), id)
    }

    fn too_long(&self, id: Id) -> Error {
        self.error(ErrorKind::Unsupported, format!("this number is too large: the limit is {MOST_BITS} bits"), id)
    }

    fn numeral(&self, digits: &str, id: Id) -> Result<Term, Error> {
        let number = (digits.len() as u64 <= MOST_BITS).then(|| digits.parse::<BigInt>().ok()).flatten();
        number.map(|number| Term::Int(Sum::number(number))).ok_or_else(|| self.too_long(id))
    }

    fn name(&mut self, name: &str, id: Id) -> Result<Term, Error> {
        if let Some(term) = self.locals.get(name).and_then(|terms| terms.last()) {
            return Ok(term.clone());
        }
        let is_negative =
            name.len() > 1 && name.starts_with('-') && name.bytes().skip(1).all(|byte| byte.is_ascii_digit());
        match self.context.symbols.get_full(name).filter(|entry| entry.0 < self.visible) {
            Some((_, _, &Symbol::Constant(var, _))) => Ok(self.context.variable(var)),
            Some((_, _, Symbol::Defined(term) | Symbol::Named(term, _))) => Ok(term.clone()),
            Some((index, _, Symbol::Function(_))) => self.call(index, &[], id),
            None if matches!(name, "true" | "false") => Ok(Term::Bool(Ref::constant(name == "true"))),
            None if is_negative => self.numeral(name, id),
            None => {
                let locals = self.locals.iter().filter(|local| !local.1.is_empty()).map(|local| *local.0);
                let names = self.visible_names().chain(locals).chain(["true", "false"]);
                Err(self
                    .error(ErrorKind::Meaning, format!("{} is not declared", quoted(name)), id)
                    .suggest(name, names))
            }
        }
    }

    /// The latest names that were declared, for suggestions.
    fn visible_names(&self) -> impl Iterator<Item = &str> {
        self.context.symbols.keys().take(self.visible).rev().take(1000).map(String::as_str)
    }

    /// Reads `body` with these local names.
    pub fn with<T>(&mut self, names: Vec<(&'a str, Term)>, body: impl FnOnce(&mut Self) -> T) -> T {
        let keys: Vec<_> = names.iter().map(|name| name.0).collect();
        names.into_iter().for_each(|(name, term)| self.locals.entry(name).or_default().push(term));
        let result = body(self);
        keys.into_iter().for_each(|name| drop(self.locals.entry(name).or_default().pop()));
        result
    }

    fn call(&mut self, index: usize, arguments: &[Id], id: Id) -> Result<Term, Error> {
        let function = match &self.context.symbols[index] {
            Symbol::Function(function) if function.parameters.len() == arguments.len() => function,
            _ => return Err(self.error(ErrorKind::Meaning, "this has the wrong number of arguments", id)),
        };
        let (parameters, result, body) = (function.parameters.clone(), function.result, function.body);
        let values = parameters.iter().zip(arguments).map(|(parameter, &argument)| self.of_sort(parameter.1, argument));
        let values = values.collect::<Result<Vec<_>, _>>()?;
        if self.mode == Mode::Trial {
            return Ok(Term::sample(&result));
        } else if let Symbol::Function(function) = &self.context.symbols[index]
            && let Some(known) = function.calls.get(&values)
        {
            return Ok(known.clone());
        }
        let names = parameters.iter().map(|parameter| &*parameter.0).zip(values.iter().cloned()).collect();
        let mut inside = Scope { visible: index, mode: Mode::Call, ..Scope::new(self.reader, self.context) };
        let term = inside.with(names, |inside| inside.of_sort(result, body))?;
        if let Symbol::Function(function) = &mut self.context.symbols[index] {
            function.calls.insert(values, term.clone());
        }
        Ok(term)
    }

    /// `((_ divisible n) t)`, or `((as f Sort) t…)`.
    fn qualified(&mut self, head: Id, arguments: &[Id], id: Id) -> Result<Term, Error> {
        let reader = self.reader;
        match (reader.list(head).unwrap_or_default(), arguments) {
            (&[mark, name, divisor], &[dividend]) if [mark, name].map(|id| reader.source(id)) == ["_", "divisible"] => {
                let (divisor, dividend) = (self.divisor(divisor)?, self.sum(dividend)?);
                self.constraint(dividend, Test::Congruent(divisor.abs())).map(Term::Bool)
            }
            (&[mark, name, sort], _) if reader.source(mark) == "as" => {
                let sort = self.context.sort(reader, sort)?;
                let term = self.application(reader.symbol(name)?, arguments, id)?;
                if matches!(term, Term::Bool(_)) == (sort == Sort::Bool) {
                    Ok(term)
                } else {
                    Err(self.wrong_sort(sort, id))
                }
            }
            _ => Err(self.outside(head)),
        }
    }

    fn application(&mut self, name: &str, arguments: &[Id], id: Id) -> Result<Term, Error> {
        let reader = self.reader;
        match (name, arguments) {
            ("let", &[bindings, body]) => {
                let names = reader.pairs(bindings)?.into_iter().map(|(name, value)| Ok((name, self.term(value)?)));
                let names = names.collect::<Result<_, Error>>()?;
                self.with(names, |this| this.term(body))
            }
            ("exists" | "forall", &[binders, body]) => {
                let (mut vars, mut names, is_universal) = (Vec::new(), Vec::new(), name == "forall");
                for (name, sort) in reader.pairs(binders)? {
                    let var = self.context.formulas.fresh(self.context.sort(reader, sort)?);
                    vars.push(var);
                    names.push((name, self.context.variable(var)));
                }
                self.bound.extend(&vars);
                let body = self.with(names, |this| this.formula(body))?.negated_if(is_universal);
                self.bound.truncate(self.bound.len() - vars.len());
                Ok(Term::Bool(self.context.formulas.exists(&vars, body)?.negated_if(is_universal)))
            }
            ("!", [body, attributes @ ..]) => {
                let term = self.term(*body)?;
                for pair in attributes.windows(2).filter(|pair| reader.source(pair[0]) == ":named") {
                    if self.is_closed(&term) {
                        self.context.declare(reader, pair[1], Symbol::Named(term.clone(), pair[1]))?;
                    }
                }
                Ok(term)
            }
            ("as", &[name, sort]) => {
                let sort = self.context.sort(reader, sort)?;
                reader.symbol(name)?;
                self.of_sort(sort, name)
            }
            ("_", _) => Err(self.outside(id)),
            ("ite", &[condition, then, otherwise]) => {
                let condition = self.formula(condition)?;
                Ok(match self.term(then)? {
                    Term::Bool(then) => {
                        let otherwise = self.formula(otherwise)?;
                        Term::Bool(self.context.formulas.ite(condition, then, otherwise))
                    }
                    Term::Int(then) => {
                        let otherwise = self.sum(otherwise)?;
                        Term::Int(self.compound(Compound::Ite(condition, then, otherwise)))
                    }
                })
            }
            _ => match self.context.symbols.get_index_of(name).filter(|&index| index < self.visible) {
                Some(index) if matches!(self.context.symbols[index], Symbol::Function(_)) => {
                    self.call(index, arguments, id)
                }
                _ => self.operator(name, arguments, id),
            },
        }
    }

    /// Whether the term has no parameter or bound variable in it, so that a name for it means something outside.
    fn is_closed(&self, term: &Term) -> bool {
        let free = match term {
            Term::Bool(formula) => self.context.formulas.vars(*formula).clone(),
            Term::Int(sum) => self.context.formulas.free_in(sum.terms.keys()),
        };
        self.mode == Mode::Command && !self.bound.iter().any(|var| free.binary_search(var).is_ok())
    }

    fn operator(&mut self, name: &str, arguments: &[Id], id: Id) -> Result<Term, Error> {
        Ok(match (name, arguments.len()) {
            ("not", 1) | ("and" | "or", _) | ("=>" | "xor", 2..) => Term::Bool(self.connective(name, arguments)?),
            ("=" | "distinct" | "<=" | "<" | ">=" | ">", 2..) => Term::Bool(self.relation(name, arguments)?),
            ("+" | "-" | "*", _) | ("abs", 1) | ("div", 2..) | ("mod", 2) => {
                Term::Int(self.arithmetic(name, arguments, id)?)
            }
            (
                "not" | "=>" | "xor" | "=" | "distinct" | "<=" | "<" | ">=" | ">" | "abs" | "div" | "mod" | "ite"
                | "let" | "exists" | "forall",
                _,
            ) => return Err(self.error(ErrorKind::Meaning, format!("`{name}` has the wrong number of arguments"), id)),
            _ => {
                let kind = if is_foreign(name) { ErrorKind::Unsupported } else { ErrorKind::Meaning };
                let error = self.error(kind, format!("{} is no function of LIA or of the script", quoted(name)), id);
                return Err(match name {
                    "!=" => error.help("write `distinct`"),
                    "==" | "iff" => error.help("write `=`"),
                    "implies" => error.help("write `=>`"),
                    "if" => error.help("write `ite`"),
                    "/" => error.help("integers are divided by `div`"),
                    "%" => error.help("write `mod`"),
                    _ => error.suggest(name, self.visible_names().filter(|other| *other != name).chain(OPERATORS)),
                });
            }
        })
    }

    fn connective(&mut self, name: &str, arguments: &[Id]) -> Result<Ref, Error> {
        let operands = arguments.iter().map(|&argument| self.formula(argument)).collect::<Result<Vec<_>, _>>()?;
        let (formulas, last) = (&mut self.context.formulas, operands.len() - 1);
        Ok(match name {
            "not" => !operands[0],
            "and" => formulas.and(operands),
            "or" => formulas.or(operands),
            "=>" => formulas.or(operands.iter().enumerate().map(|(index, operand)| operand.negated_if(index < last))),
            _ => operands.into_iter().fold(Ref::FALSE, |odd, operand| !formulas.iff(odd, operand)),
        })
    }

    fn relation(&mut self, name: &str, arguments: &[Id]) -> Result<Ref, Error> {
        let is_equality = matches!(name, "=" | "distinct");
        let mut terms = vec![if is_equality { self.term(arguments[0])? } else { Term::Int(self.sum(arguments[0])?) }];
        let mut conjuncts = Vec::new();
        for &argument in &arguments[1..] {
            let right = self.term(argument)?;
            for left in &terms[if name == "distinct" { 0 } else { terms.len() - 1 }..] {
                let holds = match (left, &right) {
                    (Term::Bool(left), Term::Bool(right)) => self.context.formulas.iff(*left, *right),
                    (Term::Int(left), Term::Int(right)) => {
                        let (small, large) = if name.starts_with('>') { (right, left) } else { (left, right) };
                        let excess = small.clone().plus(-1, large).offset(u8::from(matches!(name, "<" | ">")));
                        self.constraint(excess, if is_equality { Test::Equal } else { Test::AtMost })?
                    }
                    (Term::Bool(_), _) => return Err(self.wrong_sort(Sort::Bool, argument)),
                    (Term::Int(_), _) => return Err(self.wrong_sort(Sort::Int, argument)),
                };
                conjuncts.push(holds.negated_if(name == "distinct"));
            }
            terms.push(right);
        }
        Ok(self.context.formulas.and(conjuncts))
    }

    fn arithmetic(&mut self, name: &str, arguments: &[Id], id: Id) -> Result<Sum, Error> {
        let mut result = self.sum(arguments[0])?;
        if name == "abs" {
            let is_small = self.constraint(result.clone(), Test::AtMost)?;
            return Ok(self.compound(Compound::Ite(is_small, result.times(-1), result)));
        } else if name == "-" && arguments.len() == 1 {
            return Ok(result.times(-1));
        }
        for &argument in &arguments[1..] {
            result = match name {
                "+" | "-" => result.plus(if name == "+" { 1 } else { -1 }, &self.sum(argument)?),
                "*" => match (self.sum(argument)?, result) {
                    (left, right) if left.bits() + right.bits() > MOST_BITS + 1 => return Err(self.too_long(id)),
                    (factor, other) | (other, factor) if factor.terms.is_empty() => other.times(factor.constant),
                    (any, _) if self.mode == Mode::Trial => any,
                    _ => return Err(self.error(ErrorKind::Unsupported, "a non-linear product is outside LIA", id)),
                },
                _ => match self.divisor(argument)? {
                    divisor if name == "mod" => self.compound(Compound::Mod(result, divisor.abs())),
                    divisor => self.compound(Compound::Div(result, divisor.abs())).times(divisor.signum()),
                },
            };
        }
        Ok(result)
    }

    fn divisor(&mut self, id: Id) -> Result<BigInt, Error> {
        match self.sum(id)?.as_number() {
            _ if self.mode == Mode::Trial => Ok(1.into()),
            Some(divisor) if divisor.is_zero() => {
                Err(self.error(ErrorKind::Unsupported, "division by zero is outside LIA", id))
            }
            Some(divisor) => Ok(divisor.clone()),
            None => Err(self.error(ErrorKind::Unsupported, "a divisor that is not a constant is outside LIA", id)),
        }
    }

    fn compound(&mut self, compound: Compound) -> Sum {
        self.context.formulas.helper(compound)
    }

    fn constraint(&mut self, sum: Sum, test: Test) -> Result<Ref, Error> {
        Ok(self.context.formulas.compare(sum, test)?)
    }
}
