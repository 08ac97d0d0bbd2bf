//! Formulas built in Rust.
//!
//! A formula is a sequence of MONA's tokens, so the one checker gives it its meaning. Joining moves the shorter
//! sequence into the longer, which keeps any way of folding n operands within n log n.

use std::collections::VecDeque;
use std::fmt;
use std::ops::{Add, BitAnd, BitOr, Not, Sub};
use std::sync::Arc;

use logos::Logos;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::error::{Error, ErrorKind, quoted};
use crate::base::sorts::Order;
use crate::front::mona::syntax::lexer::Token;

#[derive(Clone, Debug)]
enum Piece {
    Text(&'static str),
    Number(u32),
    Use(Arc<str>, Order),
    /// A quantifier's variable, which is bound up to the matching `Release`.
    Bind(Arc<str>),
    Release(Arc<str>),
}

#[derive(Clone, Debug)]
struct Pieces(VecDeque<Piece>);

impl Pieces {
    fn of(piece: Piece) -> Pieces {
        Pieces([piece].into())
    }

    fn within(mut self, before: &'static str, after: &'static str) -> Pieces {
        self.0.push_front(Piece::Text(before));
        self.0.push_back(Piece::Text(after));
        self
    }

    fn then(mut self, between: &'static str, mut right: Pieces) -> Pieces {
        self.0.push_back(Piece::Text(between));
        if self.0.len() >= right.0.len() {
            self.0.append(&mut right.0);
            return self;
        }
        self.0.into_iter().rev().for_each(|piece| right.0.push_front(piece));
        right
    }

    fn infix(self, operator: &'static str, right: Pieces) -> Pieces {
        self.then(operator, right).within("(", ")")
    }
}

/// A WS1S formula, for [`Program::build`](crate::Program::build). `!`, `&` and `|` are its connectives, and it prints in
/// MONA's syntax.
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
pub struct Formula(Pieces);

/// A term that denotes a natural number. `+` and `-` move it by a constant, and `-` stops at 0.
#[derive(Clone, Debug)]
#[must_use]
pub struct Position(Pieces);

/// A term that denotes a finite set of natural numbers. `+` and `-` move each element, and `-` stops at 0.
#[derive(Clone, Debug)]
#[must_use]
pub struct Set(Pieces);

impl Formula {
    /// A Boolean variable.
    pub fn var(name: &str) -> Formula {
        Formula(Pieces::of(Piece::Use(name.into(), Order::Boolean)))
    }

    /// `true` or `false`.
    pub fn constant(truth: bool) -> Formula {
        Formula(Pieces::of(Piece::Text(if truth { "true" } else { "false" })))
    }

    /// `self => other`.
    pub fn implies(self, other: Formula) -> Formula {
        Formula(self.0.infix(" => ", other.0))
    }

    /// `self <=> other`.
    pub fn iff(self, other: Formula) -> Formula {
        Formula(self.0.infix(" <=> ", other.0))
    }

    /// The body holds for some value of the Boolean variable.
    pub fn ex0(name: &str, body: Formula) -> Formula {
        body.quantified("(ex0 ", name)
    }

    /// The body holds for some value of the position variable.
    pub fn ex1(name: &str, body: Formula) -> Formula {
        body.quantified("(ex1 ", name)
    }

    /// The body holds for some value of the set variable.
    pub fn ex2(name: &str, body: Formula) -> Formula {
        body.quantified("(ex2 ", name)
    }

    /// The body holds for both values of the Boolean variable.
    pub fn all0(name: &str, body: Formula) -> Formula {
        body.quantified("(all0 ", name)
    }

    /// The body holds for every value of the position variable.
    pub fn all1(name: &str, body: Formula) -> Formula {
        body.quantified("(all1 ", name)
    }

    /// The body holds for every value of the set variable.
    pub fn all2(name: &str, body: Formula) -> Formula {
        body.quantified("(all2 ", name)
    }

    fn quantified(self, opening: &'static str, name: &str) -> Formula {
        let name: Arc<str> = name.into();
        let mut pieces = Pieces::of(Piece::Bind(name.clone())).then(": ", self.0);
        pieces.0.push_back(Piece::Release(name));
        Formula(pieces.within(opening, ")"))
    }

    /// The text of the program that declares the free variables and states the formula.
    pub(super) fn program(&self) -> Result<String, Error> {
        let (mut text, mut declared, mut binders) = (String::new(), FxHashSet::default(), FxHashMap::default());
        for piece in &self.0.0 {
            match piece {
                Piece::Bind(name) => *binders.entry(checked(name)?).or_insert(0_usize) += 1,
                Piece::Release(name) => *binders.entry(name).or_default() -= 1,
                Piece::Use(name, order) => {
                    if binders.get(&**name).is_none_or(|&open| open == 0) && declared.insert((name, order)) {
                        text += &format!("var{} {};\n", *order as u8, checked(name)?);
                    }
                }
                Piece::Text(_) | Piece::Number(_) => {}
            }
        }
        Ok(format!("{text}{self};\n"))
    }
}

/// A name must be one token, so that it stays a name in the program's text.
fn checked(name: &str) -> Result<&str, Error> {
    let mut lexer = Token::lexer(name);
    if lexer.next() == Some(Ok(Token::Name)) && lexer.slice() == name {
        return Ok(name);
    }
    Err(Error::new(ErrorKind::Syntax, format!("{} cannot be a variable's name", quoted(name)), None)
        .help("a name is made of letters, digits and `_'@$`, and is neither a number nor a keyword"))
}

impl Position {
    /// A first-order variable.
    pub fn var(name: &str) -> Position {
        Position(Pieces::of(Piece::Use(name.into(), Order::First)))
    }

    /// A constant.
    pub fn at(position: u32) -> Position {
        Position(Pieces::of(Piece::Number(position)))
    }

    /// `self = other`.
    pub fn equals(self, other: Position) -> Formula {
        Formula(self.0.infix(" = ", other.0))
    }

    /// `self < other`.
    pub fn less(self, other: Position) -> Formula {
        Formula(self.0.infix(" < ", other.0))
    }

    /// `self <= other`.
    pub fn at_most(self, other: Position) -> Formula {
        Formula(self.0.infix(" <= ", other.0))
    }
}

impl Set {
    /// A second-order variable.
    pub fn var(name: &str) -> Set {
        Set(Pieces::of(Piece::Use(name.into(), Order::Second)))
    }

    /// The set of these positions.
    pub fn of(elements: impl IntoIterator<Item = Position>) -> Set {
        let list = elements.into_iter().map(|element| element.0).reduce(|list, element| list.then(", ", element));
        Set(list.map_or_else(|| Pieces::of(Piece::Text("{}")), |list| list.within("{", "}")))
    }

    /// `self union other`.
    pub fn union(self, other: Set) -> Set {
        Set(self.0.infix(" union ", other.0))
    }

    /// `self inter other`.
    pub fn intersection(self, other: Set) -> Set {
        Set(self.0.infix(" inter ", other.0))
    }

    /// `self \ other`.
    pub fn difference(self, other: Set) -> Set {
        Set(self.0.infix(" \\ ", other.0))
    }

    /// The least element, or 0 if there is none.
    pub fn min(self) -> Position {
        Position(self.0.within("(min ", ")"))
    }

    /// The greatest element, or 0 if there is none.
    pub fn max(self) -> Position {
        Position(self.0.within("(max ", ")"))
    }

    /// `element in self`.
    pub fn contains(self, element: Position) -> Formula {
        Formula(element.0.infix(" in ", self.0))
    }

    /// `self sub other`.
    pub fn subset_of(self, other: Set) -> Formula {
        Formula(self.0.infix(" sub ", other.0))
    }

    /// `self = other`.
    pub fn equals(self, other: Set) -> Formula {
        Formula(self.0.infix(" = ", other.0))
    }
}

impl Not for Formula {
    type Output = Formula;

    fn not(self) -> Formula {
        Formula(self.0.within("(~", ")"))
    }
}

macro_rules! operator {
    ($trait:ident::$method:ident($left:ident, $right:ty), $spelling:literal, $pieces:expr) => {
        impl $trait<$right> for $left {
            type Output = $left;

            fn $method(self, right: $right) -> $left {
                $left(self.0.infix($spelling, $pieces(right)))
            }
        }
    };
}

fn number(number: u32) -> Pieces {
    Pieces::of(Piece::Number(number))
}

operator!(BitAnd::bitand(Formula, Formula), " & ", |right: Formula| right.0);
operator!(BitOr::bitor(Formula, Formula), " | ", |right: Formula| right.0);
operator!(Add::add(Position, u32), " + ", number);
operator!(Sub::sub(Position, u32), " - ", number);
operator!(Add::add(Set, u32), " + ", number);
operator!(Sub::sub(Set, u32), " - ", number);

impl fmt::Display for Formula {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.0.0.iter().try_for_each(|piece| match piece {
            Piece::Text(text) => out.write_str(text),
            Piece::Number(number) => write!(out, "{number}"),
            Piece::Use(name, _) | Piece::Bind(name) => out.write_str(name),
            Piece::Release(_) => Ok(()),
        })
    }
}
