//! Changing what a minimal table says of the word with no position, without a product or a minimisation. Logics of
//! non-empty strings need this once for their largest table.
//!
//! Where the Boolean letter is not read, that word ends in state 1. Both changes keep the table minimal and its states in
//! breadth-first order.

use super::table::Table;
use crate::base::sorts::Mark;
use crate::bdd::Edge;

impl Table {
    /// Makes the word don't-care. The table must not read the Boolean letter, and only its start may be don't-care.
    pub fn ignore_empty_word(&mut self) {
        if self.is_target(1) {
            let copy = self.place_of_second_visit();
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
        if !is_only || self.marks[2..].contains(&Mark::DontCare) || self.returns_to_start() || self.is_target(1) {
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

    /// The number of states that a breadth-first search has met when a position first leads to state 1.
    fn place_of_second_visit(&self) -> usize {
        let (mut seen, mut met) = (vec![false; self.nodes.len()], 2);
        let mut stack: Vec<_> = self.rows[1..].iter().rev().copied().collect();
        while let Some(edge) = stack.pop().filter(|&edge| edge != Edge::leaf(1)) {
            if edge.is_leaf() {
                met = met.max(edge.index() + 1);
            } else if !std::mem::replace(&mut seen[edge.index()], true) {
                stack.extend([self.nodes[edge.index()].high, self.nodes[edge.index()].low]);
            }
        }
        met
    }
}
