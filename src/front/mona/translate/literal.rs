//! Restrictions that notice padding, because they hold `prefix` or `import`.
//!
//! A quantifier pads the word, so such a restriction cannot be moved to where its variable is bound. It applies at each
//! occurrence, and there it lies inside the quantifiers that MONA makes for compound terms: `A + 1 = B` is
//! `ex2 T: T = B & T = A + 1`, and the restrictions of `A` and `B` see a word that is long enough for `T`.

use super::state::{Binding, Terms, ThreeValued, Translator};
use crate::base::limits::{Stop, deeper};
use crate::base::sorts::Order;
use crate::front::mona::check::program::{Expr, ExprId};
use crate::logic::Var;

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
            if !self.sensitive.contains_key(&key) {
                let restriction = self.restriction(var)?.filter(ThreeValued::is_padding_sensitive);
                let restriction = restriction.map(|restriction| self.restricted(restriction));
                self.sensitive.insert(key, restriction);
            }
            restrictions.extend(self.sensitive[&key].clone());
        }
        Ok(restrictions)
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
            let operands = self.program.expression(value).operands();
            parts.push(deeper(|| self.with_names(&operands, &|this| this.equation(var, &Binding::Term(value))))?);
            names.push((term, var));
        }
        self.names.extend(names.iter().copied());
        let atom = atom(self)?;
        self.names.clear();
        let owed = atom.owed.clone();
        parts.push(self.occurring(atom, &owed)?);
        let body = self.conjoin(parts);
        names.into_iter().try_fold(body, |body, (_, var)| self.exists(&[var], body))
    }

    /// The variable that stands for a term in the atom that is being translated, if one does.
    pub(super) fn name_of(&self, term: ExprId, terms: &mut Terms) -> Option<Var> {
        self.names.get(&term).copied().inspect(|&var| terms.owed.push(var))
    }

    /// The term that an expression stands for and its order, unless it is just a variable.
    pub(super) fn compound_term(&self, mut id: ExprId) -> Option<(ExprId, Order)> {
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

    /// `var = value`, where the equation is an atom over these terms.
    pub(super) fn equation_over(&mut self, var: Var, value: &Binding, terms: &[ExprId]) -> Result<ThreeValued, Stop> {
        if let Binding::Term(_) = value {
            return self.over_terms(terms, |this| this.equation(var, value));
        }
        let equation = self.equation(var, value)?;
        self.occurring(equation, &[var, value.var().unwrap_or(var)])
    }
}
