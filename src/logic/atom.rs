//! Base formulas. They are rich enough that no term `x + c` needs a variable of its own.

use std::sync::Arc;

use super::{Formula, Kind, Logic, Traits, Var, Vars, rank, union};
use crate::base::sorts::Mark;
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

impl Logic {
    /// An atom as it is. Only `Linear` and `Table` may repeat an argument.
    pub fn atom(&mut self, atom: Atom, arguments: &[Var]) -> Formula {
        let vars = union([&Vars::from_slice(arguments)]);
        let local = arguments.iter().map(|&var| rank(&vars, var)).collect();
        self.make(Kind::Atom(atom, local), vars)
    }

    /// The word ends in a state of `table` whose mark `holds`, when track `i` reads `arguments[i]`.
    pub fn table(&mut self, table: &Table, holds: impl Fn(Mark) -> bool, arguments: &[Var]) -> Formula {
        let marks = table.marks.iter().map(|&mark| Mark::of(holds(mark))).collect();
        self.atom(Atom::Table(Arc::new(Table { marks, ..table.clone() })), arguments)
    }

    pub fn subset(&mut self, small: Var, large: Var) -> Formula {
        if small == large { self.constant(true) } else { self.atom(Atom::Subset, &[small, large]) }
    }

    pub fn same(&mut self, a: Var, b: Var) -> Formula {
        if a == b { self.constant(true) } else { self.atom(Atom::Same, &[a.min(b), a.max(b)]) }
    }

    pub fn member(&mut self, element: Position, set: Var) -> Formula {
        match element.var {
            Some(var) => self.atom(Atom::Member { offset: element.offset }, &[var, set]),
            None => self.atom(Atom::Pattern { ones: [element.offset].into(), zeros: [].into() }, &[set]),
        }
    }

    /// `element` is a position of the word, given that its variable is one.
    pub fn fits(&mut self, element: Position) -> Formula {
        match element.var {
            Some(_) if element.offset == 0 => self.constant(true),
            Some(var) => self.atom(Atom::Fits { offset: element.offset }, &[var]),
            None => self.atom(Atom::Reaches { position: element.offset }, &[]),
        }
    }

    /// An odd number of the ascending `bounds` is at most `element`.
    pub fn among(&mut self, element: Position, bounds: &[u64]) -> Formula {
        let passed = bounds.partition_point(|&bound| bound <= element.offset);
        let (holds_at_zero, ahead) = (passed % 2 == 1, &bounds[passed..]);
        let Some(var) = element.var.filter(|_| !ahead.is_empty()) else { return self.constant(holds_at_zero) };
        let holds_far_out = bounds.len() % 2 == 1;
        let zero = (holds_at_zero != holds_far_out).then_some(0);
        let bounds = zero.into_iter().chain(ahead.iter().map(|bound| bound - element.offset)).collect();
        self.atom(Atom::Among { bounds }, &[var]).negated_if(holds_far_out)
    }

    pub fn at_most(&mut self, left: Position, right: Position) -> Formula {
        match (left.var, right.var) {
            (x, y) if x == y => self.constant(left.offset <= right.offset),
            (Some(x), Some(y)) if left.offset > right.offset => {
                self.atom(Atom::Before { gap: left.offset - right.offset }, &[x, y])
            }
            (Some(_), Some(_)) => !self.at_most(right.plus(1), left),
            (Some(_), None) => self.among(left, &[0, right.offset + 1]),
            (None, _) => self.among(right, &[left.offset]),
        }
    }

    pub fn equal(&mut self, left: Position, right: Position) -> Formula {
        match (left.var, right.var) {
            (x, y) if x == y => self.constant(left.offset == right.offset),
            (Some(x), Some(y)) if (left.offset, y) > (right.offset, x) => {
                self.atom(Atom::Apart { gap: left.offset - right.offset }, &[x, y])
            }
            (Some(_), None) => self.among(left, &[right.offset, right.offset + 1]),
            _ => self.equal(right, left),
        }
    }
}
