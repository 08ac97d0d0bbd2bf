//! Formulas and terms built in Rust: typed handles on shared nodes.

use std::fmt;
use std::ops::{Add, BitAnd, BitOr, Not, Sub};
use std::sync::Arc;

use super::node::{Head, Node};
use crate::base::sorts::Order;

/// A WS1S formula, for [`Program::build`](crate::Program::build). `!`, `&` and `|` are its connectives, and it prints in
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
#[derive(Clone, Debug)]
#[must_use]
pub struct Formula(pub(super) Arc<Node>);

/// A term that denotes a natural number. `+` and `-` move it by a constant, and `-` stops at 0.
#[derive(Clone, Debug)]
#[must_use]
pub struct Position(Arc<Node>);

/// A term that denotes a finite set of natural numbers. `+` and `-` move each element, and `-` stops at 0.
#[derive(Clone, Debug)]
#[must_use]
pub struct Set(Arc<Node>);

/// What formulas, positions and sets have in common.
trait Handle: Sized {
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
        Formula(Node::new(Order::Boolean, Head::Variable(name.into()), []))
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
        body.quantified("ex0", name)
    }

    /// The body holds for some value of the position variable.
    pub fn ex1(name: &str, body: Formula) -> Formula {
        body.quantified("ex1", name)
    }

    /// The body holds for some value of the set variable.
    pub fn ex2(name: &str, body: Formula) -> Formula {
        body.quantified("ex2", name)
    }

    /// The body holds for both values of the Boolean variable.
    pub fn all0(name: &str, body: Formula) -> Formula {
        body.quantified("all0", name)
    }

    /// The body holds for every value of the position variable.
    pub fn all1(name: &str, body: Formula) -> Formula {
        body.quantified("all1", name)
    }

    /// The body holds for every value of the set variable.
    pub fn all2(name: &str, body: Formula) -> Formula {
        body.quantified("all2", name)
    }

    fn quantified(self, keyword: &'static str, name: &str) -> Formula {
        Formula(Node::new(Order::Boolean, Head::Quantifier(keyword, name.into()), [self.0]))
    }
}

impl Position {
    /// A first-order variable.
    pub fn var(name: &str) -> Position {
        Position(Node::new(Order::First, Head::Variable(name.into()), []))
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
}

impl Set {
    /// A second-order variable.
    pub fn var(name: &str) -> Set {
        Set(Node::new(Order::Second, Head::Variable(name.into()), []))
    }

    /// The set of these positions.
    pub fn of(elements: impl IntoIterator<Item = Position>) -> Set {
        Set::operator(["{", ", ", "}"], elements.into_iter().map(|element| element.0).collect::<Vec<_>>())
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
