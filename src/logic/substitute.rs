//! Substitution, memoized up to renaming.

use super::atom::{Atom, Linear, Position, Relation};
use super::formula::{Formula, Kind};
use super::replacement::Replacement;
use super::store::Logic;
use super::vars::{Var, Vars, rank, union};
use crate::base::limits::{Stop, deeper};

impl Logic {
    /// Replaces every free variable at once.
    pub fn substitute(&mut self, formula: &Formula, value_of: impl Fn(Var) -> Replacement) -> Result<Formula, Stop> {
        self.fill(formula, formula.vars.iter().map(|&var| value_of(var)).collect())
    }

    /// The formula's shape and sign, with `values` for the shape's variables.
    fn fill(&mut self, formula: &Formula, values: Vec<Replacement>) -> Result<Formula, Stop> {
        let renaming: Option<Vars> = values.iter().map(Replacement::as_var).collect();
        if let Some(vars) = renaming.filter(|vars| vars.is_sorted_by(|a, b| a < b)) {
            return Ok(Formula { vars, shape: formula.shape.clone(), negated: formula.negated });
        }
        self.check()?;
        let vars = union(&values.iter().map(Replacement::vars).collect::<Vec<_>>());
        let values = values.iter().map(|value| value.renamed(|var| rank(&vars, var))).collect();
        let key = (formula.shape.uid(), values);
        let local = match self.substitutions.get(&key) {
            Some(known) => known.clone(),
            None => {
                let origin = self.origin_of(&formula.shape).or(self.origin);
                let outer = std::mem::replace(&mut self.origin, origin);
                let local = deeper(|| self.fill_kind(formula.kind(), &key.1, vars.len() as Var))?;
                self.origin = outer;
                self.bytes += (key.1.len() + 2) * size_of::<Replacement>();
                self.substitutions.insert(key, local.clone());
                local
            }
        };
        Ok(local.renamed(|var| vars[var as usize]).negated_if(formula.negated))
    }

    /// `values` mention only variables below `fresh`.
    fn fill_kind(&mut self, kind: &Kind, values: &[Replacement], fresh: Var) -> Result<Formula, Stop> {
        let mut operand = |operand: &Formula| self.substitute(operand, |var| values[var as usize].clone());
        Ok(match kind {
            Kind::True => self.constant(true),
            Kind::Atom(atom, arguments) => {
                self.fill_atom(atom, &arguments.iter().map(|&var| &values[var as usize]).collect::<Vec<_>>())
            }
            Kind::And(operands) => {
                let operands = operands.iter().map(operand).collect::<Result<Vec<_>, _>>()?;
                self.and(operands)
            }
            Kind::Sequence(operands) => {
                let operands = operands.iter().map(operand).collect::<Result<Vec<_>, _>>()?;
                self.sequence(operands)
            }
            Kind::Restriction(owner, formula) => match (operand(formula)?, values[*owner as usize].as_var()) {
                (formula, Some(owner)) => self.restriction(owner, formula),
                (formula, None) => formula,
            },
            Kind::Assumption(formula) => {
                let formula = operand(formula)?;
                self.assumption(formula)
            }
            Kind::Iff(left, right) => {
                let (left, right) = (operand(left)?, operand(right)?);
                self.iff(left, right)
            }
            Kind::Prefix(body) => {
                let body = operand(body)?;
                self.prefix(body)
            }
            Kind::Exists(block, body) => {
                let (mut binders, mut free) = (Vec::new(), values.iter().cloned());
                let value = |slot: &Option<_>| match *slot {
                    Some(order) => {
                        let var = fresh + binders.len() as Var;
                        binders.push((var, order));
                        Some(Replacement::Var(var))
                    }
                    None => free.next(),
                };
                let values = block.slots.iter().filter_map(value).collect();
                let body = self.fill(body, values)?;
                self.exists(&binders, block.reach, body)
            }
        })
    }

    fn fill_atom(&mut self, atom: &Atom, values: &[&Replacement]) -> Formula {
        let position = |index: usize| values[index].as_position();
        match (atom, values) {
            (Atom::Tree(atom), _) => self.fill_tree_atom(atom, values),
            (Atom::Boolean, [Replacement::Formula(formula)]) => formula.clone(),
            (Atom::Member { offset }, [_, Replacement::Var(set)]) => self.member(position(0).plus(*offset), *set),
            (Atom::Among { bounds }, _) => self.among(position(0), bounds),
            (Atom::Before { gap }, _) => self.at_most(position(0).plus(*gap), position(1)),
            (Atom::Apart { gap }, _) => self.equal(position(0).plus(*gap), position(1)),
            (Atom::Fits { offset }, _) => self.fits(position(0).plus(*offset)),
            (Atom::Subset, [Replacement::Var(small), Replacement::Var(large)]) => self.subset(*small, *large),
            // The written plan keeps the track of a position inside the word in this way.
            (Atom::Subset, [Replacement::Position(element), Replacement::Var(set)]) => self.member(*element, *set),
            (Atom::Same, [Replacement::Var(a), Replacement::Var(b)]) => self.same(*a, *b),
            (Atom::Subset, [Replacement::Empty, _]) | (Atom::Same, [Replacement::Empty, Replacement::Empty]) => {
                self.constant(true)
            }
            (
                Atom::Subset | Atom::Same,
                [Replacement::Var(set), Replacement::Empty] | [Replacement::Empty, Replacement::Var(set)],
            ) => !self.atom(Atom::NonEmpty, &[*set]),
            (Atom::Member { .. } | Atom::NonEmpty, [.., Replacement::Empty]) => self.constant(false),
            (Atom::NonEmpty, [Replacement::Position(_)]) => self.constant(true),
            (Atom::Pattern { ones, .. }, [Replacement::Empty]) => self.constant(ones.is_empty()),
            (Atom::Full, [Replacement::Empty]) => !self.fits(Position::at(0)),
            (Atom::Linear(linear), _) => self.fill_linear(linear, values),
            _ => {
                let vars: Option<Vars> = values.iter().map(|value| value.as_var()).collect();
                self.atom(atom.clone(), &vars.expect("a value has its variable's order"))
            }
        }
    }

    /// Where a set is compared with a number, the empty set is 0.
    fn fill_linear(&mut self, linear: &Linear, values: &[&Replacement]) -> Formula {
        let terms = values.iter().zip(linear.coefficients.iter().zip(&linear.signed));
        let terms = terms.filter(|term| **term.0 != Replacement::Empty).map(|(value, (&coefficient, &signed))| {
            (value.as_var().expect("a number is replaced by a variable or by the empty set"), coefficient, signed)
        });
        let (vars, coefficients, signed): (Vec<_>, _, _) = terms.collect();
        match linear.relation {
            _ if !vars.is_empty() => self.atom(Atom::Linear(Linear { coefficients, signed, ..*linear }.into()), &vars),
            Relation::Equal => self.constant(linear.constant == 0),
            Relation::AtMost => self.constant(linear.constant >= 0),
            Relation::Congruent(modulus) => self.constant(linear.constant % modulus == 0),
        }
    }
}
