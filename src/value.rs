//! The value that a word gives a variable.

use std::fmt;

use crate::automaton::{Order, Word};

/// The value of a variable in an example. It prints as MONA prints it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    /// A `var0` variable.
    Boolean(bool),
    /// A `var1` variable.
    Position(usize),
    /// A `var2` variable or an LTLf proposition: its positions, in increasing order.
    Set(Vec<usize>),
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
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Value::Boolean(value) => value.fmt(out),
            Value::Position(position) => position.fmt(out),
            Value::Set(positions) => {
                out.write_str("{")?;
                for (index, position) in positions.iter().enumerate() {
                    write!(out, "{}{position}", if index == 0 { "" } else { "," })?;
                }
                out.write_str("}")
            }
        }
    }
}
