//! Connectives, quantifiers and restrictions.

use rustc_hash::FxHashSet;

use super::state::{Binding, Exported, Slot, Source, Terms, ThreeValued, Translator};
use crate::base::limits::{Stop, deeper};
use crate::base::sorts::{Mark, Order};
use crate::base::tuning::logic::LONGEST_WRITTEN_EQUIVALENCE;
use crate::front::mona::check::program::{Expr, ExprId, Restriction, VariableId};
use crate::logic::{Atom, Formula, Reach, Var, Vars, union};

impl Translator<'_> {
    pub(super) fn formula(&mut self, id: ExprId) -> Result<ThreeValued, Stop> {
        self.logic.check()?;
        let outer = self.logic.origin.replace(self.program.span(id));
        let meaning = deeper(|| self.formula_here(id))?;
        self.logic.origin = outer;
        Ok(meaning)
    }

    pub(super) fn formula_here(&mut self, id: ExprId) -> Result<ThreeValued, Stop> {
        Ok(match self.program.expression(id) {
            Expr::Truth(value) => self.plain(Vars::new(), self.logic.constant(*value)),
            Expr::Variable(variable) => match self.bindings[variable.0 as usize] {
                Binding::Formula(ref meaning) => ThreeValued::clone(meaning),
                Binding::Term(_) => unreachable!("a term is no formula"),
                Binding::Var(var) => {
                    let truth = self.logic.atom(Atom::Boolean, &[var]);
                    self.occurring(self.plain(Vars::from_slice(&[var]), truth), &[var])?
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
                this.exists(vars, body.negated()).map(ThreeValued::negated)
            })?,
            Expr::Let(definitions, body) => self.local_definitions(definitions, *body)?,
            Expr::Call(definition, arguments) => self.call(*definition, arguments)?,
            Expr::Restrict(operand) => {
                let operand = self.formula(*operand)?;
                self.restricted(operand)
            }
            Expr::Prefix(operand) => {
                let operand = self.formula(*operand)?;
                let ThreeValued { owed, exempt, defined, truth } = self.standalone(operand)?;
                let accepts = self.logic.and([defined.clone(), truth]);
                let truth = self.logic.prefix(accepts);
                let defined = self.logic.or([defined, truth.clone()]);
                ThreeValued { owed: Vars::new(), exempt: union([&owed, &exempt]), defined, truth }
            }
            Expr::Export(path, operand) => {
                let meaning = self.formula(*operand)?;
                let standalone = self.standalone(meaning.clone())?;
                self.export(Exported { path: path.clone(), meaning: standalone, source: *operand });
                meaning
            }
            Expr::Import(automaton, ids) => {
                self.imported(ids, |this, holds, vars| this.logic.table(&automaton.table, holds, vars))?
            }
            Expr::TreeImport(automaton, ids) => self.imported(ids, |this, holds, vars| {
                let fits = this.fits_import(automaton, vars, id);
                if fits { this.logic.tree_table(automaton, holds, vars) } else { this.logic.constant(false) }
            })?,
            relation if self.program.trees.is_some() => {
                self.over_terms(&relation.operands(), |this| this.tree_relation(id))?
            }
            relation => self.over_terms(&relation.operands(), |this| this.relation(id))?,
        })
    }

    /// An automaton with these variables on its tracks. `table` says that it gives a mark that passes a test.
    fn imported(
        &mut self,
        ids: &[VariableId],
        table: impl Fn(&mut Self, fn(Mark) -> bool, &[Var]) -> Formula,
    ) -> Result<ThreeValued, Stop> {
        let mut terms = Terms::default();
        let vars = ids.iter().map(|&id| self.variable_as_track(id, &mut terms)).collect::<Result<Vars, _>>()?;
        let mut view = |holds: fn(Mark) -> bool| {
            let view = table(self, holds, &vars);
            self.close(&terms, view)
        };
        let (defined, accepts) = (view(|mark| mark != Mark::DontCare), view(|mark| mark == Mark::Accept));
        Ok(ThreeValued { defined: self.logic.and([defined.truth, defined.defined]), ..accepts })
    }

    /// Of several exports to one file, the last stays.
    pub(super) fn export(&mut self, export: Exported) {
        self.exports.retain(|earlier| earlier.path != export.path);
        self.exports.push(export);
    }

    pub(super) fn plain(&self, owed: Vars, truth: Formula) -> ThreeValued {
        ThreeValued { owed, exempt: Vars::new(), defined: self.logic.constant(true), truth }
    }

    pub(super) fn restricted(&mut self, meaning: ThreeValued) -> ThreeValued {
        let defined = self.logic.and([meaning.defined, meaning.truth]);
        ThreeValued { defined, truth: self.logic.constant(true), ..meaning }
    }

    pub(super) fn conjunction(
        &mut self,
        operands: &[ExprId],
        negate: impl Fn(usize) -> bool,
    ) -> Result<ThreeValued, Stop> {
        let mut meanings = Vec::with_capacity(operands.len());
        let mut pending: Vec<_> = operands.iter().enumerate().rev().map(|(index, &id)| (id, negate(index))).collect();
        while let Some((operand, negated)) = pending.pop() {
            // Nested conjunctions are joined all at once, since each level would copy all that is below it.
            match self.program.expression(operand) {
                Expr::Not(inner) if !self.as_written => pending.push((*inner, !negated)),
                Expr::And(inner) if !self.as_written && !negated => {
                    pending.extend(inner.iter().rev().map(|&id| (id, false)))
                }
                Expr::Or(inner) if !self.as_written && negated => {
                    pending.extend(inner.iter().rev().map(|&id| (id, true)))
                }
                _ => {
                    let meaning = self.formula(operand)?;
                    meanings.push(if negated { meaning.negated() } else { meaning });
                }
            }
        }
        let grouping = operands.first().and_then(|first| self.program.groupings.get(first));
        let Some(joins) = grouping.filter(|joins| self.as_written && joins.len() == operands.len()) else {
            return Ok(self.conjoin_in_order(meanings));
        };
        // Each group holds operands that are joined from left to right. A right side that ends is added to the group before it.
        let mut groups: Vec<Vec<ThreeValued>> = Vec::new();
        for (meaning, &joins) in meanings.into_iter().zip(joins) {
            let mut group = vec![meaning];
            for _ in 0..joins {
                let right = self.conjoin_in_order(group);
                group = groups.pop().unwrap_or_default();
                group.push(right);
            }
            groups.push(group);
        }
        Ok(self.conjoin_in_order(groups.concat()))
    }

    /// A chain of `<=>` as a balanced tree, so that n variables cost n log n.
    pub(super) fn equivalences(&mut self, chain: ExprId) -> Result<ThreeValued, Stop> {
        let (mut pending, mut meanings) = (vec![chain], Vec::new());
        while let Some(id) = pending.pop() {
            match *self.program.expression(id) {
                Expr::Iff(left, right) => pending.extend([right, left]),
                _ => meanings.push(self.formula(id)?),
            }
        }
        if self.as_written && meanings.len() <= LONGEST_WRITTEN_EQUIVALENCE {
            return Ok(self.equivalences_in_order(meanings));
        }
        let mut truths: Vec<_> = meanings
            .iter_mut()
            .map(|meaning| std::mem::replace(&mut meaning.truth, self.logic.constant(true)))
            .collect();
        while truths.len() > 1 {
            let pairs = truths.chunks(2).map(|pair| pair.iter().cloned().reduce(|a, b| self.logic.iff(a, b)));
            truths = pairs.flatten().collect();
        }
        Ok(ThreeValued { truth: truths.remove(0), ..self.conjoin(meanings) })
    }

    pub(super) fn conjoin(&mut self, meanings: Vec<ThreeValued>) -> ThreeValued {
        let truths = meanings.iter().map(|meaning| meaning.truth.clone());
        ThreeValued {
            owed: union(meanings.iter().map(|meaning| &meaning.owed)),
            exempt: union(meanings.iter().map(|meaning| &meaning.exempt)),
            defined: self.logic.and(meanings.iter().map(|meaning| meaning.defined.clone())),
            truth: if self.as_written { self.logic.sequence(truths) } else { self.logic.and(truths) },
        }
    }

    /// `vars` must be sorted.
    pub(super) fn exists(&mut self, vars: &[Var], body: ThreeValued) -> Result<ThreeValued, Stop> {
        self.exists_naming(vars, &[], body)
    }

    /// The same, where the `names` among `vars` only stand for terms. As in MONA, an empty track makes one of those
    /// false and not don't-care, which shows beside a restriction that notices padding.
    pub(super) fn exists_naming(
        &mut self,
        vars: &[Var],
        names: &[Var],
        body: ThreeValued,
    ) -> Result<ThreeValued, Stop> {
        let is_bound = |var: Var| vars.binary_search(&var).is_ok();
        let body = self.pay(body, is_bound)?;
        let is_padding_sensitive = body.is_padding_sensitive();
        let ThreeValued { mut owed, mut exempt, mut defined, mut truth } = body;
        // A variable that is not owed occurs only in an `import` or under `prefix`, where its track may be empty.
        let order = |var: Var| match self.slots[var as usize].order {
            Order::First if owed.binary_search(&var).is_err() => Order::Second,
            order => order,
        };
        let binders: Vec<_> = vars.iter().map(|&var| (var, order(var))).collect();
        if is_padding_sensitive {
            let declared = owed.iter().copied().filter(|&var| is_bound(var) && !names.contains(&var));
            defined = self.with_non_empty(defined, declared);
            truth = self.with_non_empty(truth, names.iter().copied());
        }
        owed.retain(|var| !is_bound(*var));
        exempt.retain(|var| !is_bound(*var));
        let accepts = self.logic.and([defined.clone(), truth]);
        // A first-order binder would rule out a name's empty track.
        let may_be_empty = |var: Var| defined.shape.traits.padding_sensitive && names.contains(&var);
        let loose = |&(var, order): &(Var, Order)| match order {
            Order::First if may_be_empty(var) => (var, Order::Second),
            _ => (var, order),
        };
        let loose_binders: Vec<_> = binders.iter().map(loose).collect();
        Ok(ThreeValued {
            owed,
            exempt,
            defined: self.project(&loose_binders, defined),
            truth: self.project(&binders, accepts),
        })
    }

    /// A quantifier pads the word even if its variables are unused, and a padding-sensitive body notices that.
    pub(super) fn project(&mut self, binders: &[(Var, Order)], body: Formula) -> Formula {
        if body.shape.traits.padding_sensitive && !binders.iter().any(|binder| body.mentions(binder.0)) {
            let var = self.fresh(Order::Boolean);
            let both = [self.logic.atom(Atom::Boolean, &[var]), body];
            let body = self.logic.and(both);
            return self.logic.exists(&[(var, Order::Boolean)], Reach::Unbounded, body);
        }
        self.logic.exists(binders, Reach::Unbounded, body)
    }

    /// Adds to `defined` the restrictions of the owed variables that are `due`, and of those that they mention.
    pub(super) fn pay(&mut self, meaning: ThreeValued, due: impl Fn(Var) -> bool) -> Result<ThreeValued, Stop> {
        let mut pending: Vec<Var> = meaning.owed.iter().copied().filter(|&var| due(var)).collect();
        let mut seen: FxHashSet<Var> = pending.iter().copied().collect();
        let mut parts = vec![meaning];
        while let Some(var) = pending.pop() {
            let Some(mut restriction) = self.restriction(var)? else { continue };
            if restriction.is_padding_sensitive() {
                // It has been applied at each occurrence.
                continue;
            }
            if self.as_written {
                // Other conjuncts take a marked one for granted, so it must not take them for granted.
                if restriction.truth.shape.traits.assumes {
                    restriction.truth = self.logic.and([restriction.defined.clone(), restriction.truth]);
                }
                restriction.truth = self.logic.restriction(var, restriction.truth);
            }
            pending.extend(restriction.owed.iter().filter(|&&other| due(other) && seen.insert(other)));
            parts.push(self.restricted(restriction));
        }
        Ok(if parts.len() == 1 { parts.remove(0) } else { self.conjoin(parts) })
    }

    pub(super) fn restriction(&mut self, var: Var) -> Result<Option<ThreeValued>, Stop> {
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
    pub(super) fn default(&mut self, var: Var, formula: ExprId) -> Result<ThreeValued, Stop> {
        self.in_default = true;
        let meaning = self.formula(formula)?;
        let ThreeValued { owed, exempt, defined, truth } = self.pay(meaning, |other| other != var)?;
        self.in_default = false;
        let (owed, globals): (Vars, Vars) = owed.into_iter().partition(|&other| other == var);
        let defined = self.with_non_empty(defined, globals.iter().copied());
        self.named_in_defaults = union([&self.named_in_defaults, &globals]);
        Ok(ThreeValued { owed, exempt: union([&exempt, &globals]), defined, truth })
    }

    /// The meaning with every restriction written out, as it must be where a whole automaton is taken.
    pub(super) fn standalone(&mut self, meaning: ThreeValued) -> Result<ThreeValued, Stop> {
        let paid = self.pay(meaning, |_| true)?;
        Ok(ThreeValued { defined: self.with_non_empty(paid.defined, paid.owed.iter().copied()), ..paid })
    }

    pub(super) fn with_non_empty(&mut self, formula: Formula, vars: impl Iterator<Item = Var>) -> Formula {
        self.logic.with_non_empty(&formula, vars.filter(|&var| self.slots[var as usize].order == Order::First))
    }
}
