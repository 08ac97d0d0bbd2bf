//! From a checked program to `logic`: three values become two.
//!
//! Strict three-valued connectives forbid `false & φ = false`, and laziness lives on that rule. So each formula is
//! split into *defined* (D) and *true* (T):
//!
//! ```text
//! D(φ op ψ) = Dφ & Dψ         T(φ op ψ) = Tφ op Tψ
//! D(restrict φ) = Dφ & Tφ     T(restrict φ) = true
//! D(ex x: φ) = ex x: Dφ       T(ex x: φ) = ex x: Dφ & Tφ
//! ```
//!
//! A variable's restriction applies at each occurrence. By strictness it may as well apply once, where the variable is
//! bound, provided that it occurs at all: a [`Meaning`] lists the variables whose restrictions are still owed.

mod call;
mod root;
mod set;
mod start;
mod term;

pub use root::translate;

use std::path::PathBuf;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::automaton::{Mark, Order};
use crate::check::tree::{DefinitionId, Expr, ExprId, Program, Restriction, VariableId};
use crate::limits::{Stop, deeper};
use crate::logic::{Atom, Formula, Logic, Reach, Var, Vars, union};

#[derive(Clone, PartialEq, Eq, Hash)]
struct Meaning {
    /// The variables that occur, sorted. Their restrictions are not yet part of `defined`.
    owed: Vars,
    /// The variables that occur in an `import` or under `prefix`, where they owe nothing. Sorted.
    exempt: Vars,
    defined: Formula,
    truth: Formula,
}

/// What a name stands for. Only the parameter of a macro that is expanded in place is more than a variable.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Binding {
    Var(Var),
    Formula(Rc<Meaning>),
    /// A position or a set.
    Term(ExprId),
}

#[derive(Clone)]
struct Exported {
    path: PathBuf,
    /// With every restriction written out.
    meaning: Meaning,
    source: ExprId,
}

/// How a variable came to be, which decides what a predicate's parameter makes of it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Source {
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
struct Slot {
    order: Order,
    source: Source,
    restriction: Restriction,
    declaration: Option<VariableId>,
}

struct Translator<'a> {
    program: &'a Program,
    /// Every variable so far. Later ones get later tracks.
    slots: Vec<Slot>,
    /// There is no recursion, so each declaration has one binding at a time.
    bindings: Vec<Binding>,
    instances: FxHashMap<call::Key, Rc<call::Instance>>,
    expansions: FxHashMap<(DefinitionId, Vec<Binding>), Meaning>,
    /// Which definitions have `prefix`, `import` or `export` inside.
    whole_automata: Vec<bool>,
    /// Whether the program has one of those. If not, a global's restriction always applies, and only at the root.
    takes_automata: bool,
    /// No variable has a default inside a default.
    in_default: bool,
    /// The set of all positions, if the last position can be compared through it.
    word: Option<Var>,
    exports: Vec<Exported>,
    logic: Logic,
}

impl Translator<'_> {
    fn fresh(&mut self, order: Order) -> Var {
        self.slots.push(Slot { order, source: Source::Fresh, restriction: Restriction::Free, declaration: None });
        self.slots.len() as Var - 1
    }

    /// Binds each declaration to a new variable while `inside` runs.
    fn declaring<R>(&mut self, ids: &[VariableId], inside: impl FnOnce(&mut Self, &[Var]) -> R) -> R {
        let vars: Vec<_> = ids.iter().map(|&id| self.declare(id)).collect();
        self.binding(ids, vars.iter().map(|&var| Binding::Var(var)), |this| inside(this, &vars))
    }

    fn declare(&mut self, id: VariableId) -> Var {
        let variable = self.program.variable(id);
        let (order, restriction) = (variable.order, variable.restriction);
        self.slots.push(Slot { order, source: Source::Declared, restriction, declaration: Some(id) });
        self.slots.len() as Var - 1
    }

    fn binding<R>(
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

    fn formula(&mut self, id: ExprId) -> Result<Meaning, Stop> {
        self.logic.check()?;
        let outer = self.logic.origin.replace(self.program.span(id));
        let meaning = deeper(|| self.formula_here(id))?;
        self.logic.origin = outer;
        Ok(meaning)
    }

    fn formula_here(&mut self, id: ExprId) -> Result<Meaning, Stop> {
        Ok(match self.program.expression(id) {
            Expr::Truth(value) => self.plain(Vars::new(), self.logic.constant(*value)),
            Expr::Variable(variable) => match self.bindings[variable.0 as usize] {
                Binding::Formula(ref meaning) => Meaning::clone(meaning),
                Binding::Term(_) => unreachable!("a term is no formula"),
                Binding::Var(var) => {
                    let truth = self.logic.atom(Atom::Boolean, &[var]);
                    self.plain(Vars::from_slice(&[var]), truth)
                }
            },
            Expr::Not(operand) => self.formula(*operand)?.negated(),
            Expr::And(operands) => self.conjunction(operands, |_| false)?,
            Expr::Or(operands) => self.conjunction(operands, |_| true)?.negated(),
            Expr::Implies(operands) => self.conjunction(operands, |index| index + 1 == operands.len())?.negated(),
            Expr::Iff(..) => self.equivalences(id)?,
            Expr::Exists(ids, body) => self.declaring(ids, |this, vars| {
                let body = this.formula(*body)?;
                this.exists(vars, body)
            })?,
            Expr::Forall(ids, body) => self.declaring(ids, |this, vars| {
                let body = this.formula(*body)?;
                this.exists(vars, body.negated()).map(Meaning::negated)
            })?,
            Expr::Let(definitions, body) => self.local_definitions(definitions, *body)?,
            Expr::Call(definition, arguments) => self.call(*definition, arguments)?,
            Expr::Restrict(operand) => {
                let operand = self.formula(*operand)?;
                self.restricted(operand)
            }
            Expr::Prefix(operand) => {
                let operand = self.formula(*operand)?;
                let Meaning { owed, exempt, defined, truth } = self.standalone(operand)?;
                let accepts = self.logic.and([defined.clone(), truth]);
                let truth = self.logic.prefix(accepts);
                let defined = self.logic.or([defined, truth.clone()]);
                Meaning { owed: Vars::new(), exempt: union([&owed, &exempt]), defined, truth }
            }
            Expr::Export(path, operand) => {
                let meaning = self.formula(*operand)?;
                let standalone = self.standalone(meaning.clone())?;
                self.export(Exported { path: path.clone(), meaning: standalone, source: *operand });
                meaning
            }
            Expr::Import(automaton, ids) => {
                let mut terms = term::Terms::default();
                let vars = ids.iter().map(|&id| self.variable_as_track(id, &mut terms)).collect::<Result<Vars, _>>()?;
                let mut view = |holds: fn(Mark) -> bool| {
                    let view = self.logic.table(&automaton.table, holds, &vars);
                    self.close(&terms, view)
                };
                let (defined, accepts) = (view(|mark| mark != Mark::DontCare), view(|mark| mark == Mark::Accept));
                Meaning { defined: self.logic.and([defined.truth, defined.defined]), ..accepts }
            }
            _ => self.relation(id)?,
        })
    }

    /// Of several exports to one file, the last stays.
    fn export(&mut self, export: Exported) {
        self.exports.retain(|earlier| earlier.path != export.path);
        self.exports.push(export);
    }

    fn plain(&self, owed: Vars, truth: Formula) -> Meaning {
        Meaning { owed, exempt: Vars::new(), defined: self.logic.constant(true), truth }
    }

    fn restricted(&mut self, meaning: Meaning) -> Meaning {
        let defined = self.logic.and([meaning.defined, meaning.truth]);
        Meaning { defined, truth: self.logic.constant(true), ..meaning }
    }

    fn conjunction(&mut self, operands: &[ExprId], negate: impl Fn(usize) -> bool) -> Result<Meaning, Stop> {
        let mut meanings = Vec::with_capacity(operands.len());
        for (index, &operand) in operands.iter().enumerate() {
            let meaning = self.formula(operand)?;
            meanings.push(if negate(index) { meaning.negated() } else { meaning });
        }
        Ok(self.conjoin(meanings))
    }

    /// A chain of `<=>` as a balanced tree, so that n variables cost n log n.
    fn equivalences(&mut self, chain: ExprId) -> Result<Meaning, Stop> {
        let (mut pending, mut meanings) = (vec![chain], Vec::new());
        while let Some(id) = pending.pop() {
            match *self.program.expression(id) {
                Expr::Iff(left, right) => pending.extend([right, left]),
                _ => meanings.push(self.formula(id)?),
            }
        }
        let mut truths: Vec<_> = meanings
            .iter_mut()
            .map(|meaning| std::mem::replace(&mut meaning.truth, self.logic.constant(true)))
            .collect();
        while truths.len() > 1 {
            let pairs = truths.chunks(2).map(|pair| pair.iter().cloned().reduce(|a, b| self.logic.iff(a, b)));
            truths = pairs.flatten().collect();
        }
        Ok(Meaning { truth: truths.remove(0), ..self.conjoin(meanings) })
    }

    fn conjoin(&mut self, meanings: Vec<Meaning>) -> Meaning {
        Meaning {
            owed: union(meanings.iter().map(|meaning| &meaning.owed)),
            exempt: union(meanings.iter().map(|meaning| &meaning.exempt)),
            defined: self.logic.and(meanings.iter().map(|meaning| meaning.defined.clone())),
            truth: self.logic.and(meanings.into_iter().map(|meaning| meaning.truth)),
        }
    }

    /// `vars` must be sorted.
    fn exists(&mut self, vars: &[Var], body: Meaning) -> Result<Meaning, Stop> {
        let is_bound = |var: Var| vars.binary_search(&var).is_ok();
        let body = self.pay(body, is_bound)?;
        let is_ragged = body.is_ragged();
        let Meaning { mut owed, mut exempt, mut defined, truth } = body;
        // A variable that is not owed occurs only in an `import` or under `prefix`, where its track may be empty.
        let order = |var: Var| match self.slots[var as usize].order {
            Order::First if owed.binary_search(&var).is_err() => Order::Second,
            order => order,
        };
        let binders: Vec<_> = vars.iter().map(|&var| (var, order(var))).collect();
        if is_ragged {
            defined = self.with_non_empty(defined, owed.iter().copied().filter(|&var| is_bound(var)));
        }
        owed.retain(|var| !is_bound(*var));
        exempt.retain(|var| !is_bound(*var));
        let accepts = self.logic.and([defined.clone(), truth]);
        Ok(Meaning { owed, exempt, defined: self.project(&binders, defined), truth: self.project(&binders, accepts) })
    }

    /// A quantifier pads the word even if its variables are unused, and a ragged body notices that.
    fn project(&mut self, binders: &[(Var, Order)], body: Formula) -> Formula {
        if body.shape.traits.ragged && !binders.iter().any(|binder| body.mentions(binder.0)) {
            let var = self.fresh(Order::Boolean);
            let both = [self.logic.atom(Atom::Boolean, &[var]), body];
            let body = self.logic.and(both);
            return self.logic.exists(&[(var, Order::Boolean)], Reach::Unbounded, body);
        }
        self.logic.exists(binders, Reach::Unbounded, body)
    }

    /// Adds to `defined` the restrictions of the owed variables that are `due`, and of those that they mention.
    fn pay(&mut self, meaning: Meaning, due: impl Fn(Var) -> bool) -> Result<Meaning, Stop> {
        let mut pending: Vec<Var> = meaning.owed.iter().copied().filter(|&var| due(var)).collect();
        let mut seen: FxHashSet<Var> = pending.iter().copied().collect();
        let mut parts = vec![meaning];
        while let Some(var) = pending.pop() {
            let Some(restriction) = self.restriction(var)? else { continue };
            pending.extend(restriction.owed.iter().filter(|&&other| due(other) && seen.insert(other)));
            parts.push(self.restricted(restriction));
        }
        Ok(if parts.len() == 1 { parts.remove(0) } else { self.conjoin(parts) })
    }

    fn restriction(&mut self, var: Var) -> Result<Option<Meaning>, Stop> {
        let slot = self.slots[var as usize];
        let default = [None, self.program.default1, self.program.default2][slot.order as usize];
        let (parameter, formula) = match (slot.restriction, default) {
            (Restriction::Own(formula), _) => (None, formula),
            (Restriction::Default, Some(default)) if !self.in_default => (Some(default.parameter), default.body),
            _ => return Ok(None),
        };
        self.slots[var as usize] = Slot { source: Source::Bare, restriction: Restriction::Free, ..slot };
        let expansions = std::mem::take(&mut self.expansions);
        let meaning = self.binding(parameter.as_slice(), [Binding::Var(var)], |this| {
            if parameter.is_some() && this.takes_automata { this.default(var, formula) } else { this.formula(formula) }
        });
        (self.slots[var as usize], self.expansions) = (slot, expansions);
        meaning.map(Some)
    }

    /// The default restriction of `var`, with those of the globals in it paid while their defaults are off.
    fn default(&mut self, var: Var, formula: ExprId) -> Result<Meaning, Stop> {
        self.in_default = true;
        let meaning = self.formula(formula)?;
        let Meaning { owed, exempt, defined, truth } = self.pay(meaning, |other| other != var)?;
        self.in_default = false;
        let (owed, globals): (Vars, Vars) = owed.into_iter().partition(|&other| other == var);
        let defined = self.with_non_empty(defined, globals.iter().copied());
        Ok(Meaning { owed, exempt: union([&exempt, &globals]), defined, truth })
    }

    /// The meaning with every restriction written out, as it must be where a whole automaton is taken.
    fn standalone(&mut self, meaning: Meaning) -> Result<Meaning, Stop> {
        let paid = self.pay(meaning, |_| true)?;
        Ok(Meaning { defined: self.with_non_empty(paid.defined, paid.owed.iter().copied()), ..paid })
    }

    fn with_non_empty(&mut self, formula: Formula, vars: impl Iterator<Item = Var>) -> Formula {
        let positions = vars.filter(|&var| self.slots[var as usize].order == Order::First);
        let non_empty: Vec<_> = positions.map(|var| self.logic.atom(Atom::NonEmpty, &[var])).collect();
        self.logic.and(non_empty.into_iter().chain([formula]))
    }
}

impl Binding {
    fn var(&self) -> Option<Var> {
        if let Binding::Var(var) = self { Some(*var) } else { None }
    }
}

impl Meaning {
    fn is_ragged(&self) -> bool {
        self.defined.shape.traits.ragged || self.truth.shape.traits.ragged
    }

    fn negated(self) -> Meaning {
        Meaning { truth: !self.truth, ..self }
    }
}
