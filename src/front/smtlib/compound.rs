//! Integer terms that are not linear: `ite`, `div` and `mod`.
//!
//! Each is a helper variable in sums. A constraint gets rid of its helpers at once, by cases where that is cheap and
//! else by a quantifier, so no formula has a free helper.

use indexmap::IndexMap;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::formula::{Formulas, Ref, Sort, Test};
use super::sum::Sum;
use crate::base::limits::{Stop, deeper};
use crate::logic::Var;

/// The most case distinctions for one constraint.
const MOST_CASES: usize = 2000;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Compound {
    Ite(Ref, Sum, Sum),
    /// The divisor is positive, and the quotient is rounded down.
    Div(Sum, BigInt),
    Mod(Sum, BigInt),
}

#[derive(Default)]
pub struct Helpers {
    /// Ascending by variable.
    vars: IndexMap<Compound, Var, FxBuildHasher>,
    known: FxHashMap<(Sum, Test), Ref>,
}

impl Helpers {
    pub fn term(&mut self, formulas: &mut Formulas, compound: Compound) -> Sum {
        match compound {
            Compound::Ite(Ref::TRUE, chosen, _) | Compound::Ite(Ref::FALSE, _, chosen) => chosen,
            Compound::Div(sum, divisor) if sum.terms.is_empty() => Sum::number(sum.constant.div_floor(&divisor)),
            Compound::Mod(sum, divisor) if sum.terms.is_empty() => Sum::number(sum.constant.mod_floor(&divisor)),
            _ => Sum::of(*self.vars.entry(compound).or_insert_with(|| formulas.fresh(Sort::Int))),
        }
    }

    fn compound(&self, var: Var) -> Option<&Compound> {
        let index = self.vars.binary_search_by(|_, other| other.cmp(&var)).ok()?;
        self.vars.get_index(index).map(|entry| entry.0)
    }

    pub fn constraint(&mut self, formulas: &mut Formulas, sum: Sum, test: Test) -> Result<Ref, Stop> {
        self.expand(formulas, sum, test, &mut { MOST_CASES })
    }

    fn expand(&mut self, formulas: &mut Formulas, sum: Sum, test: Test, fuel: &mut usize) -> Result<Ref, Stop> {
        formulas.check()?;
        let newest = sum.terms.keys().rev().find_map(|&var| Some((var, self.compound(var)?.clone())));
        let Some((var, compound)) = newest else { return Ok(formulas.constraint(sum, test)) };
        let key = (sum, test);
        if let Some(&known) = self.known.get(&key) {
            return Ok(known);
        }
        let ((factor, rest), test) = (key.0.clone().split(var), key.1.clone());
        let is_plain = factor.magnitude().is_one() && rest.terms.is_empty();
        let has_fuel = fuel.checked_sub(1).map(|left| *fuel = left).is_some();
        let mut inner = |sum, test| deeper(|| self.expand(formulas, sum, test, fuel));
        let formula = match (compound, &test) {
            (Compound::Ite(condition, then, otherwise), _) if has_fuel => {
                let then = inner(rest.clone().plus(factor.clone(), &then), test.clone())?;
                let otherwise = inner(rest.plus(factor, &otherwise), test)?;
                formulas.ite(condition, then, otherwise)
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
                formulas.and(both)
            }
            _ => self.quantified(formulas, &key.0, test)?,
        };
        self.known.insert(key, formula);
        Ok(formula)
    }

    /// The constraint under a quantifier for a copy of each helper that it rests on.
    fn quantified(&self, formulas: &mut Formulas, sum: &Sum, test: Test) -> Result<Ref, Stop> {
        let (mut pending, mut conjuncts) = (vec![sum], Vec::new());
        let mut copies = IndexMap::<Var, Sum, FxBuildHasher>::default();
        while let Some(sum) = pending.pop() {
            formulas.check()?;
            for (var, compound) in sum.terms.keys().filter_map(|&var| Some((var, self.compound(var)?))) {
                copies.entry(var).or_insert_with(|| {
                    match compound {
                        Compound::Ite(_, then, otherwise) => pending.extend([then, otherwise]),
                        Compound::Div(dividend, _) | Compound::Mod(dividend, _) => pending.push(dividend),
                    }
                    Sum::of(formulas.fresh(Sort::Int))
                });
            }
        }
        let copied = |sum: &Sum| sum.with(|var| copies.get(&var));
        for (&var, copy) in &copies {
            formulas.check()?;
            let (remainder, divisor) = match self.compound(var).expect("only helpers are copied") {
                Compound::Ite(condition, then, otherwise) => {
                    let [then, otherwise] =
                        [then, otherwise].map(|value| formulas.constraint(copied(value).plus(-1, copy), Test::Equal));
                    conjuncts.push(formulas.ite(*condition, then, otherwise));
                    continue;
                }
                Compound::Div(dividend, divisor) => (copied(dividend).plus(-divisor, copy), divisor),
                Compound::Mod(dividend, divisor) => {
                    conjuncts
                        .push(formulas.constraint(copied(dividend).plus(-1, copy), Test::Congruent(divisor.clone())));
                    (copy.clone(), divisor)
                }
            };
            let sides = [remainder.times(-1), remainder.offset(1 - divisor)];
            conjuncts.extend(sides.map(|side| formulas.constraint(side, Test::AtMost)));
        }
        conjuncts.push(formulas.constraint(copied(sum), test));
        let body = formulas.and(conjuncts);
        formulas.exists(&copies.values().flat_map(|copy| copy.terms.keys().copied()).collect::<Vec<_>>(), body)
    }
}
