//! Rebuilding a formula: with values for its variables, or with quantifiers for its helpers.

use num_traits::Zero;
use rustc_hash::FxHashMap;

use super::formula::{Compound, Formulas, Node, Ref, Test};
use super::sum::Sum;
use crate::base::limits::{Stop, deeper};
use crate::logic::Var;

impl Formulas {
    /// Replaces variables. A Boolean's value is the number 0 or 1, or another Boolean variable.
    pub fn substitute(&mut self, formula: Ref, values: &FxHashMap<Var, Sum>) -> Result<Ref, Stop> {
        let (known, helpers) = Default::default();
        Substitution { formulas: self, values, known, helpers }.formula(formula)
    }

    /// The same formula with no [`Node::Compound`] in it.
    pub(super) fn without_helpers(&mut self, formula: Ref) -> Result<Ref, Stop> {
        if self.helpers.is_empty() { Ok(formula) } else { self.quantify_helpers(formula, &mut FxHashMap::default()) }
    }

    fn quantify_helpers(&mut self, formula: Ref, known: &mut FxHashMap<Ref, Ref>) -> Result<Ref, Stop> {
        if !known.contains_key(&formula.positive()) {
            self.check()?;
            let mut inner = |this: &mut Self, operand| deeper(|| this.quantify_helpers(operand, known));
            let plain = match self.node(formula).clone() {
                Node::Compound(constraint) => {
                    let (sum, test) = self.parts(constraint);
                    // The condition of an `ite` may have helpers of its own.
                    let quantified = self.quantified(&sum, test)?;
                    inner(self, quantified)?
                }
                node => {
                    let operands = node.operands();
                    let plain = operands.iter().map(|&operand| inner(self, operand)).collect::<Result<Vec<_>, _>>()?;
                    if plain == operands { formula.positive() } else { self.rebuild(&node, plain)? }
                }
            };
            known.insert(formula.positive(), plain);
        }
        Ok(known[&formula.positive()].negated_if(formula.is_negated()))
    }

    fn parts(&self, constraint: Ref) -> (Sum, Test) {
        let Node::Constraint(sum, test) = self.node(constraint) else { unreachable!("a compound holds a constraint") };
        (sum.clone(), test.clone())
    }

    /// A connective or a quantifier with other operands.
    fn rebuild(&mut self, node: &Node, operands: Vec<Ref>) -> Result<Ref, Stop> {
        match node {
            Node::Iff(..) => Ok(self.iff(operands[0], operands[1])),
            Node::Exists(bound, _) => self.exists(bound, operands[0]),
            _ => Ok(self.and(operands)),
        }
    }
}

impl Node {
    fn operands(&self) -> Vec<Ref> {
        match self {
            Node::And(operands) => operands.clone(),
            Node::Iff(left, right) => vec![*left, *right],
            Node::Exists(_, body) => vec![*body],
            Node::Bool(_) | Node::Constraint(..) | Node::Compound(_) => Vec::new(),
        }
    }
}

struct Substitution<'a> {
    formulas: &'a mut Formulas,
    values: &'a FxHashMap<Var, Sum>,
    known: FxHashMap<Ref, Ref>,
    /// What became of each helper.
    helpers: FxHashMap<Var, Sum>,
}

impl Substitution<'_> {
    fn formula(&mut self, formula: Ref) -> Result<Ref, Stop> {
        if !self.formulas.vars(formula).iter().any(|var| self.values.contains_key(var)) {
            return Ok(formula);
        }
        if !self.known.contains_key(&formula.positive()) {
            self.formulas.check()?;
            let filled = deeper(|| self.node(self.formulas.node(formula).clone()))?;
            self.known.insert(formula.positive(), filled);
        }
        Ok(self.known[&formula.positive()].negated_if(formula.is_negated()))
    }

    fn node(&mut self, node: Node) -> Result<Ref, Stop> {
        Ok(match node {
            Node::Bool(var) => match self.values[&var].terms.keys().next() {
                Some(&other) => self.formulas.boolean(other),
                None => Ref::constant(!self.values[&var].constant.is_zero()),
            },
            Node::Constraint(sum, test) => self.formulas.constraint(sum.with(|var| self.values.get(&var)), test),
            Node::Compound(constraint) => {
                let (sum, test) = self.formulas.parts(constraint);
                let sum = self.sum(&sum)?;
                self.formulas.compare(sum, test)?
            }
            node => {
                let operands = node.operands().into_iter().map(|operand| self.formula(operand));
                let operands = operands.collect::<Result<Vec<_>, _>>()?;
                self.formulas.rebuild(&node, operands)?
            }
        })
    }

    fn sum(&mut self, sum: &Sum) -> Result<Sum, Stop> {
        for &var in sum.terms.keys() {
            let Some(compound) = self.formulas.compound(var).filter(|_| !self.helpers.contains_key(&var)) else {
                continue;
            };
            let compound = compound.clone();
            let compound = deeper(|| self.compound(compound))?;
            self.helpers.insert(var, self.formulas.helper(compound));
        }
        Ok(sum.with(|var| self.values.get(&var).or_else(|| self.helpers.get(&var))))
    }

    fn compound(&mut self, compound: Compound) -> Result<Compound, Stop> {
        self.formulas.check()?;
        Ok(match compound {
            Compound::Ite(condition, then, otherwise) => {
                Compound::Ite(self.formula(condition)?, self.sum(&then)?, self.sum(&otherwise)?)
            }
            Compound::Div(dividend, divisor) => Compound::Div(self.sum(&dividend)?, divisor),
            Compound::Mod(dividend, divisor) => Compound::Mod(self.sum(&dividend)?, divisor),
        })
    }
}
