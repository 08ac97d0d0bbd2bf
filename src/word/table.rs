//! A table: a deterministic machine with all its derivatives written out, one diagram a state.

use crate::base::limits::bytes_of;
use crate::base::sorts::Mark;
use crate::bdd::{Edge, Node};

/// State 0 is the start. Tables that this crate builds number their states breadth-first, low branch first, and
/// minimisation keeps that order; a table read from a file may be numbered in any way.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Table {
    pub nodes: Vec<Node>,
    /// Each state's derivative.
    pub rows: Vec<Edge>,
    pub marks: Vec<Mark>,
}

impl Table {
    pub fn states(&self) -> usize {
        self.rows.len()
    }

    /// The measure of a table in budgets and heuristics.
    pub fn size(&self) -> usize {
        self.rows.len() + self.nodes.len()
    }

    /// An edge's number below [`Table::size`]. The states come first.
    #[inline(always)]
    pub(super) fn slot(&self, edge: Edge) -> usize {
        edge.slot(self.states())
    }

    pub fn bytes(&self) -> usize {
        bytes_of(&self.nodes) + bytes_of(&self.rows) + bytes_of(&self.marks)
    }

    /// The left derivative of a state by the letter with these bits.
    pub fn step(&self, state: usize, bit: impl Fn(u32) -> bool) -> usize {
        let mut edge = self.rows[state];
        while !edge.is_leaf() {
            let node = self.nodes[edge.index()];
            edge = if bit(node.track) { node.high } else { node.low };
        }
        edge.index()
    }

    /// Whether every letter leads the state back to itself.
    pub fn is_sink(&self, state: usize) -> bool {
        self.rows[state] == Edge::leaf(state)
    }

    pub fn is_rejecting_sink(&self, state: usize) -> bool {
        self.is_sink(state) && self.marks[state] == Mark::Reject
    }

    /// Gives the number 1 to the sink with this mark, if there is one. The other states keep their order.
    pub fn number_sink_second(&mut self, mark: Mark) {
        let Some(sink) = (1..self.states()).find(|&state| self.marks[state] == mark && self.is_sink(state)) else {
            return;
        };
        self.rows[1..=sink].rotate_right(1);
        self.marks[1..=sink].rotate_right(1);
        self.retarget(|state| if (1..=sink).contains(&state) { state % sink + 1 } else { state });
    }

    /// Puts the states in breadth-first order, low branch first, and drops those that are not reached.
    pub(super) fn number_breadth_first(&mut self) {
        let (mut order, mut numbers) = (Vec::with_capacity(self.states()), vec![0; self.states()]);
        let (mut seen, mut stack) = (vec![false; self.size()], vec![Edge::leaf(0)]);
        for next in 0..=self.states() {
            while let Some(edge) = stack.pop() {
                if std::mem::replace(&mut seen[self.slot(edge)], true) {
                    continue;
                } else if edge.is_leaf() {
                    numbers[edge.index()] = order.len() as u32;
                    order.push(edge.index() as u32);
                } else {
                    stack.extend([self.nodes[edge.index()].high, self.nodes[edge.index()].low]);
                }
            }
            if order.len() == self.states() || order.len() == next {
                break;
            }
            stack.push(self.rows[order[next] as usize]);
        }
        self.rows = order.iter().map(|&state| self.rows[state as usize]).collect();
        self.marks = order.iter().map(|&state| self.marks[state as usize]).collect();
        self.retarget(|state| numbers[state] as usize);
    }

    /// Replaces the state in each leaf.
    pub(super) fn retarget(&mut self, target: impl Fn(usize) -> usize) {
        let edges = self.nodes.iter_mut().flat_map(|node| [&mut node.low, &mut node.high]).chain(&mut self.rows);
        for edge in edges.filter(|edge| edge.is_leaf()) {
            *edge = Edge::leaf(target(edge.index()));
        }
    }

    /// Whether some letter leads to state 0.
    pub fn returns_to_start(&self) -> bool {
        self.rows[0] == Edge::leaf(0) || self.is_target(0)
    }

    /// Whether a diagram has this state as a leaf, leaving aside a start whose row is that leaf alone.
    pub(super) fn is_target(&self, state: usize) -> bool {
        let leaf = Edge::leaf(state);
        self.rows[1..].contains(&leaf) || self.nodes.iter().any(|node| node.low == leaf || node.high == leaf)
    }
}
