//! Calls and `let`.
//!
//! A definition is translated once over variables of its own, and each call substitutes into the result. A predicate's
//! compound argument `t` behaves as `ex v: v = t & …`, which shows when the body restricts `v`. A macro's simply
//! takes the parameter's place.
//!
//! MONA hangs a parameter's restriction on the variable that is passed. So it also applies where the body reaches that
//! variable by another name: as a global, or as another parameter.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::term::Terms;
use super::{Binding, Meaning, Source, Translator};
use crate::automaton::Order;
use crate::check::tree::{DefinitionId, ExprId, Restriction, VariableId};
use crate::limits::Stop;
use crate::logic::{Atom, Formula, Position, Reach, Value, Var, Vars, union};

/// A definition's meaning over its own variables, which are consecutive.
pub(super) struct Instance {
    parameters: Vec<Var>,
    meaning: Meaning,
}

/// All that a definition's meaning depends on.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Key {
    definition: DefinitionId,
    sources: Vec<Source>,
    /// Other names for an argument, each with the index of its restricted parameter.
    aliases: Vec<(Alias, usize)>,
    /// The callers' aliases, if the body takes a whole automaton and so needs its restrictions at once.
    outer_aliases: Vec<(Var, Var)>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Alias {
    Global(Var),
    Parameter(usize),
}

impl Translator<'_> {
    pub(super) fn call(&mut self, id: DefinitionId, arguments: &[ExprId]) -> Result<Meaning, Stop> {
        let definition = self.program.definition(id);
        if definition.is_macro && self.whole_automata[id.0 as usize] {
            let bindings = arguments.iter().map(|&argument| Binding::Argument(argument));
            return self.binding(&definition.parameters, bindings, |this| this.formula(definition.body));
        }
        let passed: Vec<_> = arguments.iter().map(|&argument| self.plain_variable(argument)).collect();
        let source = |var: &Option<Var>| var.map_or(Source::Compound, |var| self.slots[var as usize].source);
        let sources: Vec<_> = passed.iter().map(source).collect();
        let outer_aliases = if self.whole_automata[id.0 as usize] { self.aliases.clone() } else { Vec::new() };
        let aliases = self.aliases_in(&definition.parameters, &passed);
        let instance = self.instance(Key { definition: id, sources: sources.clone(), aliases, outer_aliases })?;
        let Meaning { owed, mut defined, mut truth } = instance.meaning.clone();

        let mut terms = Terms::default();
        let mut values = FxHashMap::default();
        let mut named = Vec::new();
        for (index, &parameter) in instance.parameters.iter().enumerate() {
            if definition.is_macro && owed.binary_search(&parameter).is_err() {
                continue;
            }
            let order = self.slots[parameter as usize].order;
            let value = self.argument(arguments[index], passed[index], order, &mut terms)?;
            values.insert(parameter, value);
            if !definition.is_macro && sources[index] == Source::Compound {
                named.push((parameter, order));
            }
        }
        if named.iter().any(|&(parameter, _)| defined.mentions(parameter)) {
            truth = self.logic.and([defined.clone(), truth]);
            defined = self.logic.exists(&named, Reach::Unbounded, defined);
        }
        let defined = self.apply(&defined, &values, &terms)?;
        let truth = self.apply(&truth, &values, &terms)?;
        terms.owed.extend(owed.into_iter().filter(|var| instance.parameters.binary_search(var).is_err()));
        terms.defined.push(defined);
        Ok(Meaning { owed: union([&terms.owed]), defined: self.logic.and(terms.defined), truth })
    }

    fn aliases_in(&self, parameters: &[VariableId], passed: &[Option<Var>]) -> Vec<(Alias, usize)> {
        let mut aliases = Vec::new();
        for (index, (&parameter, &argument)) in parameters.iter().zip(passed).enumerate() {
            let Some(var) = argument else { continue };
            let slot = self.slots[var as usize];
            let adds_a_restriction = match self.program.variable(parameter).restriction {
                Restriction::Own(_) => true,
                Restriction::Default => slot.restriction != Restriction::Default && self.default(slot.order).is_some(),
                Restriction::Free => false,
            };
            if adds_a_restriction {
                let twins = (0..passed.len()).filter(|&other| other != index && passed[other] == argument);
                let global = ((var as usize) < self.program.globals.len()).then_some(Alias::Global(var));
                aliases.extend(twins.map(Alias::Parameter).chain(global).map(|alias| (alias, index)));
            }
        }
        aliases
    }

    /// Adds to the owed variables each parameter that has an alias among them, or in their restrictions.
    pub(super) fn with_aliased_parameters(&mut self, meaning: Meaning) -> Result<Meaning, Stop> {
        if self.aliases.iter().all(|(_, parameter)| meaning.owed.binary_search(parameter).is_ok()) {
            return Ok(meaning);
        }
        let aliases = std::mem::take(&mut self.aliases);
        let (mut pending, mut seen, mut parameters) = (meaning.owed.to_vec(), FxHashSet::default(), Vars::new());
        while let Some(var) = pending.pop() {
            if seen.insert(var) {
                let named = aliases.iter().filter(|alias| alias.0 == var).map(|alias| alias.1);
                parameters.extend(named.clone());
                pending.extend(named.chain(self.restriction(var)?.into_iter().flat_map(|meaning| meaning.owed)));
            }
        }
        self.aliases = aliases;
        Ok(Meaning { owed: union([&meaning.owed, &parameters]), ..meaning })
    }

    fn instance(&mut self, key: Key) -> Result<Rc<Instance>, Stop> {
        if let Some(instance) = self.instances.get(&key) {
            return Ok(instance.clone());
        }
        let definition = self.program.definition(key.definition);
        let callers = std::mem::replace(&mut self.aliases, key.outer_aliases.clone());
        let instance = self.declaring(&definition.parameters, |this, parameters| {
            for (&parameter, &source) in parameters.iter().zip(&key.sources) {
                let slot = &mut this.slots[parameter as usize];
                slot.source = if source == Source::Compound && !definition.is_macro { Source::Fresh } else { source };
                if slot.restriction == Restriction::Default && source != Source::Declared {
                    slot.restriction = Restriction::Free;
                }
            }
            this.aliases.extend(key.aliases.iter().map(|&(alias, index)| match alias {
                Alias::Global(var) => (var, parameters[index]),
                Alias::Parameter(twin) => (parameters[twin], parameters[index]),
            }));
            let body = this.formula(definition.body)?;
            let meaning = this.pay(body, |var| parameters.binary_search(&var).is_ok())?;
            Ok(Rc::new(Instance { parameters: parameters.to_vec(), meaning }))
        })?;
        self.aliases = callers;
        self.instances.insert(key, instance.clone());
        Ok(instance)
    }

    fn argument(&mut self, id: ExprId, passed: Option<Var>, order: Order, terms: &mut Terms) -> Result<Value, Stop> {
        Ok(match (passed, order) {
            (Some(var), _) => {
                terms.owed.push(var);
                Value::Var(var)
            }
            (None, Order::Boolean) => Value::Formula(self.boolean(id, terms)?),
            (None, Order::First) => Value::position(self.position(id, terms)?),
            (None, Order::Second) => {
                let var = self.fresh(order);
                let definition = self.definition(var, id, terms)?;
                terms.helpers.push((var, definition));
                Value::Var(var)
            }
        })
    }

    /// Puts the values in place of the parameters: directly where that is cheap, and else through helper variables.
    fn apply(&mut self, body: &Formula, values: &FxHashMap<Var, Value>, terms: &Terms) -> Result<Formula, Stop> {
        let mut helpers = Vec::new();
        let mut direct = FxHashMap::default();
        for &parameter in &body.vars {
            let Some(value) = values.get(&parameter) else { continue };
            if value.goes_into(body) {
                direct.insert(parameter, value.clone());
                continue;
            }
            let var = self.fresh(self.slots[parameter as usize].order);
            let definition = match value {
                Value::Position(position) => self.logic.equal(Position::of(var), *position),
                Value::Formula(formula) => {
                    let name = self.logic.atom(Atom::Boolean, &[var]);
                    self.logic.iff(name, formula.clone())
                }
                Value::Var(_) | Value::Empty => unreachable!("arguments name their sets, and variables always go in"),
            };
            helpers.push((var, definition));
            direct.insert(parameter, Value::Var(var));
        }
        let body = self.logic.substitute(body, |var| direct.get(&var).cloned().unwrap_or(Value::Var(var)))?;
        let body = self.given(&helpers, body);
        Ok(self.given(&terms.helpers, body))
    }

    /// `let a = t in φ` is `ex a: a = t & φ`.
    pub(super) fn local_definitions(&mut self, names: &[(VariableId, ExprId)], body: ExprId) -> Result<Meaning, Stop> {
        let ids: Vec<_> = names.iter().map(|name| name.0).collect();
        self.declaring(&ids, |this, vars| {
            let mut parts = Vec::new();
            for (&var, &(_, value)) in vars.iter().zip(names) {
                let mut terms = Terms::default();
                terms.owed.push(var);
                let definition = this.definition(var, value, &mut terms)?;
                parts.push(this.close(&terms, definition));
            }
            parts.push(this.formula(body)?);
            let body = this.conjoin(parts);
            this.exists(vars, body)
        })
    }
}
