//! From the formulas of a checked program to expressions.
//!
//! `&` is intersection, `~` complement and `ex` projection. Tracks are handed out like a stack, and a track that a
//! projection has forgotten is free again. The connectives are strict, so a variable's restriction is added once,
//! where it is bound, if it occurs at all.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::base::error::{Error, ErrorKind};
use crate::base::limits::deeper;
use crate::base::sorts::Order;
use crate::base::span::Span;
use crate::front::mona::check::program::{DefinitionId, Expr, ExprId, Program, Restriction, VariableId};
use crate::regex::terms::{Term, Terms};

/// Later tracks take lower bits, so that letters in numeric order are in the order of examples.
pub const FIRST_TRACK: u64 = 1 << 63;

pub(super) type Made<T> = Result<T, Error>;

/// The refusal of a program that has something that expressions cannot do.
pub(super) fn out_of_reach(what: &str, place: Option<Span>) -> Error {
    let message = format!("{what} is outside the reach of --strategy regex");
    Error::new(ErrorKind::Unsupported, message, place).help("every other strategy can decide this program")
}

#[derive(Clone)]
pub(super) struct Translation {
    defined: Term,
    truth: Term,
    /// The variables that occur, whose restrictions `defined` still lacks.
    occurring: BTreeSet<VariableId>,
}

/// What a variable was given, which decides whether it has the default restriction.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
enum Origin {
    #[default]
    Declared,
    /// The value of a term that was passed to a predicate.
    Value,
    /// A term that was passed to a macro, and is still a term to a predicate.
    Term,
    /// A variable inside its own restriction, where no parameter restricts it further.
    Bare,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Binding {
    pub track: u64,
    origin: Origin,
}

pub struct Translator<'a> {
    pub(super) program: &'a Program,
    pub(super) terms: &'a mut Terms,
    /// There is no recursion, so a variable has one binding at a time.
    pub(super) bindings: Vec<Binding>,
    next_track: u64,
    calls: FxHashMap<(DefinitionId, Vec<Binding>), Translation>,
}

impl<'a> Translator<'a> {
    pub fn new(program: &'a Program, terms: &'a mut Terms) -> Translator<'a> {
        let bindings = vec![Binding::default(); program.variables.len()];
        Translator { program, terms, bindings, next_track: FIRST_TRACK, calls: FxHashMap::default() }
    }

    /// The rejected and the accepted words of the main formula and of each `verify`.
    pub fn claims(mut self) -> Made<Vec<[Term; 2]>> {
        let program = self.program;
        self.declare(&program.globals)?;
        for &execution in &program.executions {
            self.formula(execution)?;
        }
        let mut context = self.conjunction(&program.assertions, |_| false)?;
        context.occurring.extend(&program.globals);
        let context = self.restrict_variables(context, &program.globals)?;
        let word = self.whole_word();
        let verifications = program.verifications.iter().map(|(_, formula)| std::slice::from_ref(formula));
        let mut claims = Vec::new();
        for formulas in [&program.formulas[..]].into_iter().chain(verifications) {
            let Translation { defined, truth, .. } = self.conjunction(formulas, |_| false)?;
            let mut sides = [self.terms.not(truth), truth];
            for side in &mut sides {
                *side = self.terms.and([word, context.defined, context.truth, defined, *side]);
                if let Some(anchor) = program.anchor {
                    *side = self.terms.project(self.bindings[anchor.0 as usize].track, *side, false)?;
                }
            }
            claims.push(sides);
        }
        Ok(claims)
    }

    /// The words that have their Boolean letter, and whose `allpos` or `lastpos` track is what it should be.
    fn whole_word(&mut self) -> Term {
        let Some(anchor) = self.program.anchor else { return self.terms.positions(&[Term::ALL]) };
        let track = self.bindings[anchor.0 as usize].track;
        let one = self.terms.bits(track, 0);
        let parts = match self.program.variable(anchor).order {
            Order::First => [self.terms.quiet(track), one],
            _ => [self.terms.star(one), Term::EPSILON],
        };
        self.terms.positions(&parts)
    }

    pub(super) fn take_track(&mut self) -> Made<u64> {
        let track = self.next_track;
        self.next_track >>= 1;
        if track == 0 { Err(out_of_reach("more than 64 variables in scope at once", None)) } else { Ok(track) }
    }

    /// Frees the tracks that `inside` takes.
    pub(super) fn scope<T>(&mut self, inside: impl FnOnce(&mut Self) -> Made<T>) -> Made<T> {
        self.terms.work(1)?;
        let next_track = self.next_track;
        let result = deeper(|| inside(self));
        self.next_track = next_track;
        result
    }

    fn declare(&mut self, ids: &[VariableId]) -> Made<()> {
        for id in ids {
            self.bindings[id.0 as usize] = Binding { track: self.take_track()?, origin: Origin::Declared };
        }
        Ok(())
    }

    fn formula(&mut self, id: ExprId) -> Made<Translation> {
        let program = self.program;
        let refuse = |what| Err(out_of_reach(what, Some(program.span(id))));
        self.scope(|this| match program.expression(id) {
            Expr::Restrict(_) => refuse("`restrict`"),
            Expr::Prefix(_) => refuse("`prefix`"),
            Expr::Import(..) => refuse("`import`"),
            Expr::Export(..) => refuse("`export`"),
            Expr::Not(operand) => this.conjunction(&[*operand], |_| true),
            Expr::And(operands) => this.conjunction(operands, |_| false),
            Expr::Or(operands) => this.conjunction(operands, |_| true).map(|none| this.negate(none)),
            Expr::Implies(operands) => {
                this.conjunction(operands, |index| index + 1 == operands.len()).map(|fails| this.negate(fails))
            }
            Expr::Iff(left, right) => {
                let (left, right) = (this.formula(*left)?, this.formula(*right)?);
                Ok(Translation { truth: this.terms.iff(left.truth, right.truth), ..this.conjoin(vec![left, right]) })
            }
            Expr::Exists(ids, body) => {
                this.declare(ids)?;
                let body = this.formula(*body)?;
                this.exists(ids, body)
            }
            Expr::Forall(ids, body) => {
                this.declare(ids)?;
                let body = this.conjunction(&[*body], |_| true)?;
                this.exists(ids, body).map(|fails| this.negate(fails))
            }
            Expr::Let(names, body) => {
                let ids: Vec<_> = names.iter().map(|name| name.0).collect();
                this.declare(&ids)?;
                let mut parts = vec![this.formula(*body)?];
                for &(name, value) in names {
                    if !parts[0].occurring.contains(&name) {
                        this.bindings[name.0 as usize].origin = Origin::Value;
                    }
                    let mut part = this.equation(this.bindings[name.0 as usize].track, name, value)?;
                    part.occurring.insert(name);
                    parts.push(part);
                }
                let body = this.conjoin(parts);
                this.exists(&ids, body)
            }
            Expr::Call(definition, arguments) => this.call(*definition, arguments),
            _ => this.relation(id).map(|truth| this.total(truth, id)),
        })
    }

    /// A formula that is defined wherever the variables of the terms in `source` are.
    fn total(&self, truth: Term, source: ExprId) -> Translation {
        Translation { defined: Term::ALL, truth, occurring: self.variables_of(source) }
    }

    fn negate(&mut self, meaning: Translation) -> Translation {
        Translation { truth: self.terms.not(meaning.truth), ..meaning }
    }

    fn restrict(&mut self, meaning: Translation) -> Translation {
        Translation { defined: self.terms.and([meaning.defined, meaning.truth]), truth: Term::ALL, ..meaning }
    }

    fn conjunction(&mut self, operands: &[ExprId], negated: impl Fn(usize) -> bool) -> Made<Translation> {
        let mut parts = Vec::new();
        for (index, &operand) in operands.iter().enumerate() {
            let part = self.formula(operand)?;
            parts.push(if negated(index) { self.negate(part) } else { part });
        }
        Ok(self.conjoin(parts))
    }

    fn conjoin(&mut self, parts: Vec<Translation>) -> Translation {
        Translation {
            defined: self.terms.and(parts.iter().map(|part| part.defined)),
            truth: self.terms.and(parts.iter().map(|part| part.truth)),
            occurring: parts.into_iter().flat_map(|part| part.occurring).collect(),
        }
    }

    fn exists(&mut self, ids: &[VariableId], body: Translation) -> Made<Translation> {
        let mut body = self.restrict_variables(body, ids)?;
        body.occurring.retain(|id| !ids.contains(id));
        ids.iter().rev().try_fold(body, |body, id| self.project(self.bindings[id.0 as usize].track, body))
    }

    /// Some value accepts; and else the formula rejects if some value is defined.
    fn project(&mut self, track: u64, body: Translation) -> Made<Translation> {
        let accepts = self.terms.and([body.defined, body.truth]);
        let (defined, truth) =
            (self.terms.project(track, body.defined, true)?, self.terms.project(track, accepts, true)?);
        Ok(Translation { defined, truth, ..body })
    }

    /// Adds the restrictions of those of `ids` that occur, in the body or in one of these restrictions.
    fn restrict_variables(&mut self, mut body: Translation, ids: &[VariableId]) -> Made<Translation> {
        let mut waiting = ids.to_vec();
        while let Some(at) = waiting.iter().position(|id| body.occurring.contains(id)) {
            let id = waiting.swap_remove(at);
            let (variable, binding) = (self.program.variable(id), self.bindings[id.0 as usize]);
            if variable.order == Order::First {
                let placed = self.terms.non_empty(binding.track);
                body.defined = self.terms.and([body.defined, placed]);
            }
            let default = match variable.order {
                Order::First => self.program.default1,
                Order::Second => self.program.default2,
                _ => None,
            };
            let (name, formula) = match (variable.restriction, default) {
                _ if binding.origin == Origin::Bare => continue,
                (Restriction::Own(formula), _) => (id, formula),
                (Restriction::Default, Some(default)) if binding.origin == Origin::Declared => {
                    (default.parameter, default.body)
                }
                _ => continue,
            };
            let outer =
                std::mem::replace(&mut self.bindings[name.0 as usize], Binding { origin: Origin::Bare, ..binding });
            let mut restriction = self.formula(formula)?;
            self.bindings[name.0 as usize] = outer;
            restriction.occurring.remove(&name);
            let restriction = self.restrict(restriction);
            body = self.conjoin(vec![body, restriction]);
        }
        Ok(body)
    }

    /// The track, read as a variable of the same order as `like`, has the expression's value.
    fn equation(&mut self, track: u64, like: VariableId, value: ExprId) -> Made<Translation> {
        let truth = match self.program.variable(like).order {
            Order::Boolean => {
                let (name, value) = (self.terms.boolean(track), self.formula(value)?);
                return Ok(Translation { truth: self.terms.iff(name, value.truth), ..value });
            }
            Order::First => self.is_position(track, value)?,
            _ => self.is_set(track, value)?,
        };
        Ok(self.total(truth, value))
    }

    /// A variable is passed as its track. A term `t` is passed to a predicate as in `ex v: v = t & body(v)`, and takes
    /// the place of a macro's parameter.
    fn call(&mut self, id: DefinitionId, arguments: &[ExprId]) -> Made<Translation> {
        let definition = self.program.definition(id);
        let origin = if definition.is_macro { Origin::Term } else { Origin::Value };
        let mut passed = Vec::new();
        for &argument in arguments {
            let binding = self.variable(argument).map(|variable| self.bindings[variable.0 as usize]);
            passed.push(match binding.filter(|binding| definition.is_macro || binding.origin != Origin::Term) {
                Some(binding) => (binding, false),
                None => (Binding { track: self.take_track()?, origin }, true),
            });
        }
        let body = self.body(id, passed.iter().map(|passed| passed.0).collect())?;
        let mut whole = body.clone();
        whole.occurring.retain(|id| !definition.parameters.contains(id));
        for ((&parameter, &argument), (binding, is_term)) in definition.parameters.iter().zip(arguments).zip(passed) {
            if definition.is_macro && !body.occurring.contains(&parameter) {
                continue;
            }
            if !is_term {
                whole.occurring.extend(self.variable(argument));
                continue;
            }
            let mut equation = self.equation(binding.track, parameter, argument)?;
            if definition.is_macro {
                equation = self.restrict(equation);
            }
            let both = self.conjoin(vec![whole, equation]);
            whole = self.project(binding.track, both)?;
        }
        Ok(whole)
    }

    fn body(&mut self, id: DefinitionId, bindings: Vec<Binding>) -> Made<Translation> {
        let (definition, key) = (self.program.definition(id), (id, bindings));
        if let Some(known) = self.calls.get(&key) {
            return Ok(known.clone());
        }
        for (parameter, &binding) in definition.parameters.iter().zip(&key.1) {
            self.bindings[parameter.0 as usize] = binding;
        }
        let body = self.formula(definition.body)?;
        let body = self.restrict_variables(body, &definition.parameters)?;
        self.terms.bytes += 256;
        self.calls.insert(key, body.clone());
        Ok(body)
    }
}
