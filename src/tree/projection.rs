//! Projection: the subset construction that removes second-order and Boolean tracks.
//!
//! A set of states acts as the set of their rows, or of their columns. A cell is the union of the body's diagrams where
//! these cross, and is built in one walk through all of them, with no diagram for a partial union.
//!
//! The rejecting sink is left out of every set. A set with the accepting sink is that sink, and so is one with the
//! void sink, for which only a free track can be to blame. A set that grows large keeps only the members that
//! no other one simulates (see [`Subsumption`]).

use std::sync::Arc;

use super::construction::{Cells, Construction, Layout, Line, Rules, count_node};
use super::guide::Guide;
use super::padding::paddings;
use super::product::push_node;
use super::sets::{Gathering, Sets};
use super::simulation::{Simulation, keep_maximal};
use super::subsumption::Subsumption;
use super::table::{ACCEPT, Matrix, REJECT, Space, Table, VOID, leaf};
use crate::base::limits::{Meter, Stop, bytes_of, deeper, deeper_at};
use crate::base::tuning::tree::MEMBERS_PER_UNIT;
use crate::bdd::{Edge, Node};

/// Which tracks go, and how.
#[derive(Clone)]
pub struct Quantifier {
    pub is_bound: Vec<bool>,
    /// Whether it binds one first-order track, which the body has seen to have exactly one 1.
    pub is_first_order: bool,
    /// Whether values may extend below the input's leaves.
    pub pads: bool,
    /// Whether to find a simulation first, and not only if the sets grow many.
    pub simulates_at_once: bool,
}

pub struct Projection {
    guide: Arc<Guide>,
    body: Arc<Table>,
    is_bound: Vec<bool>,
    parts: Vec<SpaceSubsets>,
    gathering: Gathering,
    band: Band,
    subsumption: Subsumption,
}

#[derive(Default)]
struct SpaceSubsets {
    /// The body's states that an empty subtree stands for.
    padding: Vec<u32>,
    columns: Option<Matrix>,
    /// For each side, the body's classes that make up each class.
    classes: [Sets; 2],
    diagrams: Diagrams,
}

#[derive(Default)]
struct Diagrams {
    /// Sets of the body's diagrams, by their slots, and the union of each as far as it is known.
    sets: Sets,
    unions: Vec<Edge>,
    /// The set behind each state. A state's slot is its number.
    states: Vec<u32>,
    nodes: Vec<Node>,
}

/// Some lines of the body, laid over each other.
#[derive(Default)]
struct Band {
    /// Where each place's diagrams start in `slots`, and where the last place's end.
    starts: Vec<u32>,
    slots: Vec<u32>,
    /// For each place, the sink that it forces on a cell, or else the rejecting one.
    sinks: Vec<u32>,
    cells: Vec<Edge>,
}

impl Projection {
    pub fn start(
        guide: &Arc<Guide>,
        body: Arc<Table>,
        quantifier: &Quantifier,
        meter: &mut Meter,
    ) -> Result<Construction<Projection>, Stop> {
        let (layout, is_bound) = (Layout::of(guide, body.ids.clone()), quantifier.is_bound.clone());
        let paddings = if quantifier.pads {
            paddings(&body, &layout, &is_bound, meter)?
        } else {
            body.spaces.iter().map(|space| vec![space.initial]).collect()
        };
        let parts = paddings.into_iter().map(|padding| SpaceSubsets { padding, ..SpaceSubsets::default() }).collect();
        let regions = body.regions.clone();
        let (subsumption, (gathering, band)) =
            (Subsumption::new(&body, quantifier.simulates_at_once, meter), Default::default());
        let projection = Projection { guide: guide.clone(), body, is_bound, parts, gathering, band, subsumption };
        Ok(Construction::new(projection, layout, regions))
    }
}

impl Rules for Projection {
    fn initial(&mut self, at: usize) -> u32 {
        let (space, SpaceSubsets { padding, diagrams, .. }) = (&self.body.spaces[at], &mut self.parts[at]);
        let mut union =
            Union { space, is_bound: &self.is_bound, gathering: &mut self.gathering, diagrams, order: None };
        union.start();
        padding.iter().for_each(|&state| union.add(space.slot(state) as u32));
        let state = union.sink().unwrap_or_else(|| {
            let set = union.number();
            union.state(set)
        });
        state.index() as u32
    }

    fn states(&self, at: usize) -> usize {
        self.parts[at].diagrams.states.len()
    }

    fn class(&mut self, layout: &Layout, at: usize, side: usize, state: u32) -> u32 {
        let space = &self.body.spaces[at];
        let members = layout.children[at][side].map_or(&[0][..], |child| {
            let diagrams = &self.parts[child].diagrams;
            diagrams.sets.get(diagrams.states[state as usize])
        });
        self.gathering.start(space.class_count(side));
        members.iter().for_each(|&member| self.gathering.add(space.class(side, member)));
        if let Some(simulation) = self.subsumption.simulation() {
            let mut classes = self.gathering.members.clone();
            keep_maximal(&mut classes, |lower, upper| simulation.has_class_below(at, side, lower, upper));
            self.gathering.start(space.class_count(side));
            classes.into_iter().for_each(|class| self.gathering.add(class));
        }
        self.parts[at].classes[side].number(&self.gathering)
    }

    fn fill(&mut self, at: usize, line: Line, cells: &mut Cells, meter: &mut Meter) -> Result<(), Stop> {
        let states = self.states(at);
        self.subsumption.keep_up((&self.guide, &self.body, &self.is_bound), (at, states), meter)?;
        let order = self.subsumption.simulation().map(|simulation| (simulation, &*self.body, at));
        let (space, SpaceSubsets { columns, classes, diagrams, .. }) = (&self.body.spaces[at], &mut self.parts[at]);
        let mut union = Union { space, is_bound: &self.is_bound, gathering: &mut self.gathering, diagrams, order };
        let band = &mut self.band;
        band.lay(space.lines(line.side, columns), classes[line.side].get(line.class), &mut union);
        let mut work = band.cells.len();
        let result = deeper(|| {
            for other in 0..line.others {
                let places = classes[1 - line.side].get(other);
                work += places.len();
                let sink = places.iter().fold(REJECT, |sink, &place| sink.max(band.sinks[place as usize]));
                if sink != REJECT {
                    cells.put(line, other, leaf(sink));
                    continue;
                }
                union.start();
                for &place in places {
                    let slots = band.at(place);
                    work += slots.len();
                    slots.iter().for_each(|&slot| union.gathering.add(slot));
                }
                cells.put(line, other, union.finish(meter)?);
            }
            Ok(())
        });
        let _ = meter.spend(work / MEMBERS_PER_UNIT);
        result
    }

    fn take_nodes(&mut self, at: usize) -> Vec<Node> {
        std::mem::take(&mut self.parts[at]).diagrams.nodes
    }

    fn bytes(&self) -> usize {
        let part = |part: &SpaceSubsets| {
            let classes = part.classes.iter().map(Sets::bytes).sum::<usize>();
            part.diagrams.bytes() + classes + part.columns.as_ref().map_or(0, Matrix::bytes)
        };
        self.parts.iter().map(part).sum::<usize>() + bytes_of(&self.band.cells) + self.subsumption.bytes()
    }
}

impl Band {
    fn lay(&mut self, matrix: &Matrix, lines: &[u32], union: &mut Union) {
        self.cells.clear();
        self.cells.resize(matrix.width as usize * lines.len(), leaf(VOID));
        for (at, &line) in lines.iter().enumerate() {
            matrix.line(line).iter().for_each(|&(place, edge)| self.cells[place as usize * lines.len() + at] = edge);
        }
        self.slots.clear();
        self.sinks.clear();
        self.starts.clear();
        self.starts.push(0);
        for edges in self.cells.chunks(lines.len()) {
            let sink = if edges.contains(&leaf(VOID)) {
                VOID
            } else {
                union.start();
                edges.iter().for_each(|&edge| union.add(union.space.edge_slot(edge) as u32));
                self.slots.extend_from_slice(&union.gathering.members);
                union.sink().map_or(REJECT, |sink| sink.index() as u32)
            };
            self.sinks.push(sink);
            self.starts.push(self.slots.len() as u32);
        }
    }

    #[inline]
    fn at(&self, place: u32) -> &[u32] {
        &self.slots[self.starts[place as usize] as usize..self.starts[place as usize + 1] as usize]
    }
}

impl Diagrams {
    fn bytes(&self) -> usize {
        self.sets.bytes() + bytes_of(&self.unions) + bytes_of(&self.states) + bytes_of(&self.nodes)
    }
}

/// The union of the body's diagrams in one space.
struct Union<'a> {
    space: &'a Space,
    is_bound: &'a [bool],
    /// Its members are states, and nodes that test a free track.
    gathering: &'a mut Gathering,
    diagrams: &'a mut Diagrams,
    /// The simulation, if there is one yet, with the body and the space's index in it.
    order: Option<(&'a Simulation, &'a Table, usize)>,
}

impl Union<'_> {
    #[inline]
    fn start(&mut self) {
        self.gathering.start(self.space.edge_slots());
    }

    #[inline]
    fn node(&self, slot: u32) -> Option<&Node> {
        self.space.nodes.get((slot as usize).wrapping_sub(self.space.slots()))
    }

    /// Adds a diagram, or both its branches if it tests a bound track.
    #[inline]
    fn add(&mut self, slot: u32) {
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
    fn sink(&self) -> Option<Edge> {
        let sink = [VOID, ACCEPT].into_iter().find(|&sink| self.gathering.has_met(self.space.slot(sink) as u32));
        sink.or(self.gathering.members.is_empty().then_some(REJECT)).map(leaf)
    }

    #[inline]
    fn number(&mut self) -> u32 {
        let set = self.diagrams.sets.number(self.gathering);
        self.diagrams.unions.resize(self.diagrams.sets.len(), Edge::NONE);
        set
    }

    fn state(&mut self, set: u32) -> Edge {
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
    fn finish(&mut self, meter: &mut Meter) -> Result<Edge, Stop> {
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
