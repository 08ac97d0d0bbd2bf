//! Linear terms with exact coefficients.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;

use crate::logic::Var;

/// `Σ coefficient·variable + constant`. No coefficient is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Sum {
    pub terms: BTreeMap<Var, BigInt>,
    pub constant: BigInt,
}

impl Sum {
    pub fn of(var: Var) -> Sum {
        Sum { terms: [(var, 1.into())].into(), constant: BigInt::ZERO }
    }

    pub fn number(constant: impl Into<BigInt>) -> Sum {
        Sum { terms: BTreeMap::new(), constant: constant.into() }
    }

    pub fn as_number(&self) -> Option<&BigInt> {
        self.terms.is_empty().then_some(&self.constant)
    }

    /// `self + factor·other`.
    pub fn plus(mut self, factor: impl Into<BigInt>, other: &Sum) -> Sum {
        let factor = factor.into();
        for (&var, coefficient) in &other.terms {
            let entry = self.terms.entry(var).or_default();
            *entry += &factor * coefficient;
            if entry.is_zero() {
                self.terms.remove(&var);
            }
        }
        self.offset(factor * &other.constant)
    }

    pub fn offset(mut self, amount: impl Into<BigInt>) -> Sum {
        self.constant += amount.into();
        self
    }

    pub fn times(&self, factor: impl Into<BigInt>) -> Sum {
        Sum::default().plus(factor, self)
    }

    /// The variable's coefficient, and the sum without it.
    pub fn split(mut self, var: Var) -> (BigInt, Sum) {
        (self.terms.remove(&var).unwrap_or_default(), self)
    }

    /// The sum with a value for some of its variables.
    pub fn with<'a>(&self, value: impl Fn(Var) -> Option<&'a Sum>) -> Sum {
        self.terms.iter().fold(Sum::number(self.constant.clone()), |sum, (&var, factor)| match value(var) {
            Some(value) => sum.plus(factor.clone(), value),
            None => sum.plus(factor.clone(), &Sum::of(var)),
        })
    }

    /// Its value where each variable has this one.
    pub fn at(&self, value: impl Fn(Var) -> BigInt) -> BigInt {
        self.terms.iter().fold(self.constant.clone(), |total, (&var, factor)| total + factor * value(var))
    }

    /// Each number replaced by its residue nearest to zero, which makes the smallest automaton.
    pub fn reduced(mut self, modulus: &BigInt) -> Sum {
        for number in self.terms.values_mut().chain([&mut self.constant]) {
            let residue = number.mod_floor(modulus);
            *number = if &residue * 2 > *modulus { residue - modulus } else { residue };
        }
        self.terms.retain(|_, coefficient| !coefficient.is_zero());
        self
    }

    /// About how much memory it takes, if its numbers are short.
    pub fn bytes(&self) -> usize {
        500 + 60 * self.terms.len()
    }

    /// The length of its longest number.
    pub fn bits(&self) -> u64 {
        self.terms.values().fold(self.constant.bits(), |most, coefficient| most.max(coefficient.bits()))
    }
}
