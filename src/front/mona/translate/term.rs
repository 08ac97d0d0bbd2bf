//! Position terms, and the relations between terms.
//!
//! `x + c` and constants go straight into atoms. Only `-`, `%`, `min` and `max` need a variable of their own.

use super::set::{Set, Sets};
use super::state::{Binding, Terms, ThreeValued, Translator};
use crate::base::limits::{Stop, deeper};
use crate::base::sorts::Order;
use crate::front::mona::check::program::{Comparison, Expr, ExprId, VariableId};
use crate::logic::{Atom, Formula, Position, Reach, Var, union};

impl Translator<'_> {
    /// A comparison, membership or other formula whose operands are terms.
    pub(super) fn relation(&mut self, id: ExprId) -> Result<ThreeValued, Stop> {
        let (mut terms, mut sets) = (Terms::default(), Sets::default());
        let truth = match *self.program.expression(id) {
            Expr::Compare(comparison, left, right) => self.compare(comparison, left, right, &mut terms)?,
            Expr::In(element, set) => {
                let (element, set) = (self.position(element, &mut terms)?, self.set(set, &mut sets, &mut terms)?);
                self.member(element, &sets, set)
            }
            Expr::IsEmpty(set) => {
                let set = self.set(set, &mut sets, &mut terms)?;
                self.is_empty(&mut sets, set)
            }
            Expr::SetEqual(left, right) => {
                let (left, right) = (self.set(left, &mut sets, &mut terms)?, self.set(right, &mut sets, &mut terms)?);
                self.same_set(&mut sets, left, right)
            }
            Expr::Subset(left, right) => {
                let (left, right) = (self.set(left, &mut sets, &mut terms)?, self.set(right, &mut sets, &mut terms)?);
                if let (&Set::Var(small), &Set::Var(large)) = (&sets.0[left], &sets.0[right]) {
                    self.logic.subset(small, large)
                } else {
                    let excess = sets.add(Set::Difference(left, right));
                    self.is_empty(&mut sets, excess)
                }
            }
            _ => unreachable!("the checker puts only formulas where a formula belongs"),
        };
        Ok(self.close(&terms, truth))
    }

    /// Binds the helper variables around a formula about the terms.
    pub(super) fn close(&mut self, terms: &Terms, formula: Formula) -> ThreeValued {
        let conditions = terms.conditions.iter().cloned();
        let formula = if terms.conditions.is_empty() { formula } else { self.logic.and(conditions.chain([formula])) };
        let truth = self.given(&terms.helpers, formula);
        self.meaning(terms, truth)
    }

    /// A formula without helper variables, with what its terms bring along.
    pub(super) fn meaning(&mut self, terms: &Terms, truth: Formula) -> ThreeValued {
        let defined = self.logic.and(terms.defined.iter().cloned());
        ThreeValued { owed: union([&terms.owed]), exempt: union([&terms.exempt]), defined, truth }
    }

    /// The formula with each helper variable at its value.
    pub(super) fn given(&mut self, helpers: &[(Var, Formula)], formula: Formula) -> Formula {
        helpers.iter().rev().fold(formula, |formula, (var, definition)| {
            if !formula.mentions(*var) {
                return formula;
            }
            let body = self.logic.and([definition.clone(), formula]);
            self.logic.exists(&[(*var, self.slots[*var as usize].order)], Reach::Unbounded, body)
        })
    }

    fn compare(&mut self, how: Comparison, left: ExprId, right: ExprId, terms: &mut Terms) -> Result<Formula, Stop> {
        let (word, other, last_is_right) = match (self.last_position(left, terms), self.last_position(right, terms)) {
            (_, Some(word)) => (word, self.position(left, terms)?, true),
            (Some(word), None) => (word, self.position(right, terms)?, false),
            (None, None) => {
                let (left, right) = (self.position(left, terms)?, self.position(right, terms)?);
                return Ok(match how {
                    Comparison::Equal => self.logic.equal(left, right),
                    Comparison::Less => self.logic.at_most(left.plus(1), right),
                    Comparison::LessEqual => self.logic.at_most(left, right),
                });
            }
        };
        // The word is an initial segment, and the maximum of the empty word is 0.
        let (inside, zero) = (self.logic.member(other, word), self.logic.equal(other, Position::at(0)));
        let at_most_last = self.logic.or([inside, zero]);
        let before_last = self.logic.member(other.plus(1), word);
        Ok(match (how, last_is_right) {
            (Comparison::Equal, _) => self.logic.and([at_most_last, !before_last]),
            (Comparison::Less, true) => before_last,
            (Comparison::LessEqual, true) => at_most_last,
            (Comparison::Less, false) => !at_most_last,
            (Comparison::LessEqual, false) => !before_last,
        })
    }

    /// The set of all positions, if the term is plainly the last of them.
    pub(super) fn last_position(&self, id: ExprId, terms: &mut Terms) -> Option<Var> {
        let named = if let Expr::Max(set) = self.program.expression(id) { *set } else { id };
        let Expr::Variable(variable) = self.program.expression(named) else { return None };
        let Binding::Var(var) = self.bindings[variable.0 as usize] else { return None };
        let word = self.word.filter(|_| Some(*variable) == self.program.anchor)?;
        terms.owed.push(var);
        Some(word)
    }

    pub(super) fn position(&mut self, id: ExprId, terms: &mut Terms) -> Result<Position, Stop> {
        self.logic.check()?;
        if let Some(var) = self.name_of(id, terms) {
            return Ok(Position::of(var));
        }
        deeper(|| match *self.program.expression(id) {
            Expr::Position(position) => Ok(Position::at(position.into())),
            Expr::Variable(variable) => match self.bindings[variable.0 as usize] {
                Binding::Term(argument) => self.position(argument, terms),
                Binding::Formula(_) => unreachable!("a formula is no position"),
                Binding::Var(var) => {
                    terms.owed.push(var);
                    Ok(Position::of(var))
                }
            },
            Expr::Offset(base, steps) => {
                let base = self.position(base, terms)?;
                Ok(self.offset(base, steps, terms))
            }
            Expr::Modulo(base, steps, modulus) => {
                let (mut at, modulus) = (self.position(base, terms)?, self.position(modulus, terms)?);
                for _ in 0..steps.unsigned_abs() {
                    self.logic.check()?;
                    at = self.step_modulo(at, steps > 0, modulus, terms);
                }
                Ok(at)
            }
            Expr::Min(set) => self.extreme(set, false, terms),
            Expr::Max(set) => self.extreme(set, true, terms),
            _ => unreachable!("the checker puts only positions where a position belongs"),
        })
    }

    /// A helper variable whose value satisfies `define`.
    fn helper(&mut self, terms: &mut Terms, define: impl FnOnce(&mut Self, Position) -> Formula) -> Position {
        let var = self.fresh(Order::First);
        let definition = define(self, Position::of(var));
        terms.helpers.push((var, definition));
        Position::of(var)
    }

    fn offset(&mut self, base: Position, steps: i64, terms: &mut Terms) -> Position {
        match base.offset.checked_add_signed(steps) {
            Some(offset) => Position { offset, ..base },
            None if base.var.is_none() => Position::at(0),
            None => self.helper(terms, |this, result| this.is_difference(result, base, steps.unsigned_abs())),
        }
    }

    /// `result` is `base - steps`, stopping at 0.
    pub(super) fn is_difference(&mut self, result: Position, base: Position, steps: u64) -> Formula {
        let exact = self.logic.equal(result.plus(steps), base);
        let stopped =
            [self.logic.at_most(base.plus(1), Position::at(steps)), self.logic.equal(result, Position::at(0))];
        let stopped = self.logic.and(stopped);
        self.logic.or([exact, stopped])
    }

    /// One step around the ring `0..modulus`. The modulus itself counts as 0 going up and as itself going down, and
    /// anything past it goes to 0.
    fn step_modulo(&mut self, from: Position, up: bool, modulus: Position, terms: &mut Terms) -> Position {
        self.helper(terms, |this, to| {
            let (logic, zero) = (&mut this.logic, Position::at(0));
            let cases = if up {
                let wraps = [logic.equal(from, modulus), logic.at_most(Position::at(2), modulus)];
                [
                    (logic.at_most(from.plus(2), modulus), logic.equal(to, from.plus(1))),
                    (logic.and(wraps), logic.equal(to, Position::at(1))),
                ]
            } else {
                let steps = [!logic.equal(from, zero), logic.at_most(from, modulus)];
                let wraps = [logic.equal(from, zero), !logic.equal(modulus, zero)];
                [
                    (logic.and(steps), logic.equal(to.plus(1), from)),
                    (logic.and(wraps), logic.equal(to.plus(1), modulus)),
                ]
            };
            let otherwise = [!cases[0].0.clone(), !cases[1].0.clone(), logic.equal(to, zero)];
            let [first, second] = cases.map(|(condition, value)| logic.and([condition, value]));
            let otherwise = logic.and(otherwise);
            logic.or([first, second, otherwise])
        })
    }

    /// The greatest or least element, or 0 if there is none.
    fn extreme(&mut self, set: ExprId, greatest: bool, terms: &mut Terms) -> Result<Position, Stop> {
        let mut sets = Sets::default();
        let set = self.set(set, &mut sets, terms)?;
        Ok(self.helper(terms, |this, result| {
            let surpassed = this.some_position(|this, other| {
                let (small, large) = if greatest { (result, other) } else { (other, result) };
                let both = [this.logic.at_most(small.plus(1), large), this.member(other, &sets, set)];
                this.logic.and(both)
            });
            let attained = [this.member(result, &sets, set), !surpassed];
            let none = [this.is_empty(&mut sets, set), this.logic.equal(result, Position::at(0))];
            let cases = [this.logic.and(attained), this.logic.and(none)];
            this.logic.or(cases)
        }))
    }

    pub(super) fn some_position(&mut self, body: impl FnOnce(&mut Self, Position) -> Formula) -> Formula {
        let var = self.fresh(Order::First);
        let body = body(self, Position::of(var));
        self.logic.exists(&[(var, Order::First)], Reach::Unbounded, body)
    }

    /// The formula that gives `var` a value of its order.
    pub(super) fn definition(&mut self, var: Var, value: &Binding, terms: &mut Terms) -> Result<Formula, Stop> {
        terms.owed.extend(value.var());
        Ok(match (value, self.slots[var as usize].order) {
            (Binding::Formula(meaning), _) => {
                let name = self.logic.atom(Atom::Boolean, &[var]);
                self.logic.iff(name, terms.truth_of(meaning))
            }
            (&Binding::Var(other), Order::Boolean) => {
                let [name, value] = [var, other].map(|var| self.logic.atom(Atom::Boolean, &[var]));
                self.logic.iff(name, value)
            }
            _ if self.program.trees.is_some() => self.tree_definition(var, value, terms)?,
            (&Binding::Var(other), Order::First) => self.logic.equal(Position::of(var), Position::of(other)),
            (&Binding::Var(other), _) => self.logic.same(var, other),
            (&Binding::Term(term), Order::First) => {
                let value = self.position(term, terms)?;
                self.logic.equal(Position::of(var), value)
            }
            (&Binding::Term(term), _) => {
                let mut sets = Sets::default();
                let (value, name) = (self.set(term, &mut sets, terms)?, sets.add(Set::Var(var)));
                self.same_set(&mut sets, name, value)
            }
        })
    }

    /// A variable that has the value of a name, which may be a macro's parameter. As in MONA, an `import` brings no
    /// restriction of the variable along.
    pub(super) fn variable_as_track(&mut self, id: VariableId, terms: &mut Terms) -> Result<Var, Stop> {
        let binding = self.bindings[id.0 as usize].clone();
        if let Binding::Var(var) = binding {
            terms.exempt.push(var);
            return Ok(var);
        }
        let region = self.region_of_binding(&binding);
        let var = self.fresh_in(self.program.variable(id).order, region);
        let definition = self.definition(var, &binding, terms)?;
        terms.helpers.push((var, definition));
        Ok(var)
    }

    /// The variable that an expression is, if it is no more than one.
    pub(super) fn plain_variable(&self, mut id: ExprId) -> Option<Var> {
        loop {
            id = match *self.program.expression(id) {
                Expr::Offset(base, 0) | Expr::Shift(base, 0) | Expr::Modulo(base, 0, _) => base,
                Expr::Variable(variable) => return self.bindings[variable.0 as usize].var(),
                _ => return None,
            };
        }
    }
}
