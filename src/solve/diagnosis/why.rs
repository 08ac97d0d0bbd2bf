//! Follows a false claim's structure down to the parts that make it false in one example.
//!
//! A conjunction is false because of its first false operand, a universal quantifier because of a witness, a call
//! because of its body, and dually. Where all operands decide together, as in a false disjunction, the way forks.

use super::probe::{Local, Probe};
use super::reason::{Binding, Ground, Reason};
use crate::base::error::Error;
use crate::base::limits::deeper;
use crate::base::tuning::check::{DEEPEST_FORK, MOST_REASONS, OPERANDS_AT_ONCE, WIDEST_FORK};
use crate::front::mona::check::program::{Expr, ExprId, Program, VariableId};
use crate::solve::value::Value;

/// The reasons why the conjunction of these formulas is false, and the limit that cut them short.
pub fn explain(program: &Program, probe: Probe, claim: &[ExprId], is_temporal: bool) -> (Vec<Reason>, Option<Error>) {
    let mut why = Why { program, probe, is_temporal, reasons_left: MOST_REASONS, stopped: None };
    let top = Scope { locals: &[], step: is_temporal.then_some(0), forks: 0, is_shown: false };
    let culprit = why.first(top, &claim.iter().map(|&formula| (formula, false)).collect::<Vec<_>>());
    (culprit.map(|(formula, truth)| why.formula(formula, truth, top)).unwrap_or_default(), why.stopped)
}

struct Why<'a> {
    program: &'a Program,
    probe: Probe<'a>,
    is_temporal: bool,
    reasons_left: usize,
    stopped: Option<Error>,
}

/// Where a formula stands.
#[derive(Clone, Copy)]
struct Scope<'a> {
    locals: &'a [Local],
    step: Option<usize>,
    /// The number of forks on the way here.
    forks: usize,
    /// The reason before shows this formula's text as its body, so a connective needs no reason of its own.
    is_shown: bool,
}

/// A formula and its truth.
type Fact = (ExprId, bool);

impl Why<'_> {
    /// Asks the solver, unless it has met a limit.
    fn ask<T>(&mut self, question: impl FnOnce(&Probe) -> Result<T, Error>) -> Option<T> {
        if self.stopped.is_some() || self.reasons_left == 0 {
            return None;
        }
        question(&self.probe).map_err(|error| self.stopped = Some(error)).ok()
    }

    /// The first of these that is a fact indeed.
    fn first(&mut self, scope: Scope, candidates: &[Fact]) -> Option<Fact> {
        for chunk in candidates.chunks(OPERANDS_AT_ONCE) {
            let formulas: Vec<_> = chunk.iter().map(|candidate| candidate.0).collect();
            let truths = self.ask(|probe| probe.truths(scope.locals, &formulas))?;
            if let Some((fact, _)) = chunk.iter().zip(truths).find(|(candidate, truth)| *truth == Some(candidate.1)) {
                return Some(*fact);
            }
        }
        None
    }

    /// What stands below any negations and exports, with its truth. The second fact is the one to show: a negation
    /// stays if it is not written as one, as in `x notin A`.
    fn peel(&self, fact: Fact) -> [Fact; 2] {
        let [mut inner, mut shown] = [fact; 2];
        loop {
            inner = match *self.program.expression(inner.0) {
                Expr::Not(operand) => (operand, !inner.1),
                Expr::Export(_, operand) => (operand, inner.1),
                _ => return [inner, shown],
            };
            if self.program.span(inner.0) != self.program.span(shown.0) {
                shown = inner;
            }
        }
    }

    fn reason(&mut self, fact: Fact, scope: Scope, ground: Ground, causes: Vec<Reason>) -> Vec<Reason> {
        let [_, (formula, truth)] = self.peel(fact);
        vec![Reason { span: self.program.span(formula), truth, ground, step: scope.step, causes }]
    }

    fn formula(&mut self, formula: ExprId, truth: bool, scope: Scope) -> Vec<Reason> {
        self.reasons_left = self.reasons_left.saturating_sub(1);
        let (program, whole) = (self.program, (formula, truth));
        let [(id, truth), _] = self.peel(whole);
        let each = |operands: &[ExprId], truth| operands.iter().map(|&operand| (operand, truth)).collect::<Vec<_>>();
        deeper(|| match program.expression(id) {
            Expr::And(operands) => self.connective(whole, each(operands, truth), truth, scope),
            Expr::Or(operands) => self.connective(whole, each(operands, truth), !truth, scope),
            Expr::Implies(operands) => {
                let mut facts = each(operands, !truth);
                facts[operands.len() - 1].1 = truth;
                self.connective(whole, facts, !truth, scope)
            }
            &Expr::Iff(left, right) => match self.ask(|probe| probe.truths(scope.locals, &[left])).as_deref() {
                Some(&[Some(first)]) => {
                    self.connective(whole, vec![(left, first), (right, first == truth)], true, scope)
                }
                _ => self.leaf(whole, scope),
            },
            Expr::Exists(variables, body) if truth => self.witnessed(whole, variables, (*body, true), scope),
            Expr::Forall(variables, body) if !truth => self.witnessed(whole, variables, (*body, false), scope),
            Expr::Call(definition, arguments) => {
                let definition = program.definition(*definition);
                let named: Vec<_> = definition.parameters.iter().copied().zip(arguments.iter().copied()).collect();
                self.named(whole, &named, &[], (definition.body, truth), scope)
            }
            Expr::Let(named, body) => self.named(whole, named, scope.locals, (*body, truth), scope),
            _ => self.leaf(whole, scope),
        })
    }

    /// With `takes_all` the facts are so, and decide the connective together. Else any that is so decides it alone.
    fn connective(&mut self, whole: Fact, mut facts: Vec<Fact>, takes_all: bool, scope: Scope) -> Vec<Reason> {
        let id = self.peel(whole)[0].0;
        let mut inside = Scope { is_shown: false, ..scope };
        // A temporal operator's translation has operands that are not in the source. The first says where it reads on.
        let is_written = |this: &Why, fact: Fact| this.program.span(this.peel(fact)[0].0) != this.program.span(id);
        let is_operator = !facts.iter().all(|&fact| is_written(self, fact));
        if is_operator && !scope.is_shown {
            inside.step = self.step_of(facts[0].0, scope).filter(|_| !is_written(self, facts[0]));
        }
        if !takes_all {
            facts = Vec::from_iter(self.first(scope, &facts));
        }
        facts.retain(|&fact| is_written(self, fact));
        if facts.is_empty() || facts.len() > WIDEST_FORK || facts.len() > 1 && scope.forks == DEEPEST_FORK {
            return if scope.is_shown { Vec::new() } else { self.leaf(whole, scope) };
        }
        // Of a false implication, only the conclusion is worth following.
        let is_implication = matches!(self.program.expression(id), Expr::Implies(_));
        inside.forks += usize::from(facts.len() > 1 && !is_implication);
        let mut causes = Vec::new();
        for (index, &(operand, truth)) in facts.iter().enumerate() {
            causes.extend(match is_implication && index + 1 < facts.len() {
                true => self.leaf((operand, truth), inside),
                false => self.formula(operand, truth, inside),
            });
        }
        if scope.is_shown || !takes_all && !is_operator {
            return causes;
        }
        self.reason(whole, scope, Ground::Values(Vec::new()), causes)
    }

    fn witnessed(&mut self, whole: Fact, variables: &[VariableId], body: Fact, scope: Scope) -> Vec<Reason> {
        let Some(Some(values)) = self.ask(|probe| probe.witness(scope.locals, (variables, body.0), body.1)) else {
            return self.reason(whole, scope, Ground::Values(Vec::new()), Vec::new());
        };
        let step = if let [Value::Position(step)] = values[..] { self.is_temporal.then_some(step) } else { None };
        let own: Vec<_> = variables.iter().zip(values).map(|(&id, value)| Local { id, value, alias: None }).collect();
        let locals = [scope.locals, &own].concat();
        let causes = self.formula(body.0, body.1, Scope { locals: &locals, step, is_shown: true, ..scope });
        self.reason(whole, scope, Ground::Witness(self.bindings(&own)), causes)
    }

    /// A call or a `let`, whose body sees the `outer` variables and the named values.
    fn named(
        &mut self,
        whole: Fact,
        named: &[(VariableId, ExprId)],
        outer: &[Local],
        body: Fact,
        scope: Scope,
    ) -> Vec<Reason> {
        let known = |this: &Why, value: ExprId| match *this.program.expression(value) {
            Expr::Variable(id) => this.lookup(id, scope).cloned(),
            _ => None,
        };
        let compound: Vec<_> = named.iter().copied().filter(|named| known(self, named.1).is_none()).collect();
        let values = match compound.is_empty() {
            true => Some(Vec::new()),
            false => self.ask(|probe| probe.values(scope.locals, &compound)).flatten(),
        };
        let Some(mut values) = values.map(Vec::into_iter) else { return self.leaf(whole, scope) };
        let local = |&(id, value): &(VariableId, ExprId)| match known(self, value) {
            Some(local) => Local { id, ..local },
            None => Local { id, value: values.next().expect("each has a value"), alias: None },
        };
        let own: Vec<_> = named.iter().map(local).collect();
        let locals = [outer, &own].concat();
        let inside = Scope { locals: &locals, is_shown: false, ..scope };
        // A term over trees can have several values, and the body may have the other truth for this one.
        let body = if compound.is_empty() { Some(body) } else { self.first(inside, &[body]) };
        let causes = body.map(|(body, truth)| self.formula(body, truth, inside));
        let mut bindings = self.bindings(&own);
        bindings.retain(|binding| binding.global.as_ref() != Some(&binding.name));
        self.reason(whole, scope, Ground::Values(bindings), causes.unwrap_or_default())
    }

    /// A reason that is not followed further.
    fn leaf(&mut self, fact: Fact, mut scope: Scope) -> Vec<Reason> {
        let (program, [(id, truth), _]) = (self.program, self.peel(fact));
        let name = |&id: &VariableId| program.variable(id).name.clone();
        let ground = match program.expression(id) {
            _ if self.is_temporal => {
                scope.step = scope.step.or_else(|| self.step_of(id, scope));
                Ground::Values(Vec::new())
            }
            Expr::Exists(variables, _) if !truth => Ground::NoWitness(variables.iter().map(name).collect()),
            Expr::Forall(variables, _) if truth => Ground::NoWitness(variables.iter().map(name).collect()),
            Expr::Variable(_)
                if self
                    .mentioned(id, scope)
                    .iter()
                    .all(|local| local.alias.is_none_or(|global| global == local.id)) =>
            {
                Ground::Values(Vec::new())
            }
            _ => Ground::Values(self.bindings(&self.mentioned(id, scope))),
        };
        self.reason(fact, scope, ground, Vec::new())
    }

    fn lookup<'a>(&'a self, id: VariableId, scope: Scope<'a>) -> Option<&'a Local> {
        scope.locals.iter().chain(&self.probe.globals).find(|local| local.id == id)
    }

    /// The variables in scope that a formula mentions. Its parts come right before it.
    fn mentioned(&self, formula: ExprId, scope: Scope) -> Vec<Local> {
        let whole = self.program.span(formula);
        let parts = self.program.expressions[..=formula.0 as usize].iter().rev();
        let parts =
            parts.take_while(|(_, span)| span.file == whole.file && (whole.start..whole.end).contains(&span.start));
        let mut ids: Vec<_> = parts
            .filter_map(|part| if let Expr::Variable(id) = part.0 { Some((id, part.1.start)) } else { None })
            .collect();
        ids.sort_unstable();
        ids.dedup_by_key(|mention| mention.0);
        ids.sort_unstable_by_key(|mention| mention.1);
        ids.into_iter().filter_map(|(id, _)| self.lookup(id, scope).cloned()).collect()
    }

    fn bindings(&self, locals: &[Local]) -> Vec<Binding> {
        let name = |id: VariableId| self.program.variable(id).name.clone();
        let binding =
            |local: &Local| Binding { name: name(local.id), value: local.value.clone(), global: local.alias.map(name) };
        locals.iter().map(binding).collect()
    }

    /// The value of `t` in a formula `t in A`, if that is a constant, or a variable with an offset.
    fn step_of(&self, formula: ExprId, scope: Scope) -> Option<usize> {
        let &Expr::In(term, _) = self.program.expression(formula) else { return None };
        let (base, offset) =
            if let &Expr::Offset(base, by) = self.program.expression(term) { (base, by) } else { (term, 0) };
        let base = match *self.program.expression(base) {
            Expr::Position(position) => &Value::Position(position as usize),
            Expr::Variable(id) => &self.lookup(id, scope)?.value,
            _ => return None,
        };
        if let Value::Position(position) = base { position.checked_add_signed(offset as isize) } else { None }
    }
}
