//! Restrictions that notice padding, because they hold `prefix` or `import`.
//!
//! A quantifier pads the word, so such a restriction cannot be moved to where its variable is bound. It applies at each
//! occurrence, and there it lies inside the quantifiers that MONA makes for compound terms: `A + 1 = B` is
//! `ex2 T: T = B & T = A + 1`, and the restrictions of `A` and `B` see a word that is long enough for `T`.

use super::set::{Set, Sets};
use super::state::{Binding, Source, Terms, ThreeValued, Translator};
use crate::base::limits::{Stop, deeper};
use crate::base::sorts::Order;
use crate::front::mona::check::program::{Expr, ExprId};
use crate::logic::{Position, Var, Vars};

impl Translator<'_> {
    /// The meaning under those restrictions of `vars` that notice padding.
    pub(super) fn occurring(&mut self, meaning: ThreeValued, vars: &[Var]) -> Result<ThreeValued, Stop> {
        let mut parts = self.sensitive_restrictions(vars)?;
        if parts.is_empty() {
            return Ok(meaning);
        }
        parts.insert(0, meaning);
        Ok(self.conjoin(parts))
    }

    fn sensitive_restrictions(&mut self, vars: &[Var]) -> Result<Vec<ThreeValued>, Stop> {
        let mut restrictions = Vec::new();
        for &var in if self.restricts_padding { vars } else { &[] } {
            let key = (var, self.slots[var as usize].restriction, self.in_default);
            let restriction = match self.met_restrictions.get(&key).filter(|known| self.is_settled(known)) {
                Some(known) => known.clone(),
                None => {
                    let restriction = self.restriction(var)?;
                    if self.is_settled(&restriction) {
                        self.met_restrictions.insert(key, restriction.clone());
                    }
                    restriction
                }
            };
            restrictions.extend(restriction.filter(ThreeValued::is_padding_sensitive).map(|it| self.restricted(it)));
        }
        Ok(restrictions)
    }

    /// A default can lead back to a variable whose own restriction is being translated, and means less there.
    fn is_settled(&self, restriction: &Option<ThreeValued>) -> bool {
        let mut vars = restriction.iter().flat_map(|it| it.owed.iter().chain(&it.exempt));
        vars.all(|&var| self.slots[var as usize].source != Source::Bare)
    }

    /// What `atom` gives, if no restriction of its variables notices padding. Otherwise that with a quantifier for each
    /// of the `terms` that is more than a variable.
    pub(super) fn over_terms(
        &mut self,
        terms: &[ExprId],
        atom: impl Fn(&mut Self) -> Result<ThreeValued, Stop>,
    ) -> Result<ThreeValued, Stop> {
        let plain = atom(self)?;
        if self.sensitive_restrictions(&plain.owed)?.is_empty() { Ok(plain) } else { self.with_names(terms, &atom) }
    }

    fn with_names(
        &mut self,
        terms: &[ExprId],
        atom: &dyn Fn(&mut Self) -> Result<ThreeValued, Stop>,
    ) -> Result<ThreeValued, Stop> {
        let (mut names, mut parts) = (Vec::new(), Vec::new());
        for &term in terms {
            let Some((value, order)) = self.compound_term(term) else { continue };
            let region = self.region_of(value);
            let var = self.fresh_in(order, region);
            parts.push(deeper(|| self.value_of(var, value))?);
            names.push((term, var));
        }
        self.names.extend(names.iter().copied());
        let atom = atom(self)?;
        self.names.clear();
        let owed = atom.owed.clone();
        parts.push(self.occurring(atom, &owed)?);
        let body = self.conjoin(parts);
        names.into_iter().try_fold(body, |body, (_, var)| self.exists_naming(&[var], &[var], body))
    }

    /// The variable that stands for a term in the atom that is being translated, if one does.
    pub(super) fn name_of(&self, term: ExprId, terms: &mut Terms) -> Option<Var> {
        self.names.get(&term).copied().inspect(|&var| terms.owed.push(var))
    }

    /// The term that an expression stands for and its order, unless it is just a variable.
    fn compound_term(&self, mut id: ExprId) -> Option<(ExprId, Order)> {
        loop {
            id = match *self.program.expression(id) {
                Expr::Offset(base, 0) | Expr::Shift(base, 0) | Expr::Modulo(base, 0, _) => base,
                Expr::Variable(variable) => match self.bindings[variable.0 as usize] {
                    Binding::Term(argument) => argument,
                    _ => return None,
                },
                ref term => return Some((id, if term.is_position() { Order::First } else { Order::Second })),
            };
        }
    }

    /// `var = value`, with no quantifier for the value itself.
    pub(super) fn placed_equation(&mut self, var: Var, value: &Binding) -> Result<ThreeValued, Stop> {
        let plain = self.equation(var, value)?;
        let owed = if let Binding::Formula(_) = value { Vars::from_slice(&[var]) } else { plain.owed.clone() };
        match value.term().and_then(|term| self.compound_term(term)) {
            Some((term, _)) if !self.sensitive_restrictions(&owed)?.is_empty() => self.value_of(var, term),
            _ => self.occurring(plain, &owed),
        }
    }

    /// Says that `var` has the value of a compound term.
    fn value_of(&mut self, var: Var, term: ExprId) -> Result<ThreeValued, Stop> {
        match self.program.expression(term) {
            Expr::Elements(elements) if self.program.trees.is_none() && !elements.is_empty() => {
                self.listed(var, elements)
            }
            other => self.with_names(&other.operands(), &|this| this.equation(var, &Binding::Term(term))),
        }
    }

    /// `set = {…}`: each element has a set of its own, and these are joined from the left.
    fn listed(&mut self, set: Var, elements: &[(ExprId, Option<ExprId>)]) -> Result<ThreeValued, Stop> {
        let (&last, others) = elements.split_last().expect("the empty set has no operands to restrict");
        if others.is_empty() {
            return self.element(set, last);
        }
        let (halves, mut sets) = ([(); 2].map(|()| self.fresh(Order::Second)), Sets::default());
        let [whole, left, right] = [set, halves[0], halves[1]].map(|var| sets.add(Set::Var(var)));
        let union = sets.add(Set::Union(left, right));
        let is_union = self.same_set(&mut sets, whole, union);
        let is_union =
            self.occurring(self.plain([set, halves[0], halves[1]].into_iter().collect(), is_union), &[set])?;
        let parts = vec![is_union, deeper(|| self.listed(halves[0], others))?, self.element(halves[1], last)?];
        let body = self.conjoin(parts);
        self.exists(&halves, body)
    }

    /// `set = {from}`, or `all1 p: p in set <=> from <= p & p <= to`.
    fn element(&mut self, set: Var, (from, to): (ExprId, Option<ExprId>)) -> Result<ThreeValued, Stop> {
        let Some(to) = to else {
            return self.with_names(&[from], &|this| {
                let (mut terms, mut sets) =
                    (Terms { owed: Vars::from_slice(&[set]), ..Terms::default() }, Sets::default());
                let only = this.position(from, &mut terms)?;
                let [name, value] = [Set::Var(set), Set::Intervals(vec![(only, only)])].map(|set| sets.add(set));
                let truth = this.same_set(&mut sets, name, value);
                Ok(this.close(&terms, truth))
            });
        };
        let var = self.fresh(Order::First);
        let between = self.with_names(&[from, to], &|this| {
            let mut terms = Terms { owed: Vars::from_slice(&[set, var]), ..Terms::default() };
            let (from, to) = (this.position(from, &mut terms)?, this.position(to, &mut terms)?);
            let both = [this.logic.at_most(from, Position::of(var)), this.logic.at_most(Position::of(var), to)];
            let truth = this.logic.and(both);
            Ok(this.close(&terms, truth))
        })?;
        let is_member = self.logic.member(Position::of(var), set);
        let differs = ThreeValued { truth: !self.logic.iff(is_member, between.truth.clone()), ..between };
        self.exists_naming(&[var], &[var], differs).map(ThreeValued::negated)
    }
}
