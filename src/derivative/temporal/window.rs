//! How far one position may lie from another, by the atoms that compare them.

use crate::logic::{Atom, Formula, Kind, Var};

/// The least and the greatest distance, where there is one.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Window {
    pub least: Option<i64>,
    pub most: Option<i64>,
}

impl Window {
    /// Takes out the conjuncts that bound `to - from`, and gives those bounds together. No `from` stands for position 0.
    pub fn take(conjuncts: &mut Vec<Formula>, from: Option<Var>, to: Var) -> Window {
        let mut all = Window::default();
        conjuncts.retain(|conjunct| {
            let Some(Window { least, most }) = Window::of(conjunct, from, to) else { return true };
            all = Window { least: all.least.max(least), most: all.most.into_iter().chain(most).min() };
            false
        });
        all
    }

    fn of(conjunct: &Formula, from: Option<Var>, to: Var) -> Option<Window> {
        let Kind::Atom(atom, _) = conjunct.kind() else { return None };
        let arguments = conjunct.atom()?.1;
        let number = |&number: &u64| i64::try_from(number).ok();
        let (least, most) = match (atom, conjunct.negated) {
            (Atom::Before { gap }, false) => (Some(number(gap)?), None),
            (Atom::Before { gap }, true) => (None, Some(number(gap)? - 1)),
            (Atom::Apart { gap }, false) => (Some(number(gap)?), number(gap)),
            (Atom::Among { bounds }, negated) => match (&bounds[..], negated) {
                ([0, end], true) => (Some(number(end)?), None),
                ([0, end], false) => (None, Some(number(end)? - 1)),
                ([start, end], false) => (number(start), Some(number(end)? - 1)),
                _ => return None,
            },
            _ => return None,
        };
        match (&arguments[..], from) {
            (&[only], None) if only == to => Some(Window { least, most }),
            (pair, Some(from)) if pair == [from, to] => Some(Window { least, most }),
            (pair, Some(from)) if pair == [to, from] => Some(Window { least, most }.along(-1)),
            _ => None,
        }
    }

    /// The same distances, measured forwards for the direction 1 and backwards for -1.
    pub fn along(self, direction: i64) -> Window {
        if direction > 0 { self } else { Window { least: self.most.map(|it| -it), most: self.least.map(|it| -it) } }
    }
}
