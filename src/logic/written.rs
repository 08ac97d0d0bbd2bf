//! Formulas as they were written.
//!
//! The usual constructors forget the order of operands, the borders of calls, which conjuncts are restrictions, and
//! where a don't-care comes from. The scheduler needs all that to fall back on MONA's own order of computation. Most runs
//! never do, so a front end only offers to translate its claims a second time, with [`Kind::Sequence`],
//! [`Kind::Restriction`] and [`Kind::Assumption`] in them.

use super::formula::{Formula, Kind};
use super::store::{Logic, Retranslation};
use super::vars::{Var, rank, union};
use crate::base::limits::{Stop, deeper};

impl Logic {
    /// The conjunction of the operands, from left to right.
    pub fn sequence(&mut self, operands: impl IntoIterator<Item = Formula>) -> Formula {
        let mut operands: Vec<_> = operands.into_iter().filter(|operand| operand.constant() != Some(true)).collect();
        if operands.len() <= 1 || operands.iter().any(|operand| operand.constant().is_some()) {
            return self.and(operands);
        }
        let vars = union(operands.iter().map(|operand| &operand.vars));
        for var in operands.iter_mut().flat_map(|operand| &mut operand.vars) {
            *var = rank(&vars, *var);
        }
        self.make(Kind::Sequence(operands.into()), vars)
    }

    /// The formula, marked as the restriction of `owner`.
    pub fn restriction(&mut self, owner: Var, formula: Formula) -> Formula {
        if !formula.mentions(owner) || formula.shape.traits.padding_sensitive {
            return formula;
        }
        self.make(Kind::Restriction(rank(&formula.vars, owner), formula.local()), formula.vars)
    }

    /// A conjunct that may stand for the formula or for `true`.
    pub fn assumption(&mut self, formula: Formula) -> Formula {
        if formula.constant().is_some() || formula.shape.traits.padding_sensitive {
            return self.constant(true);
        }
        self.make(Kind::Assumption(formula.local()), formula.vars)
    }

    /// Promises that `translate` gives each of these claims as written, in the same order.
    pub fn offer_as_written(&mut self, claims: Vec<[Formula; 2]>, translate: Retranslation) {
        self.written.claims = claims.into_iter().map(|claim| [claim.clone(), claim]).collect();
        self.written.translate = Some(translate);
    }

    /// A claim, given as where it is defined and where it is true, as it was written. A claim that no front end
    /// offered is its own written form.
    pub fn as_written(&mut self, claim: &[Formula; 2]) -> Result<[Formula; 2], Stop> {
        if let Some(translate) = self.written.translate.take() {
            for (written, entry) in translate(self)?.into_iter().zip(&mut self.written.claims) {
                entry[1] = written.unwrap_or_else(|| entry[0].clone());
            }
        }
        Ok(self.written.claims.iter().find(|entry| entry[0] == *claim).map_or(claim, |entry| &entry[1]).clone())
    }

    /// The formula that the usual constructors build from a written one.
    pub fn normalised(&mut self, formula: &Formula) -> Result<Formula, Stop> {
        if !formula.shape.traits.written {
            return Ok(formula.clone());
        }
        if let Kind::Assumption(_) = formula.kind() {
            return Ok(self.constant(!formula.negated));
        }
        let key = formula.shape.uid();
        if !self.written.normal_forms.contains_key(&key) {
            self.check()?;
            let operands = formula.kind().operands().map(|operand| deeper(|| self.normalised(operand)));
            let operands = operands.collect::<Result<Vec<_>, _>>()?;
            let outer = self.origin;
            self.origin = self.origin_of(&formula.shape);
            let local = match formula.kind() {
                Kind::Sequence(_) | Kind::Restriction(..) => self.and(operands),
                kind => self.connect(kind, operands),
            };
            self.origin = outer;
            self.written.normal_forms.insert(key, local);
        }
        Ok(formula.lift(&self.written.normal_forms[&key]).negated_if(formula.negated))
    }
}
