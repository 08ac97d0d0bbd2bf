//! Exploring a formula's derivatives to closure, into a table.

use super::arena::{Arena, Id};
use super::subsume::Simulation;
use crate::base::limits::{Meter, Stop, bytes_of, deeper};
use crate::base::sorts::Mark;
use crate::bdd::{Edge, Node};
use crate::word::Table;

/// The work that subsumption may spend before it has earned any.
const FIRST_CREDIT: i64 = 20_000;

/// A tabulation under way. It may run out of budget and go on later.
pub struct Closure {
    arena: Arena,
    states: Vec<Id>,
    /// The table's edge for each id of the arena.
    edges: Vec<Edge>,
    table: Table,
    pruning: Option<Box<Pruning>>,
}

impl Closure {
    pub fn new(arena: Arena, formula: Id) -> Closure {
        let table = Table { marks: vec![Mark::DontCare], ..Table::default() };
        Closure { arena, states: vec![formula], edges: Vec::new(), table, pruning: None }
    }

    /// Drops subsumed disjuncts, once there are this many states.
    pub fn prune_from(&mut self, states: usize) {
        let simulation = Simulation::with_credit(FIRST_CREDIT);
        self.pruning =
            Some(Box::new(Pruning { simulation, from: states, earned_until: 0, wanted: 0, tried: 0, pruned: 0 }));
    }

    pub fn meter(&mut self) -> &mut Meter {
        self.arena.meter()
    }

    pub fn run(&mut self) -> Result<Table, Stop> {
        self.arena.stack.clear();
        while let Some(&state) = self.states.get(self.table.rows.len()) {
            self.arena.user_bytes = bytes_of(&self.states)
                + bytes_of(&self.edges)
                + self.table.bytes()
                + self.pruning.as_ref().map_or(0, |pruning| pruning.simulation.bytes());
            if self.table.marks.len() == self.table.rows.len() {
                self.table.marks.push(Mark::of(self.arena.accepts(state)?));
            }
            let derivative = self.arena.derive(state)?;
            let row = self.copy(derivative)?;
            self.table.rows.push(row);
        }
        Ok(std::mem::take(&mut self.table))
    }

    fn copy(&mut self, diagram: Id) -> Result<Edge, Stop> {
        if let Some(&known) = self.edges.get(diagram.0 as usize).filter(|&&edge| edge != Edge::NONE) {
            return Ok(known);
        }
        let edge = match self.arena.track(diagram) {
            None => {
                let state = self.pruned(diagram)?;
                if *self.edge(state) == Edge::NONE {
                    *self.edge(state) = Edge::leaf(self.states.len());
                    self.states.push(state);
                }
                *self.edge(state)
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
        if self.edges.len() <= id.0 as usize {
            self.edges.resize(2 * self.arena.len(), Edge::NONE);
        }
        &mut self.edges[id.0 as usize]
    }

    /// Subsumption may spend twice the rest of the work while a quarter of its results are known states, and else an
    /// eighth.
    fn pruned(&mut self, state: Id) -> Result<Id, Stop> {
        let Some(pruning) = self.pruning.as_mut().filter(|pruning| self.states.len() > pruning.from) else {
            return Ok(state);
        };
        let earned = (self.arena.meter.spent() - pruning.earned_until) as i64;
        let pays = pruning.pruned * 4 >= pruning.tried;
        pruning.simulation.credit += if pays { earned * 2 } else { earned / 8 };
        let before = pruning.simulation.credit;
        let result = if before > pruning.wanted { pruning.simulation.prune(&mut self.arena, state) } else { Ok(None) };
        pruning.earned_until = self.arena.meter.spent();
        let Some(pruned) = result? else {
            pruning.wanted = pruning.wanted.max(if before > pruning.wanted { 2 * before } else { 0 });
            return Ok(state);
        };
        pruning.wanted = 0;
        pruning.tried += 1;
        pruning.pruned += u64::from(self.edges.get(pruned.0 as usize).is_some_and(|&edge| edge != Edge::NONE));
        Ok(pruned)
    }
}

struct Pruning {
    simulation: Simulation,
    /// The number of states from which on it is tried.
    from: usize,
    earned_until: u64,
    /// The credit to save up, after some was not enough.
    wanted: i64,
    tried: u64,
    pruned: u64,
}
