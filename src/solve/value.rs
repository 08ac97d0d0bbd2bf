//! Answers as typed values: the verdict, and what a word gives a variable.

use std::fmt;

use num_bigint::BigInt;

use super::tree_value::{Node, Term};
use crate::base::sorts::Order;
use crate::solve::{Answer, TreeAnswer};
use crate::word::Word;

/// What holds of a formula, over all the assignments that its restrictions admit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Some assignment satisfies it, and none falsifies it.
    Valid,
    /// Some assignment satisfies it, and some falsifies it.
    Satisfiable,
    /// No assignment satisfies it.
    Unsatisfiable,
}

impl Verdict {
    pub(crate) fn of(answer: &Answer) -> Verdict {
        Verdict::of_examples(&answer.satisfying_example, &answer.counter_example)
    }

    pub(crate) fn of_trees(answer: &TreeAnswer) -> Verdict {
        Verdict::of_examples(&answer.satisfying_example, &answer.counter_example)
    }

    fn of_examples<E>(satisfying: &Option<E>, counter: &Option<E>) -> Verdict {
        match (satisfying, counter) {
            (None, _) => Verdict::Unsatisfiable,
            (Some(_), None) => Verdict::Valid,
            (Some(_), Some(_)) => Verdict::Satisfiable,
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(match self {
            Verdict::Valid => "valid",
            Verdict::Satisfiable => "satisfiable",
            Verdict::Unsatisfiable => "unsatisfiable",
        })
    }
}

/// The value of a variable in an example. It prints as MONA prints it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value {
    /// A `var0` variable.
    Boolean(bool),
    /// A `var1` variable.
    Position(usize),
    /// A `var2` variable or an LTLf proposition: its positions, in increasing order.
    Set(Vec<usize>),
    /// An `Int` constant of SMT-LIB.
    Integer(BigInt),
    /// A `var1` variable in tree mode.
    Node(Node),
    /// A `var2` variable in tree mode: its nodes in pre-order, with the universes from left to right.
    Nodes(Vec<Node>),
    /// A `tree` variable: the node at which it starts, and its value of a recursive type.
    Term(Node, Term),
}

impl Value {
    /// Reads one track. A bit that does not matter counts as 0.
    pub(crate) fn read(word: &Word, track: usize, order: Order) -> Value {
        let length = word.letters() - 1;
        let mut positions = (0..length).filter(|position| word.letter(position + 1)[track] == Some(true));
        match order {
            Order::Boolean => Value::Boolean(word.letter(0)[track] == Some(true)),
            Order::First => Value::Position(positions.next().unwrap_or(length)),
            Order::Second => Value::Set(positions.collect()),
            Order::Integer if word.letter(0)[track] == Some(true) => Value::Integer(!number_with_bits(positions)),
            Order::Integer => Value::Integer(number_with_bits(positions)),
        }
    }
}

pub fn number_with_bits(bits: impl IntoIterator<Item = usize>) -> BigInt {
    let mut number = BigInt::ZERO;
    bits.into_iter().for_each(|bit| number.set_bit(bit as u64, true));
    number
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Value::Boolean(value) => value.fmt(out),
            Value::Position(position) => position.fmt(out),
            Value::Integer(number) => number.fmt(out),
            Value::Set(positions) => write_set(out, positions),
            Value::Node(node) => node.fmt(out),
            Value::Nodes(nodes) => write_set(out, nodes),
            Value::Term(start, term) => write!(out, "{start}{}{term}", if start.path().is_empty() { "" } else { "." }),
        }
    }
}

fn write_set(out: &mut fmt::Formatter, elements: &[impl fmt::Display]) -> fmt::Result {
    out.write_str("{")?;
    for (index, element) in elements.iter().enumerate() {
        write!(out, "{}{element}", if index == 0 { "" } else { "," })?;
    }
    out.write_str("}")
}
