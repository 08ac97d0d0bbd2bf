//! Relations between terms. A compound position gets a projected track of its own, and a compound set is taken apart
//! by what it says of one element. Terms are total, so these are plain expressions.

use std::collections::BTreeSet;

use super::translate::{Made, Translator, out_of_reach};
use crate::front::mona::check::program::{Comparison, Expr, ExprId, VariableId};
use crate::regex::terms::Term;

impl Translator<'_> {
    pub(super) fn relation(&mut self, id: ExprId) -> Made<Term> {
        match *self.program.expression(id) {
            Expr::Truth(value) => Ok(if value { Term::ALL } else { Term::EMPTY }),
            Expr::Variable(variable) => Ok(self.terms.boolean(self.bindings[variable.0 as usize].track)),
            Expr::Compare(Comparison::Equal, left, right) => self.with(left, |this, x| this.is_position(x, right)),
            Expr::Compare(how, left, right) => self.with(left, |this, x| {
                this.with(right, |this, y| {
                    Ok(if how == Comparison::Less { this.terms.less(x, y) } else { this.terms.at_most(x, y) })
                })
            }),
            Expr::In(element, set) => self.with(element, |this, x| this.member(x, set)),
            Expr::IsEmpty(set) => self.no_position(|this, x| this.member(x, set)),
            Expr::Subset(small, large) => self.subset(small, large),
            Expr::SetEqual(left, right) => {
                let both = [self.subset(left, right)?, self.subset(right, left)?];
                Ok(self.terms.and(both))
            }
            _ => unreachable!("the checker puts only formulas where a formula belongs"),
        }
    }

    /// The variable that an expression is, if it is no more than one.
    pub(super) fn variable(&self, mut id: ExprId) -> Option<VariableId> {
        loop {
            match *self.program.expression(id) {
                Expr::Offset(base, 0) | Expr::Shift(base, 0) | Expr::Modulo(base, 0, _) => id = base,
                Expr::Variable(variable) => return Some(variable),
                _ => return None,
            }
        }
    }

    fn track(&self, id: ExprId) -> Option<u64> {
        self.variable(id).map(|variable| self.bindings[variable.0 as usize].track)
    }

    /// The variables of a term or a relation.
    pub(super) fn variables_of(&self, id: ExprId) -> BTreeSet<VariableId> {
        let (mut pending, mut variables) = (vec![id], BTreeSet::new());
        while let Some(id) = pending.pop() {
            match *self.program.expression(id) {
                Expr::Variable(variable) => drop(variables.insert(variable)),
                Expr::IsEmpty(a) | Expr::Offset(a, _) | Expr::Shift(a, _) | Expr::Min(a) | Expr::Max(a) => {
                    pending.push(a)
                }
                Expr::Compare(_, a, b)
                | Expr::SetEqual(a, b)
                | Expr::Subset(a, b)
                | Expr::In(a, b)
                | Expr::Modulo(a, _, b)
                | Expr::Union(a, b)
                | Expr::Intersection(a, b)
                | Expr::Difference(a, b) => pending.extend([a, b]),
                Expr::Elements(ref elements) => {
                    pending.extend(elements.iter().flat_map(|&(from, to)| [Some(from), to]).flatten())
                }
                _ => {}
            }
        }
        variables
    }

    fn some_position(&mut self, holds: impl FnOnce(&mut Self, u64) -> Made<Term>) -> Made<Term> {
        self.scope(|this| {
            let x = this.take_track()?;
            let both = [this.terms.non_empty(x), holds(this, x)?];
            let body = this.terms.and(both);
            Ok(this.terms.project(x, body, true)?)
        })
    }

    fn no_position(&mut self, holds: impl FnOnce(&mut Self, u64) -> Made<Term>) -> Made<Term> {
        self.some_position(holds).map(|some| self.terms.not(some))
    }

    /// What `holds` says of a track with the position `id`.
    fn with(&mut self, id: ExprId, holds: impl FnOnce(&mut Self, u64) -> Made<Term>) -> Made<Term> {
        match self.track(id) {
            Some(x) => holds(self, x),
            None => self.some_position(|this, x| {
                let both = [this.is_position(x, id)?, holds(this, x)?];
                Ok(this.terms.and(both))
            }),
        }
    }

    pub(super) fn is_position(&mut self, x: u64, id: ExprId) -> Made<Term> {
        match *self.program.expression(id) {
            Expr::Variable(variable) => Ok(self.terms.apart(x, 0, self.bindings[variable.0 as usize].track)),
            Expr::Position(position) => Ok(self.terms.at(x, position)),
            Expr::Offset(base, steps) => self.with(base, |this, from| this.is_offset(x, from, steps)),
            Expr::Modulo(base, steps, modulus) => self
                .with(base, |this, from| this.with(modulus, |this, modulus| this.is_modulo(x, from, steps, modulus))),
            Expr::Min(set) | Expr::Max(set) => {
                let is_min = matches!(self.program.expression(id), Expr::Min(_));
                let unsurpassed = self.no_position(|this, y| {
                    let both =
                        [if is_min { this.terms.less(y, x) } else { this.terms.less(x, y) }, this.member(y, set)?];
                    Ok(this.terms.and(both))
                })?;
                let attained = [self.member(x, set)?, unsurpassed];
                let none = [self.terms.at(x, 0), self.no_position(|this, y| this.member(y, set))?];
                let cases = [self.terms.and(attained), self.terms.and(none)];
                Ok(self.terms.or(cases))
            }
            _ => unreachable!("the checker puts only positions where a position belongs"),
        }
    }

    /// `x = from + steps`, stopping at 0.
    fn is_offset(&mut self, x: u64, from: u64, steps: i64) -> Made<Term> {
        let gap = u32::try_from(steps.unsigned_abs()).map_err(|_| out_of_reach("an offset past 2^32", None))?;
        if steps >= 0 {
            return Ok(self.terms.apart(from, gap, x));
        }
        let zero = self.terms.bits(0, from);
        let near = [self.terms.repeat(zero, 0, Some(gap)), self.terms.bits(from, 0), Term::ALL];
        let stopped = [self.terms.positions(&near), self.terms.at(x, 0)];
        let cases = [self.terms.apart(x, gap, from), self.terms.and(stopped)];
        Ok(self.terms.or(cases))
    }

    /// `x = from + steps % modulus`, one step at a time.
    fn is_modulo(&mut self, x: u64, from: u64, steps: i64, modulus: u64) -> Made<Term> {
        if steps == 0 {
            return Ok(self.terms.apart(x, 0, from));
        }
        if steps.abs() > 1 {
            return self.some_position(|this, y| {
                let both =
                    [this.is_modulo(y, from, steps / 2, modulus)?, this.is_modulo(x, y, steps - steps / 2, modulus)?];
                Ok(this.terms.and(both))
            });
        }
        // Two conditions that exclude each other, each with its result. Otherwise the result is 0.
        let terms = &mut *self.terms;
        let [zero, no_room, one_room] = [terms.at(from, 0), terms.at(modulus, 0), terms.at(modulus, 1)];
        let cases = if steps > 0 {
            let last = terms.apart(from, 1, modulus);
            let inside = [terms.less(from, modulus), terms.not(last)];
            let wraps = [terms.apart(from, 0, modulus), terms.not(no_room), terms.not(one_room)];
            [[terms.and(inside), terms.apart(from, 1, x)], [terms.and(wraps), terms.at(x, 1)]]
        } else {
            let (inside, wraps) = ([terms.not(zero), terms.at_most(from, modulus)], [zero, terms.not(no_room)]);
            [[terms.and(inside), terms.apart(x, 1, from)], [terms.and(wraps), terms.apart(x, 1, modulus)]]
        };
        let otherwise = [terms.not(cases[0][0]), terms.not(cases[1][0]), terms.at(x, 0)];
        let cases = [terms.and(cases[0]), terms.and(cases[1]), terms.and(otherwise)];
        Ok(terms.or(cases))
    }

    fn member(&mut self, x: u64, set: ExprId) -> Made<Term> {
        let program = self.program;
        self.scope(|this| match *program.expression(set) {
            Expr::Variable(variable) => Ok(this.terms.member(x, this.bindings[variable.0 as usize].track)),
            Expr::Union(left, right) | Expr::Intersection(left, right) | Expr::Difference(left, right) => {
                let [left, right] = [this.member(x, left)?, this.member(x, right)?];
                Ok(match program.expression(set) {
                    Expr::Union(..) => this.terms.or([left, right]),
                    Expr::Intersection(..) => this.terms.and([left, right]),
                    _ => {
                        let outside = this.terms.not(right);
                        this.terms.and([left, outside])
                    }
                })
            }
            Expr::Shift(set, steps) => this.some_position(|this, from| {
                let both = [this.member(from, set)?, this.is_offset(x, from, steps)?];
                Ok(this.terms.and(both))
            }),
            Expr::Bits(number) => {
                let cases: Vec<_> =
                    (0..64).filter(|bit| number >> bit & 1 == 1).map(|bit| this.terms.at(x, bit)).collect();
                Ok(this.terms.or(cases))
            }
            Expr::Elements(ref elements) => {
                let cases: Made<Vec<_>> = elements.iter().map(|&(from, to)| this.within(x, from, to)).collect();
                Ok(this.terms.or(cases?))
            }
            _ => unreachable!("the checker puts only sets where a set belongs"),
        })
    }

    fn within(&mut self, x: u64, from: ExprId, to: Option<ExprId>) -> Made<Term> {
        let Some(to) = to else { return self.is_position(x, from) };
        let both = [
            self.with(from, |this, from| Ok(this.terms.at_most(from, x)))?,
            self.with(to, |this, to| Ok(this.terms.at_most(x, to)))?,
        ];
        Ok(self.terms.and(both))
    }

    fn subset(&mut self, small: ExprId, large: ExprId) -> Made<Term> {
        if let (Some(small), Some(large)) = (self.track(small), self.track(large)) {
            return Ok(self.terms.subset(small, large));
        }
        self.no_position(|this, x| {
            let inside = this.member(x, large)?;
            let both = [this.member(x, small)?, this.terms.not(inside)];
            Ok(this.terms.and(both))
        })
    }

    pub(super) fn is_set(&mut self, track: u64, set: ExprId) -> Made<Term> {
        self.no_position(|this, x| {
            let (left, right) = (this.terms.member(x, track), this.member(x, set)?);
            let same = this.terms.iff(left, right);
            Ok(this.terms.not(same))
        })
    }
}
