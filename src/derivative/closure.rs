//! Tabulating a formula: its derivatives, and theirs, until no new one turns up. Each becomes a state of the table.

use super::accepts::accepts;
use super::arena::Arena;
use super::id::Id;
use super::left::left;
use crate::base::limits::{Meter, Stop, bytes_of, deeper};
use crate::base::sorts::Mark;
use crate::bdd::{Diagrams, Edge, Node};
use crate::word::Table;

/// A tabulation under way. It may run out of budget and go on later.
pub struct Closure {
    arena: Arena,
    /// The formula of each state. The first `table.rows.len()` of them are derived.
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

    pub fn meter(&mut self) -> &mut Meter {
        self.arena.meter()
    }

    pub fn run(&mut self) -> Result<Table, Stop> {
        // An operation that was stopped has left its operands behind.
        self.arena.formulas.stack().clear();
        while let Some(&state) = self.states.get(self.table.rows.len()) {
            self.arena.hold(bytes_of(&self.states) + bytes_of(&self.edges) + self.table.bytes());
            if self.table.marks.len() == self.table.rows.len() {
                self.table.marks.push(Mark::of(accepts(&mut self.arena, state)?));
            }
            let derivative = left(&mut self.arena, state)?;
            let row = self.copy(derivative)?;
            self.table.rows.push(row);
        }
        Ok(std::mem::take(&mut self.table))
    }

    /// Copies a diagram into the table. A leaf that is new becomes a state.
    fn copy(&mut self, diagram: Id) -> Result<Edge, Stop> {
        if let Some(known) = copied(&self.edges, diagram) {
            return Ok(known);
        }
        let edge = match self.arena.track(diagram) {
            None => {
                self.states.push(diagram);
                Edge::leaf(self.states.len() - 1)
            }
            Some(track) => {
                let [low, high] = self.arena.halves(diagram, track);
                let (low, high) = deeper(|| Ok((self.copy(low)?, self.copy(high)?)))?;
                if low == high {
                    low
                } else {
                    self.table.nodes.push(Node { track, low, high });
                    Edge::node(self.table.nodes.len() - 1)
                }
            }
        };
        *self.edge(diagram) = edge;
        Ok(edge)
    }

    fn edge(&mut self, id: Id) -> &mut Edge {
        if self.edges.len() <= u32::from(id) as usize {
            self.edges.resize(2 * self.arena.formulas.len(), Edge::NONE);
        }
        &mut self.edges[u32::from(id) as usize]
    }
}

fn copied(edges: &[Edge], id: Id) -> Option<Edge> {
    edges.get(u32::from(id) as usize).copied().filter(|&edge| edge != Edge::NONE)
}
