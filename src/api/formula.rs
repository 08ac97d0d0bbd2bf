//! Formulas and terms built in Rust: typed handles on shared nodes.

use std::fmt;
use std::ops::{Add, BitAnd, BitOr, Not, Sub};
use std::sync::Arc;

use super::node::{Head, Node};
use crate::base::sorts::Order;

/// A formula, for [`Program::build`](crate::Program::build). `!`, `&` and `|` are its connectives, and it prints in
/// MONA's syntax. Cloning is cheap, and a clone that is used again is shared, not copied.
///
/// ```
/// use monaco::{Formula, Position, Program, Set, Solver, Value};
///
/// let (x, evens) = (|| Position::var("x"), || Set::var("Evens"));
/// let alternates = evens().contains(x()).iff(!evens().contains(x() + 1));
/// let formula = evens().contains(Position::at(0)) & Formula::all1("x", x().less(Position::at(5)).implies(alternates));
///
/// let outcome = Solver::new().solve(&Program::build(&formula)?)?;
/// let example = outcome.answer().satisfying_example().unwrap();
/// assert_eq!(example.value("Evens"), Some(&Value::Set(vec![0, 2, 4])));
/// # Ok::<(), monaco::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Formula(pub(super) Arc<Node>);

/// A term that denotes a natural number, or a node of a tree. `+` and `-` move it by a constant, and `-` stops at 0.
#[derive(Clone)]
#[must_use]
pub struct Position(pub(super) Arc<Node>);

/// A term that denotes a finite set of positions. `+` and `-` move each element, and `-` stops at 0.
#[derive(Clone)]
#[must_use]
pub struct Set(pub(super) Arc<Node>);

/// What formulas, positions and sets have in common.
pub(super) trait Handle: Sized {
    const ORDER: Order;
    const WRAP: fn(Arc<Node>) -> Self;

    /// `texts` stand before, between and after the operands.
    fn operator(texts: [&'static str; 3], operands: impl Into<Vec<Arc<Node>>>) -> Self {
        Self::WRAP(Node::new(Self::ORDER, Head::Operator(texts), operands))
    }
}

impl Handle for Formula {
    const ORDER: Order = Order::Boolean;
    const WRAP: fn(Arc<Node>) -> Formula = Formula;
}

impl Handle for Position {
    const ORDER: Order = Order::First;
    const WRAP: fn(Arc<Node>) -> Position = Position;
}

impl Handle for Set {
    const ORDER: Order = Order::Second;
    const WRAP: fn(Arc<Node>) -> Set = Set;
}

impl Formula {
    /// A Boolean variable.
    pub fn var(name: &str) -> Formula {
        Formula(variable(name, Order::Boolean))
    }

    /// `true` or `false`.
    pub fn constant(truth: bool) -> Formula {
        Formula::operator([if truth { "true" } else { "false" }, "", ""], [])
    }

    /// `self => other`.
    pub fn implies(self, other: Formula) -> Formula {
        Formula::operator(["(", " => ", ")"], [self.0, other.0])
    }

    /// `self <=> other`.
    pub fn iff(self, other: Formula) -> Formula {
        Formula::operator(["(", " <=> ", ")"], [self.0, other.0])
    }

    /// The body holds for some value of the Boolean variable.
    pub fn ex0(name: &str, body: Formula) -> Formula {
        body.quantified("ex", variable(name, Order::Boolean))
    }

    /// The body holds for some value of the position variable.
    pub fn ex1(name: &str, body: Formula) -> Formula {
        body.quantified("ex", variable(name, Order::First))
    }

    /// The body holds for some value of the set variable.
    pub fn ex2(name: &str, body: Formula) -> Formula {
        body.quantified("ex", variable(name, Order::Second))
    }

    /// The body holds for both values of the Boolean variable.
    pub fn all0(name: &str, body: Formula) -> Formula {
        body.quantified("all", variable(name, Order::Boolean))
    }

    /// The body holds for every value of the position variable.
    pub fn all1(name: &str, body: Formula) -> Formula {
        body.quantified("all", variable(name, Order::First))
    }

    /// The body holds for every value of the set variable.
    pub fn all2(name: &str, body: Formula) -> Formula {
        body.quantified("all", variable(name, Order::Second))
    }

    /// `restrict(self)`: don't-care where this formula is false, and else true. `a.restrict() & f` is `assert a; f;`.
    pub fn restrict(self) -> Formula {
        Formula::operator(["restrict(", "", ")"], [self.0])
    }

    /// `prefix(self)`: also true of each word that some continuation makes this formula true of.
    pub fn prefix(self) -> Formula {
        Formula::operator(["prefix(", "", ")"], [self.0])
    }

    pub(super) fn quantified(self, keyword: &'static str, variable: Arc<Node>) -> Formula {
        Formula(Node::new(Order::Boolean, Head::Quantifier(keyword), [variable, self.0]))
    }
}

impl Position {
    /// A first-order variable.
    pub fn var(name: &str) -> Position {
        Position(variable(name, Order::First))
    }

    /// A constant.
    pub fn at(position: u32) -> Position {
        Position(number(position))
    }

    /// `self = other`.
    pub fn equals(self, other: Position) -> Formula {
        Formula::operator(["(", " = ", ")"], [self.0, other.0])
    }

    /// `self < other`.
    pub fn less(self, other: Position) -> Formula {
        Formula::operator(["(", " < ", ")"], [self.0, other.0])
    }

    /// `self <= other`.
    pub fn at_most(self, other: Position) -> Formula {
        Formula::operator(["(", " <= ", ")"], [self.0, other.0])
    }

    /// `self + steps % modulus`: that many steps round the ring from 0 to `modulus - 1`, backwards if negative.
    pub fn around(self, steps: i32, modulus: Position) -> Position {
        let sign = if steps < 0 { " - " } else { " + " };
        let moved = Position::operator(["", sign, ""], [self.0, number(steps.unsigned_abs())]);
        Position::operator(["(", " % ", ")"], [moved.0, modulus.0])
    }
}

impl Set {
    /// A second-order variable.
    pub fn var(name: &str) -> Set {
        Set(variable(name, Order::Second))
    }

    /// The set of these positions.
    pub fn of(elements: impl IntoIterator<Item = Position>) -> Set {
        Set::operator(["{", ", ", "}"], elements.into_iter().map(|element| element.0).collect::<Vec<_>>())
    }

    /// `{first,...,last}`: these two positions and those between them.
    pub fn interval(first: Position, last: Position) -> Set {
        Set::operator(["{", ",...,", "}"], [first.0, last.0])
    }

    /// `$`: all positions of the string, or all nodes of the tree. It needs one of the M2L [headers](crate::Header).
    pub fn everything() -> Set {
        Set::operator(["$", "", ""], [])
    }

    /// `self union other`.
    pub fn union(self, other: Set) -> Set {
        Set::operator(["(", " union ", ")"], [self.0, other.0])
    }

    /// `self inter other`.
    pub fn intersection(self, other: Set) -> Set {
        Set::operator(["(", " inter ", ")"], [self.0, other.0])
    }

    /// `self \ other`.
    pub fn difference(self, other: Set) -> Set {
        Set::operator(["(", " \\ ", ")"], [self.0, other.0])
    }

    /// The least element, or 0 if there is none.
    pub fn min(self) -> Position {
        Position::operator(["(min ", "", ")"], [self.0])
    }

    /// The greatest element, or 0 if there is none.
    pub fn max(self) -> Position {
        Position::operator(["(max ", "", ")"], [self.0])
    }

    /// `element in self`.
    pub fn contains(self, element: Position) -> Formula {
        Formula::operator(["(", " in ", ")"], [element.0, self.0])
    }

    /// `empty(self)`.
    pub fn is_empty(self) -> Formula {
        Formula::operator(["empty(", "", ")"], [self.0])
    }

    /// `self sub other`.
    pub fn subset_of(self, other: Set) -> Formula {
        Formula::operator(["(", " sub ", ")"], [self.0, other.0])
    }

    /// `self = other`.
    pub fn equals(self, other: Set) -> Formula {
        Formula::operator(["(", " = ", ")"], [self.0, other.0])
    }
}

impl Not for Formula {
    type Output = Formula;

    fn not(self) -> Formula {
        Formula::operator(["(~", "", ")"], [self.0])
    }
}

macro_rules! operator {
    ($trait:ident::$method:ident($left:ident, $right:ty), $spelling:literal, $node:expr) => {
        impl $trait<$right> for $left {
            type Output = $left;

            fn $method(self, right: $right) -> $left {
                $left::operator(["(", $spelling, ")"], [self.0, $node(right)])
            }
        }
    };
}

fn variable(name: &str, order: Order) -> Arc<Node> {
    Node::new(order, Head::Variable(name.into(), Box::default()), [])
}

fn number(number: u32) -> Arc<Node> {
    Node::new(Order::First, Head::Number(number), [])
}

operator!(BitAnd::bitand(Formula, Formula), " & ", |right: Formula| right.0);
operator!(BitOr::bitor(Formula, Formula), " | ", |right: Formula| right.0);
operator!(Add::add(Position, u32), " + ", number);
operator!(Sub::sub(Position, u32), " - ", number);
operator!(Add::add(Set, u32), " + ", number);
operator!(Sub::sub(Set, u32), " - ", number);

impl fmt::Display for Formula {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.0.write_in_full(out)
    }
}

/// The start of the text, as the whole can be exponentially long.
macro_rules! debug_as_excerpt {
    ($($handle:ident),*) => {$(
        impl fmt::Debug for $handle {
            fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
                self.0.fmt(out)
            }
        }
    )*};
}

debug_as_excerpt!(Formula, Position, Set);
