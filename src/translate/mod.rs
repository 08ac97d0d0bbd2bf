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
mod start;
mod term;

pub use root::translate;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::automaton::{Mark, Order, Track};
use crate::check::tree::{DefaultWhere, Expr, ExprId, Program, Restriction, VariableId};
use crate::limits::{Stop, deeper};
use crate::logic::{Atom, Formula, Logic, Reach, Var, Vars, union};

#[derive(Clone)]
struct Meaning {
    /// The variables that occur, sorted. Their restrictions are not yet part of `defined`.
    owed: Vars,
    defined: Formula,
    truth: Formula,
}

/// What a name stands for.
#[derive(Clone, Copy)]
enum Binding {
    Var(Var),
    /// The argument of a macro that is expanded in place.
    Argument(ExprId),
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
    instances: FxHashMap<call::Key, std::rc::Rc<call::Instance>>,
    /// Inside the body of a call: other names for an argument, each with the parameter whose restriction it brings.
    aliases: Vec<(Var, Var)>,
    /// Which definitions have `prefix`, `import` or `export` inside.
    whole_automata: Vec<bool>,
    /// The set of all positions, if the last position can be compared through it.
    word: Option<Var>,
    exports: Vec<(std::path::PathBuf, Meaning, ExprId)>,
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

    fn track(&self, var: Var) -> Track {
        let slot = self.slots[var as usize];
        let name = slot.declaration.map(|id| self.program.variable(id).name.clone()).unwrap_or_default();
        Track { name, order: slot.order }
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
                Binding::Argument(argument) => self.formula(argument)?,
                Binding::Var(var) => {
                    let truth = self.logic.atom(Atom::Boolean, &[var]);
                    self.plain(Vars::from_slice(&[var]), truth)
                }
            },
            Expr::Not(operand) => self.formula(*operand)?.negated(),
            Expr::And(operands) => self.conjunction(operands, |_| false)?,
            Expr::Or(operands) => self.conjunction(operands, |_| true)?.negated(),
            Expr::Implies(operands) => self.conjunction(operands, |index| index + 1 == operands.len())?.negated(),
            Expr::Iff(left, right) => {
                let (left, right) = (self.formula(*left)?, self.formula(*right)?);
                Meaning {
                    owed: union([&left.owed, &right.owed]),
                    defined: self.logic.and([left.defined, right.defined]),
                    truth: self.logic.iff(left.truth, right.truth),
                }
            }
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
                let Meaning { defined, truth, .. } = self.standalone(operand)?;
                let accepts = self.logic.and([defined.clone(), truth]);
                let truth = self.logic.prefix(accepts);
                Meaning { owed: Vars::new(), defined: self.logic.or([defined, truth.clone()]), truth }
            }
            Expr::Export(path, operand) => {
                let meaning = self.formula(*operand)?;
                let standalone = self.standalone(meaning.clone())?;
                self.exports.push((path.clone(), standalone, *operand));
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

    fn plain(&self, owed: Vars, truth: Formula) -> Meaning {
        Meaning { owed, defined: self.logic.constant(true), truth }
    }

    fn restricted(&mut self, meaning: Meaning) -> Meaning {
        let defined = self.logic.and([meaning.defined, meaning.truth]);
        Meaning { owed: meaning.owed, defined, truth: self.logic.constant(true) }
    }

    fn conjunction(&mut self, operands: &[ExprId], negate: impl Fn(usize) -> bool) -> Result<Meaning, Stop> {
        let mut meanings = Vec::with_capacity(operands.len());
        for (index, &operand) in operands.iter().enumerate() {
            let meaning = self.formula(operand)?;
            meanings.push(if negate(index) { meaning.negated() } else { meaning });
        }
        Ok(self.conjoin(meanings))
    }

    fn conjoin(&mut self, meanings: Vec<Meaning>) -> Meaning {
        Meaning {
            owed: union(meanings.iter().map(|meaning| &meaning.owed)),
            defined: self.logic.and(meanings.iter().map(|meaning| meaning.defined.clone())),
            truth: self.logic.and(meanings.into_iter().map(|meaning| meaning.truth)),
        }
    }

    /// `vars` must be sorted.
    fn exists(&mut self, vars: &[Var], body: Meaning) -> Result<Meaning, Stop> {
        let is_bound = |var: Var| vars.binary_search(&var).is_ok();
        let Meaning { mut owed, mut defined, truth } = self.pay(body, is_bound)?;
        // A variable that is not owed occurs only under `prefix`, where its track may be empty.
        let order = |var: Var| match self.slots[var as usize].order {
            Order::First if owed.binary_search(&var).is_err() => Order::Second,
            order => order,
        };
        let binders: Vec<_> = vars.iter().map(|&var| (var, order(var))).collect();
        if defined.shape.traits.ragged || truth.shape.traits.ragged {
            defined = self.with_non_empty(defined, owed.iter().copied().filter(|&var| is_bound(var)));
        }
        owed.retain(|var| !is_bound(*var));
        let accepts = self.logic.and([defined.clone(), truth]);
        Ok(Meaning {
            owed,
            defined: self.logic.exists(&binders, Reach::Unbounded, defined),
            truth: self.logic.exists(&binders, Reach::Unbounded, accepts),
        })
    }

    /// Adds to `defined` the restrictions of the owed variables that are `due`, and of those that they mention.
    fn pay(&mut self, meaning: Meaning, due: impl Fn(Var) -> bool) -> Result<Meaning, Stop> {
        let meaning = self.with_aliased_parameters(meaning)?;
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
        let default = match slot.restriction {
            Restriction::Own(formula) => return self.formula(formula).map(Some),
            Restriction::Default => self.default(slot.order),
            Restriction::Free => None,
        };
        let Some(default) = default else { return Ok(None) };
        self.binding(&[default.parameter], [Binding::Var(var)], |this| this.formula(default.body).map(Some))
    }

    fn default(&self, order: Order) -> Option<DefaultWhere> {
        [None, self.program.default1, self.program.default2][order as usize]
    }

    /// The meaning with every restriction written out, as it must be where a whole automaton is taken.
    fn standalone(&mut self, meaning: Meaning) -> Result<Meaning, Stop> {
        let Meaning { owed, defined, truth } = self.pay(meaning, |_| true)?;
        Ok(Meaning { defined: self.with_non_empty(defined, owed.iter().copied()), owed, truth })
    }

    fn with_non_empty(&mut self, formula: Formula, vars: impl Iterator<Item = Var>) -> Formula {
        let positions = vars.filter(|&var| self.slots[var as usize].order == Order::First);
        let non_empty: Vec<_> = positions.map(|var| self.logic.atom(Atom::NonEmpty, &[var])).collect();
        self.logic.and(non_empty.into_iter().chain([formula]))
    }
}

impl Meaning {
    fn negated(self) -> Meaning {
        Meaning { truth: !self.truth, ..self }
    }
}
