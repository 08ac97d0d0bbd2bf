//! Exploring a formula's derivatives to closure, into a table.

use super::arena::{Arena, Id};
use crate::automaton::{Mark, Table};
use crate::bdd::{Edge, Node};
use crate::limits::{Stop, bytes_of, deeper};

/// A tabulation under way. It may run out of budget and go on later.
pub struct Closure {
    pub arena: Arena,
    states: Vec<Id>,
    /// The table's edge for each id of the arena.
    edges: Vec<Edge>,
    table: Table,
}

impl Closure {
    pub fn new(arena: Arena, formula: Id) -> Closure {
        let table = Table { marks: vec![Mark::DontCare], ..Table::default() };
        Closure { arena, states: vec![formula], edges: Vec::new(), table }
    }

    pub fn run(&mut self) -> Result<Table, Stop> {
        self.arena.stack.clear();
        while let Some(&state) = self.states.get(self.table.rows.len()) {
            self.arena.user_bytes = bytes_of(&self.states) + bytes_of(&self.edges) + self.table.bytes();
            if self.table.marks.len() == self.table.rows.len() {
                self.table.marks.push(Mark::of(self.arena.accepts(state)?));
            }
            let derivative = self.arena.derive(state)?;
            self.edges.resize(2 * self.arena.len(), Edge::NONE);
            let row = self.copy(derivative);
            self.table.rows.push(row);
        }
        Ok(std::mem::take(&mut self.table))
    }

    fn copy(&mut self, diagram: Id) -> Edge {
        if self.edges[diagram.0 as usize] == Edge::NONE {
            self.edges[diagram.0 as usize] = match self.arena.track(diagram) {
                None => {
                    self.states.push(diagram);
                    Edge::leaf(self.states.len() - 1)
                }
                Some(track) => {
                    let [low, high] = deeper(|| self.arena.halves(diagram, track).map(|half| self.copy(half)));
                    self.table.nodes.push(Node { track, low, high });
                    Edge::node(self.table.nodes.len() - 1)
                }
            };
        }
        self.edges[diagram.0 as usize]
    }
}
