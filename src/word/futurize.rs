//! Right derivatives, and futurization as their fixpoint.
//!
//! The right derivative of a machine by a letter accepts `w` when the machine accepts `w` followed by that letter. It
//! is the same machine with another accepting set: the pre-image of the old one.

use super::parents::Parents;
use super::table::Table;
use crate::base::sorts::Mark;
use crate::bdd::Edge;

/// Right derivatives by any letter that is 0 outside some tracks.
///
/// It remembers the diagram nodes that it has pulled a set back through, so the derivative of a growing set costs only
/// what is new, and a whole fixpoint costs one pass over the table.
pub struct RightDerivative {
    parents: Parents,
    pulled_back: Vec<bool>,
}

impl RightDerivative {
    pub fn new(table: &Table, may_be_one: impl Fn(u32) -> bool) -> RightDerivative {
        let parents = Parents::new(table, |node| may_be_one(node.track));
        RightDerivative { parents, pulled_back: vec![false; table.nodes.len()] }
    }

    /// The states with a letter into `accepting`. Those that an earlier call gave may be left out.
    pub fn of(&mut self, accepting: &[usize]) -> Vec<usize> {
        let mut stack: Vec<Edge> = accepting.iter().map(|&state| Edge::leaf(state)).collect();
        let mut states = Vec::new();
        while let Some(edge) = stack.pop() {
            for parent in self.parents.of(edge) {
                if parent.is_leaf() {
                    states.push(parent.index());
                } else if !std::mem::replace(&mut self.pulled_back[parent.index()], true) {
                    stack.push(parent);
                }
            }
        }
        states
    }
}

impl Table {
    /// Accepts wherever padding, with any bits on the `bound` tracks and zeros on the others, leads to acceptance.
    /// The start state keeps its mark. Says whether any mark changed.
    pub fn futurize(&mut self, bound: impl Fn(u32) -> bool) -> bool {
        let mut derivative = RightDerivative::new(self, bound);
        let mut fresh: Vec<_> = (1..self.states()).filter(|&state| self.marks[state] == Mark::Accept).collect();
        let mut changed = false;
        while !fresh.is_empty() {
            fresh = derivative.of(&fresh);
            fresh
                .retain(|&state| state != 0 && std::mem::replace(&mut self.marks[state], Mark::Accept) != Mark::Accept);
            changed |= !fresh.is_empty();
        }
        changed
    }
}
