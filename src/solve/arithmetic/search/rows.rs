//! Constraints in the form in which variables are eliminated from them.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::base::limits::Stop;
use crate::base::tuning::arithmetic::ROW_WORK;
use crate::front::smtlib::{Sum, Test};
use crate::logic::Var;

/// Variables from here on are the quotients of congruences, and occur in no formula.
pub const FIRST_QUOTIENT: Var = 1 << 31;
/// Variables from here on are the sums of inequalities, in a tableau.
pub const FIRST_SLACK: Var = 3 << 30;

/// A number for each variable. A Boolean's is 0 or 1, and a missing one is 0.
#[derive(Clone, Default)]
pub struct Values(pub FxHashMap<Var, BigInt>);

impl Values {
    pub fn get(&self, var: Var) -> BigInt {
        self.0.get(&var).cloned().unwrap_or_default()
    }

    pub fn of(&self, sum: &Sum) -> BigInt {
        sum.at(|var| self.get(var))
    }
}

/// The numbers of the given constraints from which something follows, as a set of bits.
#[derive(Clone, Default)]
pub struct Premises(SmallVec<[u64; 4]>);

impl Premises {
    pub fn only(number: usize) -> Premises {
        let mut words = SmallVec::from_elem(0, number / 64);
        words.push(1 << (number % 64));
        Premises(words)
    }

    pub fn add(&mut self, other: &Premises) {
        self.0.resize(self.0.len().max(other.0.len()), 0);
        self.0.iter_mut().zip(&other.0).for_each(|(word, other)| *word |= other);
    }

    pub fn and(&self, other: &Premises) -> Premises {
        let mut both = self.clone();
        both.add(other);
        both
    }

    pub fn has(&self, number: usize) -> bool {
        self.0.get(number / 64).is_some_and(|word| word >> (number % 64) & 1 == 1)
    }
}

/// Why there are no values.
pub enum Failure {
    /// These of the given rows contradict each other.
    Conflict(Premises),
    Stopped(Stop),
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Failure {
        Failure::Stopped(stop)
    }
}

/// How a row's sum compares with 0.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    Equal,
    AtMost,
    Apart,
}

#[derive(Clone)]
pub struct Row {
    pub sum: Sum,
    pub relation: Relation,
    pub premises: Premises,
}

impl Row {
    /// The rows that say that a constraint holds, or that it fails. A congruence needs a new variable, `quotient`.
    pub fn all_of(sum: &Sum, test: &Test, holds: bool, quotient: Var, premises: Premises) -> impl Iterator<Item = Row> {
        let (first, relation, second) = match (test, holds) {
            (Test::Equal, true) => (sum.clone(), Relation::Equal, None),
            (Test::Equal, false) => (sum.clone(), Relation::Apart, None),
            (Test::AtMost, true) => (sum.clone(), Relation::AtMost, None),
            (Test::AtMost, false) => (sum.times(-1).offset(1), Relation::AtMost, None),
            (Test::Congruent(modulus), _) => match sum.clone().plus(-modulus, &Sum::of(quotient)) {
                remainder if holds => (remainder, Relation::Equal, None),
                remainder => (remainder.times(-1).offset(1), Relation::AtMost, Some(remainder.offset(1 - modulus))),
            },
        };
        std::iter::once(first).chain(second).map(move |sum| Row { sum, relation, premises: premises.clone() })
    }

    pub fn has(&self, var: Var) -> bool {
        self.sum.terms.contains_key(&var)
    }

    pub fn work(&self) -> usize {
        ROW_WORK + 2 * self.sum.terms.len() * (1 + self.sum.constant.bits() as usize / 64)
    }

    pub fn bytes(&self) -> usize {
        self.sum.bytes() + 8 * self.premises.0.len()
    }

    /// Divides by the coefficients' common factor. Gives the row's truth if no value of its variables changes that.
    pub fn normalise(&mut self) -> Option<bool> {
        let Sum { terms, constant } = &mut self.sum;
        if terms.values().any(|coefficient| coefficient.magnitude().is_one()) {
            return None;
        }
        let factor = terms.values().fold(BigInt::ZERO, |factor, coefficient| factor.gcd(coefficient));
        match self.relation {
            Relation::AtMost if terms.is_empty() => return Some(!constant.is_positive()),
            Relation::AtMost => {}
            relation if terms.is_empty() => return Some(constant.is_zero() == (relation == Relation::Equal)),
            relation if !constant.is_multiple_of(&factor) => return Some(relation == Relation::Apart),
            _ => {}
        }
        *constant = constant.div_ceil(&factor);
        terms.values_mut().for_each(|coefficient| *coefficient /= &factor);
        None
    }

    /// Replaces the variable by `value`, which may mention it. Says whether the row had it.
    pub fn replace(&mut self, var: Var, value: &Sum) -> bool {
        let Some(factor) = self.sum.terms.remove(&var) else { return false };
        self.sum = std::mem::take(&mut self.sum).plus(factor, value);
        true
    }

    /// The integer for `var` that meets this inequality most tightly, given the values of the other variables.
    pub fn bound_on(&self, var: Var, values: &Values) -> BigInt {
        let factor = &self.sum.terms[&var];
        let rest = factor * values.get(var) - values.of(&self.sum);
        if factor.is_positive() { rest.div_floor(factor) } else { rest.div_ceil(factor) }
    }
}

/// What a lower and an upper bound on `var` imply without it. The dark shadow is stronger than that, and in turn implies
/// that an integer lies between them. The two are the same if a bound's coefficient is 1.
pub fn shadow(var: Var, lower: &Row, upper: &Row, is_dark: bool) -> Row {
    let (low, high) = (-&lower.sum.terms[&var], &upper.sum.terms[&var]);
    let gap = if is_dark { (&low - 1) * (high - 1) } else { BigInt::ZERO };
    let sum = lower.sum.times(high.clone()).plus(low, &upper.sum).offset(gap);
    Row { sum, relation: Relation::AtMost, premises: lower.premises.and(&upper.premises) }
}

/// The inequalities among the rows that bound `var` from below, and those that bound it from above.
pub fn bounds(var: Var, rows: &[Row]) -> [Vec<&Row>; 2] {
    let inequalities = rows.iter().filter(|row| row.relation == Relation::AtMost && row.has(var));
    let (upper, lower) = inequalities.partition(|row| row.sum.terms[&var].is_positive());
    [lower, upper]
}

/// A step of Euclid's algorithm on an equation's coefficients. With this in place of `var`, each variable that
/// `takes_part` has at most half of `var`'s coefficient, and integer solutions correspond one to one.
pub fn euclid_step(sum: &Sum, var: Var, takes_part: impl Fn(Var) -> bool) -> Sum {
    let factor = &sum.terms[&var];
    let others = sum.terms.iter().filter(|(other, _)| **other != var && takes_part(**other));
    others.fold(Sum::of(var), |value, (&other, coefficient)| {
        let doubled: BigInt = coefficient * 2 + factor;
        value.plus(-doubled.div_floor(&(factor * 2)), &Sum::of(other))
    })
}

/// How a variable occurs in inequalities: in how many lower and upper bounds, and the largest coefficient in each.
#[derive(Default)]
pub struct Tally {
    counts: [usize; 2],
    largest: [BigInt; 2],
}

impl Tally {
    /// One for each variable of the rows, ascending.
    pub fn all_of(rows: &[Row]) -> Vec<(Var, Tally)> {
        let mut tallies = FxHashMap::<Var, Tally>::default();
        for row in rows {
            for (&var, coefficient) in &row.sum.terms {
                let (tally, side) = (tallies.entry(var).or_default(), usize::from(coefficient.is_positive()));
                if row.relation == Relation::AtMost {
                    tally.counts[side] += 1;
                    if coefficient.magnitude() > tally.largest[side].magnitude() {
                        tally.largest[side] = coefficient.abs();
                    }
                }
            }
        }
        let mut tallies: Vec<_> = tallies.into_iter().collect();
        tallies.sort_unstable_by_key(|entry| entry.0);
        tallies
    }

    pub fn pairs(&self) -> usize {
        self.counts[0] * self.counts[1]
    }

    /// The largest coefficient on the side where that is smaller. If it is 1, the shadow is exact.
    pub fn coarseness(&self) -> &BigInt {
        (&self.largest[0]).min(&self.largest[1])
    }

    /// Orders variables by what it costs to eliminate them.
    pub fn cost(&self) -> (&BigInt, isize) {
        (self.coarseness(), self.pairs() as isize - (self.counts[0] + self.counts[1]) as isize)
    }
}
