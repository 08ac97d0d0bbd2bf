//! Calls and `let`.
//!
//! A definition is translated once over variables of its own, and each call substitutes into the result. A predicate's
//! compound argument `t` behaves as `ex v: v = t & …`, which shows when the body restricts `v`. A macro's simply
//! takes the parameter's place.
//!
//! Around `prefix`, `import` and `export` the laws of quantifiers fail, so there both rules are followed to the letter.
//! So they are for a term over trees that may have no value, or several.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::state::Terms;
use super::state::{Binding, Exported, Instance, Key, Source, ThreeValued, Translator};
use crate::base::limits::Stop;
use crate::base::sorts::Order;
use crate::base::span::Span;
use crate::front::mona::check::program::{DefinitionId, Expr, ExprId, Program, Restriction, VariableId};
use crate::logic::{Atom, Formula, Position, Reach, Replacement, Var, Vars, union};

impl Translator<'_> {
    pub(super) fn call(&mut self, id: DefinitionId, arguments: &[ExprId]) -> Result<ThreeValued, Stop> {
        let definition = self.program.definition(id);
        let arguments = arguments.iter().zip(&definition.parameters);
        let arguments = arguments.map(|(&argument, &name)| self.passed(argument, self.program.variable(name).order));
        let arguments = arguments.collect::<Result<Vec<_>, _>>()?;
        let is_padding_sensitive =
            |argument: &Binding| matches!(argument, Binding::Formula(meaning) if meaning.is_padding_sensitive());
        let obeys_laws = !self.whole_automata[id.0 as usize]
            && !arguments.iter().any(is_padding_sensitive)
            && !arguments.iter().filter_map(Binding::term).any(|term| self.is_uncertain(term));
        let is_alike = |argument: &Binding| {
            argument.var().is_some_and(|var| !matches!(self.slots[var as usize].restriction, Restriction::Own(_)))
        };
        if !self.restricts_padding && (obeys_laws || arguments.iter().all(is_alike)) {
            self.substituted(id, &arguments)
        } else if definition.is_macro {
            self.expanded(id, arguments)
        } else {
            self.with_named_arguments(id, arguments)
        }
    }

    /// An argument as it is passed. A Boolean with a `where` counts as a formula, as in MONA.
    fn passed(&mut self, argument: ExprId, order: Order) -> Result<Binding, Stop> {
        let is_free = |var: Var| self.slots[var as usize].restriction == Restriction::Free;
        Ok(match self.plain_variable(argument) {
            Some(var) if order != Order::Boolean || is_free(var) => Binding::Var(var),
            _ if order == Order::Boolean => Binding::Formula(Rc::new(self.formula(argument)?)),
            _ => Binding::Term(argument),
        })
    }

    /// A macro's body, translated with the arguments in place.
    fn expanded(&mut self, id: DefinitionId, arguments: Vec<Binding>) -> Result<ThreeValued, Stop> {
        let (definition, key) = (self.program.definition(id), (id, arguments));
        if let Some(known) = self.expansions.get(&key) {
            return Ok(known.clone());
        }
        let meaning = self.binding(&definition.parameters, key.1.clone(), |this| this.formula(definition.body))?;
        // A term's meaning depends on the caller's bindings.
        if !key.1.iter().any(|argument| matches!(argument, Binding::Term(_))) {
            self.expansions.insert(key, meaning.clone());
        }
        Ok(meaning)
    }

    /// A predicate with a quantifier around it for each compound argument, the last one innermost. A variable's
    /// restriction lies inside the quantifiers of the arguments before it.
    fn with_named_arguments(&mut self, id: DefinitionId, mut arguments: Vec<Binding>) -> Result<ThreeValued, Stop> {
        let mut layers = Vec::new();
        for (argument, &parameter) in arguments.iter_mut().zip(&self.program.definition(id).parameters) {
            if let Some(var) = argument.var() {
                layers.push((var, None));
                continue;
            }
            let region = self.region_of_binding(argument);
            let var = self.fresh_in(self.program.variable(parameter).order, region);
            self.slots[var as usize].declaration = Some(parameter);
            layers.push((var, Some(self.placed_equation(var, &std::mem::replace(argument, Binding::Var(var)))?)));
        }
        let (body, key) = (self.substituted(id, &arguments)?, self.key(id, &arguments));
        let instance = self.instance(key)?;
        layers.into_iter().zip(&instance.parameters).try_rfold(body, |body, ((var, equation), parameter)| {
            let Some(equation) = equation else { return self.occurring(body, &[var]) };
            let unused = instance.meaning.owed.binary_search(parameter).err().map(|_| var);
            let body = self.conjoin(vec![equation, body]);
            self.exists_naming(&[var], unused.as_slice(), body)
        })
    }

    /// The definition's instance with the arguments for its variables.
    fn substituted(&mut self, id: DefinitionId, arguments: &[Binding]) -> Result<ThreeValued, Stop> {
        let is_macro = self.program.definition(id).is_macro;
        let key = self.key(id, arguments);
        let instance = self.instance(key)?;
        let ThreeValued { owed, exempt, mut defined, mut truth } = instance.meaning.clone();
        let mut terms = Terms::default();
        let mut values = FxHashMap::default();
        let mut named = Vec::new();
        for (&parameter, argument) in instance.parameters.iter().zip(arguments) {
            let order = self.slots[parameter as usize].order;
            let is_owed = !is_macro || owed.binary_search(&parameter).is_ok();
            if let Some(var) = argument.var() {
                terms.owed.extend(is_owed.then_some(var));
                values.insert(parameter, Replacement::Var(var));
                let is_compound = self.slots[var as usize].source == Source::Compound;
                named.extend((is_compound && !is_macro).then_some((parameter, order)));
            } else if is_owed || exempt.binary_search(&parameter).is_ok() {
                values.insert(parameter, self.compound(argument, order, &mut terms)?);
                named.extend((!is_macro).then_some((parameter, order)));
            }
        }
        if named.iter().any(|&(parameter, _)| defined.mentions(parameter)) {
            truth = self.logic.and([defined.clone(), truth]);
            defined = self.logic.exists(&named, Reach::Unbounded, defined);
        }
        let defined = self.apply(&defined, &values, &terms)?;
        let truth = self.apply(&truth, &values, &terms)?;
        let rename = |var: Var| instance.parameters.binary_search(&var).map_or(Some(var), |at| arguments[at].var());
        for export in &instance.exports {
            let meaning = self.renamed(&export.meaning, |var| rename(var).unwrap_or(var))?;
            self.export(Exported { meaning, ..export.clone() });
        }
        terms.owed.extend(owed.into_iter().filter(|var| instance.parameters.binary_search(var).is_err()));
        terms.exempt.extend(exempt.into_iter().filter_map(rename));
        terms.defined.push(defined);
        Ok(self.meaning(&terms, truth))
    }

    fn renamed(&mut self, meaning: &ThreeValued, rename: impl Fn(Var) -> Var) -> Result<ThreeValued, Stop> {
        let list = |vars: &Vars| union([&vars.iter().map(|&var| rename(var)).collect()]);
        Ok(ThreeValued {
            owed: list(&meaning.owed),
            exempt: list(&meaning.exempt),
            defined: self.logic.substitute(&meaning.defined, |var| Replacement::Var(rename(var)))?,
            truth: self.logic.substitute(&meaning.truth, |var| Replacement::Var(rename(var)))?,
        })
    }

    fn key(&mut self, id: DefinitionId, arguments: &[Binding]) -> Key {
        let (definition, is_whole) = (self.program.definition(id), self.whole_automata[id.0 as usize]);
        let ranks = self.ranks(&definition.parameters, arguments);
        let entry = |((&parameter, argument), rank): ((&VariableId, &Binding), Var)| {
            let slot = argument.var().map(|var| self.slots[var as usize]);
            let source = slot.map_or(Source::Compound, |slot| slot.source);
            let restriction = match (self.program.variable(parameter).restriction, source, slot) {
                // The macro takes a whole automaton, and so needs its argument's restriction at once.
                (_, _, Some(slot)) if definition.is_macro && is_whole => slot.restriction,
                (_, Source::Bare, _) | (Restriction::Default, Source::Fresh | Source::Compound, _) => Restriction::Free,
                (declared, ..) => declared,
            };
            let source = if source == Source::Compound && !definition.is_macro { Source::Fresh } else { source };
            (source, restriction, self.region_of_binding(argument), rank)
        };
        (id, definition.parameters.iter().zip(arguments).zip(ranks).map(entry).collect())
    }

    /// The ranks of the sets among the arguments, with the gaps after the globals closed so that more calls are alike.
    fn ranks(&self, parameters: &[VariableId], arguments: &[Binding]) -> Vec<Var> {
        if !self.ranks_matter {
            return vec![0; arguments.len()];
        }
        let globals = self.program.globals.len() as Var;
        let rank = |index: usize| {
            let is_set = self.program.variable(parameters[index]).order == Order::Second;
            (if is_set { self.rank_of_binding(&arguments[index]) } else { 0 }, index)
        };
        let closed_up = |own: (Var, usize)| match own.0 < globals {
            true => own.0,
            false => globals + (0..arguments.len()).filter(|&other| rank(other) < own).count() as Var,
        };
        (0..arguments.len()).map(rank).map(closed_up).collect()
    }

    fn instance(&mut self, key: Key) -> Result<Rc<Instance>, Stop> {
        if let Some(instance) = self.instances.get(&key) {
            return Ok(instance.clone());
        }
        let (definition, callers_exports) = (self.program.definition(key.0), std::mem::take(&mut self.exports));
        let instance = self.declaring(&definition.parameters, |this, parameters| {
            for (&parameter, &entry) in parameters.iter().zip(&key.1) {
                let slot = &mut this.slots[parameter as usize];
                (slot.source, slot.restriction, slot.region, slot.rank) = entry;
            }
            let body = this.formula(definition.body)?;
            let mut meaning = this.pay(body, |var| parameters.binary_search(&var).is_ok())?;
            if this.takes_automata && !definition.is_macro {
                meaning.exempt = union([&meaning.exempt, &this.named_globals(key.0, parameters)?]);
            }
            let exports = std::mem::replace(&mut this.exports, callers_exports);
            Ok(Rc::new(Instance { parameters: parameters.to_vec(), meaning, exports }))
        })?;
        self.instances.insert(key, instance.clone());
        Ok(instance)
    }

    /// The globals that a predicate names, in its body or in its parameters' restrictions. As in MONA, an export has a
    /// track for each, even for one that a call makes no use of.
    fn named_globals(&mut self, id: DefinitionId, parameters: &[Var]) -> Result<Vars, Stop> {
        let (program, mut vars) = (self.program, Vars::new());
        let definition = program.definition(id);
        for (&parameter, &declaration) in parameters.iter().zip(&definition.parameters) {
            self.slots[parameter as usize].restriction = program.variable(declaration).restriction;
            let restriction = self.restriction(parameter)?;
            vars.extend(restriction.into_iter().flat_map(|meaning| meaning.owed.into_iter().chain(meaning.exempt)));
        }
        let named = variables_named(program, definition.body);
        vars.extend(named.iter().filter_map(|name| program.globals.binary_search(name).ok()).map(|at| at as Var));
        vars.retain(|var| (*var as usize) < program.globals.len());
        Ok(vars)
    }

    /// The value of an argument that is more than a variable.
    fn compound(&mut self, argument: &Binding, order: Order, terms: &mut Terms) -> Result<Replacement, Stop> {
        Ok(match *argument {
            Binding::Formula(ref meaning) => Replacement::Formula(terms.truth_of(meaning)),
            Binding::Term(term) if self.program.trees.is_some() => self.tree_argument(term, order, terms)?,
            Binding::Term(term) if order == Order::First => Replacement::position(self.position(term, terms)?),
            _ => {
                let var = self.fresh(order);
                let definition = self.definition(var, argument, terms)?;
                terms.helpers.push((var, definition));
                Replacement::Var(var)
            }
        })
    }

    /// Puts the values in place of the parameters: directly where that is cheap, and else through helper variables.
    fn apply(&mut self, body: &Formula, values: &FxHashMap<Var, Replacement>, terms: &Terms) -> Result<Formula, Stop> {
        let mut helpers = Vec::new();
        let mut direct = FxHashMap::default();
        for &parameter in &body.vars {
            let Some(value) = values.get(&parameter) else { continue };
            if matches!(value, Replacement::Var(_)) || !self.as_written && value.goes_into(body) {
                direct.insert(parameter, value.clone());
                continue;
            }
            let slot = self.slots[parameter as usize];
            let var = self.fresh_in(slot.order, slot.region);
            let definition = match value {
                Replacement::Position(position) => self.logic.equal(Position::of(var), *position),
                Replacement::Formula(formula) => {
                    let name = self.logic.atom(Atom::Boolean, &[var]);
                    self.logic.iff(name, formula.clone())
                }
                Replacement::Term(term) => self.equals_term(var, term),
                Replacement::Var(_) | Replacement::Empty => {
                    unreachable!("arguments name their sets, and variables always go in")
                }
            };
            helpers.push((var, definition));
            direct.insert(parameter, Replacement::Var(var));
        }
        let body = self.logic.substitute(body, |var| direct.get(&var).cloned().unwrap_or(Replacement::Var(var)))?;
        let body = self.given(&helpers, body);
        Ok(self.given(&terms.helpers, body))
    }

    /// `var = value`, which owes the variable.
    pub(super) fn equation(&mut self, var: Var, value: &Binding) -> Result<ThreeValued, Stop> {
        let mut terms = Terms::default();
        terms.owed.push(var);
        let definition = self.definition(var, value, &mut terms)?;
        Ok(self.close(&terms, definition))
    }

    /// `let a = t in φ` is `ex a: a = t & φ`, except that `a` has its default restriction only if `φ` uses it.
    pub(super) fn local_definitions(
        &mut self,
        names: &[(VariableId, ExprId)],
        body: ExprId,
    ) -> Result<ThreeValued, Stop> {
        let ids: Vec<_> = names.iter().map(|name| name.0).collect();
        self.declaring(&ids, |this, vars| {
            for (&var, &(_, value)) in vars.iter().zip(names) {
                this.slots[var as usize].region = this.region_of(value);
            }
            let (mut parts, mut unused) = (vec![this.formula(body)?], Vars::new());
            for (&var, &(_, value)) in vars.iter().zip(names) {
                if parts[0].owed.binary_search(&var).is_err() {
                    this.slots[var as usize].restriction = Restriction::Free;
                    unused.push(var);
                }
                let value = this.passed(value, this.slots[var as usize].order)?;
                parts.push(this.placed_equation(var, &value)?);
            }
            let body = this.conjoin(parts);
            this.exists_naming(vars, &unused, body)
        })
    }
}

/// The variables that a formula names, but for those in the `where` of a bound variable that never occurs.
fn variables_named(program: &Program, formula: ExprId) -> FxHashSet<VariableId> {
    let lies_in = |whole: Span, part: Span| part.file == whole.file && (whole.start..whole.end).contains(&part.start);
    let (mut named, mut owners, mut skipped) = (FxHashSet::default(), FxHashMap::default(), None);
    // A formula's parts come right before it, so backwards a variable's uses come before its `where`.
    for id in (0..=formula.0).rev().map(ExprId).take_while(|&id| lies_in(program.span(formula), program.span(id))) {
        if skipped.is_some_and(|whole| lies_in(whole, program.span(id))) {
            continue;
        }
        match program.expression(id) {
            _ if owners.get(&id).is_some_and(|owner| !named.contains(owner)) => skipped = Some(program.span(id)),
            Expr::Variable(variable) => _ = named.insert(*variable),
            Expr::Exists(names, _) | Expr::Forall(names, _) => {
                owners.extend(names.iter().filter_map(|&name| Some((program.restriction_of(name)?, name))));
            }
            _ => {}
        }
    }
    named
}
