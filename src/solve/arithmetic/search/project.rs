//! Model-based projection: from one solution of some constraints to a condition on fewer variables.
//!
//! The solution meets the condition, and whatever meets the condition extends to a solution. Where exact elimination
//! would give cases, the solution picks one. There are finitely many, so repeated projection eliminates a quantifier.

use num_integer::Integer;
use num_traits::{One, Signed};

use super::rows::{FIRST_QUOTIENT, Premises, Relation, Row, Tally, Values, bounds, euclid_step, shadow};
use crate::base::limits::Stop;
use crate::base::tuning::arithmetic::MOST_PAIRS;
use crate::front::smtlib::{Compound, Formulas, Node, Ref, Sum, Test};
use crate::logic::Var;

/// Whether the variable is among the sorted `kept`, or a helper for a term over them.
pub fn is_kept(formulas: &Formulas, kept: &[Var], var: Var) -> bool {
    formulas.free_in([&var]).iter().all(|free| kept.binary_search(free).is_ok())
}

/// The condition on the `kept` variables. The values must satisfy the literals, which are constraints and Booleans.
pub fn project(formulas: &mut Formulas, literals: &[Ref], values: Values, kept: &[Var]) -> Result<Ref, Stop> {
    let mut this = Projection { formulas, kept, values, rows: Vec::new(), condition: Vec::new() };
    for (&literal, quotient) in literals.iter().zip(FIRST_QUOTIENT..) {
        match this.formulas.node(literal).clone() {
            Node::Constraint(sum, test) if this.is_done(&sum) => this.require(sum, test, !literal.is_negated())?,
            Node::Constraint(sum, test) => {
                if let Test::Congruent(modulus) = &test {
                    this.values.0.insert(quotient, this.values.of(&sum).div_floor(modulus));
                }
                Row::all_of(&sum, &test, !literal.is_negated(), quotient, Premises::default())
                    .try_for_each(|row| this.add(row))?;
            }
            Node::Bool(var) if this.keeps(var) => this.condition.push(literal),
            _ => {}
        }
    }
    while this.eliminate_one()? {}
    Ok(this.formulas.and(this.condition))
}

struct Projection<'a> {
    formulas: &'a mut Formulas,
    kept: &'a [Var],
    /// They satisfy the rows throughout.
    values: Values,
    /// Each has a variable that must go.
    rows: Vec<Row>,
    condition: Vec<Ref>,
}

impl Projection<'_> {
    fn keeps(&self, var: Var) -> bool {
        is_kept(self.formulas, self.kept, var)
    }

    fn is_done(&self, sum: &Sum) -> bool {
        sum.terms.keys().all(|&var| self.keeps(var))
    }

    fn require(&mut self, sum: Sum, test: Test, holds: bool) -> Result<(), Stop> {
        self.condition.push(self.formulas.compare(sum, test)?.negated_if(!holds));
        Ok(())
    }

    fn add(&mut self, mut row: Row) -> Result<(), Stop> {
        self.formulas.spend(2 * row.work(), 0)?;
        match row.normalise() {
            Some(holds) => debug_assert!(holds, "the values satisfy every row"),
            None if self.is_done(&row.sum) => {
                let test = if row.relation == Relation::AtMost { Test::AtMost } else { Test::Equal };
                self.require(row.sum, test, row.relation != Relation::Apart)?;
            }
            None => self.rows.push(row),
        }
        Ok(())
    }

    fn take_rows_of(&mut self, var: Var) -> Vec<Row> {
        self.rows.extract_if(.., |row| row.has(var)).collect()
    }

    /// Says whether there was a variable left.
    fn eliminate_one(&mut self) -> Result<bool, Stop> {
        if let Some(place) = self.rows.iter().position(|row| row.relation == Relation::Equal) {
            let equation = self.rows.swap_remove(place);
            self.apply(equation)?;
            return Ok(true);
        }
        self.formulas.spend(self.rows.iter().map(Row::work).sum(), 0)?;
        let tallies = Tally::all_of(&self.rows);
        let cheapest = tallies.iter().filter(|entry| !self.keeps(entry.0)).min_by_key(|entry| entry.1.cost());
        let Some((var, tally)) = cheapest else { return Ok(false) };
        let rows = self.take_rows_of(*var);
        // Without a bound on one side, some value is clear of all the rest.
        if tally.pairs() > 0 {
            self.squeeze(*var, rows)?;
        }
        Ok(true)
    }

    /// Eliminates one variable by the equation. This is exact.
    fn apply(&mut self, mut equation: Row) -> Result<(), Stop> {
        let var = loop {
            let going: Vec<_> = equation.sum.terms.iter().filter(|term| !self.keeps(*term.0)).collect();
            let (&var, factor) =
                *going.iter().min_by_key(|term| term.1.magnitude()).expect("a row has such a variable");
            if going.len() == 1 || factor.magnitude().is_one() {
                break var;
            }
            let value = euclid_step(&equation.sum, var, |other| !self.keeps(other));
            self.values.0.insert(var, self.values.get(var) * 2 - self.values.of(&value));
            equation.replace(var, &value);
            for mut row in self.take_rows_of(var) {
                row.replace(var, &value);
                self.add(row)?;
            }
        };
        let (factor, rest) = equation.sum.split(var);
        for row in self.take_rows_of(var) {
            let (own, sum) = row.sum.split(var);
            self.add(Row { sum: sum.times(factor.abs()).plus(-own * factor.signum(), &rest), ..row })?;
        }
        if factor.magnitude().is_one() { Ok(()) } else { self.require(rest, Test::Congruent(factor.abs()), true) }
    }

    /// Eliminates a variable that has bounds on both sides and no equation.
    fn squeeze(&mut self, var: Var, mut rows: Vec<Row>) -> Result<(), Stop> {
        for row in rows.iter_mut().filter(|row| row.relation == Relation::Apart) {
            row.sum = row.sum.times(-self.values.of(&row.sum).signum()).offset(1);
            row.relation = Relation::AtMost;
        }
        let [lower, upper] = bounds(var, &rows);
        if lower.len() * upper.len() <= MOST_PAIRS.max(rows.len()) {
            let pairs = lower.iter().flat_map(|lower| upper.iter().map(move |upper| shadow(var, lower, upper, true)));
            let dark: Vec<_> = pairs.collect();
            if dark.iter().all(|row| !self.values.of(&row.sum).is_positive()) {
                return dark.into_iter().try_for_each(|row| self.add(row));
            }
        }
        // The variable moves to its tightest bound, on the side with the smaller coefficient.
        let bound = |row: &&Row| row.bound_on(var, &self.values);
        let tightest = [lower.into_iter().max_by_key(bound), upper.into_iter().min_by_key(bound)].into_iter().flatten();
        let tightest = tightest.min_by_key(|row| row.sum.terms[&var].magnitude()).expect("there are bounds").clone();
        self.values.0.insert(var, tightest.bound_on(var, &self.values));
        let (factor, rest) = tightest.sum.clone().split(var);
        let sum = if self.is_done(&rest) {
            // One quotient stands for all remainders.
            let (dividend, divisor) = (rest.offset(factor.abs() - 1), factor.abs());
            let value = self.values.of(&dividend).div_floor(&divisor);
            let quotient = self.formulas.helper(Compound::Div(dividend, divisor));
            if !factor.magnitude().is_one() {
                self.values.0.extend(quotient.terms.keys().map(|&helper| (helper, value.clone())));
            }
            quotient.plus(factor.signum(), &Sum::of(var))
        } else {
            tightest.sum.clone().offset(-self.values.of(&tightest.sum))
        };
        self.rows.extend(rows);
        self.add(Row { sum, relation: Relation::Equal, premises: Premises::default() })
    }
}
