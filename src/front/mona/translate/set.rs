//! Set terms. They need no variables: each dissolves into what it says of one element.

use super::state::Terms;
use super::state::{Binding, Translator};
use crate::base::limits::{Stop, deeper};
use crate::base::sorts::Order;
use crate::front::mona::check::program::{Expr, ExprId};
use crate::logic::{Atom, Formula, Position, Var};

/// A set term as an index into a flat list, so that depth costs no stack when it is dropped.
#[derive(Default)]
pub(super) struct Sets(pub smallvec::SmallVec<[Set; 4]>);

pub(super) enum Set {
    Var(Var),
    /// Intervals, ends included.
    Intervals(Vec<(Position, Position)>),
    Union(usize, usize),
    Intersection(usize, usize),
    Difference(usize, usize),
    Shift(usize, i64),
}

impl Translator<'_> {
    pub(super) fn set(&mut self, id: ExprId, sets: &mut Sets, terms: &mut Terms) -> Result<usize, Stop> {
        self.logic.check()?;
        if let Some(var) = self.name_of(id, terms) {
            return Ok(sets.add(Set::Var(var)));
        }
        let program = self.program;
        let mut operand = |id: &ExprId| deeper(|| self.set(*id, sets, terms));
        let set = match program.expression(id) {
            Expr::Union(left, right) => Set::Union(operand(left)?, operand(right)?),
            Expr::Intersection(left, right) => Set::Intersection(operand(left)?, operand(right)?),
            Expr::Difference(left, right) => Set::Difference(operand(left)?, operand(right)?),
            Expr::Shift(set, 0) => return operand(set),
            Expr::Shift(set, steps) => Set::Shift(operand(set)?, *steps),
            Expr::Variable(variable) => match self.bindings[variable.0 as usize] {
                Binding::Term(argument) => return deeper(|| self.set(argument, sets, terms)),
                Binding::Formula(_) => unreachable!("a formula is no set"),
                Binding::Var(var) => {
                    terms.owed.push(var);
                    Set::Var(var)
                }
            },
            Expr::Bits(number) => {
                let bits = (0..64).filter(|bit| number >> bit & 1 == 1);
                Set::Intervals(bits.map(|bit| (Position::at(bit), Position::at(bit))).collect())
            }
            Expr::Elements(elements) => {
                if let [(from, Some(to))] = elements[..]
                    && matches!(program.expression(from), Expr::Position(0))
                    && program.anchor.is_some_and(|anchor| program.variable(anchor).order == Order::First)
                    && let Some(word) = self.last_position(to, terms)
                {
                    return Ok(sets.add(Set::Var(word)));
                }
                let mut intervals = Vec::with_capacity(elements.len());
                for &(from, to) in elements {
                    let from = self.position(from, terms)?;
                    intervals.push((from, to.map_or(Ok(from), |to| self.position(to, terms))?));
                }
                Set::Intervals(intervals)
            }
            _ => unreachable!("the checker puts only sets where a set belongs"),
        };
        Ok(sets.add(set))
    }

    pub(super) fn member(&mut self, element: Position, sets: &Sets, set: usize) -> Formula {
        match sets.0[set] {
            Set::Var(var) => self.logic.member(element, var),
            Set::Union(..) | Set::Intersection(..) | Set::Difference(..) => {
                // A whole chain is one conjunction, of sets that the element is in or is outside of.
                let is_union = matches!(sets.0[set], Set::Union(..));
                let (mut pending, mut conjuncts) = (vec![(set, is_union)], Vec::new());
                while let Some((set, is_outside)) = pending.pop() {
                    match (&sets.0[set], is_outside) {
                        (&Set::Union(a, b), true) | (&Set::Intersection(a, b), false) => {
                            pending.extend([(b, is_outside), (a, is_outside)]);
                        }
                        (&Set::Difference(a, b), false) => pending.extend([(b, true), (a, false)]),
                        _ => conjuncts.push(deeper(|| self.member(element, sets, set)).negated_if(is_outside)),
                    }
                }
                self.logic.and(conjuncts).negated_if(is_union)
            }
            Set::Intervals(ref intervals) => {
                let within = |&(from, to): &(Position, Position)| {
                    if from == to {
                        return self.logic.equal(element, from);
                    }
                    let both = [self.logic.at_most(from, element), self.logic.at_most(element, to)];
                    self.logic.and(both)
                };
                let cases: Vec<_> = intervals.iter().map(within).collect();
                self.logic.or(cases)
            }
            Set::Shift(set, steps) => deeper(|| self.shifted_member(element, sets, set, steps)),
        }
    }

    fn shifted_member(&mut self, element: Position, sets: &Sets, set: usize, steps: i64) -> Formula {
        match element.offset.checked_add_signed(-steps) {
            Some(offset) if steps > 0 || element.offset > 0 => self.member(Position { offset, ..element }, sets, set),
            None if element.var.is_none() => self.logic.constant(false),
            _ => self.some_position(|this, source| {
                let moved = if steps > 0 {
                    this.logic.equal(source.plus(steps.unsigned_abs()), element)
                } else {
                    this.is_difference(element, source, steps.unsigned_abs())
                };
                let both = [moved, this.member(source, sets, set)];
                this.logic.and(both)
            }),
        }
    }

    /// Some position has what `holds` says of the sets. Looking back to a shifted set costs a quantifier that remembers
    /// all positions on the way, so the positions from the largest shift on are written as looking ahead. This uses the
    /// sets up.
    fn some_element(&mut self, sets: &mut Sets, holds: impl Fn(&mut Self, Position, &Sets) -> Formula) -> Formula {
        let shifts = sets.0.iter().map(|set| if let Set::Shift(_, steps) = *set { steps } else { 0 });
        let largest = if shifts.clone().any(|steps| steps < 0) { 0 } else { shifts.max().unwrap_or(0) };
        let late = self.some_position(|this, source| holds(this, source.plus(largest as u64), sets));
        if largest == 0 {
            return late;
        }
        for set in sets.0.iter_mut().filter(|set| matches!(set, Set::Shift(_, steps) if *steps == largest)) {
            *set = Set::Intervals(Vec::new());
        }
        let early = self.some_position(|this, element| {
            let both = [this.logic.at_most(element.plus(1), Position::at(largest as u64)), holds(this, element, sets)];
            this.logic.and(both)
        });
        self.logic.or([early, late])
    }

    pub(super) fn is_empty(&mut self, sets: &mut Sets, set: usize) -> Formula {
        match sets.0[set] {
            Set::Var(var) => !self.logic.atom(Atom::NonEmpty, &[var]),
            _ => !self.some_element(sets, |this, element, sets| this.member(element, sets, set)),
        }
    }

    pub(super) fn same_set(&mut self, sets: &mut Sets, left: usize, right: usize) -> Formula {
        match (&sets.0[left], &sets.0[right]) {
            (&Set::Var(a), &Set::Var(b)) => self.logic.same(a, b),
            (_, Set::Intervals(none)) if none.is_empty() => self.is_empty(sets, left),
            (Set::Intervals(none), _) if none.is_empty() => self.is_empty(sets, right),
            _ => !self.some_element(sets, |this, element, sets| {
                let (left, right) = (this.member(element, sets, left), this.member(element, sets, right));
                !this.logic.iff(left, right)
            }),
        }
    }
}

impl Sets {
    pub fn add(&mut self, set: Set) -> usize {
        self.0.push(set);
        self.0.len() - 1
    }
}
