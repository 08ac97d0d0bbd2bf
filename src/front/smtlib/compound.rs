//! Integer terms that are not linear: `ite`, `div` and `mod`.
//!
//! Each is a helper variable in sums. A constraint gets rid of its helpers at once where a few cases do that. Else it
//! keeps them: the search adds their definitions, and an automaton gets a quantifier for each.

use indexmap::IndexMap;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed};
use rustc_hash::FxBuildHasher;

use super::formula::{Compound, Formulas, Node, Ref, Sort, Test};
use super::sum::Sum;
use crate::base::limits::{Stop, deeper};
use crate::base::tuning::arithmetic::MOST_CASES;
use crate::logic::{Var, union};

impl Compound {
    fn sums(&self) -> impl Iterator<Item = &Sum> {
        let (first, second) = match self {
            Compound::Ite(_, then, otherwise) => (then, Some(otherwise)),
            Compound::Div(dividend, _) | Compound::Mod(dividend, _) => (dividend, None),
        };
        std::iter::once(first).chain(second)
    }
}

impl Formulas {
    /// The term as a sum.
    pub fn helper(&mut self, mut compound: Compound) -> Sum {
        if let Compound::Mod(dividend, divisor) = &mut compound {
            *dividend = self.modulo(dividend, divisor);
        }
        match compound {
            Compound::Ite(Ref::TRUE, chosen, _) | Compound::Ite(Ref::FALSE, _, chosen) => chosen,
            Compound::Div(sum, divisor) if divisor.is_one() => sum,
            Compound::Div(sum, divisor) if sum.terms.is_empty() => Sum::number(sum.constant.div_floor(&divisor)),
            Compound::Mod(sum, divisor) if sum.terms.is_empty() => Sum::number(sum.constant.mod_floor(&divisor)),
            _ if self.helpers.contains_key(&compound) => Sum::of(self.helpers[&compound].0),
            _ => {
                let mut free = self.free_in(compound.sums().flat_map(|sum| sum.terms.keys()));
                if let Compound::Ite(condition, ..) = compound {
                    free = union([&free, self.vars(condition)]);
                }
                let var = self.fresh(Sort::Int);
                self.bytes += compound.sums().map(Sum::bytes).sum::<usize>() + 4 * free.len();
                self.helpers.insert(compound, (var, free));
                Sum::of(var)
            }
        }
    }

    /// A simpler sum with the same remainder. It needs no remainder by a multiple of the modulus.
    fn modulo(&self, sum: &Sum, modulus: &BigInt) -> Sum {
        let unreduced = |var| match self.compound(var)? {
            Compound::Mod(dividend, divisor) => {
                (divisor * &sum.terms[&var]).is_multiple_of(modulus).then_some(dividend)
            }
            _ => None,
        };
        sum.with(unreduced).reduced(modulus)
    }

    /// The constraint on a sum that may have helpers.
    pub fn compare(&mut self, sum: Sum, test: Test) -> Result<Ref, Stop> {
        self.expand(sum, test, &mut { MOST_CASES })
    }

    fn expand(&mut self, mut sum: Sum, test: Test, fuel: &mut usize) -> Result<Ref, Stop> {
        self.check()?;
        if let Test::Congruent(modulus) = &test {
            sum = self.modulo(&sum, modulus);
        }
        let newest = sum.terms.keys().rev().find_map(|&var| Some((var, self.compound(var)?.clone())));
        let Some((var, compound)) = newest else { return Ok(self.constraint(sum, test)) };
        let key = (sum, test);
        if let Some(&known) = self.comparisons.get(&key) {
            return Ok(known);
        }
        let ((factor, rest), test) = (key.0.clone().split(var), key.1.clone());
        let is_plain = factor.magnitude().is_one() && rest.terms.is_empty();
        let has_fuel = fuel.checked_sub(1).map(|left| *fuel = left).is_some();
        let mut inner = |sum, test| deeper(|| self.expand(sum, test, fuel));
        let formula = match (compound, &test) {
            (Compound::Ite(condition, then, otherwise), _) if has_fuel => {
                let then = inner(rest.clone().plus(factor.clone(), &then), test.clone())?;
                let otherwise = inner(rest.plus(factor, &otherwise), test)?;
                self.ite(condition, then, otherwise)
            }
            (Compound::Mod(dividend, divisor), Test::Equal) if is_plain => match -rest.constant * factor {
                residue if residue.is_negative() || residue >= divisor => Ref::FALSE,
                residue => inner(dividend.offset(-residue), Test::Congruent(divisor))?,
            },
            // `t div k <= c` is `t < k·(c + 1)`, and `t div k >= c` is `t >= k·c`.
            (Compound::Div(dividend, divisor), Test::AtMost) if is_plain => {
                let slack = if factor.is_positive() { 1 - &divisor } else { BigInt::ZERO };
                inner(dividend.times(factor).plus(divisor, &rest).offset(slack), test)?
            }
            (Compound::Div(..), Test::Equal) if is_plain => {
                let both = [inner(key.0.clone(), Test::AtMost)?, inner(key.0.times(-1), Test::AtMost)?];
                self.and(both)
            }
            _ => match self.constraint(key.0.clone(), test) {
                constant if constant.positive() == Ref::TRUE => constant,
                constraint => self.make(Node::Compound(constraint.positive())).negated_if(constraint.is_negated()),
            },
        };
        self.bytes += key.0.bytes();
        self.comparisons.insert(key, formula);
        Ok(formula)
    }

    /// The constraint under a quantifier for a copy of each helper that it rests on.
    pub(super) fn quantified(&mut self, sum: &Sum, test: Test) -> Result<Ref, Stop> {
        let (mut pending, mut conjuncts) = (sum.terms.keys().rev().copied().collect::<Vec<_>>(), Vec::new());
        let mut copies = IndexMap::<Var, Sum, FxBuildHasher>::default();
        while let Some(var) = pending.pop() {
            self.check()?;
            if let Some(compound) = self.compound(var).filter(|_| !copies.contains_key(&var)) {
                pending.extend(compound.sums().flat_map(|sum| sum.terms.keys()));
                copies.insert(var, Sum::of(self.fresh(Sort::Int)));
            }
        }
        let copied = |sum: &Sum| sum.with(|var| copies.get(&var));
        for (&var, copy) in &copies {
            self.check()?;
            conjuncts.push(match self.compound(var).expect("only helpers are copied").clone() {
                Compound::Ite(condition, then, otherwise) => {
                    self.chooses(copy, condition, [&then, &otherwise].map(copied))
                }
                Compound::Div(dividend, divisor) => self.is_below(copied(&dividend).plus(-&divisor, copy), &divisor),
                // A congruence has a far smaller automaton than an equation with the quotient.
                Compound::Mod(dividend, divisor) => {
                    let is_small = self.is_below(copy.clone(), &divisor);
                    let is_congruent = self.constraint(copied(&dividend).plus(-1, copy), Test::Congruent(divisor));
                    self.and([is_small, is_congruent])
                }
            });
        }
        conjuncts.push(self.constraint(copied(sum), test));
        let body = self.and(conjuncts);
        self.exists(&copies.values().flat_map(|copy| copy.terms.keys().copied()).collect::<Vec<_>>(), body)
    }

    /// What ties a helper to its term, with it and other helpers as plain variables. `None` for any other variable.
    pub fn definition(&mut self, var: Var) -> Option<Ref> {
        let helper = Sum::of(var);
        Some(match self.compound(var)?.clone() {
            Compound::Ite(condition, then, otherwise) => self.chooses(&helper, condition, [then, otherwise]),
            Compound::Div(dividend, divisor) => self.is_below(dividend.plus(-&divisor, &helper), &divisor),
            Compound::Mod(dividend, divisor) => {
                let quotient = self.helper(Compound::Div(dividend.clone(), divisor.clone()));
                self.constraint(dividend.plus(-divisor, &quotient).plus(-1, &helper), Test::Equal)
            }
        })
    }

    fn chooses(&mut self, result: &Sum, condition: Ref, values: [Sum; 2]) -> Ref {
        let [then, otherwise] = values.map(|value| self.constraint(value.plus(-1, result), Test::Equal));
        self.ite(condition, then, otherwise)
    }

    /// `0 <= remainder < divisor`.
    fn is_below(&mut self, remainder: Sum, divisor: &BigInt) -> Ref {
        let sides =
            [remainder.times(-1), remainder.offset(1 - divisor)].map(|side| self.constraint(side, Test::AtMost));
        self.and(sides)
    }
}
