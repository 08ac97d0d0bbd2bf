//! The constructors of atoms over words, which bring each relation into one normal form.

use std::sync::Arc;

use super::atom::{Atom, Position};
use super::formula::{Formula, Kind};
use super::store::Logic;
use super::vars::{Var, Vars, rank, union};
use crate::base::sorts::Mark;
use crate::word::Table;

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
