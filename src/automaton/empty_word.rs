//! Changing what a minimal table says of the word with no position, without a product or a minimisation. Logics of
//! non-empty strings need this once for their largest table.
//!
//! Where the Boolean letter is not read, that word ends in state 1. Both changes keep the table minimal and its states in
//! breadth-first order.

use super::{Mark, Table};
use crate::bdd::Edge;

impl Table {
    /// Makes the word don't-care. The table must not read the Boolean letter, and only its start may be don't-care.
    pub fn ignore_empty_word(&mut self) {
        if let Some(copy) = self.place_of_second_visit() {
            self.rows.insert(copy, self.rows[1]);
            self.marks.insert(copy, self.marks[1]);
            self.retarget(|state| if state == 1 { copy } else { state + usize::from(state >= copy) });
            self.rows[0] = Edge::leaf(1);
        }
        self.marks[1] = Mark::DontCare;
    }

    /// Makes the word reject, if it is the only one that is don't-care. The start may then have a twin.
    pub(super) fn reject_empty_word(&mut self) {
        let is_only = self.rows[0] == Edge::leaf(1) && self.marks[..2] == [Mark::DontCare; 2];
        if !is_only
            || self.marks[2..].contains(&Mark::DontCare)
            || self.returns_to_start()
            || self.place_of_second_visit().is_some()
        {
            return;
        }
        self.marks[1] = Mark::Reject;
        if let Some(twin) =
            (2..self.states()).find(|&state| self.rows[state] == self.rows[1] && self.marks[state] == Mark::Reject)
        {
            self.rows.remove(twin);
            self.marks.remove(twin);
            self.retarget(|state| if state == twin { 1 } else { state - usize::from(state > twin) });
        }
    }

    /// If a position leads to state 1: the number of states that a breadth-first search has met by then.
    fn place_of_second_visit(&self) -> Option<usize> {
        let target = Edge::leaf(1);
        if !self.rows[1..].contains(&target) && !self.nodes.iter().any(|node| node.low == target || node.high == target)
        {
            return None;
        }
        let (mut seen, mut met) = (vec![false; self.nodes.len()], 2);
        let mut stack: Vec<_> = self.rows[1..].iter().rev().copied().collect();
        while let Some(edge) = stack.pop().filter(|&edge| edge != target) {
            if edge.is_leaf() {
                met = met.max(edge.index() + 1);
            } else if !std::mem::replace(&mut seen[edge.index()], true) {
                stack.extend([self.nodes[edge.index()].high, self.nodes[edge.index()].low]);
            }
        }
        Some(met)
    }
}
