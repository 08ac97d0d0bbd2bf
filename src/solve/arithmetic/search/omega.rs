//! Integer solutions of a conjunction, by Pugh's Omega test.
//!
//! Equations go by Euclid's algorithm, and inequalities by Fourier–Motzkin elimination. Where that is not exact, the
//! real shadow is tried first, then the dark one, and last the few planes that lie between them. A disequation is
//! heeded where the choice of a value allows it, so the caller must check those.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use rustc_hash::FxBuildHasher;

use super::rows::{Failure, Premises, Relation, Row, Tally, Values, bounds, euclid_step, shadow};
use super::simplex;
use crate::base::limits::{Stop, deeper};
use crate::base::tuning::arithmetic::MOST_GROWTH;
use crate::front::smtlib::{Formulas, Sum};
use crate::logic::Var;

/// How an eliminated variable gets its value, once the later ones have theirs.
enum Step {
    Replace(Var, Sum),
    Fit(Var, Vec<Row>),
}

struct System<'a> {
    /// Counts the work.
    formulas: &'a mut Formulas,
    rows: Vec<Row>,
    trail: Vec<Step>,
    /// The bytes of all rows made for this system and for those that wait for it.
    bytes: usize,
    /// Branch and bound has not yet given up on it.
    may_branch: bool,
}

/// Values that satisfy the equations and inequalities, and lie near 0.
pub fn solve(formulas: &mut Formulas, rows: Vec<Row>) -> Result<Values, Failure> {
    solve_part(formulas, rows, 0, true)
}

fn solve_part(formulas: &mut Formulas, rows: Vec<Row>, bytes: usize, may_branch: bool) -> Result<Values, Failure> {
    let mut system = System { formulas, rows: Vec::with_capacity(rows.len()), trail: Vec::new(), bytes, may_branch };
    rows.into_iter().try_for_each(|row| system.add(row))?;
    let mut values = system.reduce()?;
    for step in system.trail.iter().rev() {
        let (var, value) = match step {
            Step::Replace(var, value) => (*var, values.of(value)),
            Step::Fit(var, rows) => (*var, fit(*var, rows, &values).expect("the shadow was exact")),
        };
        values.0.insert(var, value);
    }
    Ok(values)
}

/// The value nearest to 0 within the variable's bounds. It keeps clear of the disequations if it can.
fn fit(var: Var, rows: &[Row], values: &Values) -> Option<BigInt> {
    let [lower, upper] = bounds(var, rows).map(|side| side.into_iter().map(|row| row.bound_on(var, values)));
    let (least, most) = (lower.max(), upper.min());
    let fits = |value: &BigInt| least.iter().all(|least| least <= value) && most.iter().all(|most| value <= most);
    let nearest = least.iter().fold(BigInt::ZERO, |value, least| value.max(least.clone()));
    let nearest = Some(most.iter().fold(nearest, |value, most| value.min(most.clone()))).filter(fits)?;
    let apart = rows.iter().filter(|row| row.relation == Relation::Apart);
    let mut holes: Vec<_> = apart.map(|row| row.bound_on(var, values)).collect();
    holes.sort_unstable();
    let mut around = (0..=holes.len()).flat_map(|distance| [&nearest + distance, &nearest - distance]);
    let clear = around.find(|value| fits(value) && holes.binary_search(value).is_err());
    Some(clear.unwrap_or_else(|| nearest.clone()))
}

/// Two inequalities that keep a sum within a range: the one that is 0 at one end, and the distance to the other end.
type Band = (Row, BigInt);

impl System<'_> {
    fn add(&mut self, mut row: Row) -> Result<(), Failure> {
        self.bytes += row.bytes();
        self.formulas.spend(row.work(), self.bytes)?;
        match row.normalise() {
            None => self.rows.push(row),
            Some(true) => {}
            Some(false) => return Err(Failure::Conflict(row.premises)),
        }
        Ok(())
    }

    fn take_rows_of(&mut self, var: Var) -> Result<Vec<Row>, Stop> {
        self.formulas.spend(self.rows.len() / 4, self.bytes)?;
        Ok(self.rows.extract_if(.., |row| row.has(var)).collect())
    }

    /// Eliminates variables while that is exact, and gives values for the rest.
    fn reduce(&mut self) -> Result<Values, Failure> {
        let is_equation = |row: &Row| row.relation == Relation::Equal;
        loop {
            while let Some(place) = self.rows.iter().position(is_equation) {
                let equation = self.rows.swap_remove(place);
                self.apply(equation)?;
            }
            let band = self.merge_parallel()?;
            if self.rows.iter().any(is_equation) {
                continue;
            }
            let tallies = Tally::all_of(&self.rows);
            let Some((var, tally)) = tallies.iter().min_by_key(|entry| entry.1.cost()) else {
                return Ok(Values::default());
            };
            if tally.pairs() == 0 {
                for (var, _) in tallies.iter().filter(|entry| entry.1.pairs() == 0) {
                    let rows = self.take_rows_of(*var)?;
                    self.trail.push(Step::Fit(*var, rows));
                }
                continue;
            }
            if tally.cost().1 > MOST_GROWTH
                && std::mem::take(&mut self.may_branch)
                && let Some(values) = simplex::solve(self.formulas, &self.rows, self.bytes)?
            {
                return Ok(values);
            }
            let rows = self.take_rows_of(*var)?;
            if !tally.coarseness().is_one() {
                return deeper(|| self.split(*var, &rows, band));
            }
            for row in self.shadows(*var, &rows, false)? {
                self.add(row)?;
            }
            self.trail.push(Step::Fit(*var, rows));
        }
    }

    /// Eliminates one variable by the equation.
    fn apply(&mut self, mut equation: Row) -> Result<(), Failure> {
        loop {
            let smallest = equation.sum.terms.iter().rev().min_by_key(|term| term.1.magnitude());
            let var = *smallest.expect("a row without variables is not kept").0;
            let is_last = equation.sum.terms[&var].magnitude().is_one();
            let value = if is_last {
                let (factor, rest) = equation.sum.clone().split(var);
                rest.times(-factor)
            } else {
                euclid_step(&equation.sum, var, |_| true)
            };
            for mut row in self.take_rows_of(var)? {
                row.replace(var, &value);
                if is_last {
                    row.premises.add(&equation.premises);
                }
                self.bytes = self.bytes.saturating_sub(row.bytes());
                self.add(row)?;
            }
            equation.replace(var, &value);
            self.formulas.spend(equation.work(), self.bytes)?;
            self.trail.push(Step::Replace(var, value));
            if is_last {
                return Ok(());
            }
        }
    }

    /// Keeps the tightest bound on each side of each sum. Bounds that meet become an equation. Gives the narrowest band.
    fn merge_parallel(&mut self) -> Result<Option<Band>, Failure> {
        self.formulas.spend(self.rows.iter().map(Row::work).sum(), self.bytes)?;
        let mut tightest = IndexMap::<Direction, [Option<usize>; 2], FxBuildHasher>::default();
        let mut is_kept = vec![false; self.rows.len()];
        for (place, row) in self.rows.iter().enumerate() {
            if row.relation != Relation::AtMost {
                is_kept[place] = true;
                continue;
            }
            let direction = Direction(&row.sum.terms);
            let best = &mut tightest.entry(direction).or_default()[usize::from(direction.is_reversed())];
            if best.is_none_or(|best| row.sum.constant > self.rows[best].sum.constant) {
                *best = Some(place);
            }
        }
        let (mut equations, mut narrowest) = (Vec::new(), None::<(BigInt, usize, usize)>);
        for sides in tightest.into_values() {
            if let [Some(first), Some(second)] = sides {
                let (row, opposite) = (&self.rows[first], &self.rows[second]);
                let width = -(&row.sum.constant + &opposite.sum.constant);
                if width.is_negative() {
                    return Err(Failure::Conflict(row.premises.and(&opposite.premises)));
                } else if width.is_zero() {
                    let premises = row.premises.and(&opposite.premises);
                    equations.push(Row { sum: row.sum.clone(), relation: Relation::Equal, premises });
                    continue;
                } else if narrowest.as_ref().is_none_or(|band| width < band.0) {
                    narrowest = Some((width, first, second));
                }
            }
            sides.into_iter().flatten().for_each(|place| is_kept[place] = true);
        }
        let band = narrowest.map(|(width, first, second)| {
            let premises = self.rows[first].premises.and(&self.rows[second].premises);
            (Row { premises, ..self.rows[first].clone() }, width)
        });
        let mut is_kept = is_kept.into_iter();
        self.rows.retain(|_| is_kept.next() == Some(true));
        self.rows.extend(equations);
        Ok(band)
    }

    fn shadows(&mut self, var: Var, rows: &[Row], is_dark: bool) -> Result<Vec<Row>, Stop> {
        let ([lower, upper], mut shadows, mut bytes) = (bounds(var, rows), Vec::new(), self.bytes);
        for (lower, upper) in lower.iter().flat_map(|lower| upper.iter().map(move |upper| (lower, upper))) {
            let row = shadow(var, lower, upper, is_dark);
            bytes += row.bytes();
            self.formulas.spend(2 * row.work(), bytes)?;
            shadows.push(row);
        }
        Ok(shadows)
    }

    /// Solves this system's rows together with some more.
    fn solve_with(&mut self, more: impl IntoIterator<Item = Row>) -> Result<Values, Failure> {
        solve_part(self.formulas, self.rows.iter().cloned().chain(more).collect(), self.bytes, self.may_branch)
    }

    /// Solves the system together with `rows`, which are those of a variable with no exact shadow.
    fn split(&mut self, var: Var, rows: &[Row], band: Option<Band>) -> Result<Values, Failure> {
        let fitted = |mut values: Values| {
            let value = fit(var, rows, &values)?;
            values.0.insert(var, value);
            Some(values)
        };
        let real = self.shadows(var, rows, false)?;
        if let Some(values) = fitted(self.solve_with(real)?) {
            return Ok(values);
        }
        let dark = self.shadows(var, rows, true)?;
        let mut conflict = match self.solve_with(dark) {
            Ok(values) => return Ok(fitted(values).expect("an integer lies in the dark shadow")),
            Err(Failure::Conflict(premises)) => premises,
            Err(stopped) => return Err(stopped),
        };
        let planes = |bands: &Vec<Band>| bands.iter().map(|band| &band.1 + 1).sum::<BigInt>();
        let splinters =
            [0, 1].map(|side| splinters(var, rows, side)).into_iter().min_by_key(planes).unwrap_or_default();
        let bands = match band {
            Some(band) if band.1 < planes(&splinters) => {
                conflict = band.0.premises.clone();
                vec![band]
            }
            _ => {
                bounds(var, rows).iter().flatten().for_each(|row| conflict.add(&row.premises));
                splinters
            }
        };
        for (row, width) in bands {
            let mut offset = BigInt::ZERO;
            while offset <= width {
                let sum = row.sum.clone().offset(offset.clone());
                let plane = Row { sum, relation: Relation::Equal, premises: Premises::default() };
                match self.solve_with(rows.iter().cloned().chain([plane])) {
                    Err(Failure::Conflict(premises)) => conflict.add(&premises),
                    result => return result,
                }
                offset += 1;
            }
        }
        Err(Failure::Conflict(conflict))
    }
}

/// Bands along the bounds on one side of a variable, in which every solution outside the dark shadow lies.
fn splinters(var: Var, rows: &[Row], side: usize) -> Vec<Band> {
    let (sides, size) = (bounds(var, rows), |row: &Row| row.sum.terms[&var].abs());
    let most = sides[1 - side].iter().map(|row| size(row)).max().expect("the variable has bounds on both sides");
    let band = |row: &&Row| ((*row).clone(), (size(row) * &most - size(row) - &most).div_floor(&most));
    sides[side].iter().map(band).collect()
}

/// A sum's terms, which are equal to their own negation.
#[derive(Clone, Copy)]
struct Direction<'a>(&'a BTreeMap<Var, BigInt>);

impl Direction<'_> {
    fn is_reversed(self) -> bool {
        self.0.values().next().is_some_and(BigInt::is_negative)
    }

    fn terms(&self) -> impl Iterator<Item = (Var, bool, &num_bigint::BigUint)> {
        let is_reversed = self.is_reversed();
        self.0.iter().map(move |(&var, factor)| (var, factor.is_negative() != is_reversed, factor.magnitude()))
    }
}

impl PartialEq for Direction<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.terms().eq(other.terms())
    }
}

impl Eq for Direction<'_> {}

impl std::hash::Hash for Direction<'_> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.terms().for_each(|term| term.hash(state));
    }
}
