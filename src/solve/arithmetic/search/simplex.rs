//! Integer solutions of inequalities by branch and bound, for dense systems on which elimination would explode.
//!
//! The rational relaxation is Dutertre and de Moura's simplex, with Bland's rule. A variable outside the basis always
//! has an integer value, so the tableau needs no fractions. Branching need not end, and so gives up after a while.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Signed;
use rustc_hash::FxHashMap;

use super::rows::{FIRST_SLACK, Failure, Premises, Relation, Row, Values};
use crate::base::limits::Stop;
use crate::base::tuning::arithmetic::{DEEPEST_BRANCH, MOST_BRANCHES};
use crate::front::smtlib::{Formulas, Sum};
use crate::logic::Var;

const LOWER: usize = 0;
const UPPER: usize = 1;

type Bound = Option<(BigInt, Premises)>;

struct Tableau<'a> {
    /// Counts the work.
    formulas: &'a mut Formulas,
    /// What the caller holds.
    bytes: usize,
    /// For each variable of the basis, an equation in which its coefficient is negative.
    basis: BTreeMap<Var, Row>,
    bounds: FxHashMap<(Var, usize), Bound>,
    /// Of the variables outside the basis.
    values: Values,
    branches: usize,
}

/// Values that satisfy the inequalities among the rows. `None` if it gives up.
pub fn solve(formulas: &mut Formulas, rows: &[Row], bytes: usize) -> Result<Option<Values>, Failure> {
    let (basis, bounds, values) = Default::default();
    let mut tableau = Tableau { formulas, bytes, basis, bounds, values, branches: 0 };
    for (row, slack) in rows.iter().filter(|row| row.relation == Relation::AtMost).zip(FIRST_SLACK..) {
        let sum = Sum { terms: row.sum.terms.clone(), constant: BigInt::ZERO }.plus(-1, &Sum::of(slack));
        tableau.basis.insert(slack, Row { sum, relation: Relation::Equal, premises: Premises::default() });
        tableau.bounds.insert((slack, UPPER), Some((-&row.sum.constant, row.premises.clone())));
    }
    tableau.branch(0)
}

impl Tableau<'_> {
    fn bound(&self, var: Var, side: usize) -> Option<&(BigInt, Premises)> {
        self.bounds.get(&(var, side))?.as_ref()
    }

    /// The value of a variable of the basis, as a numerator and a positive denominator.
    fn fraction(&self, var: Var) -> (BigInt, BigInt) {
        let sum = &self.basis[&var].sum;
        (self.values.of(sum), -&sum.terms[&var])
    }

    fn branch(&mut self, depth: usize) -> Result<Option<Values>, Failure> {
        self.relax()?;
        let fractions = self.basis.range(..FIRST_SLACK).map(|(&var, _)| (var, self.fraction(var)));
        let Some((var, (above, below))) = fractions.clone().find(|(_, (above, below))| !above.is_multiple_of(below))
        else {
            let others =
                self.values.0.iter().filter(|entry| *entry.0 < FIRST_SLACK).map(|(&var, it)| (var, it.clone()));
            return Ok(Some(Values(
                fractions.map(|(var, (above, below))| (var, above / below)).chain(others).collect(),
            )));
        };
        self.branches += 1;
        if depth > DEEPEST_BRANCH || self.branches > MOST_BRANCHES {
            return Ok(None);
        }
        // The side towards 0 comes first, lest the search drift off.
        let mut cases = [(LOWER, above.div_ceil(&below)), (UPPER, above.div_floor(&below))];
        cases.rotate_left(usize::from(above.is_positive()));
        let mut conflict = Some(Premises::default());
        for (side, limit) in cases {
            if !self.basis.contains_key(&var) {
                self.values.0.insert(var, limit.clone());
            }
            let outer = self.bounds.insert((var, side), Some((limit, Premises::default()))).flatten();
            match self.branch(depth + 1) {
                Err(Failure::Conflict(premises)) => conflict.iter_mut().for_each(|both| both.add(&premises)),
                Ok(None) => conflict = None,
                result => return result,
            }
            self.bounds.insert((var, side), outer);
        }
        conflict.map_or(Ok(None), |premises| Err(Failure::Conflict(premises)))
    }

    /// Pivots until every variable is within its bounds.
    fn relax(&mut self) -> Result<(), Failure> {
        loop {
            let bytes = self.basis.values().map(Row::bytes).sum::<usize>();
            self.formulas.spend(self.basis.values().map(Row::work).sum(), self.bytes + bytes)?;
            let Some((var, side)) = self.basis.keys().find_map(|&var| Some((var, self.broken_side(var)?))) else {
                return Ok(());
            };
            let (limit, mut conflict) = self.bound(var, side).expect("it is broken").clone();
            let mut others = self.basis[&var].sum.terms.iter().filter(|term| *term.0 != var);
            let entering = others.find(|&(&other, coefficient)| {
                let ahead = self.bound(other, if coefficient.is_positive() { 1 - side } else { side });
                let obstacle = ahead.filter(|bound| bound.0 == self.values.get(other));
                obstacle.inspect(|bound| conflict.add(&bound.1)).is_none()
            });
            let Some((&entering, _)) = entering else { return Err(Failure::Conflict(conflict)) };
            self.values.0.insert(var, limit);
            self.pivot(var, entering)?;
        }
    }

    fn broken_side(&self, var: Var) -> Option<usize> {
        let (above, below) = self.fraction(var);
        let is_past = |side, limit: BigInt| if side == LOWER { above < limit } else { above > limit };
        [LOWER, UPPER].into_iter().find(|&side| self.bound(var, side).is_some_and(|it| is_past(side, &it.0 * &below)))
    }

    fn pivot(&mut self, leaving: Var, entering: Var) -> Result<(), Stop> {
        let mut pivot = self.basis.remove(&leaving).expect("it is in the basis");
        pivot.sum = pivot.sum.times(-pivot.sum.terms[&entering].signum());
        for row in self.basis.values_mut() {
            let Some(factor) = row.sum.terms.get(&entering).cloned() else { continue };
            row.sum = row.sum.times(-&pivot.sum.terms[&entering]).plus(factor, &pivot.sum);
            row.normalise();
            self.formulas.spend(4 * row.work(), self.bytes)?;
        }
        self.values.0.remove(&entering);
        self.basis.insert(entering, pivot);
        Ok(())
    }
}
