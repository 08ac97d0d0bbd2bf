//! Base formulas. They are rich enough that no term `x + c` needs a variable of its own.

use std::sync::Arc;

use super::traits::Traits;
use super::vars::Var;
use crate::tree::{self, Test};
use crate::word::Table;

/// In the comments, `x` and `y` are first-order arguments and `A` and `B` second-order ones.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Atom {
    /// The Boolean variable is true.
    Boolean,
    /// `A` has an element.
    NonEmpty,
    /// `A sub B`.
    Subset,
    /// `A = B`.
    Same,
    /// `x + offset in A`.
    Member {
        offset: u64,
    },
    /// `A` has all the positions `ones` and none of `zeros`. Both are sorted.
    Pattern {
        ones: Arc<[u64]>,
        zeros: Arc<[u64]>,
    },
    /// `x` lies in one of the half-open ranges between these ascending bounds.
    Among {
        bounds: Arc<[u64]>,
    },
    /// `x + gap <= y`, with a positive gap.
    Before {
        gap: u64,
    },
    /// `x + gap = y`.
    Apart {
        gap: u64,
    },
    /// `x + offset` is a position of the word.
    Fits {
        offset: u64,
    },
    /// The word has this position.
    Reaches {
        position: u64,
    },
    /// `A` holds every position of the word.
    Full,
    Linear(Arc<Linear>),
    /// The table accepts when its track `i` reads argument `i`.
    Table(Arc<Table>),
    /// Of the atoms above, only `Boolean` occurs in formulas over trees.
    Tree(Arc<tree::Atom>),
}

/// `Σ coefficients[i]·xᵢ  relation  constant`, over numbers written in binary, lowest bit first.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Linear {
    pub coefficients: Vec<i64>,
    pub relation: Relation,
    pub constant: i64,
    /// For each argument, whether the Boolean letter holds its sign: the natural `n` with the sign 1 is `-1 - n`.
    pub signed: Vec<bool>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    Equal,
    AtMost,
    /// Modulo this positive number.
    Congruent(i64),
}

impl Atom {
    pub fn traits(&self) -> Traits {
        if let Atom::Tree(atom) = self {
            let reads_length = matches!(atom.test, Test::Full | Test::Vacant(_));
            return Traits {
                padding_sensitive: matches!(atom.test, Test::Table { .. }),
                reads_length,
                ..Traits::default()
            };
        }
        Traits {
            padding_sensitive: matches!(self, Atom::Table(_)),
            reads_length: matches!(self, Atom::Fits { .. } | Atom::Reaches { .. } | Atom::Full),
            ..Traits::default()
        }
    }

    /// How many of the arguments, from the first on, are first-order.
    pub fn first_order_arguments(&self) -> usize {
        match self {
            Atom::Member { .. } | Atom::Among { .. } | Atom::Fits { .. } => 1,
            Atom::Before { .. } | Atom::Apart { .. } => 2,
            Atom::Tree(atom) => (0..atom.regions.len()).take_while(|&argument| atom.is_first_order(argument)).count(),
            _ => 0,
        }
    }
}

/// The term `var + offset`, or the constant `offset`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Position {
    pub var: Option<Var>,
    pub offset: u64,
}

impl Position {
    pub fn of(var: Var) -> Position {
        Position { var: Some(var), offset: 0 }
    }

    pub fn at(offset: u64) -> Position {
        Position { var: None, offset }
    }

    pub fn plus(self, steps: u64) -> Position {
        Position { var: self.var, offset: self.offset + steps }
    }
}
