//! Random terms and atoms. Numbers stay small, since each one costs MONA that many states.

use super::state::{Generator, Variable};
use crate::base::sorts::Order;
use crate::difftest::sketch::{Sketch, Sort};

/// A formula as an argument may hold further calls, so without a bound a program could grow for ever.
const MOST_FORMULA_ARGUMENTS: usize = 12;

impl Generator {
    /// An atom about one of the variables in scope.
    pub(super) fn atom(&mut self) -> Sketch {
        if self.scope.is_empty() || self.chance(3) {
            return match self.below(4) {
                0 => Sketch::formula(self.pick(&["true", "false"]), []),
                1 => {
                    let set = self.set(2);
                    self.about_set(set)
                }
                _ => {
                    let position = self.position(2);
                    self.about_position(position)
                }
            };
        }
        let count = self.scope.len() as u32;
        let index = self.below(count).max(self.below(count));
        self.atom_about(&self.scope[index as usize].clone())
    }

    pub(super) fn atom_about(&mut self, variable: &Variable) -> Sketch {
        let name = &variable.name;
        // The other operand is not the variable itself, or most atoms would be constant.
        let outer = self.scope.clone();
        if self.chance(92) {
            self.scope.retain(|other| other.name != *name);
        }
        let atom = match variable.order {
            Order::Boolean => Sketch::formula(if self.chance(70) { name.clone() } else { format!("~{name}") }, []),
            Order::First => {
                let position = self.around_position(Sketch::leaf(Sort::Position, name), 1);
                self.about_position(position)
            }
            Order::Second | Order::Integer => {
                let set = self.around_set(Sketch::leaf(Sort::Set, name), 1);
                self.about_set(set)
            }
        };
        self.scope = outer;
        atom
    }

    fn about_position(&mut self, position: Sketch) -> Sketch {
        if let Some(atom) = self.about_place(&position) {
            return atom;
        }
        if self.has(Order::Second) && self.chance(50) || self.uses.set_terms && self.chance(10) {
            return Sketch::formula(self.pick(&["? in ?", "? in ?", "? notin ?"]), [position, self.set(2)]);
        }
        let other = self.position(2);
        let relations = ["? = ?", "? = ?", "? ~= ?", "? < ?", "? <= ?", "? > ?", "? >= ?"];
        self.either_way(if self.uses.ancestors { &relations } else { &relations[..3] }, position, other)
    }

    fn about_set(&mut self, set: Sketch) -> Sketch {
        if let Some(atom) = self.about_place(&set) {
            return atom;
        }
        let memberships = if self.has(Order::First) { 14 } else { 6 };
        match self.below(memberships + 7) {
            0 => Sketch::formula(self.pick(&["empty(?)", "~empty(?)"]), [set]),
            1..7 => {
                let other = self.set(2);
                self.either_way(&["? = ?", "? ~= ?", "? sub ?", "? sub ?"], set, other)
            }
            _ => Sketch::formula(self.pick(&["? in ?", "? notin ?"]), [self.position(2), set]),
        }
    }

    fn either_way(&mut self, templates: &[&str], one: Sketch, other: Sketch) -> Sketch {
        Sketch::formula(self.pick(templates), if self.chance(50) { [one, other] } else { [other, one] })
    }

    fn has(&self, order: Order) -> bool {
        self.scope.iter().any(|variable| variable.order == order)
    }

    /// A constant expression from 0 to 3.
    fn number(&mut self) -> String {
        match self.below(20) {
            0..6 if self.has_constant => "K".to_owned(),
            6 => self.pick(&["(5 - 3)", "(2 * 1)", "(3 / 2)"]).to_owned(),
            _ => self.pick(&[0, 1, 1, 1, 1, 2, 2, 3]).to_string(),
        }
    }

    fn step(&mut self) -> String {
        let number = if self.chance(4) { "(0 - 1)".to_owned() } else { self.number() };
        format!("{} {number}", self.pick(&["+", "+", "-"]))
    }

    pub(super) fn position(&mut self, depth: u32) -> Sketch {
        if self.trees.is_some() {
            return self.node(depth);
        }
        if depth > 0 && self.uses.position_terms && self.chance(15) {
            let extreme = Sketch::new(Sort::Position, self.pick(&["(min ?)", "(max ?)"]), [self.set(depth - 1)]);
            return self.around_position(extreme, depth - 1);
        }
        match self.name_of(Order::First).filter(|_| self.chance(85)) {
            Some(name) => self.around_position(Sketch::leaf(Sort::Position, name), depth),
            None if self.word == Some(Order::Second) && self.chance(30) => Sketch::leaf(Sort::Position, "(max $)"),
            None if self.chance(20) => Sketch::leaf(Sort::Position, self.number()),
            None => Sketch::leaf(Sort::Position, self.below(5).to_string()),
        }
    }

    /// The position itself, or a term that contains it.
    fn around_position(&mut self, base: Sketch, depth: u32) -> Sketch {
        if self.trees.is_some() {
            return self.moved(base, depth);
        }
        let term = match self.below(20) {
            _ if depth == 0 => return base,
            0..4 => Sketch::new(Sort::Position, format!("(? + {})", self.number()), [base]),
            4..7 if self.uses.position_terms => Sketch::new(Sort::Position, format!("(? {})", self.step()), [base]),
            7 if self.uses.position_terms => {
                Sketch::new(Sort::Position, format!("(? {} % ?)", self.step()), [base, self.position(depth - 1)])
            }
            _ => return base,
        };
        self.around_position(term, depth - 1)
    }

    pub(super) fn set(&mut self, depth: u32) -> Sketch {
        if let Some(name) = self.name_of(Order::Second).filter(|_| !self.uses.set_terms || self.chance(75)) {
            return self.around_set(Sketch::leaf(Sort::Set, name), depth);
        }
        match self.below(10) {
            _ if self.trees.is_some() => self.listed_nodes(depth.saturating_sub(1)),
            0 => Sketch::leaf(Sort::Set, self.pick(&["empty", "{}"])),
            1 => Sketch::leaf(Sort::Set, format!("pconst({})", self.below(20))),
            _ => {
                let count = self.pick(&[1, 1, 2, 2, 3]);
                let elements: Vec<_> = (0..count).map(|_| self.element(depth.saturating_sub(1))).collect();
                Sketch::new(Sort::Set, "{?}", [Sketch::list(", ", elements)])
            }
        }
    }

    pub(super) fn element(&mut self, depth: u32) -> Sketch {
        if self.trees.is_some() {
            let is_range = self.chance(30) && self.uses.ancestors;
            return if is_range {
                Sketch::new(Sort::Fixed, "?,...,?", [(); 2].map(|()| self.single_node(depth)))
            } else {
                self.node(depth)
            };
        }
        let from = self.position(depth);
        if self.chance(30) { Sketch::new(Sort::Fixed, "?,...,?", [from, self.position(depth)]) } else { from }
    }

    fn around_set(&mut self, base: Sketch, depth: u32) -> Sketch {
        if depth == 0 || !self.uses.set_terms || self.chance(65) {
            return base;
        }
        let term = if self.trees.is_some() && self.chance(50) {
            self.moved(base, 1)
        } else if self.trees.is_none() && self.chance(35) {
            Sketch::new(Sort::Set, format!("(? {})", self.step()), [base])
        } else {
            let other = self.set(depth - 1);
            Sketch { sort: Sort::Set, ..self.either_way(&["(? union ?)", "(? inter ?)", "(? \\ ?)"], base, other) }
        };
        self.around_set(term, depth - 1)
    }

    /// A value for a parameter or a `let`.
    pub(super) fn value(&mut self, order: Order) -> Sketch {
        match order {
            Order::Boolean => match self.name_of(order).filter(|_| self.chance(50)) {
                Some(name) => Sketch::formula(name, []),
                None if self.formula_arguments >= MOST_FORMULA_ARGUMENTS => Sketch::formula("(?)", [self.atom()]),
                None => {
                    self.formula_arguments += 1;
                    let depth = self.below(2);
                    Sketch::formula("(?)", [self.formula(depth)])
                }
            },
            Order::First => self.position(1),
            Order::Second | Order::Integer => self.set(1),
        }
    }
}
