//! The union of some diagrams of a projection's body, in one walk through all of them, with no diagram for a partial union.

use super::construction::count_node;
use super::product::push_node;
use super::sets::{Gathering, Sets};
use super::simulation::{Simulation, keep_maximal};
use super::table::{ACCEPT, REJECT, Space, Table, VOID, leaf};
use crate::base::limits::{Meter, Stop, bytes_of, deeper_at};
use crate::base::tuning::tree::MEMBERS_PER_UNIT;
use crate::bdd::{Edge, Node};

/// What a projection has built in one space.
#[derive(Default)]
pub struct Diagrams {
    /// Sets of the body's diagrams, by their slots, and the union of each as far as it is known.
    pub sets: Sets,
    unions: Vec<Edge>,
    /// The set behind each state. A state's slot is its number.
    pub states: Vec<u32>,
    pub nodes: Vec<Node>,
}

impl Diagrams {
    pub fn bytes(&self) -> usize {
        self.sets.bytes() + bytes_of(&self.unions) + bytes_of(&self.states) + bytes_of(&self.nodes)
    }
}

/// The union of the body's diagrams in one space.
pub struct Union<'a> {
    pub space: &'a Space,
    pub is_bound: &'a [bool],
    /// Its members are states, and nodes that test a free track.
    pub gathering: &'a mut Gathering,
    pub diagrams: &'a mut Diagrams,
    /// The simulation, if there is one yet, with the body and the space's index in it.
    pub order: Option<(&'a Simulation, &'a Table, usize)>,
}

impl Union<'_> {
    #[inline]
    pub fn start(&mut self) {
        self.gathering.start(self.space.edge_slots());
    }

    #[inline]
    fn node(&self, slot: u32) -> Option<&Node> {
        self.space.nodes.get((slot as usize).wrapping_sub(self.space.slots()))
    }

    /// Adds a diagram, or both its branches if it tests a bound track.
    #[inline]
    pub fn add(&mut self, slot: u32) {
        if !self.gathering.meet(slot) {
            return;
        }
        match self.node(slot) {
            Some(&node) if self.is_bound[node.track as usize] => self.add_branches(node),
            None if slot >= self.space.states => {}
            _ => self.gathering.members.push(slot),
        }
    }

    fn add_branches(&mut self, node: Node) {
        let both = || [node.low, node.high].into_iter().for_each(|edge| self.add(self.space.edge_slot(edge) as u32));
        deeper_at(node.track, both)
    }

    /// The sink that the union is, if it is one.
    #[inline]
    pub fn sink(&self) -> Option<Edge> {
        let sink = [VOID, ACCEPT].into_iter().find(|&sink| self.gathering.has_met(self.space.slot(sink) as u32));
        sink.or(self.gathering.members.is_empty().then_some(REJECT)).map(leaf)
    }

    #[inline]
    pub fn number(&mut self) -> u32 {
        let set = self.diagrams.sets.number(self.gathering);
        self.diagrams.unions.resize(self.diagrams.sets.len(), Edge::NONE);
        set
    }

    pub fn state(&mut self, set: u32) -> Edge {
        let state = Edge::leaf(self.diagrams.states.len());
        self.diagrams.states.push(set);
        self.diagrams.unions[set as usize] = state;
        state
    }

    /// The state of a new set of states: that of its maximal members.
    fn maximal_state(&mut self, set: u32, meter: &mut Meter) -> Edge {
        let Some((simulation, body, at)) = self.order else { return self.state(set) };
        let mut members = self.diagrams.sets.get(set).to_vec();
        let work = keep_maximal(&mut members, |lower, upper| simulation.has_state_below(body, at, lower, upper));
        let _ = meter.spend(1 + 2 * work / MEMBERS_PER_UNIT);
        self.start();
        members.into_iter().for_each(|member| self.gathering.add(member));
        let maximal = self.number();
        let known = self.diagrams.unions[maximal as usize];
        self.diagrams.unions[set as usize] = if known == Edge::NONE { self.state(maximal) } else { known };
        self.diagrams.unions[set as usize]
    }

    /// The union of what has been added.
    #[inline]
    pub fn finish(&mut self, meter: &mut Meter) -> Result<Edge, Stop> {
        if let Some(sink) = self.sink() {
            return Ok(sink);
        }
        let set = self.number();
        let known = self.diagrams.unions[set as usize];
        if known == Edge::NONE { self.build(set, meter) } else { Ok(known) }
    }

    fn build(&mut self, set: u32, meter: &mut Meter) -> Result<Edge, Stop> {
        let members = self.diagrams.sets.range(set);
        let tracks = self.diagrams.sets.get(set).iter().filter_map(|&slot| Some(self.node(slot)?.track));
        let Some(track) = tracks.min() else { return Ok(self.maximal_state(set, meter)) };
        let mut branch = |is_high: bool| {
            self.start();
            for at in members.clone() {
                let slot = self.diagrams.sets.member(at);
                match self.node(slot).filter(|node| node.track == track) {
                    Some(node) => self.add(self.space.edge_slot(if is_high { node.high } else { node.low }) as u32),
                    None => self.gathering.add(slot),
                }
            }
            self.finish(meter)
        };
        let both = || Ok((branch(false)?, branch(true)?));
        let (low, high) = deeper_at(track, both)?;
        let edge = push_node(&mut self.diagrams.nodes, track, low, high);
        self.diagrams.unions[set as usize] = edge;
        let work = 2 + 4 * members.len() / MEMBERS_PER_UNIT;
        count_node(meter, work, self.diagrams.sets.len(), || self.diagrams.bytes()).map(|()| edge)
    }
}
