//! What the translation keeps as it goes: variables, their bindings, and the definitions that it has met.

use std::path::PathBuf;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::region::{RegionId, Regions};
use crate::base::error::Error;
use crate::base::sorts::Order;
use crate::front::mona::check::program::{DefinitionId, ExprId, Program, Restriction, VariableId};
use crate::logic::{Formula, Logic, Var, Vars};

/// A three-valued formula as two plain ones.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct ThreeValued {
    /// The variables that occur, sorted. Their restrictions are not yet part of `defined`.
    pub owed: Vars,
    /// The variables that occur in an `import` or under `prefix`, where they owe nothing. Sorted.
    pub exempt: Vars,
    pub defined: Formula,
    pub truth: Formula,
}

/// What a name stands for. Only the parameter of a macro that is expanded in place is more than a variable.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Binding {
    Var(Var),
    Formula(Rc<ThreeValued>),
    /// A position or a set.
    Term(ExprId),
}

#[derive(Clone)]
pub struct Exported {
    pub path: PathBuf,
    /// With every restriction written out.
    pub meaning: ThreeValued,
    pub source: ExprId,
}

/// How a variable came to be, which decides what a predicate's parameter makes of it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Source {
    /// The user declared it: the parameter gets the default restriction.
    Declared,
    /// It names a predicate's compound argument: the parameter gets no default.
    Fresh,
    /// It stands for a macro's compound argument, and is passed on as one.
    Compound,
    /// It occurs inside its own restriction: the parameter gets no restriction at all.
    Bare,
}

#[derive(Clone, Copy)]
pub struct Slot {
    pub order: Order,
    pub source: Source,
    pub restriction: Restriction,
    pub declaration: Option<VariableId>,
    pub region: RegionId,
    /// Its place in MONA's order of variables, where a parameter has the place of its argument.
    pub rank: Var,
}

pub struct Translator<'a> {
    pub program: &'a Program,
    /// Every variable so far. Later ones get later tracks.
    pub slots: Vec<Slot>,
    /// There is no recursion, so each declaration has one binding at a time.
    pub bindings: Vec<Binding>,
    pub instances: FxHashMap<Key, Rc<Instance>>,
    pub expansions: FxHashMap<(DefinitionId, Vec<Binding>), ThreeValued>,
    /// Which definitions have `prefix`, `import` or `export` inside.
    pub whole_automata: Vec<bool>,
    /// Whether the program has one of those. If not, a global's restriction always applies, and only at the root.
    pub takes_automata: bool,
    /// Whether a restriction has one of those.
    pub restricts_padding: bool,
    /// Each restriction that has been met at an occurrence. The flag is `in_default`.
    pub met_restrictions: FxHashMap<(Var, Restriction, bool), Option<ThreeValued>>,
    /// The variables that stand for the compound terms of the current atom, where such a restriction makes them matter.
    pub names: FxHashMap<ExprId, Var>,
    /// No variable has a default inside a default.
    pub in_default: bool,
    /// The globals that have occurred inside a default, sorted.
    pub named_in_defaults: Vars,
    /// The set of all positions, if the last position can be compared through it.
    pub word: Option<Var>,
    pub exports: Vec<Exported>,
    /// Whether to keep the order of operands, the restrictions and the calls, for the written plan.
    pub as_written: bool,
    pub regions: Regions,
    /// Whether the program may have an `inter` of sets in different spaces, whose meaning depends on their ranks.
    pub ranks_matter: bool,
    /// The first fault that shows only once the arguments of a call are known. The translation goes on, and its
    /// result is dropped.
    pub fault: Option<Error>,
    pub caveats: Vec<Error>,
    pub logic: Logic,
}

impl Translator<'_> {
    pub fn fresh(&mut self, order: Order) -> Var {
        self.fresh_in(order, RegionId::default())
    }

    pub fn fresh_in(&mut self, order: Order, region: RegionId) -> Var {
        let (source, restriction) = (Source::Fresh, Restriction::Free);
        let var = self.slots.len() as Var;
        self.slots.push(Slot { order, source, restriction, declaration: None, region, rank: var });
        var
    }

    /// Binds each declaration to a new variable while `inside` runs.
    pub fn declaring<R>(&mut self, ids: &[VariableId], inside: impl FnOnce(&mut Self, &[Var]) -> R) -> R {
        let vars: Vec<_> = ids.iter().map(|&id| self.declare(id)).collect();
        self.binding(ids, vars.iter().map(|&var| Binding::Var(var)), |this| inside(this, &vars))
    }

    pub fn declare(&mut self, id: VariableId) -> Var {
        let variable = self.program.variable(id);
        let region = self.declared_region(id);
        let var = self.fresh_in(variable.order, region);
        let slot = &mut self.slots[var as usize];
        (slot.source, slot.restriction, slot.declaration) = (Source::Declared, variable.restriction, Some(id));
        var
    }

    pub fn binding<R>(
        &mut self,
        ids: &[VariableId],
        bindings: impl IntoIterator<Item = Binding>,
        inside: impl FnOnce(&mut Self) -> R,
    ) -> R {
        let rebind = |(id, binding): (&VariableId, _)| std::mem::replace(&mut self.bindings[id.0 as usize], binding);
        let outer: Vec<_> = ids.iter().zip(bindings).map(rebind).collect();
        let result = inside(self);
        ids.iter().zip(outer).for_each(|(id, binding)| self.bindings[id.0 as usize] = binding);
        result
    }
}

/// A definition's meaning over its own variables, which are consecutive.
pub struct Instance {
    pub parameters: Vec<Var>,
    pub meaning: ThreeValued,
    pub exports: Vec<Exported>,
}

/// All that a definition's meaning depends on: where each argument comes from, its parameter's restriction, its region
/// and its rank.
pub type Key = (DefinitionId, Vec<(Source, Restriction, RegionId, Var)>);

/// What the terms of one relation bring along.
#[derive(Default)]
pub struct Terms {
    pub owed: Vars,
    pub exempt: Vars,
    pub defined: Vec<Formula>,
    /// Each helper variable, with the formula that gives it its one value.
    pub helpers: Vec<(Var, Formula)>,
    /// What must hold for the terms to have a value, where they may have none or several.
    pub conditions: Vec<Formula>,
}

impl Terms {
    /// A formula as the value of a Boolean.
    pub fn truth_of(&mut self, meaning: &ThreeValued) -> Formula {
        self.owed.extend_from_slice(&meaning.owed);
        self.exempt.extend_from_slice(&meaning.exempt);
        self.defined.push(meaning.defined.clone());
        meaning.truth.clone()
    }
}

impl Binding {
    pub fn var(&self) -> Option<Var> {
        if let Binding::Var(var) = self { Some(*var) } else { None }
    }

    pub fn term(&self) -> Option<ExprId> {
        if let Binding::Term(term) = self { Some(*term) } else { None }
    }
}

impl ThreeValued {
    pub fn is_padding_sensitive(&self) -> bool {
        self.defined.shape.traits.padding_sensitive || self.truth.shape.traits.padding_sensitive
    }

    pub fn negated(self) -> ThreeValued {
        ThreeValued { truth: !self.truth, ..self }
    }
}
