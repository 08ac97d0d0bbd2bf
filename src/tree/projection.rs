//! Projection: the subset construction that removes second-order and Boolean tracks.
//!
//! A set of states acts as the set of their rows, or of their columns. A cell is the union of the body's diagrams where
//! these cross. It is built in one walk through all of them ([`Union`]), or two at a time where that pays ([`Pairwise`]).
//!
//! The rejecting sink is left out of every set. A set with the accepting sink is that sink, and so is one with the
//! void sink, for which only a free track can be to blame. A set that grows large keeps only the members that
//! no other one simulates (see [`Subsumption`]).

use std::sync::Arc;

use super::construction::{Cells, Construction, Layout, Line, Rules};
use super::guide::Guide;
use super::padding::paddings;
use super::pairwise::Pairwise;
use super::sets::{Gathering, Sets};
use super::simulation::keep_maximal;
use super::subsumption::Subsumption;
use super::table::{Matrix, REJECT, Table, VOID, leaf};
use super::union::{Diagrams, Union};
use crate::base::limits::{Meter, Stop, bytes_of, deeper};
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
    /// Whether to find a simulation and to try pairwise unions at once, and not only if the sets grow many.
    pub is_eager: bool,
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
    pairwise: Pairwise,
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
        let part =
            |padding| SpaceSubsets { padding, pairwise: Pairwise::new(quantifier.is_eager), ..SpaceSubsets::default() };
        let parts = paddings.into_iter().map(part).collect();
        let regions = body.regions.clone();
        let (subsumption, (gathering, band)) =
            (Subsumption::new(&body, quantifier.is_eager, meter), Default::default());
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
        let (space, SpaceSubsets { columns, classes, diagrams, pairwise, .. }) =
            (&self.body.spaces[at], &mut self.parts[at]);
        let mut union = Union { space, is_bound: &self.is_bound, gathering: &mut self.gathering, diagrams, order };
        let band = &mut self.band;
        band.lay(space.lines(line.side, columns), classes[line.side].get(line.class), &mut union);
        pairwise.start_line();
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
                let diagrams = places.iter().map(|&place| (place, band.at(place)));
                if pairwise.has_credit() {
                    cells.put(line, other, pairwise.cell(diagrams, &mut union, meter)?);
                    continue;
                }
                let (before, mut members) = (meter.spent(), 0);
                union.start();
                for (_, slots) in diagrams {
                    members += slots.len();
                    slots.iter().for_each(|&slot| union.gathering.add(slot));
                }
                work += members;
                cells.put(line, other, union.finish(meter)?);
                pairwise.note_walked_cell(members + (meter.spent() - before) as usize * MEMBERS_PER_UNIT);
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
            part.diagrams.bytes() + part.pairwise.bytes() + classes + part.columns.as_ref().map_or(0, Matrix::bytes)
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
